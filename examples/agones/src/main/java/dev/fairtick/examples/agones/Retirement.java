package dev.fairtick.examples.agones;

import java.time.Duration;

/**
 * When a server that its fleet no longer wants may leave. A rollout can retire every server at once, so each stays as
 * the allocator's last resort until that has done without it for a while.
 */
final class Retirement {
    private final long quietNs;
    private boolean begun;
    private long neededAtNs;

    Retirement(Duration quiet) {
        quietNs = quiet.toNanos();
    }

    synchronized void begin(long nowNs) {
        if (!begun) {
            begun = true;
            neededAtNs = nowNs;
        }
    }

    synchronized void onAllocation(long nowNs) {
        neededAtNs = nowNs;
    }

    synchronized boolean isDue(long nowNs) {
        return begun && nowNs - neededAtNs >= quietNs;
    }
}
