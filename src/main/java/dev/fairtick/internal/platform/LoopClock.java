package dev.fairtick.internal.platform;

/** The loop's latest reading of the clock, which is cheaper than a new one. A long gap between two is a stall. */
public final class LoopClock {
    /** The loop looks five times a second, and no client gives up on a server that is only this late. */
    private static final long STALL_NS = 700_000_000;

    /** Told of a stall at its end. */
    public interface StallListener {
        void onStall(long endNs, long lengthNs);
    }

    private final Clock clock;
    private final StallListener stalls;
    private long nowNs;

    public LoopClock(Clock clock, StallListener stalls) {
        this.clock = clock;
        this.stalls = stalls;
        nowNs = clock.nanoTime();
    }

    public long nowNs() {
        return nowNs;
    }

    /** The clock itself, for any thread. */
    public Clock source() {
        return clock;
    }

    /** Reads the clock, and takes no gap for a stall. */
    public void restart() {
        nowNs = clock.nanoTime();
    }

    public long read() {
        long beforeNs = nowNs;
        nowNs = clock.nanoTime();
        if (nowNs - beforeNs >= STALL_NS) {
            stalls.onStall(nowNs, nowNs - beforeNs);
        }
        return nowNs;
    }
}
