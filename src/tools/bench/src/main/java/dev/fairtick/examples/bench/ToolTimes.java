package dev.fairtick.examples.bench;

import dev.fairtick.SyncServer;
import dev.fairtick.client.SyncClient;
import dev.fairtick.codegen.SchemaCompiler;
import dev.fairtick.examples.bench.messages.Answer;
import dev.fairtick.examples.bench.messages.WorldState;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.replay.Playback;
import dev.fairtick.replay.Replay;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Times the test kit, replays, the console and the build step. */
final class ToolTimes {
    private static final int TICKS = 4_000;
    private static final int PLAYERS = 6;
    private static final int UNITS = 20;
    private static final int MESSAGES = 30;
    private static final int CROWDED_TICKS = 1_000;
    private static final int PAGES = 20;
    private static final int SEEKS = 10;

    /** Twelve minutes, at 20 a second. */
    private static final int WATCHED_TICKS = 14_400;

    private static final GameType<World> TYPE = World.rules(World.Form.STRUCTS, UNITS)
            .players(1, 64)
            .on(Answer.class, (player, answer) -> player.setScore(answer.round()))
            .build();

    private interface Work {
        void run() throws IOException, InterruptedException;
    }

    private ToolTimes() {}

    static Map<String, Double> ofMatches(int scale, Path folder) throws IOException, InterruptedException {
        Map<String, Double> figures = new LinkedHashMap<>();
        int players = PLAYERS * scale;
        TestMatch<World> crowded = TestMatch.builder(TYPE).players(players).start();
        figures.put(
                "kit: 6 players, us a player and tick",
                micros(() -> play(crowded, players, CROWDED_TICKS)) / players / CROWDED_TICKS);

        int ticks = TICKS * scale;
        Path file = folder.resolve("test-match-000000000000.ftr");
        TestMatch<World> match =
                TestMatch.builder(TYPE).players(PLAYERS).recordTo(file).start();
        figures.put("kit: 4,000 ticks, us a tick", micros(() -> play(match, PLAYERS, ticks)) / ticks);
        figures.put("kit: checkReplay, us a tick", micros(match::checkReplay) / ticks);
        figures.put("kit: crashAndRecover, us a tick", micros(match::crashAndRecover) / ticks);
        match.abort("enough");
        match.step();
        figures.put(
                "Replay.run, us a tick",
                micros(() -> require(Replay.run(file, TYPE).getVerdict() == Replay.Verdict.CONFIRMED)) / ticks);
        try (Playback<World> playback = Playback.open(file, TYPE)) {
            figures.put("Playback.seek, us a tick", micros(() -> require(playback.seek(ticks))) / ticks);
        }
        try (SyncServer server = SyncServer.start(FeatureRun.onLoopback(TYPE)
                .recordTo(folder)
                .adminPort(0)
                .console(ConsoleVisitors.TOKEN)
                .build())) {
            int port = server.getAdminPort().orElseThrow();
            figures.put("console: a verdict, us a tick", micros(() -> visit(port, "dispute?id=test-match", 1)) / ticks);
            figures.put(
                    "console: the last page, ms",
                    micros(() -> visit(port, "events?id=test-match&tick=" + (ticks - 50), PAGES)) / PAGES / 1e3);
        }
        return figures;
    }

    static Map<String, Double> ofReplays(int scale, Path folder) throws IOException, InterruptedException {
        int ticks = WATCHED_TICKS * scale;
        TestMatch<World> match = TestMatch.builder(TYPE)
                .players(4)
                .recordTo(folder.resolve("match.ftr"))
                .start();
        match.step(ticks);
        match.abort("enough");
        match.step();
        BlockingQueue<Integer> shown = new LinkedBlockingQueue<>();
        // The kit's matches are played in 1970.
        try (SyncServer server = SyncServer.start(FeatureRun.onLoopback(TYPE)
                .recordTo(folder)
                .replaysTo(folder, Duration.ofDays(36_500))
                .build())) {
            double makingMicros = micros(() -> {
                for (int tries = 0;
                        Objects.requireNonNull(folder.toFile().list((in, name) -> name.endsWith(".ftw"))).length
                                == 0; ) {
                    require(tries++ < 60_000);
                    Thread.sleep(1);
                }
            });
            try (SyncClient viewer = SyncClient.builder("127.0.0.1", server.getPort())
                    .withoutTls()
                    .on(WorldState.class, (self, state) -> shown.add(state.tick()))
                    .watchReplay("test-match", 1, "")) {
                viewer.pause();
                require(shown.poll(1, TimeUnit.MINUTES) != null);
                double longestMicros = 0;
                for (int tick : new Random(1).ints(SEEKS, 100, ticks).toArray()) {
                    Thread.sleep(100);
                    shown.clear();
                    longestMicros = Math.max(longestMicros, micros(() -> {
                        viewer.seekReplay(tick);
                        require(Objects.equals(tick, shown.poll(1, TimeUnit.MINUTES)));
                    }));
                }
                return new TreeMap<>(Map.of(
                        "replay: making 12 minutes, us a tick", makingMicros / ticks,
                        "replay: the slowest of 10 seeks, ms", longestMicros / 1e3));
            }
        }
    }

    static Map<String, Double> ofBuildStep(int scale, Path folder) throws IOException, InterruptedException {
        int messages = MESSAGES * scale;
        Path schemas = Files.createDirectory(folder.resolve("fbs"));
        Files.write(
                schemas.resolve("game.fbs"),
                IntStream.range(0, messages)
                        .mapToObj(n -> "table M" + n + " { opcode: short = " + (13 + n)
                                + "; id: int; name: string; path: [float]; }")
                        .toList());
        try (Stream<Path> archives = Files.list(FeatureRun.root().resolve("target/flatc"))) {
            String[] arguments = {
                "--schemas=" + schemas,
                "--out=" + folder.resolve("out"),
                "--flatc=" + archives.findAny().orElseThrow()
            };
            return Map.of(
                    "build step: 30 messages, ms a message",
                    micros(() -> SchemaCompiler.main(arguments)) / messages / 1e3);
        }
    }

    private static void play(TestMatch<World> match, int players, int ticks) {
        MessageBuilder out = new MessageBuilder();
        for (int tick = 0; tick < ticks; tick++) {
            for (int user = 1; user <= players; user++) {
                match.getPlayer(user).send(Answer.of(out, tick));
            }
            match.step();
        }
    }

    /** Until it has had so many answers. A replay that is under way gives none. */
    private static void visit(int port, String route, int answers) throws IOException {
        for (int had = 0, tries = 0; had < answers; had += ConsoleVisitors.ask(port, route)) {
            require(tries++ < 1_000);
        }
    }

    private static void require(boolean hasWorked) throws IOException {
        if (!hasWorked) {
            throw new IOException("A feature has failed, so its time would mean nothing");
        }
    }

    private static double micros(Work work) throws IOException, InterruptedException {
        long startNs = System.nanoTime();
        work.run();
        return (System.nanoTime() - startNs) / 1e3;
    }
}
