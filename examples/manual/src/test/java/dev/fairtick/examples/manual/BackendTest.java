package dev.fairtick.examples.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.Tls;
import dev.fairtick.auth.Authenticator;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.client.LobbyClient;
import dev.fairtick.client.SyncClient;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.lobby.CreatedMatch;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.lobby.MatchSpec;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.OutcomeCode;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's code for a backend, on real sockets. */
class BackendTest {
    private record User(long id, String name, double rating) {}

    private record Grant(String matchId, long userId, long[] players, Instant madeAt) {}

    private final Map<String, MatchResult> results = new ConcurrentHashMap<>();
    private final SyncConfig.Builder config =
            SyncConfig.builder(Auction.TYPE).host("127.0.0.1").port(0).withoutTls();

    @TempDir
    Path folder;

    private static SyncClient join(SyncServer server, String matchId, long userId, String token) throws IOException {
        return SyncClient.builder("127.0.0.1", server.getPort())
                .withoutTls()
                .on(MatchSuccess.class, (self, start) -> {
                    if (userId == 43) {
                        self.forfeit();
                    }
                })
                .connect(matchId, userId, token);
    }

    private static void assertPlays(SyncServer server, String matchId, LongFunction<String> tokens) throws IOException {
        join(server, matchId, 43, tokens.apply(43));
        assertThat(join(server, matchId, 42, tokens.apply(42)).whenOver().join().forfeitingPlayer())
                .isEqualTo(43);
    }

    private static SyncClient connect(
            String host, int port, String serverKey, String matchId, long userId, String token) throws IOException {
        SyncClient client = SyncClient.builder(host, port).pinnedKeys(serverKey).connect(matchId, userId, token);
        return client;
    }

    @Test
    void aCreatedMatchIsPlayedAndItsResultStored() throws IOException {
        Tls tls = Tls.selfSigned();
        SyncServer server = SyncServer.start(SyncConfig.builder(Auction.TYPE)
                .host("127.0.0.1")
                .port(0)
                .tls(tls)
                .authenticator(Authenticator.createdMatchesOnly())
                .journalTo(folder)
                .onMatchOver(result -> results.putIfAbsent(result.getMatchId(), result))
                .build());

        CreatedMatch match = server.createMatch(
                        MatchSpec.of("final-7").roster(42, 43).parameter("map", "ice"))
                .join();
        String token = match.tokens().get(42L);

        SyncClient client =
                connect("127.0.0.1", server.getPort(), tls.getPublicKeyString(), match.matchId(), 42, token);
        server.abortMatch("final-7", "fraud review").join();
        assertThat(client.whenOver().join().outcome()).isEqualTo(OutcomeCode.HOST_ABORTED);

        server.drain(Duration.ofMinutes(10)).join();
        server.close();
        assertThat(results.get("final-7").getPlayer(42).getOutcome()).isEqualTo(PlayerOutcome.REFUND);
    }

    @Test
    void ticketsOpenAMatch() throws IOException {
        byte[] key = new byte[32];
        new SecureRandom().nextBytes(key);
        Tickets tickets = Tickets.withKeys(key);
        config.authenticator(tickets.authenticator());
        try (SyncServer server = SyncServer.start(config.build())) {
            assertPlays(server, "final-7", userId -> {
                return tickets.sign(
                        Ticket.builder("final-7", userId).roster(42, 43).build());
            });
        }
    }

    @Test
    void anAuthenticatorTakesTheStudiosOwnTokens() throws IOException {
        Function<String, CompletableFuture<Optional<Grant>>> accounts = token -> CompletableFuture.completedFuture(
                Optional.of(new Grant("m", Long.parseLong(token), new long[] {42, 43}, Instant.now())));
        config.authenticator(login -> accounts.apply(login.getToken()).thenApply(found -> {
            Grant grant = found.orElseThrow(() -> new RejectedException(RejectReason.DENIED, "Sign in again"));
            return Ticket.builder(grant.matchId(), grant.userId())
                    .roster(grant.players())
                    .issuedAt(grant.madeAt())
                    .build();
        }));
        try (SyncServer server = SyncServer.start(config.build())) {
            assertPlays(server, "m", Long::toString);
        }
    }

    @Test
    void theBackendAndAMatchTalk() throws IOException {
        CompletableFuture<String> asked = new CompletableFuture<>();
        Function<String, CompletableFuture<String>> lookUp = question -> {
            asked.complete(question);
            return CompletableFuture.completedFuture("5");
        };
        config.hostService((matchId, question) -> lookUp.apply(question));
        try (SyncServer server = SyncServer.start(
                config.authenticator(Authenticator.insecureAcceptAll()).build())) {
            join(server, "final-7", 1, "");
            CompletableFuture<MatchSuccess> started = new CompletableFuture<>();
            SyncClient.builder("127.0.0.1", server.getPort())
                    .withoutTls()
                    .on(MatchSuccess.class, (self, start) -> started.complete(start))
                    .connect("final-7", 2, "");
            started.join();
            String reply = server.sendToMatch("final-7", "happy hour").join();
            assertThat(reply + ", " + asked.join()).isEqualTo("3 lots are left, bonus");
        }
    }

    @Test
    void theLobbyKnowsTheStudiosUsers() throws IOException {
        Function<String, Optional<User>> users =
                token -> Optional.of(new User(9, "Nine", 1600)).filter(any -> token.equals("good"));
        config.lobby(Lobby.builder(token -> {
                    User user = users.apply(token)
                            .orElseThrow(() -> new RejectedException(RejectReason.DENIED, "Sign in first"));
                    return LobbyPlayer.of(user.id(), user.name()).rating(user.rating());
                })
                .queue(MatchQueue.named("ranked").acceptWithin(Duration.ofSeconds(10)))
                .build());
        try (SyncServer server = SyncServer.start(config.build());
                LobbyClient good = SyncClient.builder("127.0.0.1", server.getPort())
                        .withoutTls()
                        .lobby()
                        .connect("good");
                LobbyClient bad = SyncClient.builder("127.0.0.1", server.getPort())
                        .withoutTls()
                        .lobby()
                        .connect("bad")) {
            good.queue("ranked").join();
            assertThat(good.getStatus().orElseThrow().userId()).isEqualTo(9);
            assertThatThrownBy(() -> bad.queue("ranked").join()).hasMessageContaining("Sign in first");
        }
    }

    @Test
    void aServerIsSetUpForProduction() throws Exception {
        Path certificate = folder.resolve("cert.pem");
        Path key = folder.resolve("key.pem");
        new ProcessBuilder(
                        "openssl",
                        "req",
                        "-x509",
                        "-newkey",
                        "rsa:2048",
                        "-nodes",
                        "-subj",
                        "/CN=localhost",
                        "-keyout",
                        key.toString(),
                        "-out",
                        certificate.toString())
                .start()
                .waitFor();
        assertThat(Auction.rules(5).oldestClient(6).build().getName()).isEqualTo("auction");
        int adminPort = 0;
        GameType<Auction> rulesV1 = Auction.rules(3).version("1.0", 1).build();
        GameType<Auction> rulesV2 = Auction.rules(5).version("1.1", 2).build();
        SyncConfig.Builder config = SyncConfig.builder(rulesV2, rulesV1)
                .host("127.0.0.1")
                .port(0)
                .authenticator(Authenticator.insecureAcceptAll());
        config.tls(Tls.fromPem(certificate, key))
                .allowedOrigins("https://game.example.com")
                .datagrams(true);
        config.journalTo(folder.resolve("journal"));
        config.recordTo(folder.resolve("recordings")).adminPort(adminPort).console();
        config.proxyProtocolFrom("10.0.0.0/24");
        try (SyncServer server = SyncServer.start(config.build())) {
            System.out.println(server.getConsoleLink().orElseThrow());
            assertThat(server.isReady()).isTrue();
        }
        this.config.withoutTls().forwardedForFrom("10.0.0.0/24");
        assertThatCode(this.config.authenticator(Authenticator.createdMatchesOnly())::build)
                .doesNotThrowAnyException();
    }
}
