package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.OutcomeCode;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Await;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.RawClient.Style;
import dev.fairtick.support.Usage;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The server as a guest in somebody else's JVM. */
class GuestTest {
    @Test
    void fiveHundredStartsAndStopsLeaveNothingBehind(@TempDir Path folder) throws Exception {
        GameType<Duel> type = TestServer.quick(Duel.rules());
        Usage early = null;
        for (int cycle = 0; cycle < 520; cycle++) {
            early = cycle == 20 ? Usage.now() : early;
            boolean withEverything = cycle % 20 == 0;
            try (TestServer server = new TestServer(
                    type, config -> withEverything ? config.adminPort(0).recordTo(folder) : config)) {
                if (withEverything) {
                    server.pair("m");
                }
                server.open(Style.BARE);
            }
        }
        CapturedLog.clear();
        Usage late = Usage.now();
        System.out.println("Start and stop cycles: " + early + " after 20, " + late + " after 520");
        assertThat(Usage.serverThreads()).isEmpty();
        assertThat(late.threads()).isLessThanOrEqualTo(early.threads() + 2);
        assertThat(late.descriptors()).isLessThanOrEqualTo(early.descriptors() + 2);
        assertThat(late.heapKib()).isLessThan(early.heapKib() + 2_000);
    }

    @Test
    void aStartThatFailsSaysWhyAndLeaksNothing(@TempDir Path folder) throws Exception {
        Path notAFolder = Files.createFile(folder.resolve("file"));
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Usage before = Usage.now();
            for (int i = 0; i < 10; i++) {
                assertThatIOException()
                        .isThrownBy(() -> new TestServer(config -> config.port(taken.getLocalPort())))
                        .withMessageContaining("Cannot listen on");
                assertThatIOException()
                        .isThrownBy(() -> new TestServer(config -> config.adminPort(taken.getLocalPort())))
                        .withMessageContaining("admin endpoint");
                assertThatIOException()
                        .isThrownBy(() -> new TestServer(config -> config.recordTo(notAFolder)))
                        .withMessageContaining("Cannot write recordings");
            }
            assertThat(Usage.serverThreads()).isEmpty();
            Await.until(
                    "the descriptors and threads back",
                    () -> Usage.now().descriptors() <= before.descriptors() + 2
                            && Usage.now().threads() <= before.threads() + 2);
        }
    }

    @Test
    void closingGivesEveryMatchItsResultAndTwoServersShareNothing() throws Exception {
        try (TestServer first = new TestServer();
                TestServer second = new TestServer()) {
            RawClient player = first.pair("m").get(0);
            first.server.close();
            assertThat(first.results).extracting(MatchResult::getOutcome).containsExactly(Outcome.SERVER_SHUTDOWN);
            assertThat(first.server.whenStopped()).isCompleted();
            assertThat(player.next(MatchOver.class).outcome()).isEqualTo(OutcomeCode.SERVER_SHUTDOWN);
            assertThatIOException().isThrownBy(() -> first.open(Style.BARE));
            second.assertServes("m");
        }
    }

    @Test
    void closingLetsAClientReadItsResultBeforeTheStreamEnds() throws Exception {
        try (TestServer server = TestServer.frozen(TestServer.quick(Duel.rules()))) {
            List<RawClient> pair = server.pair("m", Style.PLAIN_STREAM, Style.PLAIN_STREAM);
            CompletableFuture<Void> closed = CompletableFuture.runAsync(server.server::close);
            pair.get(0).next(MatchOver.class);
            // After its end of stream the server throws input away uncounted.
            pair.get(0).send(Messages.keepAlive(0, 0, 0));
            server.awaitMetric("received_messages_total", 3);
            pair.forEach(RawClient::close);
            assertThat(closed).succeedsWithin(Duration.ofSeconds(Await.LIMIT_SECONDS));
        }
    }

    @Test
    void closingFreesAHookThatBlocksAndItsMatchStillGetsAResult() throws Exception {
        CountDownLatch stuck = new CountDownLatch(1);
        GameType<Duel> type = TestServer.quick(Duel.in("on", game -> {
            stuck.countDown();
            assertThatThrownBy(new CountDownLatch(1)::await).isInstanceOf(InterruptedException.class);
        }));
        try (TestServer server = new TestServer(type, config -> config)) {
            server.pair("m").get(0).send(Messages.add(1));
            stuck.await();
            Thread closing = new Thread(server.server::close);
            closing.start();
            Await.until("close to wait", () -> closing.getState() == Thread.State.TIMED_WAITING);
            server.skip(Duration.ofSeconds(11));
            closing.join();
            assertThat(server.results).extracting(MatchResult::getOutcome).containsExactly(Outcome.SERVER_SHUTDOWN);
        }
    }

    @Test
    void anExceptionThatCannotBeHashedOrPrintedHarmsNothing() throws Exception {
        RuntimeException spiteful = new IllegalStateException() {
            @Override
            public int hashCode() {
                throw new StackOverflowError();
            }

            @Override
            public boolean equals(Object other) {
                throw new StackOverflowError();
            }

            @Override
            public String toString() {
                throw new StackOverflowError();
            }
        };
        GameType<Duel> type = TestServer.quick(Duel.in("reconnect", game -> {
            throw spiteful;
        }));
        try (TestServer server = new TestServer(
                type,
                config -> config.authenticator(login -> login.getUserId() == 9
                        ? CompletableFuture.failedFuture(spiteful)
                        : Authenticator.insecureAcceptAll().authenticate(login)))) {
            server.pair("m");
            server.join("m", 1);
            assertThat(server.result("m").getErrorSender()).hasValue(1);
            assertThat(server.join("n", 9).rejection()).isEqualTo(RejectReason.AUTH_UNAVAILABLE);
            server.assertServes("later");
        }
    }

    @Test
    void aListenerMayCloseTheServer() throws Exception {
        AtomicReference<SyncServer> self = new AtomicReference<>();
        try (TestServer server =
                new TestServer(config -> config.onMatchOver(result -> self.get().close()))) {
            self.set(server.server);
            server.pair("m").get(0).send(Messages.add(100));
            server.server.whenStopped().join();
            assertThat(server.metric("results_delivered_total")).isEqualTo(1);
        }
    }

    @Test
    void ifTheLoopDiesTheHostLearnsOfItAndMatchesStillGetResults(@TempDir Path folder) throws Exception {
        AtomicBoolean armed = new AtomicBoolean();
        Error fatal = new InternalError("planned");
        GameType<Duel> type = TestServer.quick(Duel.rules());
        try (TestServer server = new TestServer(
                type,
                config -> config.recordTo(folder).handshakeExecutor(step -> {
                    if (armed.get()) {
                        throw fatal;
                    }
                    step.run();
                }))) {
            server.pair("m");
            armed.set(true);
            assertThatIOException().isThrownBy(() -> server.open(Style.CLASSIC));
            assertThatThrownBy(server.server.whenStopped()::join).hasCause(fatal);
            assertThat(server.server.isHealthy()).isFalse();
            MatchResult result = server.result("m");
            assertThat(result.getOutcome()).isEqualTo(Outcome.SERVER_SHUTDOWN);
            assertThat(Replay.run(result.getRecording().orElseThrow(), type).getVerdict())
                    .isEqualTo(Replay.Verdict.CONFIRMED);
        }
    }
}
