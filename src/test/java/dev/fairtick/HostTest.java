package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchInfo;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.tls.KeyTrust;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.OutcomeCode;
import dev.fairtick.protocol.PlayerReconnected;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Await;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the host can do with a running server. */
class HostTest {
    @Test
    void theHostListsMessagesAndAbortsMatchesAndNeverRunsOnTheLoop() throws Exception {
        try (TestServer server = new TestServer()) {
            server.pair("running");
            server.join("waiting", 7);
            server.awaitMetric("matches_waiting", 1);
            List<MatchInfo> matches = server.server.listMatches().join();
            assertThat(matches).extracting(MatchInfo::isStarted).containsExactly(true, false);
            assertThat(matches.get(1).getUserIds()).containsExactly(7L);
            assertThat(server.server
                            .sendToMatch("running", "hi")
                            .thenApply(reply ->
                                    reply + " on " + Thread.currentThread().getName())
                            .join())
                    .startsWith("hi at ")
                    .doesNotContain("fairtick-loop");
            CompletableFuture<String> unanswered = server.server.sendToMatch("waiting", "hi");
            for (String matchId : List.of("running", "waiting")) {
                assertThat(server.server.abortMatch(matchId, "why").join())
                        .isSameAs(server.result(matchId))
                        .extracting(MatchResult::getOutcome)
                        .isEqualTo(Outcome.HOST_ABORTED);
            }
            assertThatThrownBy(unanswered::join).hasCauseInstanceOf(IllegalStateException.class);
            assertThatThrownBy(server.server.abortMatch("running", "")::join)
                    .hasCauseInstanceOf(NoSuchElementException.class);
            server.server.close();
            assertThatThrownBy(server.server.listMatches()::join).hasMessageContaining("has stopped");
        }
    }

    @Test
    void aGameAwaitsTheHostsServiceAndTheResultArrivesOffTheLoop() throws Exception {
        GameType<Duel> type = TestServer.quick(Duel.in(
                "start",
                game -> game.askHost(
                        "bonus", answer -> game.player(1).setScore(answer.length() * 100), failure -> {})));
        CompletableFuture<String> heard = new CompletableFuture<>();
        try (TestServer server = new TestServer(
                type,
                config -> config.hostService(
                                (matchId, question) -> CompletableFuture.supplyAsync(() -> matchId + question))
                        .onMatchOver(result ->
                                heard.complete(result.getPlayers().get(0).getScore() + " "
                                        + Thread.currentThread().getName())))) {
            server.pair("m");
            assertThat(heard.join()).isEqualTo("600 fairtick-results");
        }
    }

    @Test
    void aDrainLetsMatchesFinishAndReconnectThenAbortsTheRestAndWaitsForTheOutput(@TempDir Path folder)
            throws Exception {
        List<MatchResult> stored = new CopyOnWriteArrayList<>();
        CountDownLatch database = new CountDownLatch(1);
        GameType<Duel> type = TestServer.quick(Duel.rules());
        try (TestServer server = new TestServer(
                type,
                config -> config.recordTo(folder).onMatchOver(result -> {
                    database.await();
                    stored.add(result);
                }))) {
            server.pair("finishes");
            RawClient stays = server.pair("paused").get(0).send(Messages.withOpcode(AppPaused.OPCODE));
            server.join("waiting", 1);
            server.awaitMetric("matches_waiting", 1);
            CompletableFuture<Void> drained = server.server.drain(Duration.ofMinutes(1));
            assertThat(server.server.isReady()).isFalse();
            assertThat(server.join("new", 1).rejection()).isEqualTo(RejectReason.DRAINING);
            server.join("finishes", 1).send(Messages.add(100)).next(MatchOver.class);
            server.skip(Duration.ofMinutes(1));
            MatchOver over = stays.next(MatchOver.class);
            assertThat(over.outcome()).isEqualTo(OutcomeCode.SERVER_SHUTDOWN);
            assertThat(over.abortingPlayer() | over.forfeitingPlayer()).isZero();
            server.skip(Duration.ofSeconds(6));
            stays.awaitEnd();
            assertThat(drained).isNotDone();
            database.countDown();
            drained.join();
            // Results whose recordings are closed together come in any order.
            assertThat(stored)
                    .map(result -> result.getMatchId() + " " + result.getOutcome())
                    .containsExactlyInAnyOrder(
                            "finishes COMPLETED", "paused SERVER_SHUTDOWN", "waiting SERVER_SHUTDOWN");
            for (MatchResult result : stored) {
                assertThat(Replay.run(result.getRecording().orElseThrow(), type).getVerdict())
                        .isEqualTo(Replay.Verdict.CONFIRMED);
            }
        }
    }

    @Test
    void anIdleServerDrainsAtOnce() throws Exception {
        try (TestServer server = new TestServer()) {
            assertThat(server.server.drain(Duration.ofHours(1)))
                    .succeedsWithin(Duration.ofSeconds(Await.LIMIT_SECONDS));
        }
    }

    @Test
    void theAdminEndpointServesMetricsAndProbesAlsoWhileTheLoopIsStuck() throws Exception {
        CompletableFuture<Void> stuck = new CompletableFuture<>();
        CompletableFuture<Void> freed = new CompletableFuture<>();
        GameType<Duel> type = TestServer.quick(Duel.in("on", game -> {
            stuck.complete(null);
            freed.join();
        }));
        try (TestServer server = new TestServer(type, config -> config.adminPort(0))) {
            assertThat(List.of("/healthz", "/readyz", "/other"))
                    .map(path -> get(server, path).statusCode())
                    .containsExactly(200, 200, 404);
            server.pair("frozen").get(0).send(Messages.add(1));
            stuck.join();
            server.skip(Duration.ofSeconds(6));
            assertThat(List.of("/healthz", "/readyz"))
                    .map(path -> get(server, path).statusCode())
                    .containsExactly(503, 503);
            assertThat(CapturedLog.await("The loop is stuck")).contains("match=\"frozen\"", "HostTest");
            List<String> lines = get(server, "/metrics").body().lines().toList();
            assertThat(lines)
                    .filteredOn(line -> line.contains("games_started_counter"))
                    .containsExactly("games_started_counter 1");
            assertThat(lines)
                    .filteredOn(line -> line.contains("scheduled_tasks_gauge"))
                    .containsExactly("scheduled_tasks_gauge 1");
            assertThat(lines).contains("fairtick_connections 2", "# TYPE fairtick_tick_duration_seconds histogram");
            freed.complete(null);
            Await.until("health", () -> get(server, "/healthz").statusCode() == 200);
            server.server.drain(Duration.ofHours(1));
            assertThat(List.of("/healthz", "/readyz"))
                    .map(path -> get(server, path).statusCode())
                    .containsExactly(200, 503);
        }
    }

    @Test
    void aSlowTickIsAFlightRecorderEvent(@TempDir Path folder) throws Exception {
        AtomicReference<TestServer> current = new AtomicReference<>();
        GameType<Duel> type =
                TestServer.quick(Duel.in("on", game -> current.get().skip(Duration.ofSeconds(2))));
        try (jdk.jfr.Recording recording = new jdk.jfr.Recording();
                TestServer server = new TestServer(type, config -> config)) {
            current.set(server);
            recording.enable("dev.fairtick.SlowTick");
            recording.start();
            server.pair("slow").get(0).send(Messages.add(100)).next(MatchOver.class);
            server.server.listMatches().join();
            recording.dump(folder.resolve("ticks.jfr"));
        }
        assertThat(jdk.jfr.consumer.RecordingFile.readAllEvents(folder.resolve("ticks.jfr")))
                .anyMatch(event -> event.getString("matchId").equals("slow")
                        && event.getDuration("took").toSeconds() >= 2);
    }

    @Test
    void aNewCertificateServesNewConnectionsAndDropsNoMatch() throws Exception {
        try (TestServer server = new TestServer()) {
            RawClient before = server.pair("m").get(0);
            Tls renewed = TestServer.selfSigned();
            server.server.replaceTls(renewed);
            RawClient after = server.join("m", 2);
            assertThat(KeyTrust.publicKeyString(((SSLSocket) after.socket)
                            .getSession()
                            .getPeerCertificates()[0]
                            .getPublicKey()))
                    .isEqualTo(renewed.getPublicKeyString());
            after.next(PlayerReconnected.class);
            assertThat(before.send(Messages.add(100)).next(MatchOver.class).playerScore())
                    .isEqualTo(100);
        }
    }

    private static HttpResponse<String> get(TestServer server, String path) {
        URI uri = URI.create("http://127.0.0.1:" + server.server.getAdminPort().orElseThrow() + path);
        return HttpClient.newHttpClient()
                .sendAsync(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    @Test
    void aDrainFailsIfACloseGivesUpOnItsResults() throws Exception {
        try (TestServer server = new TestServer(config -> config.onMatchOver(result -> {
            throw new IOException("The database is down");
        }))) {
            server.pair("m");
            CompletableFuture<Void> drained = server.server.drain(Duration.ZERO);
            server.awaitMetric("results_pending", 1);
            CompletableFuture<Void> closed = CompletableFuture.runAsync(server.server::close);
            Await.until("the close", () -> {
                server.skip(Duration.ofMillis(100));
                return closed.isDone();
            });
            assertThatThrownBy(drained::join).hasMessageContaining("did not finish in time");
        }
    }
}
