package dev.fairtick.examples.bench;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** Measures a server while bots play on it. */
final class PlayRun {

    private PlayRun() {}

    /** Returns the figures by their labels. */
    static Map<String, String> measure(ServerProcess server, Options options) throws IOException, InterruptedException {
        Workload workload = options.workload();
        Map<String, String> figures = new LinkedHashMap<>();
        try (Swarm players = new Swarm(server, workload, "play-");
                Swarm newcomers = new Swarm(server, workload, "burst-")) {
            // The first match loads the classes and tables that all share.
            int firstMatch = Math.min(options.players, workload.playersPerMatch());
            players.growTo(firstMatch, Swarm.LOGINS_AT_ONCE);
            long heapOfOneMatch = server.liveHeapBytes();
            players.growTo(options.players, Swarm.LOGINS_AT_ONCE);
            System.err.println("  warming up for " + options.warmUpSeconds + " s");
            TimeUnit.SECONDS.sleep(options.warmUpSeconds);
            System.err.println("  measuring");
            players.gaps.reset();
            players.delays.reset();
            ServerProcess.Usage before = server.usage();
            if (options.burst > 0) {
                newcomers.growTo(options.burst, options.burst);
            } else {
                TimeUnit.SECONDS.sleep(options.seconds);
            }
            ServerProcess.Usage after = server.usage();
            Histogram gaps = players.gaps.getIntervalHistogram();
            Histogram delays = players.delays.getIntervalHistogram();
            double elapsedNs = (double) (after.atNs() - before.atNs());
            double cpuNs = (double) (after.cpuNs() - before.cpuNs());
            double states = (double) gaps.getTotalCount();
            figures.put("CPU, % of a core", Bench.number(100 * cpuNs / elapsedNs));
            if (options.players == 0) {
                return figures;
            }
            figures.put("the bots' CPU, % of a core", after.botsLoadSince(before));
            figures.put(
                    "ticks delivered, %",
                    Bench.number(100 * states * options.tickMs * 1e6 / elapsedNs / options.players));
            figures.put("tick gap p50 / p99 / max, ms", percentiles(gaps));
            figures.put(
                    "inputs per player per s",
                    Bench.number(delays.getTotalCount() * 1e9 / elapsedNs / options.players));
            figures.put("input delay p50 / p99 / max, ms", percentiles(delays));
            figures.put("connections lost", players.lost.toString());
            figures.putAll(after.journalSince(before));
            if (options.burst > 0) {
                figures.put("burst admitted, in s", newcomers.playing + " in " + Bench.number(elapsedNs / 1e9));
            } else {
                figures.put("CPU per state, us", Bench.number(cpuNs / 1e3 / states));
                figures.put(
                        "allocated per state, bytes",
                        Bench.number((after.loopAllocatedBytes() - before.loopAllocatedBytes()) / states));
            }
            int added = options.players + options.burst - firstMatch;
            if (added > 0) {
                figures.put(
                        "live heap per player, KiB",
                        Bench.number((server.liveHeapBytes() - heapOfOneMatch) / 1024.0 / added));
            }
            return figures;
        }
    }

    static String percentiles(Histogram nanos) {
        if (nanos.getTotalCount() == 0) {
            return "no samples";
        }
        return Stream.of(50, 99, 100)
                .map(share -> Bench.number(nanos.getValueAtPercentile(share) / 1e6))
                .collect(Collectors.joining(" / "));
    }
}
