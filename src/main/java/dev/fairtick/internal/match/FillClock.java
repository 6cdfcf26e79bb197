package dev.fairtick.internal.match;

import java.util.List;

/** A match's wait for its players. It begins with the first of them, and stands still while the server keeps any out. */
final class FillClock {
    private static final long RECHECK_NS = 250_000_000;

    private final ServerTrouble trouble;
    private final long timeoutNs;
    private long beganNs;
    private long stalledBeforeNs;

    FillClock(ServerTrouble trouble, long timeoutNs) {
        this.trouble = trouble;
        this.timeoutNs = timeoutNs;
    }

    /** Returns the deadline. */
    long begin(long nowNs) {
        beganNs = nowNs;
        stalledBeforeNs = trouble.stalledNs();
        return nowNs + timeoutNs;
    }

    /** How long until it is worth asking again, or 0 once the wait is over. */
    long leftNs(List<Participant> players, long nowNs) {
        long leftNs = beganNs + timeoutNs + trouble.stalledNs() - stalledBeforeNs - nowNs;
        if (leftNs > 0) {
            return leftNs;
        }
        boolean excused = false;
        for (Participant player : players) {
            excused |= !player.session.isConnected() && player.excuses.excusesAbsence(true, RECHECK_NS, nowNs);
        }
        return excused ? RECHECK_NS : 0;
    }
}
