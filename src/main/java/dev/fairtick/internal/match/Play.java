package dev.fairtick.internal.match;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.protocol.PlayerReconnected;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A live match's ticks: it orders what has arrived, takes it down, and connects the referee to the clients. */
final class Play implements Audience, FairOrder.Taker {
    final Referee referee;

    private final Context context;
    private final Rules rules;
    private final MatchSetup setup;
    private final Roster roster;
    private final HostInbox hostInbox;
    private final Supplier<WorldState> worldNow;
    private final @Nullable Journal journal;
    private final FairOrder fairOrder;
    private final Notices notices;
    private @Nullable WorldState worldThisTick;
    private long tickAtNs;

    Play(
            Context context,
            Rules rules,
            MatchSetup setup,
            Roster roster,
            HostInbox hostInbox,
            Supplier<WorldState> worldNow) {
        this.context = context;
        this.rules = rules;
        this.setup = setup;
        this.roster = roster;
        this.hostInbox = hostInbox;
        this.worldNow = worldNow;
        journal = context.host.openJournal(setup);
        referee = new Referee(setup, rules, this, context.tools, journal != null);
        fairOrder = new FairOrder(
                referee.stage.newStream(RandomStream.INPUT_ORDER),
                roster.players.stream().map(player -> player.inbox).toArray(ByteQueue[]::new));
        notices = new Notices(roster, referee.stage.seats, context.tools.out);
    }

    /** Sends MatchSuccess to someone who knows nothing of the match. */
    void introduce(Endpoint endpoint) {
        endpoint.send(Bookends.matchSuccess(context.tools.out, setup, referee.standings(), endpoint.seat));
        notices.repeat();
    }

    /** Everything of a tick but the socket writes. */
    void tick(int tick, long nowNs) {
        tickAtNs = nowNs;
        worldThisTick = null;
        List<Seat> seats = referee.stage.seats;
        for (int seat = 0; seat < seats.size(); seat++) {
            roster.players.get(seat).watchForSilence(seats.get(seat).isPaused());
        }
        // Counted before any hook runs, so that no answer reaches the tick that asked for it.
        int waiting = hostInbox.waiting(nowNs);
        referee.beginTick(tick);
        hostInbox.drain(waiting, this, referee);
        fairOrder.drain(this);
        referee.update();
        if (!referee.isOver()) {
            notices.announce();
        }
        int checksum = referee.endTick();
        if (journal != null) {
            journal.endTick(tick, checksum);
        }
        for (int seat = 0; seat < seats.size() && !referee.isOver(); seat++) {
            if (seats.get(seat).hasLeft() && !roster.players.get(seat).isOut()) {
                dismissEarly(seat);
            }
        }
    }

    Result end() {
        Result result = referee.result(
                Instant.ofEpochMilli(context.host.epochMillis()), journal == null ? null : journal.file());
        if (journal != null) {
            journal.end(result);
        }
        return result;
    }

    @Override
    public void take(Event event, int seat, byte[] data, int from, int length) {
        if (journal != null) {
            journal.event(event, seat, data, from, length);
        }
        if ((event == Event.RECONNECTED || event == Event.RESUMED)
                && !referee.stage.seats.get(seat).hasLeft()) {
            MessageBuilder out = context.tools.out;
            out.end(PlayerReconnected.createPlayerReconnected(
                    out, PlayerReconnected.OPCODE, roster.players.get(seat).userId));
            roster.sendToAllBut(Endpoint.SPECTATOR, out);
            notices.reconnected(seat);
        }
        if (!referee.apply(event, seat, data, from, length)) {
            context.stats.count(Count.REFUSED_INPUTS);
        }
    }

    @Override
    public void deliver(int recipient, int opcode, byte[] message, int from, int length) {
        int kind = rules.replaceableKind(opcode);
        if (recipient != MatchPort.SPECTATORS) {
            roster.players.get(recipient).send(kind, message, from, length);
            return;
        }
        for (int i = 0; i < roster.spectators.size(); i++) {
            roster.spectators.get(i).send(kind, message, from, length);
        }
    }

    @Override
    public void ask(int question, String text) {
        hostInbox.ask(setup.matchId(), question, text, tickAtNs);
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

    private void dismissEarly(int seat) {
        List<PlayerResult> standings = referee.standings();
        Outcome outcome =
                setup.settings().countsAsForfeit(referee.stage.seats.get(seat).quitCode())
                        ? Outcome.FORFEITED
                        : Outcome.ABORTED;
        roster.players
                .get(seat)
                .dismiss(Bookends.matchOver(context.tools.out, setup.settings(), outcome, standings, null, seat));
    }
}
