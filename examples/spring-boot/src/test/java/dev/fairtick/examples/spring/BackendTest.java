package dev.fairtick.examples.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.Bot;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.ScoreRace;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.game.MatchResult;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.testing.TestMatch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.web.client.RestClient;

class BackendTest {
    @TempDir
    Path folder;

    @Test
    void aMatchThatIsRunningAtShutdownFinishesAfterTheRestartAndIsStored() throws Exception {
        String[] flags = {"--server.port=0", "--fairtick.port=" + Commands.freePort(), "--fairtick.data=" + folder};
        AtomicBoolean mayScore = new AtomicBoolean();
        MatchController.NewMatch match;
        List<SyncClient> bots = new ArrayList<>();
        try (ConfigurableApplicationContext application = SpringApplication.run(Backend.class, flags)) {
            RestClient http = http(application);
            match = http.post().uri("/matches?first=1&second=2").retrieve().body(MatchController.NewMatch.class);
            CountDownLatch started = new CountDownLatch(2);
            for (long user = 1; user <= 2; user++) {
                Bot bot = new Bot(user == 1 ? 5 : 0, 1);
                bots.add(SyncClient.builder("127.0.0.1", match.port())
                        .pinnedKeys(match.pinnedKey())
                        .on(MatchSuccess.class, (client, start) -> started.countDown())
                        .on(GameState.class, (client, state) -> {
                            if (mayScore.get()) {
                                bot.accept(client, state);
                            }
                        })
                        .connect(match.matchId(), user, match.tokens().get(user)));
            }
            started.await();
            assertThat(http.get().uri("/actuator/prometheus").retrieve().body(String.class))
                    .contains(
                            "fairtick_matches_started_total 1.0",
                            "fairtick_rejections_total{reason=\"bad_ticket\"} 0.0",
                            "fairtick_players 2.0");
        }
        assertThat(bots.get(1).whenOver()).isNotDone();
        mayScore.set(true);
        try (ConfigurableApplicationContext restarted = SpringApplication.run(Backend.class, flags)) {
            assertThat(restarted.isRunning()).isTrue();
            assertThat(bots.get(1).whenOver().join().opponentScore()).isEqualTo(100);
        }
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

    @Test
    void theFirstResultOfAMatchWins() {
        MatchResult first = forfeitedBy(1);
        MatchResult second = forfeitedBy(2);
        assertThat(second.getMatchId()).isEqualTo(first.getMatchId());
        try (ConfigurableApplicationContext application = start()) {
            ResultStore results = application.getBean(ResultStore.class);
            results.store(first);
            List<ResultStore.Row> stored = results.find(first.getMatchId());
            results.store(second);
            results.store(second);
            assertThat(results.find(first.getMatchId())).hasSize(2).isEqualTo(stored);
        }
    }

    private static MatchResult forfeitedBy(long user) {
        TestMatch<ScoreRace> match =
                TestMatch.builder(ScoreRace.rules().build()).start();
        match.getPlayer(user).forfeit();
        match.step(100);
        return match.getResult();
    }

    private ConfigurableApplicationContext start() {
        return SpringApplication.run(
                Backend.class, "--server.port=0", "--fairtick.port=0", "--fairtick.data=" + folder);
    }

    private static RestClient http(ConfigurableApplicationContext application) {
        return RestClient.create(
                "http://127.0.0.1:" + application.getEnvironment().getProperty("local.server.port"));
    }
}
