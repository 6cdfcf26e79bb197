package dev.fairtick.internal.net;

import java.util.function.BooleanSupplier;

/**
 * Lets another thread that wants the loop's core go before a long step. On a server with one core that is the JIT
 * compiler, which would otherwise take half of the core, and double the step's time.
 */
final class CoreSharing {
    /** About as long as a yield can keep the loop away. With less time to spare it would make a tick late. */
    private static final long SLICE_NS = 5_000_000;

    /** A rival that outlasts this is there to stay, and logins cannot wait for it. */
    private static final long PATIENCE_NS = 1_000_000_000;

    private static final long PATIENCE_RETURNS_NS = 5_000_000_000L;
    private static final long YIELD_TO_NOBODY_NS = 300_000;
    /** Linux may pick the same thread again a couple of times, if it has had less than its share. */
    private static final int YIELDS = 3;

    private final BooleanSupplier yieldToRival;
    private boolean hasRival;
    private long rivalSinceNs;

    /** The argument offers the core to other threads, and says whether one took it. */
    CoreSharing(BooleanSupplier yieldToRival) {
        this.yieldToRival = yieldToRival;
    }

    /** Returns whether the step should wait. */
    boolean givesWay(long nowNs, long untilTickNs) {
        hasRival &= nowNs - rivalSinceNs < PATIENCE_RETURNS_NS;
        if (untilTickNs < SLICE_NS || (hasRival && nowNs - rivalSinceNs >= PATIENCE_NS)) {
            return false;
        }
        rivalSinceNs = hasRival ? rivalSinceNs : nowNs;
        hasRival = yieldToRival.getAsBoolean();
        return hasRival;
    }

    @SuppressWarnings("ThreadPriorityCheck") // Only timing depends on the scheduler here.
    static boolean yieldToRival() {
        long startNs = System.nanoTime();
        for (int i = 0; i < YIELDS; i++) {
            Thread.yield();
            if (System.nanoTime() - startNs > YIELD_TO_NOBODY_NS) {
                return true;
            }
        }
        return false;
    }
}
