package dev.fairtick.examples.arena;

import com.sun.net.httpserver.HttpServer;
import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.auth.Tickets;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.examples.scorerace.Commands;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A whole backend in one process. It serves loopback only, where a browser needs no certificate. */
@Command(name = "examples/run arena", mixinStandardHelpOptions = true, showDefaultValues = true, sortOptions = false)
public final class ArenaBackend implements Callable<Integer> {
    @Option(names = "--http-port", description = "The page's port; 0 takes a free one.")
    int httpPort = 8080;

    @Option(names = "--seconds", description = "The length of a match.")
    int seconds = 60;

    @Option(names = "--record", description = "A folder for recordings. Without it, a temporary one.")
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
        HttpServer http = HttpServer.create();
        try {
            http.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), httpPort), 0);
        } catch (BindException e) {
            throw new IOException("Port " + httpPort + " is taken: choose another with --http-port", e);
        }
        int pagePort = http.getAddress().getPort();
        Tickets tickets = Commands.ticketsWithRandomKey();
        CompletableFuture<Lobby> lobby = new CompletableFuture<>();
        SyncConfig.Builder config = SyncConfig.builder(Arena.TYPE, Arena.UNEQUALIZED)
                .host("127.0.0.1")
                .port(0)
                .withoutTls()
                .allowedOrigins("http://127.0.0.1:" + pagePort, "http://localhost:" + pagePort)
                .authenticator(tickets.authenticator())
                .hostService((matchId, question) -> lobby.thenCompose(open -> open.refill(matchId)))
                .recordTo(recordings != null ? recordings : temporaryFolder())
                .adminPort(adminPort)
                .console();
        SyncServer server = SyncServer.start(config.build());
        lobby.complete(new Lobby(server, tickets, ClientLoop.start(), seconds));
        http.createContext("/", new Routes(lobby.join()));
        http.start();
        Commands.drainOnSignal(server, () -> wrapUp(server));
        System.out.println("Play at http://127.0.0.1:" + pagePort + "/");
        System.out.println("Its console is at " + server.getConsoleLink().orElseThrow());
        server.whenStopped().join();
        return 0;
    }

    /** The console needs recordings to show a finished match. */
    private static Path temporaryFolder() throws IOException {
        Path folder = Files.createTempDirectory("fairtick-arena");
        System.err.println("Recordings go to " + folder);
        return folder;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A match that has ended meanwhile needs no message.
    private static void wrapUp(SyncServer server) {
        CompletableFuture<Void> drained = server.drain(Duration.ofSeconds(10));
        server.listMatches().join().forEach(match -> server.sendToMatch(match.getMatchId(), Arena.WRAP_UP));
        drained.join();
    }
}
