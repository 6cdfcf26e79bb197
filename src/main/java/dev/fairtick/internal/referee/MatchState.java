package dev.fairtick.internal.referee;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Scoresheet;
import dev.fairtick.internal.spi.Scrutiny;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.wire.MessageType;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The state of a match that its game can see, and the way out for what the game sends. */
final class MatchState implements MatchPort {

    final Seats seating;
    final List<Seat> seats;
    final Scoresheet scoresheet = new Scoresheet();
    int tick;
    int gameTick;
    int pauseTick;
    boolean paused;
    /** While a handler runs whose input the pause does not void. */
    boolean pauseHidden;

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
            Map<String, String> shared = new TreeMap<>(setup.entrants().get(0).parameters());
            setup.entrants()
                    .forEach(entrant ->
                            shared.entrySet().retainAll(entrant.parameters().entrySet()));
            parameters = Collections.unmodifiableMap(shared);
        }
        return parameters;
    }

    @Override
    public Scoresheet scoresheet() {
        return scoresheet;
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
    public int gameTick() {
        return gameTick;
    }

    @Override
    public int pauseTick() {
        return pauseTick;
    }

    @Override
    public boolean isPaused() {
        return paused && !pauseHidden;
    }

    @Override
    public boolean isDecided() {
        return completed || isDecidedByLeaving();
    }

    boolean isDecidedByLeaving() {
        int leavers = seating.leavers();
        return leavers > 0 && settings().revision() > 0 && (settings().endOnLeave() || leavers == seats.size());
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
        return settings().revision() == 0 || type.stripUnknown(buffers.verifier, copy, 0, length) ? copy : null;
    }

    /** Adds the scores to the running checksum, and returns it. */
    int checksumAtEndOfTick() {
        if (checksum == null) {
            return 0;
        }
        Scrutiny scrutiny = Scrutiny.current();
        for (int seat = 0; seat < seats.size(); seat++) {
            checksum.addInt(seats.get(seat).score());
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
        seating.transfer(state);
        scoresheet.transfer(state);
        Objects.requireNonNull(checksum).transfer(state);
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
