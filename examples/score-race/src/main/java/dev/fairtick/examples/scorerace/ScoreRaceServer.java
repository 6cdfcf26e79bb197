package dev.fairtick.examples.scorerace;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.Tls;
import dev.fairtick.auth.Authenticator;
import dev.fairtick.game.GameType;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Hosts score-race. */
@Command(
        name = "examples/run score-race",
        mixinStandardHelpOptions = true,
        showDefaultValues = true,
        sortOptions = false)
public final class ScoreRaceServer implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(ScoreRaceServer.class);

    @Option(names = "--host", description = "The address to listen on.")
    String host = "127.0.0.1";

    @Option(names = "--port", description = "The port for every framing.")
    int port = 10140;

    @Option(names = "--tick-ms", description = "The length of a tick.")
    int tickMs = 100;

    @Option(names = "--warning-seconds", description = "The silence after which a player counts as away.")
    int warningSeconds = 4;

    @Option(names = "--disconnect-seconds", description = "A player's allowance for pauses and absences.")
    int disconnectSeconds = 15;

    @Option(names = "--cert", description = "A PEM certificate. Without it, one is made for this run.")
    @Nullable
    Path certificate;

    @Option(names = "--key", description = "Its PEM key, unless that is in the same file.")
    @Nullable
    Path key;

    @Option(names = "--secret", description = "The key of match tickets. Without it, any token is accepted.")
    @Nullable
    String secret;

    @Option(names = "--record", description = "A folder for recordings.")
    @Nullable
    Path recordings;

    @Option(
            names = "--admin-port",
            description = "Serves /metrics, /healthz and /readyz on loopback, usually on 10142.")
    @Nullable
    Integer adminPort;

    @Option(names = "--drain-seconds", description = "How long matches may go on after SIGTERM.")
    int drainSeconds = 25;

    @Option(names = "--handshake-threads", description = "Threads for TLS handshakes; 0 leaves them to the library.")
    int handshakeThreads;

    public static void main(String[] arguments) {
        Commands.run(new ScoreRaceServer(), arguments);
    }

    @Override
    public Integer call() throws IOException {
        GameType<ScoreRace> rules = ScoreRace.rules()
                .tick(Duration.ofMillis(tickMs))
                .warning(Duration.ofSeconds(warningSeconds))
                .allowance(Duration.ofSeconds(disconnectSeconds))
                .build();
        Tls tls = tls();
        SyncConfig.Builder config =
                SyncConfig.builder(rules).host(host).port(port).tls(tls).authenticator(authenticator());
        if (recordings != null) {
            config.recordTo(recordings);
        }
        if (adminPort != null) {
            config.adminPort(adminPort);
        }
        if (handshakeThreads > 0) {
            config.handshakeExecutor(Executors.newFixedThreadPool(handshakeThreads));
        }
        SyncServer server = SyncServer.start(config.build());
        Commands.drainOnSignal(
                server, () -> server.drain(Duration.ofSeconds(drainSeconds)).join());
        LOG.info("Listening on {}:{}. Clients pin this key: {}", host, server.getPort(), tls.getPublicKeyString());
        server.whenStopped().join();
        return 0;
    }

    private Tls tls() throws IOException {
        if (certificate != null) {
            return Tls.fromPem(certificate, key != null ? key : certificate);
        }
        if (key != null) {
            throw new IllegalArgumentException("--key needs --cert");
        }
        return Tls.selfSigned();
    }

    private Authenticator authenticator() {
        if (secret != null) {
            return Commands.tickets(secret).authenticator();
        }
        LOG.warn("NO --secret: ANY TOKEN IS ACCEPTED, SO ANYONE CAN TAKE ANYONE'S SEAT. FOR DEVELOPMENT ONLY.");
        return Authenticator.insecureAcceptAll();
    }
}
