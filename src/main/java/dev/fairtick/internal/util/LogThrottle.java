package dev.fairtick.internal.util;

/** Lets five lines of one kind through every ten seconds, so that nobody can flood the log. */
public final class LogThrottle {
    private static final long WINDOW_NS = 10_000_000_000L;
    private static final int LINES_PER_WINDOW = 5;

    private long windowStartNs;
    private int lines;
    private long suppressed;

    public synchronized boolean allows(long nowNs) {
        if (lines == 0 || nowNs - windowStartNs >= WINDOW_NS) {
            windowStartNs = nowNs;
            lines = 0;
        }
        if (lines == LINES_PER_WINDOW) {
            suppressed++;
            return false;
        }
        lines++;
        return true;
    }

    /** An ending for an allowed line that says how many were left out before it. */
    public synchronized String takeNote() {
        long count = suppressed;
        suppressed = 0;
        return count == 0 ? "" : " (" + count + " similar lines left out)";
    }
}
