package dev.fairtick.examples.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.Bot;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.ScoreRace;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.game.MatchResult;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.NewMatch;
import dev.fairtick.lobby.PlayerRefusedException;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.testing.TestMatch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.web.client.RestClient;

class BackendTest {
    @TempDir
    Path folder;

    @Test
    void aMatchThatIsRunningAtShutdownFinishesAfterTheRestartAndIsPaidOut() throws Exception {
        String[] flags = {"--server.port=0", "--fairtick.port=" + Commands.freePort(), "--fairtick.data=" + folder};
        AtomicBoolean mayScore = new AtomicBoolean();
        List<String> tokens = new ArrayList<>();
        CompletableFuture<SyncClient> losers = new CompletableFuture<>();
        try (ClientLoop loop = ClientLoop.start()) {
            try (ConfigurableApplicationContext application = SpringApplication.run(Backend.class, flags)) {
                RestClient http = http(application);
                CountDownLatch started = new CountDownLatch(2);
                for (int points : List.of(5, 0)) {
                    var player = http.post().uri("/players?name=Bot").retrieve().body(PlayerController.SignedUp.class);
                    Bot bot = new Bot(points, 1);
                    tokens.add(player.token());
                    SyncClient.builder("127.0.0.1", player.port())
                            .pinnedKeys(player.pinnedKey())
                            .loop(loop)
                            .on(MatchSuccess.class, (client, start) -> started.countDown())
                            .on(GameState.class, (client, state) -> {
                                if (mayScore.get()) {
                                    bot.accept(client, state);
                                }
                            })
                            .lobby()
                            .onMatch((lobby, match) ->
                                    (points == 0 ? losers : new CompletableFuture<SyncClient>()).complete(match))
                            .connect(player.token())
                            .queue("gold")
                            .join();
                }
                started.await();
                assertThat(tokens)
                        .extracting(token -> me(application, token).coins())
                        .containsExactly(900L, 900L);
                assertThat(http.get().uri("/actuator/prometheus").retrieve().body(String.class))
                        .contains(
                                "fairtick_matches_started_total 1.0",
                                "fairtick_rejections_total{reason=\"bad_ticket\"} 0.0",
                                "fairtick_players 2.0");
            }
            assertThat(losers.join().whenOver()).isNotDone();
            mayScore.set(true);
            try (ConfigurableApplicationContext restarted = SpringApplication.run(Backend.class, flags)) {
                assertThat(restarted.isRunning()).isTrue();
                assertThat(losers.join().whenOver().join().opponentScore()).isEqualTo(100);
            }
        }
        try (ConfigurableApplicationContext restarted = SpringApplication.run(Backend.class, flags)) {
            assertThat(http(restarted)
                            .get()
                            .uri("/matches/{id}/result", losers.join().getMatchId())
                            .retrieve()
                            .body(Cashier.Row[].class))
                    .containsExactly(
                            new Cashier.Row(1, "COMPLETED", 100, "NONE"), new Cashier.Row(2, "COMPLETED", 0, "NONE"));
            assertThat(tokens)
                    .map(token -> me(restarted, token))
                    .extracting(Accounts.Account::coins, account -> Math.round(account.rating()))
                    .containsExactly(tuple(1_100L, 1_611L), tuple(900L, 1_389L));
        }
    }

    @Test
    void theFirstResultOfAMatchWinsAndIsPaidOnce() {
        try (ConfigurableApplicationContext application = start()) {
            List<String> tokens = signUp(application);
            Cashier cashier = application.getBean(Cashier.class);
            cashier.takeStakes(duelFor(100));
            Stream.of(1, 1, 2).map(BackendTest::forfeitedBy).forEach(cashier::settle);
            assertThat(tokens)
                    .extracting(token -> me(application, token).coins())
                    .containsExactly(900L, 1_100L);
        }
    }

    @Test
    void aRefusalOrAResultThatHasComeFirstTakesNothing() {
        try (ConfigurableApplicationContext application = start()) {
            List<String> tokens = signUp(application);
            Cashier cashier = application.getBean(Cashier.class);
            assertThatThrownBy(() -> cashier.takeStakes(duelFor(1_001))).isInstanceOf(PlayerRefusedException.class);
            cashier.settle(forfeitedBy(1));
            assertThatThrownBy(() -> cashier.takeStakes(duelFor(100))).isInstanceOf(DuplicateKeyException.class);
            assertThat(tokens)
                    .extracting(token -> me(application, token).coins())
                    .containsExactly(1_000L, 1_000L);
        }
    }

    private static NewMatch duelFor(long stake) {
        return new NewMatch(
                forfeitedBy(1).getMatchId(),
                "score-race",
                "gold",
                stake,
                List.of(LobbyPlayer.of(1, ""), LobbyPlayer.of(2, "")));
    }

    private static MatchResult forfeitedBy(long user) {
        TestMatch<ScoreRace> match =
                TestMatch.builder(ScoreRace.rules().build()).start();
        match.getPlayer(user).forfeit();
        match.step(100);
        return match.getResult();
    }

    private static List<String> signUp(ConfigurableApplicationContext application) {
        return Stream.of("One", "Two")
                .map(application.getBean(Accounts.class)::create)
                .toList();
    }

    private static Accounts.Account me(ConfigurableApplicationContext application, String token) {
        return http(application)
                .get()
                .uri("/me")
                .header("Authorization", "Bearer " + token)
                .retrieve()
                .body(Accounts.Account.class);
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
