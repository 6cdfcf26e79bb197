package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.StateTransfer;

/**
 * Bounds the timers and questions that a match holds, in such a way that no player can void it by reaching the bound.
 *
 * <p>What a handler leaves pending belongs to its sender, and so does what comes of that. A player who has too much
 * pending gets no more input handled until it is less. Only a game that has had no input, and so passes a limit all by
 * itself, gets an exception at the limits of the manual.
 */
final class Quota {
    static final int THE_GAME = -1;

    private static final int MOST_PER_PLAYER = 10_000;
    /** Far past what all players together can have pending, and still no danger to the heap. */
    private static final int RUNAWAY = 1_000_000;

    /** The seat on whose behalf the running hook acts. */
    int actor = THE_GAME;
    /** The length of the message that is being handled, or 0. */
    int inputBytes;

    private final boolean sparesPlayers;
    private final int[] pendingBySeat;
    private boolean hadInput;

    Quota(MatchPort match) {
        sparesPlayers = match.settings().revision() > 0;
        pendingBySeat = new int[match.settings().mostSeats(match.seats().size())];
    }

    /** Returns whether the input may be handled. */
    boolean beginInput(int seat, int length) {
        hadInput = true;
        actor = seat;
        inputBytes = length;
        return !sparesPlayers || pendingBySeat[seat] < MOST_PER_PLAYER;
    }

    void endHook() {
        actor = THE_GAME;
        inputBytes = 0;
    }

    /** Whether a player may be the cause if the game passes a limit now. */
    boolean playersMayBeTheCause() {
        return sparesPlayers && hadInput;
    }

    /** Counts one more where this many are pending, and returns its owner. */
    int take(int pending, int most, String what) {
        int limit = playersMayBeTheCause() ? RUNAWAY : most;
        if (pending >= limit) {
            throw new IllegalStateException("A match can have " + limit + " " + what);
        }
        if (actor != THE_GAME) {
            pendingBySeat[actor]++;
        }
        return actor;
    }

    /** What the seat's last holder left pending must have been given to the game. */
    void reset(int seat) {
        pendingBySeat[seat] = 0;
    }

    /** Whether what leavers have left pending, with all that the players may add, could come near the limit. */
    static boolean isCrowded(int pending) {
        return pending > RUNAWAY / 4;
    }

    void release(int owner) {
        if (owner != THE_GAME) {
            pendingBySeat[owner]--;
        }
    }

    void transfer(StateTransfer state) {
        state.passAll(pendingBySeat);
        hadInput = state.pass(hadInput);
    }
}
