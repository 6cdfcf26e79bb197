package dev.fairtick.examples.bench;

import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.bench.messages.Cue;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Measures what turn-based matches cost while nobody moves. */
final class QuietRun {
    private static final int LOGINS_AT_ONCE = 64;

    private static final class Board extends Game<Player<Board>> {
        @Override
        protected void start() {
            MessageBuilder out = new MessageBuilder();
            getTurns().start(toTicks(Duration.ofHours(1)));
            writeToAll(Cue.of(out, 0, 0));
        }
    }

    /** Two bots who never make their first move. */
    static final class Thinking implements Workload {
        @Override
        public GameType<?> rules(Duration tick) {
            return GameType.builder(Board::new, Player<Board>::new)
                    .tick(tick)
                    .pauseOnAbsence(false)
                    .allowance(Duration.ofHours(12))
                    .fillTimeout(Duration.ofMinutes(5))
                    .build();
        }

        @Override
        public int playersPerMatch() {
            return 2;
        }

        @Override
        public void addBot(SyncClient.Builder client, Probe probe) {
            client.on(Cue.class, (self, cue) -> probe.sawState());
        }
    }

    private QuietRun() {}

    static Map<String, Map<String, String>> measure(Options options, Path folder, List<String> flags)
            throws IOException, InterruptedException {
        Map<String, Map<String, String>> columns = new LinkedHashMap<>();
        try (ServerProcess server = new ServerProcess("Fairtick", folder, flags, Cores.separate())) {
            try (Swarm players = new Swarm(server, options.workload(), "quiet-")) {
                players.growTo(options.players, LOGINS_AT_ONCE);
                columns.put("connected", figures(server, options));
            }
            columns.put("nobody there", figures(server, options));
        }
        return columns;
    }

    private static Map<String, String> figures(ServerProcess server, Options options)
            throws IOException, InterruptedException {
        TimeUnit.SECONDS.sleep(options.warmUpSeconds);
        ServerProcess.Usage before = server.usage();
        TimeUnit.SECONDS.sleep(options.seconds);
        ServerProcess.Usage after = server.usage();
        Map<String, String> figures = new LinkedHashMap<>();
        figures.put(
                "CPU, % of a core",
                Bench.number(100.0 * (after.cpuNs() - before.cpuNs()) / (after.atNs() - before.atNs())));
        figures.put("live heap, MiB", Bench.number(server.liveHeapBytes() / 1024.0 / 1024));
        figures.put("the bots' CPU, % of a core", after.botsLoadSince(before));
        figures.putAll(after.journalSince(before));
        return figures;
    }
}
