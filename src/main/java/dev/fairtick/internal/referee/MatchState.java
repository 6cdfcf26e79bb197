package dev.fairtick.internal.referee;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.spi.MatchOutput;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Scoresheet;
import dev.fairtick.internal.spi.Scrutiny;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.wire.MessageType;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A match's seats and checksum, and the way out for what its game sends. */
final class MatchState extends MatchPort {

    final Seats seating;
    final List<Seat> seats;
    boolean paused;

    /** The first, or the one that ended the match. */
    @Nullable
    Failure failure;

    private final MatchSetup setup;
    private final MatchBuffers buffers;
    private final @Nullable OutputChecksum checksum;
    private @Nullable Map<String, String> parameters;

    MatchState(MatchSetup setup, MatchOutput output, MatchBuffers buffers, boolean withChecksum) {
        super(setup.matchId(), setup.version(), setup.versionNumber(), setup.settings(), output);
        this.setup = setup;

        this.buffers = buffers;
        this.checksum = withChecksum ? new OutputChecksum() : null;
        seating = new Seats(setup);
        seats = seating.all;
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
    public boolean spares(Throwable thrown) {
        return settings.is(Setting.PUT_OUT_ON_THROW)
                && !(settings.isLenient() ? thrown instanceof OutOfMemoryError : Failure.isExhaustion(thrown));
    }

    @Override
    public void charge(Throwable thrown, String hook, long userId) {
        Failure charged = Failure.of(thrown, hook, userId, tick);
        failure = failure != null ? failure : charged;
        output.noteThrow(charged.detail(), thrown);
        // After the winning move, its maker has nothing to gain from a throw, and may not be its cause.
        if (!completed || settings.isLenient()) {
            seats.stream().filter(seat -> seat.userId() == userId).forEach(Seat::putOutForInput);
        }
    }

    @Override
    public boolean isDecided() {
        return completed || isDecidedByLeaving();
    }

    boolean isDecidedByLeaving() {
        int leavers = seating.leavers();
        return leavers > 0 && settings.revision() > 0 && (settings.is(Setting.END_ON_LEAVE) || leavers == seats.size());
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
        return settings.revision() == 0 || type.stripUnknown(buffers.verifier, copy, 0, length, !settings.isLenient())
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
        return checksum != null && !settings.isLenient();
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
