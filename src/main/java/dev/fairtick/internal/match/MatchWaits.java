package dev.fairtick.internal.match;

import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.spi.Setting;

/** What comes of a match's waits: for its players at first, and for their return after an outage. */
final class MatchWaits {
    private static final long YIELD_NS = 100_000_000;

    private final Match match;
    private final MatchRegistry registry;
    private final Attendance attendance;

    MatchWaits(Match match, MatchRegistry registry) {
        this.match = match;
        this.registry = registry;
        attendance = match.attendance;
    }

    void awaitRoster(long nowNs) {
        lookAgainAt(attendance.beginWait(registry.restart.fillTimeoutNs(match), nowNs));
    }

    void awaitReturn(long nowNs) {
        long graceNs = registry.restart.graceNs();
        attendance.onOutage(match.seats(), graceNs, nowNs);
        long waitNs = match.isRunning()
                ? graceNs
                : Math.max(graceNs, match.rules.settings().nanos(Setting.FILL_TIMEOUT_MS));
        lookAgainAt(attendance.beginWait(waitNs, nowNs));
    }

    void keepWaiting(long nowNs) {
        long leftNs = match.roster.hasHadPlayer ? attendance.leftNs(nowNs) : registry.spectatorsMayWaitNs(match);
        if (leftNs > 0) {
            lookAgainAt(nowNs + leftNs);
        } else if (!match.dropIfOnlyWatched()) {
            if (attendance.giveUpOnNoShows()) {
                match.takeSlot(nowNs);
            } else {
                match.neverStart(attendance.noShows(), QuitReason.NO_SHOW, nowNs);
            }
        }
    }

    void keepRecovering(long nowNs) {
        long leftNs = attendance.isEveryoneBack() ? 0 : attendance.leftNs(nowNs);
        if (leftNs == 0 && attendance.mayYield(nowNs) && registry.restart.isBringingBackMany()) {
            lookAgainAt(nowNs + YIELD_NS);
        } else if (leftNs > 0) {
            lookAgainAt(nowNs + leftNs);
        } else if (attendance.hasAnyoneComeBack()) {
            match.carryOn(nowNs);
        } else {
            match.endWithoutGame(Outcome.SERVER_SHUTDOWN, "No player came back after the server's outage", nowNs);
        }
    }

    private void lookAgainAt(long dueNs) {
        registry.schedule.move(match, dueNs);
    }
}
