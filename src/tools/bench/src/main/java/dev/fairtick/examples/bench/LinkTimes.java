package dev.fairtick.examples.bench;

import dev.fairtick.SyncServer;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.bench.messages.WorldState;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** Times the server and the three clients, with one player who watches a {@link World}. */
final class LinkTimes {
    private static final int WARM_UP_MS = 1_000;
    private static final int WINDOW_MS = 1_500;

    private LinkTimes() {}

    static Map<String, Double> ofServer(int scale, Path folder) throws IOException, InterruptedException {
        Map<String, Double> figures = new LinkedHashMap<>();
        for (World.Form form : List.of(World.Form.TABLES, World.Form.SWARM)) {
            for (boolean deltas : new boolean[] {true, false}) {
                figures.put(
                        "server: 200 " + form + (deltas ? " deltas" : " whole") + ", us a state",
                        withJavaClient(form, scale, deltas, "fairtick-loop"));
            }
        }
        return figures;
    }

    static Map<String, Double> ofClients(int scale, Path folder) throws IOException, InterruptedException {
        Path sources = FeatureRun.root().resolve("src");
        Path watch = folder.resolve("watch.exe");
        run(
                "mcs",
                "-out:" + watch,
                "-recurse:" + sources.resolve("clients/csharp/Runtime/*.cs"),
                sources.resolve("tools/bench/src/main/csharp/Watch.cs").toString());
        run("npm", "--prefix", sources.resolve("clients/typescript").toString(), "run", "build:tests");

        Map<String, Double> figures = new LinkedHashMap<>();
        figures.put(
                "Java client: 200 units, us a state", withJavaClient(World.Form.SWARM, scale, true, "fairtick-client"));
        figures.put("C# client, us a state", withProcess(scale, "mono", watch));
        figures.put(
                "TypeScript client, us a state",
                withProcess(scale, "node", sources.resolve("clients/typescript/dist/test/watch.js")));
        return figures;
    }

    private static double withJavaClient(World.Form form, int scale, boolean deltas, String thread)
            throws IOException, InterruptedException {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        try (SyncServer server = serve(form, scale);
                SyncClient client = SyncClient.builder("127.0.0.1", server.getPort())
                        .withoutTls()
                        .deltas(deltas)
                        .on(WorldState.class, (self, state) -> {})
                        .connect("watch", 1, "")) {
            return microsPerState(
                    server,
                    () -> !client.whenOver().isDone(),
                    () -> Arrays.stream(threads.dumpAllThreads(false, false))
                            .filter(info -> info.getThreadName().startsWith(thread))
                            .mapToLong(info -> threads.getThreadCpuTime(info.getThreadId()))
                            .sum());
        }
    }

    private static double withProcess(int scale, String runtime, Path program)
            throws IOException, InterruptedException {
        try (SyncServer server = serve(World.Form.SWARM, scale)) {
            Process client = new ProcessBuilder(runtime, program.toString(), Integer.toString(server.getPort()))
                    .inheritIO()
                    .start();
            try {
                return microsPerState(
                        server,
                        client::isAlive,
                        () -> client.info()
                                .totalCpuDuration()
                                .orElse(Duration.ZERO)
                                .toNanos());
            } finally {
                client.destroyForcibly();
            }
        }
    }

    private static SyncServer serve(World.Form form, int scale) throws IOException {
        return SyncServer.start(FeatureRun.onLoopback(World.rules(form, World.USUAL_UNITS * scale)
                        .players(1, 1)
                        .tick(Duration.ofMillis(3))
                        .build())
                .build());
    }

    private static double microsPerState(SyncServer server, BooleanSupplier isWatching, LongSupplier cpuNs)
            throws IOException, InterruptedException {
        Thread.sleep(WARM_UP_MS);
        double statesBefore = server.getMetrics().get("fairtick_sent_messages_total");
        long cpuBeforeNs = cpuNs.getAsLong();
        Thread.sleep(WINDOW_MS);
        double states = server.getMetrics().get("fairtick_sent_messages_total") - statesBefore;
        if (states == 0 || !isWatching.getAsBoolean()) {
            throw new IOException("A client has not stayed to watch");
        }
        return (cpuNs.getAsLong() - cpuBeforeNs) / 1e3 / states;
    }

    private static void run(String... command) throws IOException, InterruptedException {
        Outcome built = Outcome.of(command);
        if (!built.succeeded()) {
            throw new IOException("--features needs Mono, and npm ci in src/clients/typescript:\n" + built.output());
        }
    }
}
