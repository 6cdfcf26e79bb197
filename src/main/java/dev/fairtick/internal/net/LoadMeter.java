package dev.fairtick.internal.net;

/** The share of the loop's time that goes to reading and ticking. */
final class LoadMeter {
    private static final long WINDOW_NS = 1_000_000_000L;
    /** A few busy seconds are a garbage collection or a cold compiler; this many are a full server. */
    private static final int WINDOWS_TO_OVERLOAD = 10;

    private final int limitPercent;
    private long windowStartNs;
    private long busyNs;
    private int percent;
    private int busyWindows;

    LoadMeter(int limitPercent, long nowNs) {
        this.limitPercent = limitPercent;
        windowStartNs = nowNs;
    }

    void worked(long nanos) {
        busyNs += nanos;
    }

    void roll(long nowNs) {
        if (nowNs - windowStartNs >= WINDOW_NS) {
            percent = (int) Math.min(100, 100 * busyNs / (nowNs - windowStartNs));
            busyWindows = percent > limitPercent ? busyWindows + 1 : 0;
            windowStartNs = nowNs;
            busyNs = 0;
        }
    }

    int percent() {
        return percent;
    }

    /** New players should wait. */
    boolean isBusy() {
        return busyWindows > 0;
    }

    /** New matches should go elsewhere. */
    boolean isOverloaded() {
        return busyWindows >= WINDOWS_TO_OVERLOAD;
    }
}
