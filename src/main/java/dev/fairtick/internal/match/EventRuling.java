package dev.fairtick.internal.match;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.Referee;
import dev.fairtick.internal.referee.Seat;
import dev.fairtick.internal.wire.Opcodes;
import java.util.List;

/**
 * Rules on what only the live server can know, and writes the ruling into each event: whether a pause or a new turn voids an
 * input, and whether an absence is the server's fault. The referee, and so a replay, then needs neither pings nor clocks.
 */
final class EventRuling implements EventSink {
    private static final byte[] EXCUSED = {1};

    private final List<Participant> players;
    private final Referee referee;
    private final long tickNs;
    private final EventSink next;
    private long nowNs;
    /** A bit for each seat that will still be away after this tick's events. */
    private long stayingAway;
    /** A bit for each seat whose own pause goes on, however it may flicker in this tick. */
    private long stayingPaused;

    EventRuling(List<Participant> players, Referee referee, long tickNs, EventSink next) {
        this.players = players;
        this.referee = referee;
        this.tickNs = tickNs;
        this.next = next;
    }

    /** Call it before the inboxes are drained. */
    void beginTick(long atNs) {
        nowNs = atNs;
        stayingAway = 0;
        stayingPaused = 0;
        for (int index = 0; index < players.size() && referee.isPaused(); index++) {
            Seat seat = referee.seats().get(index);
            SeatInbox inbox = players.get(index).inbox;
            stayingAway |= inbox.leavesAway(seat) ? 1L << index : 0;
            stayingPaused |= seat.isPaused() && seat.isConnected() && inbox.leavesPaused(seat) ? 1L << index : 0;
        }
    }

    @Override
    public void take(Event event, int seat, byte[] data, int from, int length) {
        if (event.isInput()) {
            next.take(rulingOn(event, seat, Opcodes.read(data, from, length)), seat, data, from, length);
        } else if (event != Event.ROUND_TRIP && isExcused(event, players.get(seat).excuses)) {
            next.take(event, seat, EXCUSED, 0, EXCUSED.length);
        } else {
            next.take(event, seat, data, from, length);
        }
    }

    /** Call it after the inboxes are drained. */
    void excuseAbsences() {
        for (int index = 0; index < players.size(); index++) {
            Seat seat = referee.seats().get(index);
            Participant player = players.get(index);
            boolean unreachable = !seat.isConnected() || seat.isSilent();
            if (!seat.isAway()) {
                continue;
            } else if (player.excuses.excusesAbsence(unreachable, tickNs, nowNs)) {
                next.take(Event.EXCUSED, index, EXCUSED, 0, 0);
            } else if (unreachable && referee.isPaused() && players.size() > 1) {
                player.awareness.onHeldUpOthers(tickNs);
            }
        }
    }

    private Event rulingOn(Event input, int seat, int opcode) {
        if (players.get(seat).awareness.isForPastTurn(opcode)) {
            return Event.INPUT_FOR_PAST_TURN;
        }
        return input == Event.INPUT_IN_PAUSE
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
