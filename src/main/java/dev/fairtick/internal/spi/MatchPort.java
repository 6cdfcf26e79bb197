package dev.fairtick.internal.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.wire.MessageType;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a game can see of its match and ask of it. The referee moves it on, and the game's side only
 * sets {@link #progressed} and {@link #completed}.
 */
public final class MatchPort {
    /** The recipient of a write that goes to every spectator. Other recipients are seats. */
    public static final int SPECTATORS = -1;

    /** The recipient of a write to the spectator whose hook is running. */
    public static final int NEW_SPECTATOR = -3;

    public final String matchId;
    public final String version;
    public final int versionNumber;
    public final Settings settings;

    /** What the checksum must cover goes through {@link #write}, {@link #reply} and {@link #ask} instead. */
    public final MatchOutput output;

    /** To be read. {@link #setFigure} and {@link #setWinners} change it. */
    public final Scoresheet scoresheet = new Scoresheet();

    /** One list for the whole match. In an open match it grows, and a seat that was left may be replaced. */
    public final List<Seat> seats = new ArrayList<>(2);

    /** The number of seats whose holders have left. */
    public int leavers;

    public int tick;
    public int gameTick;
    public int pauseTick;
    public boolean paused;

    /** The tick that ran before this one, which after a stall is not the one before. */
    public int previousTick;

    /** What the running hook is told, which for an input depends on what its sender knew. */
    public boolean seemsPaused;

    /** Whether input has counted, so that this tick is a game tick even if someone is away. */
    public boolean progressed;

    public boolean completed;

    /** Whether this tick has so far sent, asked and scored nothing. */
    public boolean isQuiet;

    /** The thread on which a hook of this match is running, if one is. */
    public @Nullable Thread hookThread;

    /** The first, or the one that ended the match. */
    public @Nullable Failure failure;

    private final byte[] seed;
    private final MatchBuffers buffers;
    private final @Nullable OutputChecksum checksum;

    public MatchPort(
            String matchId,
            String version,
            int versionNumber,
            Settings settings,
            byte[] seed,
            MatchOutput output,
            MatchBuffers buffers,
            boolean withChecksum) {
        this.matchId = matchId;
        this.version = version;
        this.versionNumber = versionNumber;
        this.settings = settings;
        this.seed = seed;
        this.output = output;
        this.buffers = buffers;
        checksum = withChecksum ? new OutputChecksum() : null;
    }

    public void requireHook(String call) {
        if (hookThread != Thread.currentThread()) {
            throw new IllegalStateException(call + " works only inside a hook or handler of its own match. From"
                    + " elsewhere, use SyncServer.sendToMatch; to wait for outside work, use askHost");
        }
    }

    public void setFigure(long userId, String name, long value) {
        isQuiet = false;
        scoresheet.set(userId, name, value);
        if (sumsWholeResult()) {
            sumText(
                    Scrutiny.SCORECARD,
                    (userId == Scoresheet.THE_MATCH ? "" : "user " + userId + " ") + name + "=" + value);
        }
    }

    public void setWinners(List<Long> userIds) {
        isQuiet = false;
        scoresheet.setWinners(userIds);
        if (sumsWholeResult()) {
            sumText(Scrutiny.SCORECARD, "winners=" + userIds);
        }
    }

    public RandomStream newStream(char label) {
        return new RandomStream(buffers.digest, seed, label);
    }

    /** Whether such a throw can cost one user alone, and spare the match. */
    public boolean spares(Throwable thrown) {
        return settings.is(Setting.PUT_OUT_ON_THROW)
                && !(settings.isLenient() ? thrown instanceof OutOfMemoryError : Failure.isExhaustion(thrown));
    }

    /** Keeps a throw that {@link #spares} the match for its result, and puts the user out if they are playing. */
    public void charge(Throwable thrown, String hook, long userId) {
        Failure charged = Failure.of(thrown, hook, userId, tick);
        failure = failure != null ? failure : charged;
        output.noteThrow(charged.detail(), thrown);
        // After the winning move, its maker has nothing to gain from a throw, and may not be its cause.
        if (!completed || settings.isLenient()) {
            seats.stream().filter(seat -> seat.userId() == userId).forEach(Seat::putOutForInput);
        }
    }

    /** Whether the game has {@link #completed} the match, or players' leaving has ended it. */
    public boolean isDecided() {
        return completed || isDecidedByLeaving();
    }

    public boolean isDecidedByLeaving() {
        return leavers > 0 && settings.revision() > 0 && endsWith(leavers);
    }

    /** Whether the match ends, now that so many have left. */
    public boolean endsWith(int gone) {
        return (settings.is(Setting.BOTS) || settings.is(Setting.LAST_SIDE_WINS))
                ? Sides.areDecided(seats, settings, Seat::hasLeft)
                : (settings.is(Setting.END_ON_LEAVE) || gone == seats.size());
    }

    /** Until the pauses of a match with a time limit have lasted as long as that and all allowances. */
    public long pauseTicksLeft() {
        long mostMs = settings.get(Setting.MAX_DURATION_MS);
        long mostPausedMs = mostMs + (long) seats.size() * settings.get(Setting.ALLOWANCE_MS);
        return mostMs == 0 ? Long.MAX_VALUE : 1_000_000 * mostPausedMs / settings.tickNs() + 1 - pauseTick;
    }

    public void write(int recipient, int opcode, byte[] message, int from, int length) {
        sum(recipient, message, from, length);
        output.deliver(recipient, opcode, message, from, length);
    }

    /** Answers a request, with a RefusalCode of the protocol. The text and the message may be empty. */
    public void reply(int seat, long request, short refusal, String text, byte[] message, int from, int length) {
        isQuiet = false;
        // What it says counts, and not how this release wraps that.
        if (length > 0) {
            sum(seat, message, from, length);
        } else if (checksum != null) {
            checksum.addInt(31 * text.hashCode() + refusal);
        }
        output.reply(seat, request, refusal, text, message, from, length);
    }

    public void onSeated(int index) {
        if (checksum != null) {
            checksum.addInt(index);
        }
        output.onSeated(index);
    }

    /** The asker is the seat on whose input the game asks, or -1. */
    public void ask(int question, int asker, String text) {
        sumText(Scrutiny.HOST, text);
        output.ask(question, asker, text);
    }

    /** A copy of a verified message without what the schema does not know, or null if that cannot be made. */
    public byte @Nullable [] withoutUnknownFields(MessageType<?> type, byte[] message, int length) {
        byte[] copy = buffers.forwarded.load(message, 0, length).array();
        return settings.revision() == 0 || type.stripUnknown(buffers.verifier, copy, 0, length, !settings.isLenient())
                ? copy
                : null;
    }

    /** Adds the scores to the running checksum, and returns it. */
    public int checksumAtEndOfTick() {
        if (checksum == null) {
            return 0;
        }
        Scrutiny scrutiny = Scrutiny.current();
        for (int seat = 0; seat < seats.size(); seat++) {
            checksum.addInt(seats.get(seat).score());
            if (sumsWholeResult()) {
                checksum.addInt(seats.get(seat).quitCode());
            }
            if (scrutiny != null) {
                scrutiny.note(new Scrutiny.Output(seat, null, seats.get(seat).score()));
            }
        }
        return checksum.value();
    }

    public void transfer(StateTransfer state, Consumer<StateTransfer> seating) {
        tick = state.pass(tick);
        gameTick = state.pass(gameTick);
        pauseTick = state.pass(pauseTick);
        paused = state.pass(paused);
        seemsPaused = paused;
        seating.accept(state);
        scoresheet.transfer(state);
        Objects.requireNonNull(checksum).transfer(state);
    }

    private boolean sumsWholeResult() {
        return checksum != null && !settings.isLenient();
    }

    private void sumText(int recipient, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        sum(recipient, bytes, 0, bytes.length);
    }

    private void sum(int recipient, byte[] bytes, int from, int length) {
        isQuiet = false;
        if (checksum != null) {
            checksum.addMessage(recipient, bytes, from, length);
            Scrutiny scrutiny = Scrutiny.current();
            if (scrutiny != null) {
                scrutiny.note(new Scrutiny.Output(recipient, scrutiny.copyOf(bytes, from, length), 0));
            }
        }
    }
}
