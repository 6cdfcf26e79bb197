package dev.fairtick.internal.match;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.journal.RecordingWriter;
import dev.fairtick.internal.journal.TickRecord;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchBuffers;
import dev.fairtick.internal.referee.MatchOutput;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Referee;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Seat;
import dev.fairtick.internal.session.InputCount;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.util.Check;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A live match's ticks: it orders what has arrived, takes it down, and connects the referee to the clients. */
final class RunningMatch implements MatchOutput, EventSink {
    /** A message past its game's limit still goes out up to this size, which leaves room in a client's queue. */
    private static final int LARGEST_OVERSIZED = 256 << 10;

    /** What a recording adds to an event's data. */
    private static final int RECORDED_OVERHEAD = 6;

    /** A snapshot of another layout is passed over, at no cost but time. */
    private static final int SNAPSHOT_LAYOUT = 2;

    private static final int LARGEST_SNAPSHOT = (1 << 20) + (64 << 10);

    final Referee referee;
    final MatchSetup setup;

    private final Host host;
    private final Stats stats;
    private final MessageBuilder out;
    private final Supplier<WorldState> worldNow;
    private final Rules rules;
    private final Roster roster;
    private final HostInbox hostInbox;
    private final @Nullable TickLog log;
    private final FairOrder fairOrder;
    private final EventRuling ruling;
    private final AbsenceNotices notices;
    private final @Nullable Equalizer equalizer;
    private final long[] recordableBytes;
    private @Nullable WorldState worldThisTick;
    private @Nullable TickRecord replaying;
    private int tick;

    /** Begins the matches of one server. */
    static final class Factory {
        private final MatchBuffers buffers = new MatchBuffers();
        private final MessageBuilder out = new MessageBuilder();
        private final Host host;
        private final Stats stats;
        private final Supplier<WorldState> world;
        private final int recordedBytesPerPlayer;

        Factory(Host host, Stats stats, Supplier<WorldState> world, int recordedBytesPerPlayer) {
            this.host = host;
            this.stats = stats;
            this.world = world;
            this.recordedBytesPerPlayer = recordedBytesPerPlayer;
        }

        MatchSetup newSetup(Match match) {
            return MatchSetup.of(match.id(), match.rules, host.epochMillis(), host.newSeed(), match.roster.entrants);
        }

        RunningMatch create(Match match, MatchSetup setup, @Nullable OutputGate gate) {
            RecordingWriter recording = gate == null ? host.openRecording(setup) : null;
            return new RunningMatch(this, match, setup, recording != null ? TickLog.of(recording) : gate);
        }
    }

    private RunningMatch(Factory factory, Match match, MatchSetup setup, @Nullable TickLog log) {
        this.setup = setup;
        this.log = log;
        rules = match.rules;
        roster = match.roster;
        hostInbox = match.hostInbox;
        host = factory.host;
        stats = factory.stats;
        out = factory.out;
        worldNow = factory.world;
        referee = new Referee(setup, rules, this, factory.buffers, log != null);
        fairOrder = new FairOrder(
                referee.newStream(RandomStream.INPUT_ORDER),
                roster.players.stream().map(player -> player.inbox).toArray(SeatInbox[]::new));
        ruling = new EventRuling(roster.players, referee, setup.settings().tickNs(), this);
        notices = new AbsenceNotices(roster, referee.seats(), setup.settings(), out);
        equalizer = setup.settings().tracksLatency()
                ? new Equalizer(roster.players, referee.seats(), setup.settings())
                : null;
        recordableBytes = new long[roster.players.size()];
        Arrays.fill(recordableBytes, factory.recordedBytesPerPlayer);
    }

    /** All that comes before tick 0. */
    void introduceEveryone() {
        for (Participant member : roster.everyone()) {
            introduce(member);
            if (member.pausedWhileWaiting) {
                member.report(Event.APP_PAUSED);
            }
        }
        if (!roster.spectators.isEmpty()) {
            hostInbox.addOnce(Event.SPECTATOR_JOINED, "");
        }
    }

    void onJoined(Participant member, boolean resumed) {
        boolean spectator = member.seat == Participant.SPECTATOR;
        // A classic player gets no second MatchSuccess. A client that asks for resume may be a reloaded page.
        if (!resumed && (spectator || member.session.canResume())) {
            introduce(member);
        }
        if (!spectator) {
            member.report(resumed ? Event.RESUMED : Event.RECONNECTED);
        } else if (!resumed) {
            hostInbox.addOnce(Event.SPECTATOR_JOINED, "");
        }
    }

    /** Everything of a tick but the socket writes. */
    void tick(int number, long nowNs) {
        List<Seat> seats = referee.seats();
        for (int seat = 0; seat < seats.size(); seat++) {
            roster.players.get(seat).watchForSilence(seats.get(seat).isPaused());
        }
        for (int member = 0; member < roster.size(); member++) {
            roster.member(member).closeInput(nowNs);
        }
        // Counted before any hook runs, so that no answer reaches the tick that asked for it.
        int waiting = hostInbox.waiting(nowNs);
        if (log != null) {
            log.beginTick();
        }
        begin(number);
        hostInbox.drain(waiting, this, referee);
        if (equalizer != null) {
            equalizer.adjust(nowNs, this);
        }
        ruling.beginTick(nowNs);
        fairOrder.drain(tick, ruling);
        ruling.excuseAbsences();
        int checksum = finish();
        if (log != null) {
            log.endTick(this, tick, checksum);
        }
    }

    /** Plays a tick of the journal again, with all that it sent to the sessions. Returns whether it came out the same. */
    boolean replay(TickRecord record) {
        replaying = record;
        roster.players.forEach(player -> player.inbox.clear());
        // The counts come last in the record, but a client hears of them first.
        record.visit(new TickRecord.Visitor() {
            @Override
            public void onReceived(int member, long count) {
                InputCount inputs = roster.member(member).session.inputs();
                if (inputs != null) {
                    inputs.restore(count);
                }
            }
        });
        for (int member = 0; member < roster.size(); member++) {
            roster.member(member).session.announceApplied();
        }
        begin(record.number());
        record.visit(new TickRecord.Visitor() {
            @Override
            public void onEvent(Event event, int seat, byte[] data, int from, int length) {
                hostInbox.onReplayed(event, data, from);
                charge(event, seat, length);
                apply(event, seat, data, from, length);
            }
        });
        int checksum = finish();
        replaying = null;
        return checksum == record.checksum() && referee.isOver() == record.isLast();
    }

    /** Null if the game's hook fails, which costs the match nothing but a quick rebuild. */
    byte @Nullable [] takeSnapshot() {
        try {
            StateTransfer state = StateTransfer.saving();
            transfer(state);
            byte[] snapshot = state.saved();
            if (snapshot.length <= LARGEST_SNAPSHOT) {
                return snapshot;
            }
            host.warn(setup.matchId(), "A game's snapshot is over 1 MiB, and is not kept");
        } catch (Throwable thrown) {
            host.warn(setup.matchId(), "A game's hook for saving a snapshot threw");
        }
        return null;
    }

    /** The match must have replayed tick 0 and no other. It throws whatever the game's hook throws. */
    void restore(byte[] snapshot) {
        roster.players.forEach(player -> player.inbox.clear());
        hostInbox.clear("was rebuilt");
        transfer(StateTransfer.restoring(snapshot));
    }

    Result end() {
        Result result = referee.result(Instant.ofEpochMilli(host.epochMillis()), host.recordingFile(setup));
        if (log != null) {
            log.end(setup, result);
        }
        return result;
    }

    @Override
    public void take(Event event, int seat, byte[] data, int from, int length) {
        if (log == null) {
            apply(event, seat, data, from, length);
        } else if (!event.isFromSeat() || !referee.seats().get(seat).hasLeft()) {
            boolean fits = charge(event, seat, length);
            log.event(fits ? event : Event.OVER_RECORDING_LIMIT, seat, data, from, fits ? length : 0);
            apply(fits ? event : Event.OVER_RECORDING_LIMIT, seat, data, from, fits ? length : 0);
        }
    }

    @Override
    public void deliver(int recipient, int opcode, byte[] message, int from, int length) {
        if (length > setup.settings().maxMessageBytes() && replaying == null) {
            stats.count(Count.OVERSIZED_MESSAGES);
            host.warn(
                    setup.matchId(),
                    "A game wrote a message over its maxMessageBytes, which may not reach every client");
        }
        int kind = rules.replaceableKind(opcode);
        if (recipient != MatchPort.SPECTATORS) {
            send(roster.players.get(recipient).session, kind, message, from, length);
            return;
        }
        for (int i = 0; i < roster.spectators.size(); i++) {
            send(roster.spectators.get(i).session, kind, message, from, length);
        }
    }

    @Override
    public void ask(int question, int asker, String text) {
        hostInbox.ask(question, asker, text);
    }

    @Override
    public void noteMistake(String text) {
        if (replaying == null) {
            host.noteMistake(setup.matchId(), text);
        }
    }

    @Override
    public WorldState world() {
        if (worldThisTick == null && replaying != null) {
            worldThisTick = replaying.world();
        } else if (worldThisTick == null) {
            worldThisTick = worldNow.get();
            if (log != null) {
                byte[] data = worldThisTick.encode();
                log.event(Event.WORLD, 0, data, 0, data.length);
            }
        }
        return worldThisTick;
    }

    /** Sends MatchSuccess to someone who knows nothing of the match. */
    private void introduce(Participant member) {
        member.session.send(MatchMessages.matchSuccess(out, setup, referee.standings(), member.seat));
        notices.catchUp(member);
    }

    private void begin(int number) {
        tick = number;
        worldThisTick = null;
        referee.beginTick(tick);
    }

    /** Returns the tick's checksum. */
    private int finish() {
        referee.update();
        long toldAway = referee.isOver() ? 0 : notices.announce(tick);
        int checksum = referee.endTick();
        for (int seat = 0; seat < roster.players.size() && !referee.isOver(); seat++) {
            Participant player = roster.players.get(seat);
            player.setToldOfPause(referee.isPaused() && (toldAway & ~(1L << seat)) != 0);
            dismissIfLeft(player);
        }
        return checksum;
    }

    /** Returns whether the event is within what its seat may add to the recording. */
    private boolean charge(Event event, int seat, int length) {
        if (!event.isFromSeat() || event == Event.EXCUSED || event == Event.LATENCY) {
            return true;
        }
        recordableBytes[seat] -= RECORDED_OVERHEAD + length;
        return recordableBytes[seat] >= 0;
    }

    private void apply(Event event, int seat, byte[] data, int from, int length) {
        if (event == Event.INPUT_BEFORE_PAUSE || (event == Event.INPUT && !referee.isPaused())) {
            notices.onActed(seat, tick);
        } else if (event.isFromSeat()) {
            notices.onEvent(event, seat, tick);
        }
        if (!referee.apply(event, seat, data, from, length) && replaying == null) {
            stats.count(Count.REFUSED_INPUTS);
        }
    }

    private void transfer(StateTransfer state) {
        Check.range("a snapshot's layout", state.pass(SNAPSHOT_LAYOUT), SNAPSHOT_LAYOUT, SNAPSHOT_LAYOUT);
        referee.transfer(state);
        notices.transfer(state);
        state.passAll(recordableBytes);
        roster.players.forEach(this::dismissIfLeft);
        roster.everyone().forEach(member -> member.session.transfer(state));
    }

    private void send(PlayerSession session, int kind, byte[] message, int from, int length) {
        if (length <= setup.settings().maxMessageBytes()
                || length <= (session.isClassic() ? Settings.CLASSIC_MESSAGE_BYTES : LARGEST_OVERSIZED)) {
            session.send(kind, message, from, length);
        }
    }

    private void dismissIfLeft(Participant player) {
        Seat seat = referee.seats().get(player.seat);
        if (seat.hasLeft() && !player.session.isOver()) {
            Outcome outcome = setup.settings().countsAsForfeit(seat.quitCode()) ? Outcome.FORFEITED : Outcome.ABORTED;
            player.session.finish(
                    MatchMessages.matchOver(out, setup.settings(), outcome, referee.standings(), null, player.seat));
        }
    }
}
