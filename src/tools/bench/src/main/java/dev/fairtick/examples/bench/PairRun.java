package dev.fairtick.examples.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Measures what deltas or datagrams change. Two like servers share a core, and so its noise; the bots of one decline. */
final class PairRun {

    private PairRun() {}

    static Map<String, Map<String, String>> measure(Options options, Path folder, List<String> flags)
            throws IOException, InterruptedException {
        List<String> prefix = Cores.separate();
        Cores.announce("Two servers", prefix);
        try (ServerProcess first = new ServerProcess("Fairtick", folder, flags, prefix);
                ServerProcess second = new ServerProcess("Fairtick", folder, flags, prefix);
                Swarm taking = new Swarm(first, options.workload(), "play-");
                Swarm declining = new Swarm(second, options.workload(), "play-")) {
            declining.configure(client ->
                    options.compare == Options.Feature.DELTAS ? client.deltas(false) : client.datagrams(false));
            taking.growTo(options.players, Swarm.LOGINS_AT_ONCE);
            declining.growTo(options.players, Swarm.LOGINS_AT_ONCE);
            System.err.println("  warming up for " + options.warmUpSeconds + " s");
            TimeUnit.SECONDS.sleep(options.warmUpSeconds);
            Side with = new Side(first, taking);
            Side without = new Side(second, declining);
            TimeUnit.SECONDS.sleep(options.seconds);
            Map<String, Map<String, String>> columns = new LinkedHashMap<>();
            columns.put("with", with.figures());
            columns.put("without", without.figures());
            return columns;
        }
    }

    /** Measures from when it is made. */
    private static final class Side {
        private final ServerProcess server;
        private final Swarm bots;
        private final ServerProcess.Usage before;

        Side(ServerProcess server, Swarm bots) throws IOException {
            this.server = server;
            this.bots = bots;
            before = server.usage();
            bots.gaps.reset();
        }

        Map<String, String> figures() throws IOException {
            ServerProcess.Usage after = server.usage();
            double states = (double) bots.gaps.getIntervalHistogram().getTotalCount();
            Map<String, String> figures = new LinkedHashMap<>();
            figures.put("sent per state, bytes", Bench.number((after.sentBytes() - before.sentBytes()) / states));
            figures.put("CPU per state, us", Bench.number((after.cpuNs() - before.cpuNs()) / 1e3 / states));
            figures.put("of it on the loop, us", Bench.number((after.loopCpuNs() - before.loopCpuNs()) / 1e3 / states));
            figures.put("players on datagrams", Long.toString(after.onDatagrams()));
            figures.put("connections lost", bots.lost.toString());
            figures.put("the bots' CPU, % of a core", after.botsLoadSince(before));
            return figures;
        }
    }
}
