package dev.fairtick.internal.tick;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.roster.Announced;
import dev.fairtick.internal.roster.Announced.Presence;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.roster.Roster;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.protocol.BotChanged;
import dev.fairtick.protocol.OpponentConnectionStatus;
import dev.fairtick.protocol.OpponentPaused;
import dev.fairtick.protocol.OpponentResumed;
import dev.fairtick.protocol.PlayerJoined;
import dev.fairtick.protocol.PlayerLeft;
import dev.fairtick.protocol.PlayerReconnected;
import dev.fairtick.protocol.QuitCode;
import java.util.ArrayDeque;
import java.util.List;

/** Tells everyone who is away, by comparing each seat with what was last said of it. */
final class AbsenceNotices {
    private static final short STATUS_NORMAL = 0;
    private static final short STATUS_WARNING = 1;
    private static final short STATUS_DISCONNECTED = 2;
    /** An absence this soon after a return is a flicker, if the player has acted in between. */
    private static final int FLICKER_WITHIN_MS = 1_000;
    /** A flicker is kept from the others for this long, so they get more time to act than it gave its maker. */
    private static final int FLICKER_HIDDEN_MS = 250;

    private static final int MOST_CHANGES = 256;

    /** A tick that is run late knows less exactly what excuses an absence, so only a small part of one may be. */
    private static final int NAPS_PER_ALLOWANCE = 16;

    /** That someone has joined or left. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record RosterChange(int tick, long userId, byte[] notice) {}

    private final Roster roster;
    private final List<Seat> seats;
    private final Settings settings;
    private final MessageBuilder out;

    /** For clients that do not resume, and so lose what is sent while they are away. */
    private final ArrayDeque<RosterChange> changes = new ArrayDeque<>(0);

    /** A classic client unlocks its input when anyone returns, so it must hear again of someone who is still away. */
    private boolean relocksClassic;

    /** A bit for each seat that has come back in this tick. Nobody who is gone is told how the seconds run down. */
    private long returned;

    /** Whether everyone was present in the last tick, and was said to be. */
    private boolean allHere = true;

    private long lastFlickerTick = -1;

    AbsenceNotices(Roster roster, List<Seat> seats, Settings settings, MessageBuilder out) {
        this.roster = roster;
        this.seats = seats;
        this.settings = settings;
        this.out = out;
    }

    void onSeated(int index, int tick) {

        Seat seat = seats.get(index);
        out.end(PlayerJoined.createPlayerJoined(out, PlayerJoined.OPCODE, seat.userId(), seat.team()));
        remember(tick, seat);
        roster.audience().stream().filter(member -> member.seat() != index).forEach(member -> member.session.send(out));
    }

    /** A bot is giving its own seat to a newcomer. */
    void onBotLeft(Member bot) {
        out.end(PlayerLeft.createPlayerLeft(out, PlayerLeft.OPCODE, bot.userId, QuitCode.FORFEIT));
        roster.audience().forEach(member -> member.session.send(out));
    }

    /** Tells of the bots that have taken over a user's seat in this tick, or given one back. */
    void announceBots() {
        for (int index = 0; index < seats.size(); index++) {
            Seat seat = seats.get(index);
            if (!seat.isBot && told(index).isBotPlaying != seat.isBotPlaying()) {
                told(index).isBotPlaying = seat.isBotPlaying();
                MessageBuilder notice = botChange(index);
                roster.audience().forEach(member -> member.session.send(notice));
            }
        }
    }

    /** Call it before the referee has the event. */
    void onEvent(Event event, int index, int tick) {
        Seat seat = seats.get(index);
        boolean reconnect = event == Event.RECONNECTED || event == Event.RESUMED;
        if (seat.isAway() && event.isReturn()) {
            lastFlickerTick = (long) tick + ticks(FLICKER_WITHIN_MS) + ticks(FLICKER_HIDDEN_MS);
            told(index).flickerUntilTick = lastFlickerTick;
            told(index).hiddenTicksLeft = 0;
        }
        if (!seat.isAway()) {
            told(index).lastHereTick = tick;
        }
        if (reconnect && !seat.hasLeft()) {
            repeatChanges(index);
            // This says all that needs saying of the seat.
            out.end(PlayerReconnected.createPlayerReconnected(out, PlayerReconnected.OPCODE, seat.userId()));
            roster.audience().forEach(member -> member.session.send(out));
            told(index).presence = Presence.HERE;
            relocksClassic = true;
            returned |= 1L << index;
        }
    }

    /** The seat has had input handled in a game that was not paused for it. */
    void onActed(int seat, int tick) {
        if (tick <= lastFlickerTick && tick <= told(seat).flickerUntilTick && settings.is(Setting.PAUSE_ON_ABSENCE)) {
            told(seat).hiddenTicksLeft = ticks(FLICKER_HIDDEN_MS);
        }
    }

    /** Tells someone who knows nothing yet. It cannot wait for the tick, since a ping may ask at once if they know. */
    void catchUp(Member member) {
        for (int seat = 0; seat < seats.size(); seat++) {
            if (told(seat).presence.isAway()) {
                tell(member, seat, absence(seat, told(seat).presence));
            }
            if (told(seat).isBotPlaying) {
                member.session.send(botChange(seat));
            }
        }
    }

    /** Returns a bit for each seat that the others have been told is away. */
    long announce(int tick) {
        boolean wereAllHere = allHere;
        allHere = true;
        for (int seat = 0; seat < seats.size(); seat++) {
            allHere &= presenceOf(seats.get(seat)) == Presence.HERE;
        }
        if (wereAllHere && allHere) {
            relocksClassic = false;
            returned = 0;
            return 0;
        }
        for (int seat = 0; seat < seats.size(); seat++) {
            Announced of = told(seat);
            of.next = presenceOf(seats.get(seat));
            if (of.next.isAway() && of.hiddenTicksLeft > 0 && tick <= of.flickerUntilTick) {
                of.hiddenTicksLeft--;
                of.next = Presence.HERE;
            }
            if (of.next != of.presence) {
                announceChange(seat, of.presence, of.next, tick);
            }
        }
        long away = 0;
        for (int seat = 0; seat < seats.size(); seat++) {
            Announced of = told(seat);
            if (of.next.isAway()) {
                announceAbsence(seat, away);
                away |= 1L << seat;
            }
            of.presence = of.next;
        }
        relocksClassic = false;
        returned = 0;
        return away;
    }

    /** With no events, so many of the next ticks tell nobody anything, and spend nobody's allowance to its end. */
    long quietTicks(int tick) {
        boolean hasListeners = !roster.spectators.isEmpty() || seats.stream().anyMatch(Seat::isConnected);
        long most = tick <= lastFlickerTick ? 0 : Long.MAX_VALUE;
        for (Seat seat : seats) {
            if (seat.isAway()) {
                most = Math.min(most, seat.allowanceLeftNs() / settings.tickNs() / NAPS_PER_ALLOWANCE);
                most = hasListeners ? Math.min(most, seat.ticksInThisSecond()) : most;
            }
        }
        return most;
    }

    /** For those whom the game has put out since {@link #announce}, since by the next tick their seats may be another's. */
    void announceLeavers(int tick) {
        for (int seat = 0; seat < seats.size(); seat++) {
            Announced of = told(seat);
            if (seats.get(seat).hasLeft() && of.presence != Presence.LEFT) {
                of.next = Presence.LEFT;
                announceChange(seat, of.presence, of.next, tick);
                of.presence = Presence.LEFT;
            }
        }
    }

    void transfer(StateTransfer state) {
        allHere = state.pass(allHere);
        lastFlickerTick = state.pass(lastFlickerTick);
        roster.players.forEach(player -> player.announced.transfer(state));
    }

    /** The bits are those of the absences that have had their turn in this tick. */
    private void announceAbsence(int seat, long earlier) {
        Announced of = told(seat);
        boolean isNews = of.next != of.presence;
        boolean countsDown = seats.get(seat).secondsLeft() != of.seconds;
        if (!isNews && !countsDown && !relocksClassic) {
            return;
        }
        of.seconds = seats.get(seat).secondsLeft();
        MessageBuilder notice = absence(seat, of.next);
        for (Member member : roster.audience()) {
            long own = member.isSpectator() ? 0 : 1L << member.seat();
            boolean isThere = member.isSpectator() || seats.get(member.seat()).isConnected();
            boolean needsLock = relocksClassic && member.session.isClassic() && (earlier & ~own) == 0;
            if (isNews || (returned & own) != 0 || (isThere && (countsDown || needsLock))) {
                tell(member, seat, notice);
            }
        }
    }

    private void announceChange(int index, Presence before, Presence now, int tick) {
        Seat seat = seats.get(index);
        if (before == Presence.SILENT && (now == Presence.HERE || now == Presence.PAUSED)) {
            tellOthers(index, status(seat, STATUS_NORMAL));
        }
        if (now == Presence.LEFT) {
            tellOthers(
                    index,
                    out.end(PlayerLeft.createPlayerLeft(out, PlayerLeft.OPCODE, seat.userId(), seat.quitCode())));
            remember(tick, seat);
        }
        if (before != Presence.HERE && !now.isAway()) {
            tellOthers(
                    index, out.end(OpponentResumed.createOpponentResumed(out, OpponentResumed.OPCODE, seat.userId())));
            relocksClassic = true;
        }
    }

    /** Keeps the notice that has just been built. */
    private void remember(int tick, Seat about) {
        changes.add(new RosterChange(tick, about.userId(), out.sizedByteArray()));
        if (changes.size() > MOST_CHANGES) {
            changes.remove();
        }
    }

    /** The link may have been dead for as long as the warning before anyone knew. */
    private void repeatChanges(int seat) {
        Member back = roster.players.get(seat);
        long sinceTick = (long) told(seat).lastHereTick - ticks(settings.get(Setting.WARNING_MS));
        for (RosterChange change : changes) {
            if (!back.session.canResume() && change.tick() >= sinceTick && change.userId() != back.userId) {
                back.session.send(Link.RELIABLE, change.notice(), 0, change.notice().length);
            }
        }
    }

    private MessageBuilder absence(int index, Presence now) {
        Seat seat = seats.get(index);
        return now == Presence.PAUSED
                ? out.end(OpponentPaused.createOpponentPaused(
                        out, OpponentPaused.OPCODE, seat.secondsLeft(), seat.userId()))
                : status(seat, now == Presence.SILENT ? STATUS_WARNING : STATUS_DISCONNECTED);
    }

    private MessageBuilder botChange(int seat) {
        return out.end(BotChanged.createBotChanged(
                out, BotChanged.OPCODE, seats.get(seat).userId(), told(seat).isBotPlaying));
    }

    private MessageBuilder status(Seat seat, short status) {
        return out.end(OpponentConnectionStatus.createOpponentConnectionStatus(
                out, OpponentConnectionStatus.OPCODE, status, seat.secondsLeft(), seat.userId()));
    }

    private void tellOthers(int seat, MessageBuilder notice) {
        roster.audience().forEach(member -> tell(member, seat, notice));
    }

    /** A classic client locks its input on word of an absence, so in a game that goes on it gets no such word. */
    private void tell(Member member, int seat, MessageBuilder notice) {
        if (member.seat() != seat
                && (settings.is(Setting.PAUSE_ON_ABSENCE)
                        || !member.session.isClassic()
                        || told(seat).next == Presence.LEFT)) {
            member.session.send(notice);
        }
    }

    private Announced told(int seat) {
        return roster.players.get(seat).announced;
    }

    private int ticks(int millis) {
        return (int) settings.ticksIn(millis);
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
