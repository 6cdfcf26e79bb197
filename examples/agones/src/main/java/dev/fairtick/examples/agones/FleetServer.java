package dev.fairtick.examples.agones;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.Tls;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.ScoreRace;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Hosts many score-race matches as one GameServer of an Agones fleet. The tickets' key is in TICKET_SECRET, and the
 * JDBC URL of the fleet's journal in DATABASE_URL.
 */
@Command(name = "examples/run agones", mixinStandardHelpOptions = true, showDefaultValues = true, sortOptions = false)
public final class FleetServer implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(FleetServer.class);
    private static final int SIDECAR_ATTEMPTS = 120;

    @Option(names = "--host", description = "The address to listen on, also for --admin-port.")
    String host = "127.0.0.1";

    @Option(names = "--port", description = "The port for every framing.")
    int port = 10140;

    @Option(names = "--cert", required = true, description = "A PEM certificate. A renewed file is taken up by itself.")
    Path certificate = Path.of("");

    @Option(names = "--key", required = true, description = "Its PEM key.")
    Path key = Path.of("");

    @Option(names = "--admin-port", description = "Serves /metrics, /healthz and /readyz, usually on 10142.")
    @Nullable
    Integer adminPort;

    @Option(
            names = "--join-seconds",
            description = "How long a slot waits for its first player; above the tickets' life.")
    int joinSeconds = 40;

    @Option(
            names = "--drain-seconds",
            description = "How long matches may stay after SIGTERM, if no server takes them.")
    int drainSeconds = 600;

    @Option(
            names = "--retire-seconds",
            description =
                    "How long a retired server stays after its last allocation; above the time that a replacement takes.")
    int retireSeconds = 300;

    public static void main(String[] arguments) {
        Commands.run(new FleetServer(), arguments);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Exiting does not return.
    public Integer call() throws IOException, InterruptedException {
        String secret = System.getenv("TICKET_SECRET");
        if (secret == null) {
            throw new IllegalArgumentException("Set TICKET_SECRET to the key that the matchmaker signs with");
        }
        Sidecar sidecar = new Sidecar(Integer.parseInt(System.getenv().getOrDefault("AGONES_SDK_HTTP_PORT", "9358")));
        Duration joinWindow = Duration.ofSeconds(joinSeconds);
        Rooms rooms = new Rooms(joinWindow);
        Sidecar.Identity self = awaitIdentity(sidecar);
        SyncConfig.Builder config = SyncConfig.builder(ScoreRace.rules().build())
                .host(host)
                .port(port)
                .tls(Tls.fromPem(certificate, key))
                .authenticator(Commands.tickets(secret).authenticator(self.name()))
                .onMatchOver(result -> {
                    LOG.info("Match over {}", result);
                    rooms.over(result.getMatchId(), System.nanoTime());
                });
        Optional.ofNullable(adminPort).ifPresent(admin -> config.adminHost(host).adminPort(admin));
        Optional.ofNullable(System.getenv("DATABASE_URL"))
                .ifPresentOrElse(
                        url -> config.journalTo(Commands.database(url.strip()), self.address()),
                        () -> LOG.warn("No DATABASE_URL: this server's matches are lost if it dies"));
        SyncServer server = SyncServer.start(config.build());
        Agent agent =
                new Agent(sidecar, server, rooms, new Retirement(Duration.ofSeconds(retireSeconds)), System::nanoTime);
        Commands.drainOnSignal(server, () -> agent.drain(joinWindow, Duration.ofSeconds(drainSeconds)));
        agent.start();
        // Exiting runs the same drain as SIGTERM.
        agent.retired.thenRunAsync(() -> System.exit(0));
        server.whenStopped().join();
        return 0;
    }

    /** The sidecar may start after this process. */
    private static Sidecar.Identity awaitIdentity(Sidecar sidecar) throws IOException, InterruptedException {
        for (int attempt = 1; ; attempt++) {
            try {
                return sidecar.identity();
            } catch (IOException e) {
                if (attempt == SIDECAR_ATTEMPTS) {
                    throw new IOException("No Agones sidecar answers on AGONES_SDK_HTTP_PORT: " + e, e);
                } else if (attempt == 1) {
                    LOG.info("Waiting for the Agones sidecar");
                }
                Thread.sleep(500);
            }
        }
    }
}
