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

    @Option(names = "--datagrams", description = "Opens UDP on the same port, for the clients that can use it.")
    boolean datagrams;

    @Option(names = "--tick-ms", description = "The length of a tick.")
    int tickMs = 100;

    @Option(names = "--equalize-ms", description = "The longest hold of a nearer player's input, up to 500; 0 is off.")
    int equalizeMs;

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

    @Option(names = "--play-again", description = "For development: a finished match's id starts a new match.")
    boolean playAgain;

    @Option(names = "--without-tls", description = "Serves plain TCP, behind a proxy that ends TLS.")
    boolean withoutTls;

    @Option(
            names = "--proxy-protocol-from",
            paramLabel = "CIDR",
            split = ",",
            description = "Proxies that must send a PROXY header.")
    String @Nullable [] proxyProtocolFrom;

    @Option(
            names = "--forwarded-for-from",
            paramLabel = "CIDR",
            split = ",",
            description = "HTTP proxies whose X-Forwarded-For is believed.")
    String @Nullable [] forwardedForFrom;

    @Option(names = "--record", description = "A folder for recordings.")
    @Nullable
    Path recordings;

    @Option(names = "--results", description = "A file that gets each result as a line of JSON.")
    @Nullable
    Path results;

    @Option(names = "--journal", description = "A folder in which matches survive a crash. SIGTERM then suspends them.")
    @Nullable
    Path journal;

    @Option(
            names = "--no-sync-journal",
            description = "Spares --journal its syncs, so a loss of power can take back what players have seen.")
    boolean unsynced;

    @Option(
            names = "--database",
            paramLabel = "JDBC_URL",
            description =
                    "A PostgreSQL database through which other servers take over. SIGTERM then hands matches over.")
    @Nullable
    String database;

    @Option(
            names = "--advertise",
            paramLabel = "HOST:PORT",
            description = "With --database, where clients reach this server. Without it, --host and --port.")
    @Nullable
    String advertised;

    @Option(names = "--lease-seconds", description = "With --database, how long a silent server keeps its matches.")
    double leaseSeconds = 2.5;

    @Option(names = "--grace-seconds", description = "How long a recovered match waits for its players.")
    int graceSeconds = 30;

    @Option(
            names = "--admin-port",
            description = "Serves /metrics, /healthz and /readyz on loopback, usually on 10142.")
    @Nullable
    Integer adminPort;

    @Option(names = "--console", description = "Serves /console on the admin port, which is then 10142 unless given.")
    boolean console;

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
                .equalize(Duration.ofMillis(equalizeMs))
                .warning(Duration.ofSeconds(warningSeconds))
                .allowance(Duration.ofSeconds(disconnectSeconds))
                .build();
        Tls tls = tls();
        SyncConfig.Builder config =
                SyncConfig.builder(rules).host(host).port(port).authenticator(authenticator());
        if (tls != null) {
            config.tls(tls);
        } else {
            config.withoutTls();
        }
        if (proxyProtocolFrom != null) {
            config.proxyProtocolFrom(proxyProtocolFrom);
        }
        if (forwardedForFrom != null) {
            config.forwardedForFrom(forwardedForFrom);
        }
        if (playAgain) {
            config.insecureReuseMatchIds();
        }
        config.datagrams(datagrams);
        if (recordings != null) {
            config.recordTo(recordings);
        }
        if (console) {
            config.console().adminPort(adminPort != null ? adminPort : 10142);
        } else if (adminPort != null) {
            config.adminPort(adminPort);
        }
        if (handshakeThreads > 0) {
            config.handshakeExecutor(Executors.newFixedThreadPool(handshakeThreads));
        }
        if (results != null) {
            config.onMatchOver(new ResultsFile(results));
        }
        SyncServer server = SyncServer.start(withJournal(config).build());
        if (journal != null) {
            Commands.suspendOnSignal(server);
        } else {
            Commands.drainOnSignal(
                    server, () -> server.drain(Duration.ofSeconds(drainSeconds)).join());
        }
        LOG.info(
                "Listening on {}:{}. {}",
                host,
                server.getPort(),
                tls == null ? "There is no TLS" : "Clients pin this key: " + tls.getPublicKeyString());
        Commands.printConsoleLink(server);
        server.whenStopped().join();
        return 0;
    }

    private SyncConfig.Builder withJournal(SyncConfig.Builder config) {
        if (journal != null && database != null) {
            throw new IllegalArgumentException("Give either --journal or --database");
        } else if (unsynced && journal == null) {
            throw new IllegalArgumentException("--no-sync-journal needs --journal");
        } else if (advertised != null && database == null) {
            throw new IllegalArgumentException("--advertise needs --database");
        } else if (playAgain && (journal != null || database != null)) {
            throw new IllegalArgumentException("--play-again cannot go with --journal or --database");
        }
        if (journal != null) {
            config.journalTo(journal).syncJournal(!unsynced);
        } else if (database != null) {
            config.journalTo(Commands.database(database), publicAddress())
                    .lease(Duration.ofMillis(Math.round(1_000 * leaseSeconds)));
        }
        if (certificate == null && !withoutTls && (journal != null || database != null)) {
            LOG.warn(
                    "Without --cert each process has a new key, so clients that pin it cannot come back after a crash");
        }
        return journal == null && database == null ? config : config.recoveryGrace(Duration.ofSeconds(graceSeconds));
    }

    private String publicAddress() {
        if (advertised == null && (port == 0 || host.matches("[0.:]+"))) {
            throw new IllegalArgumentException("--database needs --advertise, since --host and --port name no address");
        }
        return advertised != null ? advertised : (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }

    private @Nullable Tls tls() throws IOException {
        if (withoutTls && certificate != null) {
            throw new IllegalArgumentException("Give either --cert or --without-tls");
        }
        if (certificate != null) {
            return Tls.fromPem(certificate, key != null ? key : certificate);
        }
        if (key != null) {
            throw new IllegalArgumentException("--key needs --cert");
        }
        return withoutTls ? null : Tls.selfSigned();
    }

    private Authenticator authenticator() {
        if (secret != null) {
            return Commands.tickets(secret).authenticator();
        }
        LOG.warn("NO --secret: ANY TOKEN IS ACCEPTED, SO ANYONE CAN TAKE ANYONE'S SEAT. FOR DEVELOPMENT ONLY.");
        return Authenticator.insecureAcceptAll();
    }
}
