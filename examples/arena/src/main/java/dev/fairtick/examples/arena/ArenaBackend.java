package dev.fairtick.examples.arena;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.PageServer;
import dev.fairtick.game.MatchInfo;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.MatchQueue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A whole backend in one process. It serves loopback only, where a browser needs no certificate. */
@Command(name = "examples/run arena", mixinStandardHelpOptions = true, showDefaultValues = true, sortOptions = false)
public final class ArenaBackend implements Callable<Integer> {
    /** Anyone who knows a match's id may watch it, with this token. */
    private static final String WATCH = "watch";

    @Option(names = "--http-port", description = "The page's port; 0 takes a free one.")
    int httpPort = 8080;

    @Option(names = "--port", description = "The game's port. Without it, the one after the page's.")
    @Nullable
    Integer port;

    @Option(
            names = "--data",
            description = "A folder for the journal and the replays. Without it, fairtick-data/arena-HTTP_PORT.")
    @Nullable
    Path data;

    @Option(names = "--seconds", description = "The length of a match.")
    int seconds = 60;

    @Option(names = "--record", description = "A folder for recordings. Without it, one in --data.")
    @Nullable
    Path recordings;

    @Option(
            names = "--admin-port",
            description = "The port of /console, /metrics, /healthz and /readyz on loopback; 0 takes a free one.")
    int adminPort;

    public static void main(String[] arguments) {
        Commands.run(new ArenaBackend(), arguments);
    }

    @Override
    public Integer call() throws IOException {
        PageServer page = new PageServer(httpPort);
        Tickets tickets = Commands.ticketsWithRandomKey();
        Path folder = data != null
                ? data
                : httpPort != 0
                        ? Path.of("fairtick-data", "arena-" + httpPort)
                        : Files.createTempDirectory("fairtick-arena");
        CompletableFuture<SyncServer> started = new CompletableFuture<>();
        CompletableFuture<HouseBots> bots = new CompletableFuture<>();
        SyncServer server = SyncServer.start(SyncConfig.builder(Arena.TYPE, Arena.UNEQUALIZED)
                .host("127.0.0.1")
                .port(port != null ? port : httpPort != 0 ? httpPort + 1 : 0)
                .withoutTls()
                .allowedOrigins(page.origins())
                .lobby(lobby())
                .authenticator(login -> login.getToken().equals(WATCH)
                        ? find(started, login.getMatchId())
                                .thenApply(match -> Ticket.builder(login.getMatchId(), login.getUserId())
                                        .gameType(match.getGameType())
                                        .spectator()
                                        .build())
                        : tickets.authenticator().authenticate(login))
                .hostService((matchId, question) -> bots.thenCombine(find(started, matchId), HouseBots::sendInto))
                .journalTo(folder.resolve("journal"))
                .recordTo(recordings != null ? recordings : folder.resolve("recordings"))
                .replaysTo(folder.resolve("replays"), Duration.ofDays(1))
                .onMatchOver(
                        result -> LoggerFactory.getLogger(ArenaBackend.class).info("Match over {}", result))
                .adminPort(adminPort)
                .console()
                .build());
        started.complete(server);
        bots.complete(new HouseBots(server, tickets));
        server.listMatches().join().forEach(bots.join()::bringBack);
        Commands.suspendOnSignal(server);
        page.serve(server.getPort());
        System.out.println("Its console is at " + server.getConsoleLink().orElseThrow());
        server.whenStopped().join();
        return 0;
    }

    /** For each type, a queue that fills running matches, and one that gives each visitor a match of their own. */
    private Lobby lobby() {
        Lobby.Builder lobby = Lobby.builder(ArenaBackend::guest);
        for (String type : List.of(Arena.TYPE.getName(), Arena.UNEQUALIZED.getName())) {
            lobby.queue(queue("someone", type))
                    .queue(queue("bots", type)
                            .pairing(round -> round.getParties().forEach(party -> round.addMatch(List.of(party)))));
        }
        return lobby.build();
    }

    private MatchQueue queue(String mode, String type) {
        return MatchQueue.named(mode + "-" + type)
                .gameType(type)
                .parameter(Arena.ZAPS, "on")
                .parameter(Arena.REFILLS, "on")
                .parameter("seconds", Integer.toString(seconds));
    }

    private static CompletableFuture<MatchInfo> find(CompletableFuture<SyncServer> server, String matchId) {
        return server.thenCompose(SyncServer::listMatches)
                .thenApply(matches -> matches.stream()
                        .filter(match -> match.getMatchId().equals(matchId))
                        .findAny()
                        .orElseThrow(
                                () -> new RejectedException(RejectReason.DENIED, "No match with that id is running")));
    }

    /** Named as the page names them, by their id, so that the console finds a player by what the others saw. */
    private static LobbyPlayer guest(String secret) {
        long userId = Math.max(
                HouseBots.FIRST_PERSON,
                UUID.nameUUIDFromBytes(secret.getBytes(UTF_8)).getLeastSignificantBits() >>> 1);
        return LobbyPlayer.of(userId, "Player " + userId % 1000);
    }
}
