package dev.fairtick.internal.loop;

/**
 * Measures the share of the loop's time that goes to reading and ticking, and says how many clients that leaves room
 * for. The load of a new match shows only a second later, so a burst must be counted in, not just waited for.
 */
final class LoadMeter {
    private static final long WINDOW_NS = 1_000_000_000L;
    /** A few busy seconds are a garbage collection or a cold compiler; this many are a full server. */
    private static final int WINDOWS_TO_OVERLOAD = 10;

    /** Admission stops at the limit, so a full server hovers around it and not above it. */
    private static final double NEARLY_FULL = 0.95;

    /** A nearly idle loop says little of what a client costs, so one second may add only this many for each. */
    private static final int MOST_GROWTH = 100;

    private static final int NO_LIMIT_PERCENT = 100;

    private final int limitPercent;
    private long windowStartNs;
    private int seatedAtStart;
    private long busyNs;
    private int percent;
    private int busyWindows;
    private int mostSeated = MOST_GROWTH;

    LoadMeter(int limitPercent, long nowNs) {
        this.limitPercent = limitPercent;
        windowStartNs = nowNs;
    }

    void worked(long nanos) {
        busyNs += nanos;
    }

    void roll(long nowNs, int seated, boolean newcomersWait) {
        if (nowNs - windowStartNs < WINDOW_NS) {
            return;
        }
        double exactPercent = Math.min(100, 100.0 * busyNs / (nowNs - windowStartNs));
        percent = (int) exactPercent;
        boolean busy =
                percent > limitPercent || (percent > NEARLY_FULL * limitPercent && (newcomersWait || isOverloaded()));
        busyWindows = busy ? Math.min(busyWindows + 1, WINDOWS_TO_OVERLOAD) : 0;
        double growth = Math.min(MOST_GROWTH, limitPercent / exactPercent);
        mostSeated = percent > limitPercent ? 0 : (int) Math.ceil(growth * Math.max(1, (seatedAtStart + seated) / 2.0));
        windowStartNs = nowNs;
        seatedAtStart = seated;
        busyNs = 0;
    }

    int percent() {
        return percent;
    }

    /** How many more newcomers may go on to the engine. If it is overloaded, all: to be refused. */
    int room(int seated) {
        return limitPercent == NO_LIMIT_PERCENT || isOverloaded() ? Integer.MAX_VALUE : mostSeated - seated;
    }

    /** New matches should go elsewhere. */
    boolean isOverloaded() {
        return limitPercent != NO_LIMIT_PERCENT && busyWindows >= WINDOWS_TO_OVERLOAD;
    }
}
