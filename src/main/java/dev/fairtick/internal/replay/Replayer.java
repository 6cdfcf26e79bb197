package dev.fairtick.internal.replay;

import dev.fairtick.game.Outcome;
import dev.fairtick.internal.journal.RecordingReader.Entry;
import dev.fairtick.internal.journal.RecordingReader.Tick;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Referee;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Ruling;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.spi.MatchBuffers;
import dev.fairtick.internal.spi.MatchOutput;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.internal.wire.Verifier;
import java.time.Instant;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plays recorded ticks through the referee that played them live. */
public final class Replayer implements MatchOutput {
    private final Rules rules;
    private final Verifier verifier = new Verifier();
    private final Referee referee;
    private WorldState world = WorldState.EMPTY;
    private final IdentityHashMap<Entry, Ruling> rulings = new IdentityHashMap<>();
    private final Observer observer;
    private long greeted;
    private boolean started;

    /** Sees what happens in a tick, in its order. */
    public interface Observer {
        Observer NONE = new Observer() {};

        /** The referee is about to have this. */
        default void onEntry(Entry entry, Referee referee) {}

        default void onApplied(Entry entry, Referee referee) {}

        /** The user is 0 for a message to every spectator. */
        default void onMessage(boolean toSpectator, long userId, byte[] message, int from, int length) {}
    }

    public Replayer(MatchSetup setup, Rules rules) {
        this(setup, rules, Observer.NONE);
    }

    public Replayer(MatchSetup setup, Rules rules, Observer observer) {
        this.observer = observer;
        this.rules = rules;
        referee = new Referee(setup, rules, this, new MatchBuffers(), true);
    }

    /** Returns how this tick differs from its recording, or null if it does not. */
    public @Nullable String play(Tick tick) {
        if (referee.isOver()) {
            return "the replay has already ended: " + describeEnd();
        }
        for (Entry entry : tick.entries()) {
            byte[] data = entry.data();
            if (entry.event() == Event.WORLD) {
                world = WorldState.decode(data, 0);
            } else if (entry.event().isInput() && !isValidInput(data)) {
                return "this game has no handler that can read an input with opcode "
                        + Opcodes.read(data, 0, data.length);
            }
        }
        started = true;
        rulings.clear();
        referee.beginTick(tick.number());
        for (Entry entry : tick.entries()) {
            greeted = entry.event() == Event.SPECTATOR_GREETED ? entry.userId() : 0;
            observer.onEntry(entry, referee);
            rulings.put(entry, referee.apply(entry.event(), entry.seat(), entry.data(), 0, entry.data().length));
            observer.onApplied(entry, referee);
        }
        referee.update();
        int checksum = referee.endTick();
        if (tick.checksum().isPresent() ? checksum == tick.checksum().getAsInt() : referee.wasQuiet()) {
            return null;
        }
        return "the game sent or scored something else" + (referee.isOver() ? ", and ended: " + describeEnd() : "");
    }

    /** For an entry of the tick just played. */
    public Ruling rulingOn(Entry entry) {
        return rulings.getOrDefault(entry, Ruling.TAKEN);
    }

    /** The studio's Game, from the first tick on, unless its constructor threw. */
    public @Nullable Object game() {
        return referee.game();
    }

    /** By seat. */
    public List<Seat> seats() {
        return referee.seats();
    }

    /** Returns how the replay's end differs from the recorded one, or null if it does not. */
    public @Nullable String compareEnd(Result recorded) {
        Outcome outcome = recorded.outcome();
        if (!started) {
            boolean needsNoTick = outcome == Outcome.NEVER_STARTED
                    || outcome == Outcome.HOST_ABORTED
                    || outcome == Outcome.SERVER_SHUTDOWN;
            return needsNoTick ? null : "a match cannot end as " + outcome + " without a tick";
        }
        boolean isCutShort = !referee.isOver();
        if (isCutShort) {
            // A server whose loop fails ends its matches between ticks, and so does a host that aborts a parked one.
            if (outcome != Outcome.SERVER_SHUTDOWN && outcome != Outcome.HOST_ABORTED) {
                return "the replay goes on, but the match ended as " + outcome;
            }
            referee.endWithoutGame(outcome, "");
        }
        Result replayed = referee.result(recorded.endedAt(), null);
        // A match that could not be rebuilt has only what its journal says outright.
        boolean same = replayed.outcome() == outcome
                && (isCutShort
                        ? bare(replayed).equals(bare(recorded))
                        : replayed.players().equals(recorded.players())
                                && replayed.winners().equals(recorded.winners())
                                && replayed.figures().equals(recorded.figures()));
        return same
                ? null
                : "the replay ended as " + describeEnd() + ", but the match as " + outcome + " "
                        + recorded.describePlayers();
    }

    @Override
    public void deliver(int recipient, int opcode, byte[] message, int from, int length) {
        if (recipient < 0) {
            observer.onMessage(true, recipient == MatchPort.NEW_SPECTATOR ? greeted : 0, message, from, length);
        } else {
            observer.onMessage(false, referee.seats().get(recipient).userId(), message, from, length);
        }
    }

    @Override
    public void reply(int seat, long request, short refusal, String text, byte[] message, int from, int length) {
        if (length > 0) {
            deliver(seat, Opcodes.read(message, from, length), message, from, length);
        }
    }

    @Override
    public void ask(int question, int asker, String text) {
        // The answer is in the recording.
    }

    @Override
    public WorldState world() {
        return world;
    }

    private static List<Standing> bare(Result result) {
        return result.players().stream().map(Standing::bare).toList();
    }

    private boolean isValidInput(byte[] data) {
        int route = rules.route(Opcodes.read(data, 0, data.length));
        return route >= 0 && rules.inbound().get(route).verify(verifier, data, 0, data.length);
    }

    private String describeEnd() {
        Result result = referee.result(Instant.EPOCH, null);
        return result.outcome() + " " + result.describePlayers()
                + (result.error() == null ? "" : " (" + result.detail() + ")");
    }
}
