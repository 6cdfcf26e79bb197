package dev.fairtick.internal.admin;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Histogram;
import dev.fairtick.internal.metrics.Stats;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The last five minutes of a server's numbers, for plots. It never involves the loop. For any thread. */
final class Trends {
    private static final int KEPT = 300;

    private final Stats stats;
    private final ArrayDeque<Map<String, @Nullable Object>> samples = new ArrayDeque<>();
    private @Nullable Totals last;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Totals(long atNs, long received, long sent, double latenessSeconds, long[] ticksByLateness) {}

    Trends(Stats stats) {
        this.stats = stats;
    }

    synchronized void sample(long nowNs) {
        Histogram lateness = stats.tickLateness;
        Totals before = last;
        Totals now = new Totals(
                nowNs,
                stats.get(Count.RECEIVED_BYTES),
                stats.get(Count.SENT_BYTES),
                lateness.sumSeconds(),
                IntStream.range(0, lateness.buckets())
                        .mapToLong(lateness::count)
                        .toArray());
        last = now;
        if (before == null || nowNs == before.atNs()) {
            return;
        }
        double seconds = (nowNs - before.atNs()) / 1e9;
        long[] ticks = IntStream.range(0, lateness.buckets())
                .mapToLong(i -> now.ticksByLateness()[i] - before.ticksByLateness()[i])
                .toArray();
        long count = LongStream.of(ticks).sum();
        samples.add(Json.object(
                "load",
                stats.get(Gauge.LOOP_LOAD_PERCENT),
                "meanLateness",
                count == 0 ? 0 : 1e3 * (now.latenessSeconds() - before.latenessSeconds()) / count,
                "p99Lateness",
                count == 0 ? 0 : 1e3 * lateness.upperBoundSeconds(bucketOfP99(ticks, count)),
                "players",
                stats.get(Gauge.PLAYERS),
                "matches",
                stats.get(Gauge.MATCHES_RUNNING),
                "received",
                (now.received() - before.received()) / seconds,
                "sent",
                (now.sent() - before.sent()) / seconds));
        if (samples.size() > KEPT) {
            samples.remove();
        }
    }

    synchronized Object toJson() {
        return Json.object("draining", stats.get(Gauge.DRAINING) > 0, "samples", List.copyOf(samples));
    }

    /** The last bucket has no bound, so the one before it stands in. */
    private static int bucketOfP99(long[] ticks, long count) {
        int bucket = 0;
        for (long within = ticks[0]; within < 0.99 * count && bucket < ticks.length - 2; within += ticks[bucket]) {
            bucket++;
        }
        return bucket;
    }
}
