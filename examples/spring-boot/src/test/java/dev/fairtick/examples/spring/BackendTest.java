package dev.fairtick.examples.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.Bot;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.protocol.MatchSuccess;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.web.client.RestClient;

class BackendTest {
    @Test
    void aMatchThatIsRunningAtShutdownFinishesAndIsStored(@TempDir Path folder) throws Exception {
        String[] flags = {
            "--server.port=0", "--fairtick.port=0", "--spring.datasource.url=jdbc:h2:" + folder.resolve("results")
        };
        MatchController.NewMatch match;
        List<SyncClient> bots = new ArrayList<>();
        try (ConfigurableApplicationContext application = SpringApplication.run(Backend.class, flags)) {
            RestClient http = http(application);
            match = http.post().uri("/matches?first=1&second=2").retrieve().body(MatchController.NewMatch.class);
            CountDownLatch started = new CountDownLatch(2);
            for (long user = 1; user <= 2; user++) {
                bots.add(SyncClient.builder("127.0.0.1", match.port())
                        .pinnedKeys(match.pinnedKey())
                        .on(MatchSuccess.class, (client, start) -> started.countDown())
                        .on(GameState.class, new Bot(user == 1 ? 5 : 0, 1))
                        .connect(match.matchId(), user, match.tokens().get(user)));
            }
            started.await();
            assertThat(http.get().uri("/actuator/prometheus").retrieve().body(String.class))
                    .contains(
                            "fairtick_matches_started_total 1.0",
                            "fairtick_rejections_total{reason=\"bad_ticket\"} 0.0",
                            "fairtick_players 2.0");
        }
        assertThat(bots.get(1).whenOver().join().opponentScore()).isEqualTo(100);
        try (ConfigurableApplicationContext restarted = SpringApplication.run(Backend.class, flags)) {
            assertThat(http(restarted)
                            .get()
                            .uri("/matches/{id}/result", match.matchId())
                            .retrieve()
                            .body(ResultStore.Row[].class))
                    .containsExactly(
                            new ResultStore.Row(1, "COMPLETED", 100, "NONE"),
                            new ResultStore.Row(2, "COMPLETED", 0, "NONE"));
        }
    }

    private static RestClient http(ConfigurableApplicationContext application) {
        return RestClient.create(
                "http://127.0.0.1:" + application.getEnvironment().getProperty("local.server.port"));
    }
}
