package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.GameType;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.OutcomeCode;
import dev.fairtick.protocol.PlayerReconnected;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.RawClient.Style;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Whole matches over real sockets. */
class PlayTest {
    @ParameterizedTest
    @CsvSource({
        "CLASSIC_TLS12,CLASSIC",
        "CLASSIC,STREAM",
        "STREAM,WEBSOCKET",
        "WEBSOCKET,CLASSIC_TLS12",
        "PLAIN_STREAM,PLAIN_WEBSOCKET"
    })
    void playersOnAnyFramingsFinishAMatch(Style first, Style second) throws Exception {
        Tls tls = first == Style.PLAIN_STREAM ? null : TestServer.TLS;
        try (TestServer server = new TestServer(TestServer.quick(Duel.rules()), tls, config -> config)) {
            List<RawClient> pair = server.pair("m", first, second);
            String large = "x".repeat(15_950);
            pair.get(0).send(Messages.note(1, large));
            assertThat(pair.get(1).next(Note.class).text()).isEqualTo(large);
            pair.get(1).send(Messages.note(2, large)).send(Messages.add(100));
            assertThat(pair.get(0).next(Note.class).text()).isEqualTo(large);
            pair.get(0).next(State.class);
            assertThat(pair.get(0).next(MatchOver.class).opponentScore()).isEqualTo(100);
            assertThat(server.result("m").getOutcome()).isEqualTo(Outcome.COMPLETED);
        }
    }

    @Test
    void afterMatchOverTheClientIsKeptAliveAndMayCloseFirst() throws Exception {
        try (TestServer server = new TestServer()) {
            RawClient winner = server.pair("m").get(0).send(Messages.add(100));
            winner.next(MatchOver.class);
            server.skip(Duration.ofSeconds(1));
            assertThat(winner.next(KeepAlive.class).success()).isTrue();
            server.skip(Duration.ofSeconds(5));
            winner.awaitEnd();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"CLASSIC", "STREAM", "WEBSOCKET"})
    void aThousandMessagesOfOneTickAllArriveFromOneWrite(Style style) throws Exception {
        GameType<Duel> chatty = Duel.in(
                        "start",
                        game -> IntStream.range(0, 1_000)
                                .forEach(i -> game.player(1).write(Messages.note(i))))
                .players(1, 1)
                .tick(Duration.ofSeconds(1))
                .build();
        try (TestServer server = new TestServer(chatty, config -> config)) {
            RawClient client = server.open(style);
            server.awaitMetric("tls_handshakes_total", 1);
            double writes = server.metric("socket_writes_total");
            client.send(Messages.connect("m", 1, ""));
            server.awaitMetric("logins_total", 1);
            server.skip(Duration.ofSeconds(1));
            for (int i = 0; i < 1_000; i++) {
                assertThat(client.next(Note.class).number()).isEqualTo(i);
            }
            // The rest: a TLS ticket, a keep-alive or two, and what the small receive window made the kernel refuse.
            assertThat(server.metric("socket_writes_total") - writes).isLessThan(10);
        }
    }

    @Test
    void largeMessagesNeedAGameThatAllowsThem() throws Exception {
        GameType<Duel> type = TestServer.quick(Duel.rules().maxMessageBytes(200_000));
        try (TestServer server = new TestServer(
                type,
                config ->
                        config.limits(Limits.builder().maxMessageBytes(200_000).build()))) {
            List<RawClient> pair = server.pair("m", Style.STREAM, Style.WEBSOCKET);
            for (int sender = 0; sender < 2; sender++) {
                pair.get(sender).send(Messages.note(1, "x".repeat(150_000)));
                assertThat(pair.get(1 - sender).next(Note.class).text()).hasSize(150_000);
            }
            assertThat(server.join("n", 1).rejection()).isEqualTo(RejectReason.UNSUPPORTED_FRAMING);
        }
    }

    @Test
    void aNewConnectionTakesOverASeat() throws Exception {
        try (TestServer server = new TestServer()) {
            List<RawClient> pair = server.pair("m");
            RawClient again = server.join("m", 1).send(Messages.add(3));
            assertThat(pair.get(0).rejection()).isEqualTo(RejectReason.REPLACED);
            assertThat(pair.get(1).next(PlayerReconnected.class).playerReconnectedUserId())
                    .isEqualTo(1);
            assertThat(again.next(State.class, state -> state.score() > 0).score())
                    .isEqualTo(3);
        }
    }

    @Test
    void theJdksOwnWebSocketClientPlaysAndOriginsAreChecked() throws Exception {
        GameType<Duel> solo = TestServer.quick(Duel.rules().players(1, 1));
        try (TestServer server =
                new TestServer(solo, null, config -> config.allowedOrigins("https://Game.example:443"))) {
            URI uri = URI.create("ws://127.0.0.1:" + server.port() + "/play?x=1");
            CompletableFuture<ByteBuffer> pong = new CompletableFuture<>();
            WebSocket.Listener listener = new WebSocket.Listener() {
                @Override
                public CompletionStage<?> onPong(WebSocket socket, ByteBuffer payload) {
                    pong.complete(payload);
                    return WebSocket.Listener.super.onPong(socket, payload);
                }
            };
            HttpClient http = HttpClient.newHttpClient();
            assertThatThrownBy(() -> http.newWebSocketBuilder()
                            .header("Origin", "https://other.example")
                            .buildAsync(uri, listener)
                            .join())
                    .hasCauseInstanceOf(java.net.http.WebSocketHandshakeException.class);
            WebSocket socket = http.newWebSocketBuilder()
                    .header("Origin", "https://game.example")
                    .buildAsync(uri, listener)
                    .join();
            byte[] connect = Messages.connect("m", 1, "").sizedByteArray();
            socket.sendBinary(ByteBuffer.wrap(connect, 0, 9), false).join();
            socket.sendBinary(ByteBuffer.wrap(connect, 9, connect.length - 9), true)
                    .join();
            server.awaitMetric("matches_running", 1);
            socket.sendPing(ByteBuffer.wrap(new byte[] {7})).join();
            assertThat(pong.join().get()).isEqualTo((byte) 7);
            socket.sendBinary(ByteBuffer.wrap(Messages.add(100).sizedByteArray()), true)
                    .join();
            assertThat(server.result("m").getOutcome()).isEqualTo(Outcome.COMPLETED);
            socket.sendClose(1000, "bye").join();
            server.awaitMetric("connections", 0);
        }
    }

    @Test
    void aGameThatThrowsOrOverrunsHarmsNoOtherMatchAndIsLogged() throws Exception {
        AtomicReference<TestServer> current = new AtomicReference<>();
        GameType<Duel> type = TestServer.quick(Duel.in("on", game -> {
            if (game.getMatchId().startsWith("buggy")) {
                Thread.currentThread().interrupt();
                throw new ArithmeticException("planned");
            } else if (game.getMatchId().equals("sluggish")) {
                current.get().skip(Duration.ofSeconds(1));
            }
        }));
        try (TestServer server = new TestServer(type, config -> config)) {
            current.set(server);
            RawClient bystander = server.pair("bystander").get(0);
            CapturedLog.clear();
            assertThat(server.pair("buggy\nforged line")
                            .get(0)
                            .send(Messages.add(1))
                            .next(MatchOver.class)
                            .outcome())
                    .isEqualTo(OutcomeCode.ABORTED);
            assertThat(server.result("buggy\nforged line").getError()).containsInstanceOf(ArithmeticException.class);
            assertThat(CapturedLog.await("A game threw")).contains("match=\"buggy\\u000aforged line\"", "from user 1");
            server.skip(Duration.ofSeconds(10));
            server.pair("sluggish").get(0).send(Messages.add(1));
            CapturedLog.await("game=\"duel\" match=\"sluggish\"");
            bystander.send(Messages.add(100));
            assertThat(server.result("bystander").getOutcome()).isEqualTo(Outcome.COMPLETED);
        }
    }
}
