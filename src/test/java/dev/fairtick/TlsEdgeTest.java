package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.GameType;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.OpponentConnectionStatus;
import dev.fairtick.support.Await;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Frames;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.RawClient.Style;
import dev.fairtick.support.Relay;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TlsEdgeTest {
    @ParameterizedTest
    @EnumSource(names = {"CLASSIC_TLS12", "CLASSIC", "WEBSOCKET"})
    void aByteStreamInCrumbsPlaysLikeAnyOther(Style style) throws Exception {
        try (TestServer server = new TestServer();
                Relay crumbs = new Relay(server.port(), 1, 0, 3);
                RawClient client = new RawClient(crumbs.port(), style)) {
            server.join("m", 2);
            client.send(Messages.connect("m", 1, "")).next(State.class);
            assertThat(client.send(Messages.add(100)).next(MatchOver.class).playerScore())
                    .isEqualTo(100);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    void aClientHelloCutAtAnyByteLeavesNothingBehind(String protocol) throws Exception {
        byte[] hello = clientHello(protocol);
        try (TestServer server = new TestServer()) {
            for (int cut = 0; cut <= hello.length; cut++) {
                try (RawClient client = server.open(Style.BARE)) {
                    client.write(Arrays.copyOf(hello, cut));
                    if (cut % 2 == 0) {
                        client.reset();
                    }
                }
            }
            server.assertServes("m");
            server.awaitMetric("connections", 2);
        }
    }

    @ParameterizedTest
    @CsvSource({"CLASSIC_TLS12,true", "CLASSIC,true", "CLASSIC,false"})
    void closeNotifyOrAResetPausesTheMatchAndEarlierInputCounts(Style style, boolean politely) throws Exception {
        try (TestServer server = new TestServer()) {
            List<RawClient> pair = server.pair("m", style, style);
            pair.get(0).send(Messages.note(9));
            if (politely) {
                pair.get(0).socket.shutdownOutput();
            }
            assertThat(pair.get(1).next(Note.class).number()).isEqualTo(9);
            if (!politely) {
                pair.get(0).reset();
            }
            assertThat(pair.get(1).next(OpponentConnectionStatus.class).status())
                    .isEqualTo((short) 2);
            server.awaitMetric("connections", 1);
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void inputThatCameBeforeAResetCountsEvenIfAWriteMeetsTheResetFirst() throws Exception {
        CompletableFuture<Void> inTick = new CompletableFuture<>();
        CompletableFuture<Void> gone = new CompletableFuture<>();
        GameType<Duel> type = TestServer.quick(Duel.in("on", game -> {
            inTick.complete(null);
            gone.join();
        }));
        try (TestServer server = new TestServer(type, config -> config)) {
            RawClient quitter = server.pair("m").get(0).send(Messages.add(1));
            inTick.join();
            quitter.send(Messages.withOpcode(ForfeitMatch.OPCODE)).reset();
            gone.complete(null);
            assertThat(server.result("m").getOutcome()).isEqualTo(Outcome.FORFEITED);
        }
    }

    @Test
    void keyUpdatesAreHandledAndAFloodOfThemIsCutOff() throws Exception {
        try (TestServer server = new TestServer()) {
            RawClient client = server.pair("m").get(0);
            for (int i = 1; i <= 5; i++) {
                int score = i;
                ((SSLSocket) client.socket).startHandshake();
                client.send(Messages.add(1)).next(State.class, state -> state.score() == score);
            }
            try {
                for (int i = 0; i < 500; i++) {
                    ((SSLSocket) client.socket).startHandshake();
                }
            } catch (IOException cutOff) {
                // The reset may come before the last of them.
            }
            server.awaitMetric("rejections_total{reason=\"rate_limited\"}", 1);
        }
    }

    @Test
    void renegotiationIsRefused() throws Exception {
        try (TestServer server = new TestServer()) {
            RawClient client =
                    server.pair("m", Style.CLASSIC_TLS12, Style.CLASSIC).get(0);
            ((SSLSocket) client.socket).startHandshake();
            client.awaitEnd();
            CapturedLog.await("Renegotiation is refused");
            server.awaitMetric("connections", 1);
        }
    }

    @Test
    void plainHttpOnTheTlsPortGetsAnAlertAndAClose() throws Exception {
        try (TestServer server = new TestServer()) {
            RawClient client = server.open(Style.BARE);
            client.write(Frames.ascii("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n"));
            assertThat(client.read()[0]).as("a TLS alert record").isEqualTo((byte) 21);
            client.awaitEnd();
            assertThat(server.metric("tls_failures_total")).isEqualTo(1);
            server.assertServes("m");
        }
    }

    @Test
    void tlsOnAPlainPortIsRefused() throws Exception {
        try (TestServer server = new TestServer(TestServer.quick(Duel.rules()), null, config -> config)) {
            assertThatIOException().isThrownBy(() -> server.open(Style.CLASSIC));
            assertThat(server.metric("rejections_total{reason=\"unsupported_framing\"}"))
                    .isEqualTo(1);
        }
    }

    @Test
    void handshakesCanRunOnTheHostsExecutorAndWaitingForItIsNotTheClientsFault() throws Exception {
        BlockingQueue<Runnable> steps = new LinkedBlockingQueue<>();
        try (TestServer server = new TestServer(config -> config.handshakeExecutor(steps::add))) {
            CompletableFuture<Void> played = CompletableFuture.runAsync(() -> {
                try {
                    server.assertServes("m");
                } catch (Exception e) {
                    throw new IllegalStateException(e);
                }
            });
            Await.until("a first step", () -> !steps.isEmpty());
            server.skip(Duration.ofMinutes(1));
            server.server.listMatches().join();
            Await.until("the match", () -> {
                Optional.ofNullable(steps.poll()).ifPresent(Runnable::run);
                return played.isDone();
            });
            assertThat(played).isCompleted();
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aHandshakeFromAPlayersAddressOvertakesABurst() throws Exception {
        BlockingQueue<Runnable> held = new LinkedBlockingQueue<>();
        AtomicBoolean holding = new AtomicBoolean();
        try (TestServer server = new TestServer(config -> config.handshakeExecutor(step -> {
            if (holding.get()) {
                held.add(step);
            } else {
                step.run();
            }
        }))) {
            try (RawClient player = new RawClient(server.port(), Style.CLASSIC, "127.0.0.2")) {
                player.send(Messages.connect("m", 1, ""));
                server.awaitMetric("logins_total", 1);
            }
            holding.set(true);
            for (int i = 0; i < 60; i++) {
                server.open(Style.BARE).write(clientHello("TLSv1.3"));
            }
            server.awaitMetric("handshake_queue_depth", 60);
            try (RawClient returning = new RawClient(server.port(), Style.BARE, "127.0.0.2")) {
                returning.write(clientHello("TLSv1.3"));
                server.awaitMetric("handshake_queue_depth", 61);
                int steps = 0;
                while (returning.tcp.getInputStream().available() == 0) {
                    Await.until("a step", () -> !held.isEmpty());
                    held.remove().run();
                    server.server.listMatches().join();
                    steps++;
                }
                assertThat(steps).as("of 122 steps").isLessThan(100);
                assertThat(returning.read()[0]).as("a handshake record").isEqualTo((byte) 22);
            }
        }
    }

    @Test
    void anExecutorThatRefusesCostsOnlyThatConnection() throws Exception {
        AtomicBoolean full = new AtomicBoolean(true);
        try (TestServer server = new TestServer(config -> config.handshakeExecutor(step -> {
            if (full.get()) {
                throw new RejectedExecutionException();
            }
            step.run();
        }))) {
            assertThatIOException().isThrownBy(() -> server.open(Style.CLASSIC));
            full.set(false);
            server.assertServes("m");
        }
    }

    private static byte[] clientHello(String protocol) throws SSLException {
        SSLEngine engine = RawClient.trustingAnyone().createSSLEngine();
        engine.setUseClientMode(true);
        engine.setEnabledProtocols(new String[] {protocol});
        ByteBuffer hello = ByteBuffer.allocate(20_000);
        engine.wrap(ByteBuffer.allocate(0), hello);
        return Arrays.copyOf(hello.array(), hello.position());
    }
}
