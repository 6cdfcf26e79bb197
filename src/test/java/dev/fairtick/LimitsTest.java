package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.fixture.Note;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.Rejected;
import dev.fairtick.protocol.OpponentConnectionStatus;
import dev.fairtick.protocol.PlayerReconnected;
import dev.fairtick.support.Await;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Frames;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.RawClient.Style;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LimitsTest {
    @ParameterizedTest
    @CsvSource({"CLASSIC,0", "STREAM,0", "WEBSOCKET,1009"})
    void aMessageOverTheSizeLimitIsRejected(Style style, int closeCode) throws Exception {
        try (TestServer server = new TestServer(Limits.builder().maxMessageBytes(300))) {
            RawClient client = server.pair("m", style, style).get(0).send(Messages.note(1, "x".repeat(300)));
            assertThat(client.rejection()).isEqualTo(RejectReason.MESSAGE_TOO_LARGE);
            assertThat(client.closeCode).isEqualTo(closeCode);
            assertThat(server.metric("rejections_total{reason=\"message_too_large\"}"))
                    .isEqualTo(1);
        }
    }

    @Test
    void aDamagedMessageNeverReachesItsHandlerAndCostsOnlyTheConnection() throws Exception {
        try (TestServer server = new TestServer()) {
            List<RawClient> pair = server.pair("m");
            byte[] notUtf8 = Messages.note(1, "abc").sizedByteArray();
            notUtf8[notUtf8.length - 3] = (byte) 0xFF;
            assertThat(pair.get(0).send(notUtf8).rejection()).isEqualTo(RejectReason.MALFORMED_MESSAGE);
            server.join("m", 1).send(Messages.note(2));
            assertThat(pair.get(1).next(Note.class).number()).isEqualTo(2);
        }
    }

    @Test
    void aPhoneOutOfATunnelMaySendItsBacklogButAFloodIsCutOff() throws Exception {
        try (TestServer server = new TestServer()) {
            List<RawClient> pair = server.pair("m", Style.STREAM, Style.STREAM);
            pair.get(0).write(notes(2_000));
            pair.get(1).next(Note.class, note -> note.number() == 1_999);
            pair.get(1).write(notes(5_000));
            assertThat(pair.get(1).rejection()).isEqualTo(RejectReason.RATE_LIMITED);
        }
    }

    @Test
    void bytesAreLimitedToo() throws Exception {
        try (TestServer server = new TestServer(Limits.builder().byteRate(256, 16_000))) {
            RawClient client = server.pair("m")
                    .get(0)
                    .send(Messages.note(1, "x".repeat(15_000)))
                    .send(Messages.note(1, "x".repeat(15_000)));
            assertThat(client.next(Rejected.class).text()).isEqualTo("More bytes than byteRate allows");
        }
    }

    @Test
    void aClientThatStopsReadingIsDroppedAloneAndMayReconnect() throws Exception {
        MessageBuilder bulk = Messages.note(0, "x".repeat(15_000));
        GameType<Duel> type =
                TestServer.quick(Duel.in("broadcast", game -> game.player(1).write(bulk)));
        try (TestServer server = new TestServer(
                type,
                config -> config.limits(
                        Limits.builder().maxQueuedOutputBytes(100_000).build()))) {
            server.join("m", 1);
            server.awaitMetric("matches_waiting", 1);
            RawClient healthy = server.join("m", 2);
            assertThat(healthy.next(OpponentConnectionStatus.class).userId()).isEqualTo(1);
            assertThat(server.metric("rejections_total{reason=\"too_slow\"}")).isEqualTo(1);
            server.join("m", 1).next(PlayerReconnected.class);
            healthy.next(PlayerReconnected.class);
        }
    }

    @Test
    void aFullServerRefusesNewcomersButNotReconnects() throws Exception {
        try (TestServer server = new TestServer(Limits.builder().maxConnections(2))) {
            server.pair("m");
            assertThat(server.join("n", 1).rejection()).isEqualTo(RejectReason.SERVER_FULL);
            Await.until("not ready", () -> !server.server.isReady());
            server.join("m", 1).next(PlayerReconnected.class);
        }
    }

    @Test
    void anAddressCanBeLimited() throws Exception {
        try (TestServer server = new TestServer(Limits.builder().maxConnectionsPerAddress(2))) {
            server.pair("m");
            assertThat(server.join("n", 1).rejection()).isEqualTo(RejectReason.TOO_MANY_CONNECTIONS);
            server.awaitMetric("connections", 2);
            for (int i = 0; i < 4; i++) {
                server.open(Style.CLASSIC);
            }
            assertThatIOException().isThrownBy(() -> server.open(Style.CLASSIC));
        }
    }

    @Test
    void socketsThatStallAreTimedOutAndMeanwhileKeepNobodyOut() throws Exception {
        try (TestServer server = new TestServer(Limits.builder().maxPendingConnections(8))) {
            for (int i = 0; i < 100; i++) {
                // The start of a TLS record, and no more.
                server.open(Style.BARE).write(new byte[] {22, 3, 3});
            }
            server.assertServes("m");
            assertThat(server.metric("connections_evicted_total")).isGreaterThan(90);
            RawClient mute = server.open(Style.CLASSIC);
            server.awaitMetric("tls_handshakes_total", 3);
            server.skip(Duration.ofSeconds(10));
            assertThat(mute.rejection()).isEqualTo(RejectReason.TIMED_OUT);
            server.skip(Duration.ofSeconds(3));
            server.awaitMetric("connections", 0);
        }
    }

    @Test
    void aBusyLoopRefusesNewMatchesUntilItRecovers() throws Exception {
        AtomicReference<TestServer> slowed = new AtomicReference<>();
        GameType<Duel> type = TestServer.quick(Duel.in(
                "process",
                game -> Optional.ofNullable(slowed.get()).ifPresent(server -> server.skip(Duration.ofMillis(300)))));
        try (TestServer server = new TestServer(
                type,
                config -> config.limits(Limits.builder()
                        .handshakeTimeout(Duration.ofHours(1))
                        .connectTimeout(Duration.ofHours(1))
                        .authenticationTimeout(Duration.ofHours(1))
                        .build()))) {
            server.pair("heavy");
            RawClient newcomer = server.open(Style.CLASSIC);
            slowed.set(server);
            Await.until("overload", () -> server.metric("ticks_skipped_total") > 1_000 && !server.server.isReady());
            assertThat(newcomer.send(Messages.connect("n", 1, ""))
                            .next(Rejected.class)
                            .text())
                    .contains("too busy");
            slowed.set(null);
            Await.until("recovery", server.server::isReady);
        }
    }

    @Test
    void whileTheLoopIsBusyNewcomersWaitAndReconnectsDoNot() throws Exception {
        AtomicReference<TestServer> slowed = new AtomicReference<>();
        GameType<Duel> type = TestServer.quick(Duel.in(
                "process",
                game -> Optional.ofNullable(slowed.getAndSet(null))
                        .ifPresent(server -> server.skip(Duration.ofSeconds(2)))));
        try (TestServer server = TestServer.frozen(type)) {
            slowed.set(server);
            server.pair("heavy", Style.PLAIN_STREAM, Style.PLAIN_STREAM);
            server.awaitMetric("loop_load_percent", 100);
            server.join("new", 1, "", Style.PLAIN_STREAM);
            server.awaitMetric("login_queue_depth", 1);
            server.join("heavy", 1, "", Style.PLAIN_STREAM);
            server.awaitMetric("reconnects_total", 1);
            assertThat(server.server.listMatches().get()).hasSize(1);
            Await.until("room for the newcomer", () -> {
                server.skip(Duration.ofMillis(100));
                return server.metric("matches_waiting") == 1;
            });
        }
    }

    @Test
    void refusalsAreAllCountedButOnlyAFewAreLogged() throws Exception {
        CapturedLog.clear();
        try (TestServer server = new TestServer(TestServer.quick(Duel.rules()), null, config -> config)) {
            for (int i = 0; i < 30; i++) {
                server.join("m", 0, "", Style.PLAIN_STREAM).rejection();
            }
            server.skip(Duration.ofSeconds(10));
            server.join("m", 0, "", Style.PLAIN_STREAM).rejection();
            assertThat(server.metric("rejections_total{reason=\"protocol_error\"}"))
                    .isEqualTo(31);
            CapturedLog.await("25 similar lines left out");
            assertThat(CapturedLog.containing("reason=PROTOCOL_ERROR")).hasSize(6);
        }
    }

    @Test
    void nothingInsecureHappensByOmission() {
        GameType<Duel> type = Duel.rules().build();
        assertThatIllegalStateException()
                .isThrownBy(SyncConfig.builder(type).authenticator(Authenticator.insecureAcceptAll())::build)
                .withMessageContaining("withoutTls()");
        assertThatIllegalStateException()
                .isThrownBy(SyncConfig.builder(type).withoutTls()::build)
                .withMessageContaining("authenticator(");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SyncConfig.builder(type, type))
                .withMessageContaining("Two game types are named 'duel'");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SyncConfig.builder(type).allowedOrigins("https://a.example/"))
                .withMessageContaining("no path");
        assertThatIllegalArgumentException()
                .isThrownBy(Limits.builder().maxMessageBytes(1 << 20)::build)
                .withMessageContaining("must fit");
    }

    private static byte[] notes(int count) {
        return Frames.join(IntStream.range(0, count)
                .mapToObj(i -> Frames.stream(Messages.note(i).sizedByteArray()))
                .toArray(byte[][]::new));
    }
}
