package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.Ticket;
import dev.fairtick.client.SyncClient;
import dev.fairtick.fixture.Note;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Postgres;
import dev.fairtick.support.RawClient;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SafeHostingTest {
    @TempDir
    Path folder;

    private static SyncConfig.Builder config() {
        return SyncConfig.builder(Duel.rules().build()).withoutTls().authenticator(Authenticator.insecureAcceptAll());
    }

    @Test
    void aSettingThatItsStoreWouldIgnoreIsRefusedByName() {
        DataSource database = Postgres.dataSource("jdbc:postgresql://127.0.0.1/never-opened");
        Map.of(
                        "lease",
                                List.of(
                                        config().lease(Duration.ofSeconds(2)),
                                        config().journalTo(folder).lease(Duration.ofSeconds(2))),
                        "syncJournal",
                                List.of(
                                        config().syncJournal(false),
                                        config().journalTo(database, "a:1").syncJournal(true)),
                        "recoveryGrace", List.of(config().recoveryGrace(Duration.ofSeconds(2))))
                .forEach((setting, configs) -> configs.forEach(config -> assertThatIllegalStateException()
                        .isThrownBy(config::build)
                        .withMessageStartingWith(setting)));
    }

    @Test
    void matchesThatAreAbortedEndEvenIfTheServerClosesAtOnce() throws Exception {
        CompletableFuture<List<MatchResult>> ended;
        try (TestServer server =
                new TestServer(Duel.rules().tick(Duration.ofMillis(500)).build(), config -> config.journalTo(folder))) {
            server.pair("running");
            server.join("waiting", 1);
            server.awaitMetric("matches_waiting", 1);
            ended = server.server.abortAllMatches("closing down");
        }
        assertThat(ended.get())
                .extracting(MatchResult::getMatchId, MatchResult::getOutcome)
                .containsExactly(tuple("running", Outcome.HOST_ABORTED), tuple("waiting", Outcome.HOST_ABORTED));
    }

    @Test
    void aServerTakesWhatItsGameTakesUnlessItHasALimitOfItsOwn() throws Exception {
        GameType<Duel> type = TestServer.quick(Duel.rules().maxMessageBytes(600_000));
        MessageBuilder large = Messages.note(1, "x".repeat(590_000));
        try (TestServer server = new TestServer(type, config -> config)) {
            List<RawClient> pair = server.pair("m", RawClient.Style.STREAM, RawClient.Style.STREAM);
            pair.get(0).send(large);
            assertThat(pair.get(1).next(Note.class).text()).hasSize(590_000);
        }
        try (TestServer server = new TestServer(
                type,
                config -> config.limits(Limits.builder().maxMessageBytes(16_000).build()))) {
            assertThat(server.pair("m", RawClient.Style.STREAM, RawClient.Style.STREAM)
                            .get(0)
                            .send(Messages.note(1, "x".repeat(20_000)))
                            .rejection())
                    .isEqualTo(RejectReason.MESSAGE_TOO_LARGE);
        }
    }

    @Test
    void aSpectatorsClientSaysWhyItCannotSend() throws Exception {
        Authenticator watching = login -> {
            Ticket.Builder ticket =
                    Ticket.builder("m", login.getUserId()).roster(1, 2).server("here");
            return CompletableFuture.completedFuture((login.getUserId() == 9 ? ticket.spectator() : ticket).build());
        };
        CompletableFuture<SyncClient> seated = new CompletableFuture<>();
        try (TestServer server = new TestServer(config -> config.authenticator(watching.onServer("here")));
                SyncClient spectator = SyncClient.builder("127.0.0.1", server.port())
                        .pinnedKeys(TestServer.TLS.getPublicKeyString())
                        .on(MatchSuccess.class, (self, start) -> seated.complete(self))
                        .connect("m", 9, "")) {
            server.pair("m");
            seated.get();

            assertThat(spectator.send(Messages.add(1))).isFalse();
            assertThat(CapturedLog.containing("a spectator cannot send")).hasSize(1);
            assertThatThrownBy(spectator.request(Messages.add(1), Duration.ofHours(1))::join)
                    .hasMessageContaining("spectator");
        }
    }

    @Test
    void aKeyStoreInBase64IsRefusedAsThat() throws Exception {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        store.store(bytes, new char[0]);
        for (Base64.Encoder encoder : List.of(Base64.getEncoder(), Base64.getMimeEncoder())) {
            Path file = Files.write(folder.resolve("game.pfx"), encoder.encode(bytes.toByteArray()));
            assertThatIOException()
                    .isThrownBy(() -> Tls.fromPkcs12(file, new char[0]))
                    .withMessageContaining("base64");
        }
    }
}
