package dev.fairtick.internal.match;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.protocol.OpponentConnectionStatus;
import dev.fairtick.protocol.OpponentPaused;
import dev.fairtick.protocol.OpponentResumed;
import dev.fairtick.protocol.PlayerLeft;
import java.util.Arrays;
import java.util.List;

/** Tells everyone who is away, by comparing each seat with what was last said of it. */
final class Notices {
    private static final short STATUS_NORMAL = 0;
    private static final short STATUS_WARNING = 1;
    private static final short STATUS_DISCONNECTED = 2;

    private enum Presence {
        HERE,
        PAUSED,
        SILENT,
        GONE,
        LEFT
    }

    private final Roster roster;
    private final List<Seat> seats;
    private final MessageBuilder out;
    private final Presence[] told;
    private final short[] toldSeconds;
    /** A classic client unlocks its input when anyone returns, so it must hear again of those still away. */
    private boolean repeatAbsences;

    Notices(Roster roster, List<Seat> seats, MessageBuilder out) {
        this.roster = roster;
        this.seats = seats;
        this.out = out;
        told = new Presence[seats.size()];
        Arrays.fill(told, Presence.HERE);
        toldSeconds = new short[seats.size()];
    }

    /** PlayerReconnected has gone to everyone, and says all that needs saying of this seat. */
    void reconnected(int seat) {
        told[seat] = Presence.HERE;
        repeatAbsences = true;
    }

    /** Someone has joined who knows nothing yet. */
    void repeat() {
        repeatAbsences = true;
    }

    void announce() {
        for (int seat = 0; seat < told.length; seat++) {
            Presence now = presenceOf(seats.get(seat));
            if (now != told[seat]) {
                announceChange(seat, now);
            }
        }
        for (int seat = 0; seat < told.length; seat++) {
            Presence now = presenceOf(seats.get(seat));
            if (seats.get(seat).isAway()
                    && (now != told[seat] || repeatAbsences || seats.get(seat).secondsLeft() != toldSeconds[seat])) {
                announceAbsence(seat, now);
            }
            told[seat] = now;
        }
        repeatAbsences = false;
    }

    private void announceChange(int index, Presence now) {
        Seat seat = seats.get(index);
        if (told[index] == Presence.SILENT && (now == Presence.HERE || now == Presence.PAUSED)) {
            status(index, STATUS_NORMAL);
        }
        if (now == Presence.LEFT) {
            roster.sendToAllBut(
                    index,
                    out.end(PlayerLeft.createPlayerLeft(out, PlayerLeft.OPCODE, seat.userId(), seat.quitCode())));
        }
        if (told[index] != Presence.HERE && !seat.isAway()) {
            roster.sendToAllBut(
                    index, out.end(OpponentResumed.createOpponentResumed(out, OpponentResumed.OPCODE, seat.userId())));
            repeatAbsences = true;
        }
    }

    private void announceAbsence(int index, Presence now) {
        Seat seat = seats.get(index);
        toldSeconds[index] = seat.secondsLeft();
        if (now == Presence.PAUSED) {
            roster.sendToAllBut(
                    index,
                    out.end(OpponentPaused.createOpponentPaused(
                            out, OpponentPaused.OPCODE, seat.secondsLeft(), seat.userId())));
        } else {
            status(index, now == Presence.SILENT ? STATUS_WARNING : STATUS_DISCONNECTED);
        }
    }

    private void status(int index, short status) {
        Seat seat = seats.get(index);
        roster.sendToAllBut(
                index,
                out.end(OpponentConnectionStatus.createOpponentConnectionStatus(
                        out, OpponentConnectionStatus.OPCODE, status, seat.secondsLeft(), seat.userId())));
    }

    private static Presence presenceOf(Seat seat) {
        if (seat.hasLeft()) {
            return Presence.LEFT;
        }
        if (!seat.isConnected()) {
            return Presence.GONE;
        }
        return seat.isPaused() ? Presence.PAUSED : seat.isSilent() ? Presence.SILENT : Presence.HERE;
    }
}
