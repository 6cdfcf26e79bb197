package dev.fairtick.examples.bench;

import java.util.stream.LongStream;

/** One player's delays, each between two clocks with an unknown offset, which taking away the least of them removes. */
final class Lateness {
    private final LongStream.Builder delaysNs = LongStream.builder();
    private long leastNs = Long.MAX_VALUE;

    void add(long delayNs) {
        delaysNs.add(delayNs);
        leastNs = Math.min(leastNs, delayNs);
    }

    /** It can be taken once. */
    LongStream beyondLeast() {
        return delaysNs.build().map(delayNs -> delayNs - leastNs);
    }

    /**
     * For delays that end at a tick. With the least delay an input would wait for less than one tick, so the remainder is
     * that ordinary wait, and the whole ticks are those that it has missed.
     */
    LongStream inMissedTicks(long tickNs) {
        return beyondLeast().map(lateNs -> lateNs - lateNs % tickNs);
    }

    static double p99Ms(LongStream valuesNs) {
        long[] sorted = valuesNs.sorted().toArray();
        return sorted.length == 0 ? Double.NaN : sorted[(int) ((99L * sorted.length - 1) / 100)] / 1e6;
    }
}
