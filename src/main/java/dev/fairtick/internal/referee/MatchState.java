package dev.fairtick.internal.referee;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Scoresheet;
import dev.fairtick.internal.spi.Scrutiny;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.wire.MessageType;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The state of a match that its game can see, and the way out for what the game sends. */
final class MatchState implements MatchPort {
    final Seats seating;
    final List<Seat> seats;
    final Scoresheet scoresheet = new Scoresheet();
    int tick;
    int gameTick;
    int pauseTick;
    int previousTick;
    boolean paused;

    /** What the running hook is told, which for an input depends on what its sender knew. */
    boolean seemsPaused;

    /** Whether input has counted in this tick. */
    boolean progressed;

    /** The first, or the one that ended the match. */
    @Nullable
    Failure failure;

    boolean completed;
    /** The thread on which a hook of this match is running, if one is. */
    @Nullable
    Thread hookThread;

    private final MatchSetup setup;
    private final MatchOutput output;
    private final MatchBuffers buffers;
    private final @Nullable OutputChecksum checksum;
    private @Nullable Map<String, String> parameters;

    MatchState(MatchSetup setup, MatchOutput output, MatchBuffers buffers, boolean withChecksum) {
        this.setup = setup;
        this.output = output;
        this.buffers = buffers;
        this.checksum = withChecksum ? new OutputChecksum() : null;
        seating = new Seats(setup);
        seats = seating.all;
    }

    @Override
    public String matchId() {
        return setup.matchId();
    }

    @Override
    public String version() {
        return setup.version();
    }

    @Override
    public int versionNumber() {
        return setup.versionNumber();
    }

    @Override
    public Settings settings() {
        return setup.settings();
    }

    @Override
    public List<Seat> seats() {
        return seats;
    }

    @Override
    public Map<String, String> parameters() {
        if (parameters == null) {
            parameters = new SharedParameters(setup);
        }
        return parameters;
    }

    @Override
    public Scoresheet scoresheet() {
        return scoresheet;
    }

    @Override
    public void setFigure(long userId, String name, long value) {
        scoresheet.set(userId, name, value);
        if (sumsWholeResult()) {
            sumScorecard((userId == Scoresheet.THE_MATCH ? "" : "user " + userId + " ") + name + "=" + value);
        }
    }

    @Override
    public void setWinners(List<Long> userIds) {
        scoresheet.setWinners(userIds);
        if (sumsWholeResult()) {
            sumScorecard("winners=" + userIds);
        }
    }

    @Override
    public RandomStream newStream(char label) {
        return new RandomStream(buffers.digest, setup.seed(), label);
    }

    @Override
    public int tick() {
        return tick;
    }

    @Override
    public int previousTick() {
        return previousTick;
    }

    @Override
    public int gameTick() {
        return gameTick;
    }

    @Override
    public int pauseTick() {
        return pauseTick;
    }

    @Override
    public boolean isPaused() {
        return seemsPaused;
    }

    @Override
    public void noteProgress() {
        progressed = true;
    }

    @Override
    public void noteTurnBegun(int seat) {
        output.onTurnBegun(seat);
    }

    @Override
    public void noteTurnTimedOut(int seat) {
        output.onTurnTimedOut(seat);
    }

    @Override
    public boolean spares(Throwable thrown) {
        return settings().is(Setting.PUT_OUT_ON_THROW)
                && !(settings().isLenient() ? thrown instanceof OutOfMemoryError : Failure.isExhaustion(thrown));
    }

    @Override
    public void charge(Throwable thrown, String hook, long userId) {
        Failure charged = Failure.of(thrown, hook, userId, tick);
        failure = failure != null ? failure : charged;
        output.noteThrow(charged.detail(), thrown);
        // After the winning move, its maker has nothing to gain from a throw, and may not be its cause.
        if (!completed || settings().isLenient()) {
            seats.stream().filter(seat -> seat.userId() == userId).forEach(Seat::putOutForInput);
        }
    }

    @Override
    public boolean isDecided() {
        return completed || isDecidedByLeaving();
    }

    boolean isDecidedByLeaving() {
        int leavers = seating.leavers();
        return leavers > 0
                && settings().revision() > 0
                && (settings().is(Setting.END_ON_LEAVE) || leavers == seats.size());
    }

    @Override
    public WorldState world() {
        return output.world();
    }

    @Override
    public void requireHook(String call) {
        if (hookThread != Thread.currentThread()) {
            throw new IllegalStateException(call + " works only inside a hook or handler of its own match. From"
                    + " elsewhere, use SyncServer.sendToMatch; to wait for outside work, use askHost");
        }
    }

    @Override
    public void noteMistake(String text) {
        output.noteMistake(text);
    }

    @Override
    public void complete() {
        completed = true;
    }

    @Override
    public void write(int recipient, int opcode, byte[] message, int from, int length) {
        sum(recipient, message, from, length);
        output.deliver(recipient, opcode, message, from, length);
    }

    @Override
    public void reply(int seat, long request, short refusal, String text, byte[] message, int from, int length) {
        // What it says counts, and not how this release wraps that.
        if (length > 0) {
            sum(seat, message, from, length);
        } else if (checksum != null) {
            checksum.addInt(31 * text.hashCode() + refusal);
        }
        output.reply(seat, request, refusal, text, message, from, length);
    }

    void seat(int index, Seat newcomer) {
        seating.put(index, newcomer);
        if (checksum != null) {
            checksum.addInt(index);
        }
        output.onSeated(index);
    }

    @Override
    public void ask(int question, int asker, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        sum(Scrutiny.HOST, bytes, 0, bytes.length);
        output.ask(question, asker, text);
    }

    @Override
    public byte @Nullable [] withoutUnknownFields(MessageType<?> type, byte[] message, int length) {
        byte[] copy = buffers.forwarded.load(message, 0, length).array();
        return settings().revision() == 0
                        || type.stripUnknown(
                                buffers.verifier, copy, 0, length, !settings().isLenient())
                ? copy
                : null;
    }

    /** Adds the scores to the running checksum, and returns it. */
    int checksumAtEndOfTick() {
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

    void transfer(StateTransfer state) {
        tick = state.pass(tick);
        gameTick = state.pass(gameTick);
        pauseTick = state.pass(pauseTick);
        paused = state.pass(paused);
        seemsPaused = paused;
        seating.transfer(state);
        scoresheet.transfer(state);
        Objects.requireNonNull(checksum).transfer(state);
    }

    private boolean sumsWholeResult() {
        return checksum != null && !settings().isLenient();
    }

    private void sumScorecard(String change) {
        byte[] bytes = change.getBytes(UTF_8);
        sum(Scrutiny.SCORECARD, bytes, 0, bytes.length);
    }

    private void sum(int recipient, byte[] bytes, int from, int length) {
        if (checksum != null) {
            checksum.addMessage(recipient, bytes, from, length);
            Scrutiny scrutiny = Scrutiny.current();
            if (scrutiny != null) {
                scrutiny.note(new Scrutiny.Output(recipient, Arrays.copyOfRange(bytes, from, from + length), 0));
            }
        }
    }
}
