package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.StateTransfer;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Consumer;

/**
 * Bounds the timers and questions that a match holds, in such a way that no player can void it by reaching the bound.
 *
 * <p>What a handler leaves pending belongs to its sender, and so does what comes of that. A player who has too much pending
 * gets no more input handled until it is less. Only a game that has had no input, and so passes a limit all by itself,
 * gets an exception at the limits of the manual.
 */
final class Quota {
    private static final int THE_GAME = -1;
    private static final int MOST_PER_PLAYER = 10_000;

    /** Far past what all players together can have pending, and still no danger to the heap. */
    static final int RUNAWAY = 1_000_000;

    /** What one user has pending, over all their stays, or what the game has. */
    static final class Account {
        /** 0 for the game. */
        long userId;

        /** The latest. */
        int seat = THE_GAME;

        int pending;

        /** How many figures it has added to the scorecard, anyone's. */
        int figures;
    }

    private final Account game = new Account();

    /** On whose behalf the running hook acts. */
    Account actor = game;

    /** The length of the message that is being handled, or 0. */
    int inputBytes;

    private final MatchPort match;
    private final boolean sparesPlayers;
    private final Map<Long, Account> byUser = new HashMap<>(4);
    private final Account[] bySeat;
    private boolean hadInput;

    Quota(MatchPort match) {
        this.match = match;
        sparesPlayers = match.settings.revision() > 0;
        bySeat = new Account[match.settings.mostSeats(match.seats.size())];
        for (int seat = 0; seat < match.seats.size(); seat++) {
            onSeated(seat, match.seats.get(seat).userId());
        }
    }

    void onSeated(int seat, long userId) {
        bySeat[seat] = openAccount(seat, userId);
    }

    /** For a hook about this seat that is no handler. */
    Account accountOf(int seat) {
        return match.settings.isLenient() ? game : bySeat[seat];
    }

    /** Runs a hook on an account. If that is a user's, a throw costs that user alone. */
    <T> void run(Account account, String hook, Consumer<T> code, T subject) {
        actor = account;
        try {
            code.accept(subject);
        } catch (Throwable thrown) {
            if (account == game || match.settings.isLenient() || !match.spares(thrown)) {
                throw thrown;
            }
            match.charge(thrown, hook, account.userId);
        } finally {
            endHook();
        }
    }

    /** Returns whether the input may be handled. Its sender is the seat's user, or a bot that plays for them. */
    boolean beginInput(int seat, long sender, int length) {
        hadInput = true;
        actor = bySeat[seat].userId == sender ? bySeat[seat] : openAccount(seat, sender);
        inputBytes = length;
        return !sparesPlayers || actor.pending < MOST_PER_PLAYER;
    }

    void endHook() {
        actor = game;
        inputBytes = 0;
    }

    /** Whether a player may be the cause if the game passes a limit now. */
    boolean playersMayBeTheCause() {
        return sparesPlayers && hadInput;
    }

    /** Counts one more where this many are pending, and returns its owner. */
    Account take(int pending, int most, String what) {
        int limit = playersMayBeTheCause() ? RUNAWAY : most;
        if (pending >= limit) {
            throw new IllegalStateException("A match can have " + limit + " " + what);
        }
        actor.pending++;
        return actor;
    }

    void release(Account owner) {
        owner.pending--;
    }

    /** What is pending follows from the timers of tick 0, which are all that can be. */
    void transfer(StateTransfer state) {
        hadInput = state.pass(hadInput);
        game.figures = state.pass(game.figures);
        for (long userId : state.passEach(new TreeSet<>(byUser.keySet()), 0L, state::pass)) {
            Account account = byUser.computeIfAbsent(userId, user -> new Account());
            account.figures = state.pass(account.figures);
        }
    }

    private Account openAccount(int seat, long userId) {
        Account account = byUser.computeIfAbsent(userId, user -> new Account());
        account.seat = seat;
        account.userId = userId;
        return account;
    }
}
