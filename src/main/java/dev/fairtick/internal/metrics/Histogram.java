package dev.fairtick.internal.metrics;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLongArray;

/** Durations, or other values in billionths, in fixed buckets. One thread records, and any thread reads. */
public final class Histogram {
    private final long[] upperBoundsNs;
    /** One count per bound, one for everything above, and last the sum. */
    private final AtomicLongArray cells;

    Histogram(long... upperBoundsMicros) {
        upperBoundsNs =
                Arrays.stream(upperBoundsMicros).map(micros -> micros * 1_000).toArray();
        cells = new AtomicLongArray(upperBoundsNs.length + 2);
    }

    public void record(long nanos) {
        int bucket = 0;
        while (bucket < upperBoundsNs.length && nanos > upperBoundsNs[bucket]) {
            bucket++;
        }
        int sum = upperBoundsNs.length + 1;
        cells.setOpaque(bucket, cells.getPlain(bucket) + 1);
        cells.setOpaque(sum, cells.getPlain(sum) + nanos);
    }

    public int buckets() {
        return upperBoundsNs.length + 1;
    }

    public double upperBoundSeconds(int bucket) {
        return bucket < upperBoundsNs.length ? upperBoundsNs[bucket] / 1e9 : Double.POSITIVE_INFINITY;
    }

    public long count(int bucket) {
        return cells.get(bucket);
    }

    public double sumSeconds() {
        return cells.get(upperBoundsNs.length + 1) / 1e9;
    }
}
