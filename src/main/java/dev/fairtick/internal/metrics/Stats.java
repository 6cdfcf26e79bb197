package dev.fairtick.internal.metrics;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.game.Outcome;
import java.util.concurrent.atomic.AtomicLongArray;

/** One server's live numbers. Updating allocates nothing, and any thread may read. */
public final class Stats {
    public final Histogram tickDuration =
            new Histogram(25, 50, 100, 250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 100_000);
    public final Histogram tickLateness =
            new Histogram(500, 1_000, 2_500, 5_000, 10_000, 15_000, 30_000, 100_000, 1_000_000);
    public final Histogram roundTrip =
            new Histogram(10_000, 25_000, 50_000, 100_000, 150_000, 250_000, 500_000, 1_000_000);

    public final Histogram commitLatency =
            new Histogram(250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 100_000, 1_000_000);

    public final Histogram lobbyWait = new Histogram(
            100_000, 500_000, 1_000_000, 2_500_000, 5_000_000, 10_000_000, 20_000_000, 60_000_000, 180_000_000);
    public final Histogram lobbyRatingGap =
            new Histogram(10_000_000, 25_000_000, 50_000_000, 100_000_000, 200_000_000, 400_000_000, 800_000_000);

    private final AtomicLongArray counts = new AtomicLongArray(Count.values().length);
    private final AtomicLongArray gauges = new AtomicLongArray(Gauge.values().length);
    private final AtomicLongArray rejections = new AtomicLongArray(RejectReason.values().length);
    private final AtomicLongArray outcomes = new AtomicLongArray(Outcome.values().length);

    public void count(Count count) {
        counts.incrementAndGet(count.ordinal());
    }

    public void count(RejectReason reason) {
        rejections.incrementAndGet(reason.ordinal());
    }

    public void count(Outcome outcome) {
        outcomes.incrementAndGet(outcome.ordinal());
    }

    public void add(Count count, long amount) {
        counts.addAndGet(count.ordinal(), amount);
    }

    /** Cheaper, for a count that only the loop changes. */
    public void addOnLoop(Count count, long amount) {
        counts.setOpaque(count.ordinal(), counts.getPlain(count.ordinal()) + amount);
    }

    public void add(Gauge gauge, long amount) {
        gauges.addAndGet(gauge.ordinal(), amount);
    }

    public void set(Gauge gauge, long value) {
        gauges.set(gauge.ordinal(), value);
    }

    public long get(Count count) {
        return counts.get(count.ordinal());
    }

    public long get(Gauge gauge) {
        return gauges.get(gauge.ordinal());
    }

    public long get(RejectReason reason) {
        return rejections.get(reason.ordinal());
    }

    public long get(Outcome outcome) {
        return outcomes.get(outcome.ordinal());
    }
}
