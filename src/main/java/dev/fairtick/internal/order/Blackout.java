package dev.fairtick.internal.order;

import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.Sides;
import java.util.List;

/**
 * Notices when all of several players lose their links together. That is likelier the server's network than all of
 * theirs.
 */
final class Blackout {
    private static final long TOGETHER_NS = 4_000_000_000L;

    /** A keep-alive is overdue by then. */
    private static final long SHORTEST_SILENCE_NS = 1_500_000_000;

    /** The players have this long to come back, and then as long as their allowance would have lasted. */
    private static final long GRACE_NS = 30_000_000_000L;

    private final List<Member> players;
    private final List<Seat> seats;
    private final Settings settings;
    private boolean isOn;
    private long waitedNs;

    Blackout(List<Member> players, List<Seat> seats, Settings settings) {
        this.players = players;
        this.seats = seats;
        this.settings = settings;
    }

    /** Call it before the players' events, which it excuses. Returns whether they have been waited for long enough. */
    boolean isDeserted(long nowNs) {
        isOn = !settings.isLenient() && isEveryoneCutOff();
        boolean isServerBusy = false;
        for (int seat = 0; isOn && seat < players.size(); seat++) {
            isServerBusy |= players.get(seat).excuses.continueBlackout(settings.tickNs(), nowNs);
        }
        waitedNs = !isOn ? 0 : waitedNs + (isServerBusy ? 0 : settings.tickNs());
        return leftNs() <= 0;
    }

    boolean isOn() {
        return isOn;
    }

    /** Until the match would be deserted. */
    long leftNs() {
        return GRACE_NS + settings.nanos(Setting.ALLOWANCE_MS) - waitedNs;
    }

    /** Half the warning is enough for all but one, since the players' last messages did not come at one instant. */
    private boolean isEveryoneCutOff() {
        long silenceNs = Math.max(SHORTEST_SILENCE_NS, settings.get(Setting.WARNING_MS) * 500_000L);
        long shortestNs = Long.MAX_VALUE;
        long longestNs = 0;
        int playing = 0;
        int team = 0;
        boolean spansTeams = false;
        boolean isAnyoneMissed = false;
        for (int seat = 0; seat < seats.size(); seat++) {
            Member player = players.get(seat);
            long unheardNs = player.unheardTicks() * settings.tickNs();
            if (seats.get(seat).hasLeft() || player.isBot) {
                continue;
            } else if (!player.isUnreachable() && unheardNs < silenceNs) {
                return false;
            }
            spansTeams |= playing++ > 0 && team != seats.get(seat).team();
            team = seats.get(seat).team();
            isAnyoneMissed |= player.isUnreachable();
            shortestNs = Math.min(shortestNs, unheardNs);
            longestNs = Math.max(longestNs, unheardNs);
        }
        // One team could pull its plugs whenever it is losing to bots.
        boolean hasRivals = Sides.haveTeams(seats) ? spansTeams : playing > 1;
        // Once it is known, it lasts even if the game puts out all but one.
        return isAnyoneMissed && (isOn || (hasRivals && longestNs - shortestNs <= TOGETHER_NS));
    }
}
