package dev.fairtick.examples.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.SyncConfig;
import dev.fairtick.Tls;
import dev.fairtick.auth.Authenticator;
import dev.fairtick.auth.Tickets;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.KeyFiles;
import dev.fairtick.game.GameType;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executors;

/** The one place where flags become the server's settings, in every mode. */
final class ServerSettings {
    private ServerSettings() {}

    /** The folder is temporary, and goes when the run ends. */
    static SyncConfig of(Options options, Path folder, String secret, int port)
            throws IOException, GeneralSecurityException {
        SyncConfig.Builder config = SyncConfig.builder(rules(options))
                .host("127.0.0.1")
                .port(port)
                .datagrams(options.compare == Options.Feature.DATAGRAMS)
                // The generator in C signs no tickets, and the floor checks none.
                .authenticator(
                        options.floor != null
                                ? Authenticator.insecureAcceptAll()
                                : Tickets.withKeys(secret.getBytes(UTF_8)).authenticator())
                .onMatchOver(result -> {});
        KeyFiles keys = new KeyFiles(folder);
        if (options.key == Options.Key.NONE) {
            config.withoutTls();
        } else if (options.tlsProvider == TlsProvider.JDK) {
            config.tls(Tls.fromPem(keys.certificate(), keys.key()));
        } else {
            config.tls(Tls.fromContext(options.tlsProvider.serverContext(keys)));
        }
        if (options.handshakeThreads > 0) {
            config.handshakeExecutor(Executors.newFixedThreadPool(options.handshakeThreads));
        }
        if (options.console) {
            config.adminPort(options.adminPort).console(ConsoleVisitors.TOKEN);
        }
        if (options.record) {
            config.recordTo(folder);
        }
        if (options.database != null) {
            config.journalTo(Commands.database(options.schemaUrl()), "127.0.0.1:" + port);
            Optional.ofNullable(options.leaseSeconds).map(Duration::ofSeconds).ifPresent(config::lease);
        } else if (options.journal != Options.Journal.NONE) {
            config.journalTo(folder.resolve("journal-" + port)).syncJournal(options.journal == Options.Journal.SYNCED);
        }
        return config.build();
    }

    private static GameType<?> rules(Options options) {
        Duration tick = Duration.ofMillis(options.tickMs);
        return options.ignoreSnapshots && options.workload() instanceof ScoreRaceWorkload scoreRace
                ? scoreRace.rulesThatCannotRestore(tick)
                : options.workload().rules(tick);
    }
}
