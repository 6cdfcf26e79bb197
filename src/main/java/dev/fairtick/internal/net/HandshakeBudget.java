package dev.fairtick.internal.net;

/**
 * Says when the loop may sign a handshake, which takes ten milliseconds or more with a large key, and cannot be interrupted.
 *
 * <p>A step runs where it is likely to fit before the next tick. If no gap is long enough, steps still get a share of
 * the spare time, in the longest gaps that there are.
 */
final class HandshakeBudget {
    /** A step may make a tick this late. */
    private static final long TOLERANCE_NS = 1_500_000;

    private static final long WINDOW_NS = 250_000_000;

    /** Smaller overruns are routine on a shared host, and resting after each would all but stop logins. */
    private static final long FELT_OVERRUN_NS = 8_000_000;

    private static final long REST_AFTER_OVERRUN_NS = 100_000_000;

    private long meanCostNs = TOLERANCE_NS;
    private long deviationNs;
    private long lastStepEndNs;
    private long penaltyNs;
    private long windowStartNs;
    private long longestBeforeNs;
    private long longestNowNs;

    HandshakeBudget(long nowNs) {
        lastStepEndNs = nowNs;
        windowStartNs = nowNs;
    }

    boolean allows(long nowNs, long untilTickNs, int loadPercent) {
        long longestGapNs = longestGap(nowNs, untilTickNs);
        if (nowNs - lastStepEndNs < penaltyNs) {
            return false;
        }
        if (untilTickNs >= meanCostNs + 2 * deviationNs - TOLERANCE_NS) {
            return true;
        }
        double restsPerStep = Math.max(1, (double) loadPercent / Math.max(5, 100 - loadPercent));
        return nowNs - lastStepEndNs >= restsPerStep * meanCostNs
                && untilTickNs >= longestGapNs - longestGapNs / 4 - TOLERANCE_NS;
    }

    void spent(long startNs, long endNs, long untilTickAtStartNs) {
        // A step that runs long has usually shared the core with the JIT compiler, which a rest lets finish.
        long overrunNs =
                endNs - startNs - Math.max(Math.min(untilTickAtStartNs, endNs - startNs), meanCostNs) - TOLERANCE_NS;
        penaltyNs = overrunNs > FELT_OVERRUN_NS ? REST_AFTER_OVERRUN_NS : 0;
        // Capped, so that one step that met a garbage collection does not hold up the rest.
        long errorNs = Math.min(endNs - startNs, 4 * meanCostNs + TOLERANCE_NS) - meanCostNs;
        // Resumptions and junk are far cheaper, and must not make the next signature look cheap.
        errorNs = errorNs < -meanCostNs / 2 ? errorNs / 2 : errorNs;
        meanCostNs += errorNs / 8;
        deviationNs += (Math.abs(errorNs) - deviationNs) / 8;
        lastStepEndNs = endNs;
    }

    /** The longest of this window and the one before, so that it never rests on a moment's view. */
    private long longestGap(long nowNs, long gapNs) {
        if (nowNs - windowStartNs > WINDOW_NS) {
            windowStartNs = nowNs;
            longestBeforeNs = longestNowNs;
            longestNowNs = 0;
        }
        longestNowNs = Math.max(longestNowNs, Math.min(gapNs, WINDOW_NS));
        return Math.max(longestBeforeNs, longestNowNs);
    }
}
