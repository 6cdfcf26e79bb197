package dev.fairtick.examples.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Takes a server away from under bots, and measures how long their matches stand still. */
final class OutageRun {
    /** By then the last states of a killed server have been read. */
    private static final long IN_FLIGHT_NS = 300_000_000;

    private OutageRun() {}

    /** A column for each age, and at the last one another for a rebuild from snapshots. */
    static Map<String, Map<String, String>> crash(Options options, Path folder, List<String> flags)
            throws IOException, InterruptedException {
        Map<String, Map<String, String>> columns = new LinkedHashMap<>();
        List<String> prefix = options.handshakeThreads == 0 ? Cores.separate() : List.of();
        Cores.announce("Fairtick", prefix);
        try (ServerProcess server = new ServerProcess("Fairtick", folder, flags, prefix);
                Swarm players = new Swarm(server, options.workload(), "play-")) {
            players.growTo(options.players, Swarm.LOGINS_AT_ONCE);
            String age = "";
            for (int seconds : options.crashAtSeconds) {
                System.err.println("  playing until the matches are " + seconds + " s old");
                players.awaitStatesEach(seconds * 1_000L / options.tickMs);
                age = seconds + " s old";
                columns.put(age, restart(server, players, "--ignore-snapshots"));
            }
            columns.put(age + ", snapshots", restart(server, players));
        }
        return columns;
    }

    /** The three servers, the bots and the database share the machine. */
    static Map<String, Map<String, String>> failOver(Options options, Path folder, List<String> flags)
            throws IOException, InterruptedException {
        try (ServerProcess leaving = new ServerProcess("Fairtick", folder, flags, List.of());
                ServerProcess second = new ServerProcess("Fairtick", folder, flags, List.of());
                ServerProcess third = new ServerProcess("Fairtick", folder, flags, List.of());
                Swarm players = new Swarm(leaving, options.workload(), "first-");
                Swarm seconds = new Swarm(second, options.workload(), "second-");
                Swarm thirds = new Swarm(third, options.workload(), "third-")) {
            players.fallBackOn(List.of(second, third));
            for (Swarm swarm : List.of(players, seconds, thirds)) {
                swarm.growTo(options.players, Swarm.LOGINS_AT_ONCE);
            }
            System.err.println("  warming up for " + options.warmUpSeconds + " s");
            TimeUnit.SECONDS.sleep(options.warmUpSeconds);
            List.of(players, seconds, thirds).forEach(swarm -> swarm.gaps.reset());
            long startNs = System.nanoTime();
            if (options.failover == Options.Failover.DRAIN) {
                leaving.drain();
            }
            if (options.failover == Options.Failover.FREEZE) {
                leaving.freeze();
            } else {
                leaving.kill();
            }
            Map<String, String> figures = awaitReturn(players, startNs);
            figures.put("longest stall of its players, ms", longestGap(players));
            figures.put("longest stall of the others', ms", longestGap(seconds) + " / " + longestGap(thirds));
            return Map.of("Fairtick", figures);
        }
    }

    private static Map<String, String> restart(ServerProcess server, Swarm players, String... flags)
            throws IOException, InterruptedException {
        System.err.println("  killing the server");
        server.kill();
        long states = players.statesEach();
        long startNs = System.nanoTime();
        server.start(flags);
        Map<String, String> figures = awaitReturn(players, startNs);
        figures.put("start-up and rebuild, s", server.startUpSeconds());
        figures.put("ticks played per match", Long.toString(states));
        System.err.println("  playing again: " + figures);
        return figures;
    }

    private static Map<String, String> awaitReturn(Swarm players, long startNs)
            throws IOException, InterruptedException {
        Map<String, String> figures = new LinkedHashMap<>();
        players.awaitStatesAfter(startNs + IN_FLIGHT_NS, 0.5);
        figures.put("half playing again after, s", Bench.number((System.nanoTime() - startNs) / 1e9));
        players.awaitStatesAfter(startNs + IN_FLIGHT_NS, 1);
        figures.put("all playing again after, s", Bench.number((System.nanoTime() - startNs) / 1e9));
        figures.put("bots that missed messages", players.resynced.toString());
        // So that a stall which is just ending is among the gaps.
        players.awaitStatesAfter(System.nanoTime() + IN_FLIGHT_NS, 1);
        return figures;
    }

    private static String longestGap(Swarm swarm) {
        return Long.toString(swarm.gaps.getIntervalHistogram().getMaxValue() / 1_000_000);
    }
}
