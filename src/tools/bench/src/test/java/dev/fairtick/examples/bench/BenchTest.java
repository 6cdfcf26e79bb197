package dev.fairtick.examples.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.game.GameType;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BenchTest {
    @ParameterizedTest
    @ValueSource(strings = {"Fairtick", "Netty"})
    void bothServersAnswerTheBotsInput(String kind, @TempDir Path folder) throws Exception {
        Watched workload = new Watched();
        try (ServerProcess server = new ServerProcess(kind, folder, List.of("--key", "NONE"), List.of());
                Swarm swarm = new Swarm(server, workload, "test-")) {
            swarm.growTo(2, 2);

            assertThat(workload.scored).succeedsWithin(Duration.ofSeconds(30));
            assertThat(swarm.delays.getIntervalHistogram().getTotalCount()).isPositive();
            assertThat(swarm.lost).hasValue(0);
        }
    }

    @Test
    void aWorldReachesItsBotsAsDeltas(@TempDir Path folder) throws Exception {
        List<String> flags = List.of("--key", "NONE", "--world", "TABLES");
        try (ServerProcess server = new ServerProcess("Fairtick", folder, flags, List.of());
                Swarm swarm = new Swarm(server, new WorldWorkload(World.Form.TABLES), "test-")) {
            swarm.growTo(16, 16);
            swarm.awaitStatesEach(50);

            // A whole state has about 4,000 bytes.
            assertThat(server.usage().sentBytes() / 16 / swarm.statesEach()).isBetween(50L, 1_000L);
        }
    }

    @Test
    void nothingMeasuredIsNotShownAsZero() {
        assertThat(PlayRun.percentiles(new Histogram(3))).isEqualTo("no samples");
    }

    private static final class Watched implements Workload {
        final CompletableFuture<Void> scored = new CompletableFuture<>();
        private final Workload scoreRace = new ScoreRaceWorkload();

        @Override
        public GameType<?> rules(Duration tick) {
            return scoreRace.rules(tick);
        }

        @Override
        public int playersPerMatch() {
            return scoreRace.playersPerMatch();
        }

        @Override
        public void addBot(SyncClient.Builder client, Probe probe) {
            scoreRace.addBot(client, probe);
            client.on(GameState.class, (self, state) -> {
                if (state.playerScore() == 1) {
                    scored.complete(null);
                }
            });
        }
    }
}
