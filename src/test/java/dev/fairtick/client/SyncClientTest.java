package dev.fairtick.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import dev.fairtick.Limits;
import dev.fairtick.TestServer;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.fixture.State;
import dev.fairtick.game.GameType;
import dev.fairtick.protocol.Chat;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.OpponentPaused;
import dev.fairtick.protocol.OpponentResumed;
import dev.fairtick.protocol.PlayerReconnected;
import dev.fairtick.support.Await;
import dev.fairtick.support.Blank;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.Relay;
import java.net.ConnectException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.net.ssl.SSLHandshakeException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class SyncClientTest {
    private final BlockingQueue<Object> seen = new LinkedBlockingQueue<>();

    @Test
    void theLifecycleReachesTheOpponentAndAPauseOutlastsAReconnect() throws Exception {
        try (TestServer server = new TestServer();
                ClientLoop loop = ClientLoop.start()) {
            SyncClient one = client(server)
                    .loop(loop)
                    .onConnection((self, event) -> seen.add(event))
                    .connect("m", 1, "");
            assertThat(seen.take()).isEqualTo(ConnectionEvent.CONNECTED);
            RawClient two = server.join("m", 2);
            two.next(State.class);
            one.pause();
            two.next(OpponentPaused.class);
            one.reconnect();
            assertThat(List.of(seen.take(), seen.take()))
                    .containsExactly(ConnectionEvent.LOST, ConnectionEvent.RESUMED);
            two.next(PlayerReconnected.class);
            two.next(OpponentPaused.class);
            one.resume();
            two.next(OpponentResumed.class);
            one.forfeit();
            assertThat(one.whenOver().join().forfeitingPlayer()).isEqualTo(1);
            assertThat(one.send(Messages.add(1))).isFalse();
        }
    }

    @Test
    void bothSidesLearnTheRoundTripAndTheClientKnowsWhenItsInputWillLand() throws Exception {
        GameType<Duel> type = Duel.in("on", game -> seen.add(game.getTickCounter()))
                .players(1, 1)
                .tick(Duration.ofMillis(200))
                .build();
        try (TestServer server = new TestServer(type, config -> config);
                SyncClient client = client(server).connect("m", 1, "")) {
            Await.until("an estimate", () -> client.estimateInputTick().isPresent());
            int estimate = client.estimateInputTick().orElseThrow();
            client.send(Messages.add(1));
            assertThat((Integer) seen.take()).isCloseTo(estimate, within(2));
            assertThat(client.getRoundTrip()).isPresent();
            Await.until("the server's measure", () -> server.metric("round_trip_seconds_count") > 0);
        }
    }

    @Test
    void whereTheBufferDoesNotReachTheClientIsToldAndGetsMatchSuccessAgain() throws Exception {
        GameType<Duel> type = TestServer.quick(
                Duel.in("broadcast", game -> game.writeToAll(Messages.note(1))).players(1, 1));
        try (TestServer server = new TestServer(
                        type,
                        config ->
                                config.limits(Limits.builder().maxResumeBytes(0).build()));
                SyncClient client = client(server)
                        .onConnection((self, event) -> seen.add(event))
                        .on(MatchSuccess.class, (self, start) -> seen.add("start"))
                        .connect("m", 1, "")) {
            assertThat(List.of(seen.take(), seen.take())).containsExactly(ConnectionEvent.CONNECTED, "start");
            client.reconnect();
            assertThat(List.of(seen.take(), seen.take(), seen.take()))
                    .containsExactly(ConnectionEvent.LOST, ConnectionEvent.RESYNCED, "start");
        }
    }

    @Test
    void aFinalRefusalIsATypedErrorAndAPassingOneIsRetried() throws Exception {
        AtomicInteger calls = new AtomicInteger();
        try (TestServer server = new TestServer(config -> config.authenticator(login -> {
            throw new RejectedException(
                    calls.incrementAndGet() < 3 ? RejectReason.AUTH_UNAVAILABLE : RejectReason.DENIED, "no");
        }))) {
            assertThatThrownBy(client(server).connect("m", 1, "").whenOver()::join)
                    .cause()
                    .isInstanceOfSatisfying(
                            RejectedException.class,
                            refusal -> assertThat(refusal.getReason()).isEqualTo(RejectReason.DENIED));
            assertThat(calls).hasValue(3);
        }
    }

    @Test
    void waitingInAHandlerForWhatItsThreadMustBringFailsAtOnce() throws Exception {
        CompletableFuture<Throwable> thrown = new CompletableFuture<>();
        try (TestServer server =
                        new TestServer(Blank.rules(Map.of()).players(1, 1).build(), null, config -> config);
                SyncClient client = SyncClient.builder("127.0.0.1", server.port())
                        .withoutTls()
                        .on(
                                MatchSuccess.class,
                                (self, start) -> thrown.complete(
                                        catchThrowable(self.request(Messages.add(1), Duration.ofHours(1))
                                                .thenRun(() -> {})::join)))
                        .connect("m", 1, "token")) {
            assertThat(thrown.get()).hasMessageContaining("A handler cannot wait");
            assertThat(client.request(Messages.add(1), Duration.ofHours(1)).get())
                    .isNull();
        }
    }

    @Test
    void aStateThatAHandlerWritesIncludesOnlyTheInputSoFar() throws Exception {
        GameType<Blank> echo = Blank.rules(Map.of())
                .players(1, 1)
                .on(Chat.class, (player, chat) -> player.write(Messages.chat(chat.chatId())))
                .build();
        List<Long> applied = new CopyOnWriteArrayList<>();
        try (TestServer server = new TestServer(echo, null, config -> config);
                SyncClient client = SyncClient.builder("127.0.0.1", server.port())
                        .withoutTls()
                        .trackInputs()
                        .on(
                                MatchSuccess.class,
                                (self, start) -> IntStream.range(0, 3).forEach(any -> self.send(Messages.chat(1))))
                        .on(Chat.class, (self, chat) -> applied.add(self.getAppliedCount()))
                        .connect("m", 1, "token")) {
            Await.until("three echoes", () -> applied.size() == client.getSentCount() && !applied.isEmpty());
            assertThat(applied).containsExactly(1L, 2L, 3L);
        }
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, disabledReason = "Only there is all of 127.0.0.0/8 loopback")
    void aServerOnEveryAddressAnswersDatagramsFromTheOneThatWasDialled() throws Exception {
        try (TestServer server = new TestServer(config -> config.host("0.0.0.0").datagrams(true));
                SyncClient client = SyncClient.builder("127.0.0.2", server.port())
                        .pinnedKeys(TestServer.TLS.getPublicKeyString())
                        .connect("m", 1, "token")) {
            Await.until("datagrams", client::usesDatagrams);
            assertThat(Files.readString(Path.of("/proc/net/udp")) + Files.readString(Path.of("/proc/net/udp6")))
                    .contains("0200007F:%04X".formatted(server.port()));
        }
    }

    @Test
    void anUntrustedServerNeverSeesTheToken() throws Exception {
        try (TestServer server = new TestServer()) {
            SyncClient.Builder builder = SyncClient.builder("127.0.0.1", server.port());
            assertThatThrownBy(builder.connect("m", 1, "").whenOver()::join)
                    .hasCauseInstanceOf(SSLHandshakeException.class)
                    .hasMessageContaining("pinnedKeys");
            assertThatThrownBy(builder.pinnedKeys("00".repeat(32))
                            .connect("m", 1, "")
                            .whenOver()::join)
                    .hasMessageContaining("not the pinned one");
            assertThatThrownBy(builder.sslContext(RawClient.trustingAnyone())
                            .connect("m", 1, "")
                            .whenOver()::join)
                    .hasMessageContaining("subject alternative names");
            assertThat(server.metric("received_messages_total")).isZero();
        }
    }

    @Test
    void aClientGivesUpOnAServerThatIsGoneAndBoundsWhatItHolds() throws Exception {
        SyncClient.Builder builder;
        SyncClient patient;
        try (TestServer server = new TestServer();
                Relay network = new Relay(server.port(), 1, 0, 1_000)) {
            builder = SyncClient.builder("127.0.0.1", network.port()).pinnedKeys(TestServer.TLS.getPublicKeyString());
            patient = builder.on(MatchSuccess.class, (self, start) -> seen.add(start))
                    .connect("m", 1, "");
            assertThat(patient.send(Messages.add(1))).as("before the start").isFalse();
            server.join("m", 2);
            seen.take();
        }
        assertThat(IntStream.range(0, 3_000)
                        .filter(i -> patient.send(Messages.add(i)))
                        .count())
                .isEqualTo(2_000);
        patient.close();
        assertThat(patient.whenOver()).isCompletedExceptionally();
        assertThatThrownBy(
                        builder.giveUpAfter(Duration.ZERO).connect("m", 1, "").whenOver()::join)
                .hasCauseInstanceOf(ConnectException.class);
    }

    private static SyncClient.Builder client(TestServer server) {
        return SyncClient.builder("127.0.0.1", server.port())
                .pinnedKeys("00".repeat(32), TestServer.TLS.getPublicKeyString());
    }
}
