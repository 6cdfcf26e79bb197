package dev.fairtick.internal.match;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.journal.Journal;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchBuffers;
import dev.fairtick.internal.referee.MatchOutput;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Referee;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Seat;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.wire.Bytes;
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

    final Referee referee;

    private final Host host;
    private final Stats stats;
    private final MessageBuilder out;
    private final Supplier<WorldState> worldNow;
    private final Rules rules;
    private final MatchSetup setup;
    private final Roster roster;
    private final HostInbox hostInbox;
    private final @Nullable Journal journal;
    private final FairOrder fairOrder;
    private final EventRuling ruling;
    private final AbsenceNotices notices;
    private final long[] recordableBytes;
    private @Nullable WorldState worldThisTick;
    private int tick;
    private long tickAtNs;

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

        RunningMatch create(String matchId, Rules rules, Roster roster, HostInbox hostInbox) {
            MatchSetup setup = new MatchSetup(
                    matchId,
                    rules.name(),
                    rules.version(),
                    rules.versionNumber(),
                    host.epochMillis(),
                    host.newSeed(),
                    rules.settings(),
                    List.copyOf(roster.entrants));
            return new RunningMatch(this, rules, setup, roster, hostInbox);
        }
    }

    private RunningMatch(Factory factory, Rules rules, MatchSetup setup, Roster roster, HostInbox hostInbox) {
        this.rules = rules;
        this.setup = setup;
        this.roster = roster;
        this.hostInbox = hostInbox;
        host = factory.host;
        stats = factory.stats;
        out = factory.out;
        worldNow = factory.world;
        journal = host.openJournal(setup);
        referee = new Referee(setup, rules, this, factory.buffers, journal != null);
        fairOrder = new FairOrder(
                referee.newStream(RandomStream.INPUT_ORDER),
                roster.players.stream().map(player -> player.inbox).toArray(SeatInbox[]::new));
        ruling = new EventRuling(roster.players, referee, setup.settings().tickNs(), this);
        notices = new AbsenceNotices(roster, referee.seats(), setup.settings(), out);
        recordableBytes = new long[roster.players.size()];
        Arrays.fill(recordableBytes, factory.recordedBytesPerPlayer);
    }

    /** Sends MatchSuccess to someone who knows nothing of the match. */
    void introduce(Participant member) {
        member.session.send(MatchMessages.matchSuccess(out, setup, referee.standings(), member.seat));
        notices.catchUp(member);
    }

    /** Everything of a tick but the socket writes. */
    void tick(int number, long nowNs) {
        tick = number;
        tickAtNs = nowNs;
        worldThisTick = null;
        List<Seat> seats = referee.seats();
        for (int seat = 0; seat < seats.size(); seat++) {
            roster.players.get(seat).watchForSilence(seats.get(seat).isPaused());
        }
        // Counted before any hook runs, so that no answer reaches the tick that asked for it.
        int waiting = hostInbox.waiting(nowNs);
        referee.beginTick(tick);
        hostInbox.drain(waiting, this, referee);
        ruling.beginTick(nowNs);
        fairOrder.drain(tick, ruling);
        ruling.excuseAbsences();
        referee.update();
        long toldAway = referee.isOver() ? 0 : notices.announce(tick);
        int checksum = referee.endTick();
        if (journal != null) {
            journal.endTick(tick, checksum);
        }
        for (int seat = 0; seat < seats.size() && !referee.isOver(); seat++) {
            Participant player = roster.players.get(seat);
            player.setToldOfPause(referee.isPaused() && (toldAway & ~(1L << seat)) != 0, nowNs);
            if (seats.get(seat).hasLeft() && !player.session.isOver()) {
                dismissEarly(player);
            }
        }
    }

    Result end() {
        Result result =
                referee.result(Instant.ofEpochMilli(host.epochMillis()), journal == null ? null : journal.file());
        if (journal != null) {
            journal.end(result);
        }
        return result;
    }

    @Override
    public void take(Event event, int seat, byte[] data, int from, int length) {
        if (journal != null && event.isFromSeat() && event != Event.EXCUSED) {
            if (referee.seats().get(seat).hasLeft()) {
                return;
            }
            recordableBytes[seat] -= RECORDED_OVERHEAD + length;
            if (recordableBytes[seat] < 0) {
                play(Event.OVER_RECORDING_LIMIT, seat, data, 0, 0);
                return;
            }
        }
        play(event, seat, data, from, length);
    }

    @Override
    public void deliver(int recipient, int opcode, byte[] message, int from, int length) {
        if (length > setup.settings().maxMessageBytes()) {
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
        hostInbox.ask(question, asker, text, tickAtNs);
    }

    @Override
    public WorldState world() {
        if (worldThisTick == null) {
            worldThisTick = worldNow.get();
            if (journal != null) {
                byte[] data = new byte[3 * Integer.BYTES];
                Bytes.putInt(data, 0, worldThisTick.matches());
                Bytes.putInt(data, 4, worldThisTick.players());
                Bytes.putInt(data, 8, worldThisTick.draining() ? 1 : 0);
                journal.event(Event.WORLD, 0, data, 0, data.length);
            }
        }
        return worldThisTick;
    }

    private void play(Event event, int seat, byte[] data, int from, int length) {
        if (journal != null) {
            journal.event(event, seat, data, from, length);
        }
        if (event == Event.INPUT_BEFORE_PAUSE || (event == Event.INPUT && !referee.isPaused())) {
            notices.onActed(seat, tick);
        } else if (event.isFromSeat()) {
            notices.onEvent(event, seat, tick);
        }
        if (!referee.apply(event, seat, data, from, length)) {
            stats.count(Count.REFUSED_INPUTS);
        }
    }

    private void send(PlayerSession session, int kind, byte[] message, int from, int length) {
        if (length <= setup.settings().maxMessageBytes()
                || length <= (session.isClassic() ? Settings.CLASSIC_MESSAGE_BYTES : LARGEST_OVERSIZED)) {
            session.send(kind, message, from, length);
        }
    }

    private void dismissEarly(Participant player) {
        boolean forfeited = setup.settings()
                .countsAsForfeit(referee.seats().get(player.seat).quitCode());
        player.session.finish(MatchMessages.matchOver(
                out,
                setup.settings(),
                forfeited ? Outcome.FORFEITED : Outcome.ABORTED,
                referee.standings(),
                null,
                player.seat));
    }
}
