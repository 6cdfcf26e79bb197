package dev.fairtick.internal.order;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.Referee;
import dev.fairtick.internal.roster.Excuses;
import dev.fairtick.internal.roster.InputQueue;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.roster.Roster;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.tick.Events;
import dev.fairtick.internal.tick.HostInbox;
import dev.fairtick.internal.tick.TickRunner;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Opcodes;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Orders what has arrived for a tick, and writes into each event what only the live server can know: whether a pause or a
 * new turn voids an input, and whether an absence is the server's fault. So a replay needs neither pings nor clocks.
 */
public final class LiveEvents implements Events {
    private static final byte[] EXCUSED = {1};

    private final TickRunner runner;
    private final Roster roster;
    private final List<Member> players;
    private final HostInbox hostInbox;
    private final Supplier<WorldState> world;
    private final Referee referee;
    private final long tickNs;
    private final FairOrder fairOrder;
    private final Blackout blackout;
    private final @Nullable ObjIntConsumer<byte[]> botInputs;
    private final @Nullable Equalizer equalizer;

    private int tick;
    private long nowNs;
    private int fromHost;

    /** A bit for each seat that will still be away after this tick's events. */
    private long stayingAway;
    /** A bit for each seat whose own pause goes on, however it may flicker in this tick. */
    private long stayingPaused;

    public LiveEvents(TickRunner runner, Roster roster, HostInbox hostInbox, Supplier<WorldState> world) {
        this.runner = runner;
        this.roster = roster;
        this.hostInbox = hostInbox;
        this.world = world;
        players = roster.players;
        referee = runner.referee();
        Settings settings = runner.setup().settings();
        tickNs = settings.tickNs();
        fairOrder =
                new FairOrder(referee.newStream(RandomStream.INPUT_ORDER), players, settings.mostSeats(players.size()));
        blackout = new Blackout(players, referee.seats(), settings);
        botInputs =
                settings.is(Setting.BOTS) ? (message, seat) -> players.get(seat).takeFromBot(message, nowNs) : null;
        equalizer = settings.tracksLatency() ? new Equalizer(players, runner) : null;
    }

    /** Those of the tick that is about to run. */
    public LiveEvents of(int number, long atNs) {
        tick = number;
        nowNs = atNs;
        return this;
    }

    /** Unless someone is heard from or drops, so many of the next ticks get no event but excuses. */
    public long quietTicks() {
        if (equalizer != null || !hostInbox.isIdle() || !roster.applicants.isEmpty()) {
            return 0;
        }
        long most = (blackout.leftNs() - 1) / tickNs;
        for (int seat = 0; seat < players.size(); seat++) {
            most = Math.min(
                    most,
                    players.get(seat)
                            .ticksWithoutEvents(referee.seats().get(seat).isPaused()));
        }
        return most;
    }

    @Override
    public void close() {
        for (int seat = 0; seat < players.size(); seat++) {
            players.get(seat).watchForSilence(referee.seats().get(seat).isPaused());
        }
        // Or bots would decide the match while the server's network is down.
        if (botInputs != null && !blackout.isOn()) {
            referee.playBots(botInputs);
        }
        for (int member = 0; member < roster.size(); member++) {
            roster.member(member).closeInput(tick, referee.isPaused(), nowNs);
        }
        // Counted before any hook runs, so that no answer reaches the tick that asked for it.
        fromHost = hostInbox.waiting(nowNs);
    }

    @Override
    public void play() {
        presentArrivals();
        hostInbox.drain(fromHost, runner);
        if (equalizer != null) {
            equalizer.adjust(nowNs);
        }
        if (blackout.isDeserted(nowNs)) {
            runner.play(Event.DESERTED, 0, EXCUSED, 0, 0);
        }
        lookAhead();
        int senders = fairOrder.draw(tick);
        for (int place = 0; place < senders; place++) {
            playQueueOf(fairOrder.seatAt(place));
        }
        excuseAbsences();
    }

    @Override
    public WorldState world() {
        return world.get();
    }

    /** An applicant who has dropped waits, so that nobody is seated without hearing of it. */
    private void presentArrivals() {
        if (!roster.applicants.isEmpty()) {
            for (Member applicant : List.copyOf(roster.applicants)) {
                if (applicant.session.isConnected()) {
                    byte[] data = applicant.entrant().encode();
                    runner.play(Event.JOINED, roster.freeSeatFor(applicant.entrant()), data, 0, data.length);
                }
            }
        }
        for (int i = 0; i < roster.spectators.size(); i++) {
            if (roster.spectators.get(i).awaitsGreeting) {
                byte[] userId = new byte[Long.BYTES];
                Bytes.putLong(userId, 0, roster.spectators.get(i).userId);
                runner.play(Event.SPECTATOR_GREETED, 0, userId, 0, userId.length);
            }
        }
    }

    private void lookAhead() {
        stayingAway = 0;
        stayingPaused = 0;
        for (int index = 0; index < players.size() && referee.isPaused(); index++) {
            Seat seat = referee.seats().get(index);
            InputQueue queue = players.get(index).queue;
            stayingAway |= queue.leavesAway(seat) ? 1L << index : 0;
            stayingPaused |= seat.isPaused() && seat.isConnected() && queue.leavesPaused(seat) ? 1L << index : 0;
        }
    }

    private void playQueueOf(int seat) {
        Member player = players.get(seat);
        // A user who is back for only a moment of each tick must not have their bot's moves as well as their own.
        boolean isBotsTick = botInputs != null;
        for (InputQueue queue = player.queue; queue.hasDue(); queue.drop()) {
            isBotsTick = isBotsTick && referee.seats().get(seat).isBotPlaying();
            if (queue.event() != Event.BOT_INPUT) {
                rule(
                        queue.isStale() ? Event.STALE_STEP : queue.event(),
                        seat,
                        queue.array(),
                        queue.dataAt(),
                        queue.dataLength());
            } else if (!player.awareness.isForPastTurn(Opcodes.read(queue.array(), queue.dataAt(), queue.dataLength()))
                    && isBotsTick
                    && !queue.isStale()) {
                runner.play(Event.BOT_INPUT, seat, queue.array(), queue.dataAt(), queue.dataLength());
            }
        }
    }

    private void rule(Event event, int seat, byte[] data, int from, int length) {
        if (event.isInput()) {
            pass(rulingOn(event, seat, Opcodes.read(data, from, length)), seat, data, from, length);
        } else if (event != Event.ROUND_TRIP && isExcused(event, players.get(seat).excuses)) {
            pass(event, seat, EXCUSED, 0, EXCUSED.length);
        } else {
            pass(event, seat, data, from, length);
        }
    }

    private void pass(Event event, int seat, byte[] data, int from, int length) {
        if (!referee.seats().get(seat).hasLeft()) {
            boolean fits = runner.hasRoomFor(event, seat, length);
            runner.play(fits ? event : Event.OVER_RECORDING_LIMIT, seat, data, from, fits ? length : 0);
        }
    }

    private void excuseAbsences() {
        for (int index = 0; index < players.size(); index++) {
            Seat seat = referee.seats().get(index);
            Member player = players.get(index);
            boolean unreachable = !seat.isConnected() || seat.isSilent();
            if (seat.isAway() && player.excuses.excusesAbsence(unreachable, tickNs, nowNs)) {
                pass(Event.EXCUSED, index, EXCUSED, 0, 0);
            } else if (seat.isAway() && unreachable && referee.isPaused() && players.size() > 1) {
                player.awareness.absence.onWaitedFor(player.announced.presence.isAway());
            }
        }
    }

    private Event rulingOn(Event input, int seat, int opcode) {
        if (players.get(seat).awareness.isForPastTurn(opcode)) {
            return Event.INPUT_FOR_PAST_TURN;
        }
        return input == Event.INPUT_IN_PAUSE || input == Event.STALE_STEP
                ? input
                : escapesPause(input, seat) ? Event.INPUT_BEFORE_PAUSE : Event.INPUT;
    }

    private boolean escapesPause(Event event, int seat) {
        long own = 1L << seat;
        if (!referee.isPaused() || referee.seats().get(seat).isPaused() || (stayingPaused & own) != 0) {
            return false;
        }
        return event == Event.INPUT_BEFORE_PAUSE || (stayingAway & ~own) == 0;
    }

    private boolean isExcused(Event event, Excuses excuses) {
        return switch (event) {
            case DISCONNECTED -> excuses.excusesDrop(nowNs);
            case SILENT -> excuses.excusesDrop(nowNs) || excuses.excusesAbsence(true, tickNs, nowNs);
            case RECONNECTED, RESUMED -> excuses.excusesReconnect(nowNs);
            case HEARD -> {
                excuses.onSilenceEnded(nowNs);
                yield false;
            }
            default -> false;
        };
    }
}
