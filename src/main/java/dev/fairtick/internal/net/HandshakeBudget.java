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

    private final CoreSharing core;
    private long meanCostNs = TOLERANCE_NS;
    private long deviationNs;
    private long lastStepEndNs;
    private long windowStartNs;
    private long longestBeforeNs;
    private long longestNowNs;

    HandshakeBudget(long nowNs, CoreSharing core) {
        this.core = core;
        lastStepEndNs = nowNs;
        windowStartNs = nowNs;
    }

    boolean allows(long nowNs, long untilTickNs, int loadPercent) {
        long longestGapNs = longestGap(nowNs, untilTickNs);
        // With no match running, the next tick is Long.MAX_VALUE away.
        long roomNs = Math.min(untilTickNs, Long.MAX_VALUE - TOLERANCE_NS) + TOLERANCE_NS;
        long likelyCostNs = meanCostNs + 2 * deviationNs;
        boolean fitsAtHalfSpeed = roomNs >= 2 * likelyCostNs;
        if (fitsAtHalfSpeed) {
            return true;
        }
        double restsPerStep = Math.max(1, (double) loadPercent / Math.max(5, 100 - loadPercent));
        boolean hasRested = roomNs >= meanCostNs || nowNs - lastStepEndNs >= restsPerStep * meanCostNs;
        // A saturated loop is always behind, and must still take reconnects and tell newcomers that it is full.
        boolean isBestGap = Math.max(TOLERANCE_NS, roomNs) >= longestGapNs - longestGapNs / 8;
        return (roomNs >= likelyCostNs || (isBestGap && hasRested)) && !core.givesWay(nowNs, untilTickNs);
    }

    void spent(long startNs, long endNs) {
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
