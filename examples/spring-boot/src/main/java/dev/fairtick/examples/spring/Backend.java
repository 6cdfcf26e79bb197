package dev.fairtick.examples.spring;

import dev.fairtick.SyncConfig;
import dev.fairtick.Tls;
import dev.fairtick.examples.scorerace.KeyFiles;
import dev.fairtick.examples.scorerace.ScoreRace;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.MatchQueue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.util.Objects;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;

/** A Spring Boot backend that hosts score-race, from "Play" to the payout. */
@SpringBootApplication
@EnableConfigurationProperties(Backend.Settings.class)
public class Backend {
    /** The properties under "fairtick". */
    @ConfigurationProperties("fairtick")
    record Settings(
            String host,
            int port,
            Path data,
            @Nullable String database,
            @Nullable Path certificate,
            @Nullable Path key) {}

    public static void main(String[] arguments) {
        SpringApplication.run(Backend.class, arguments);
    }

    /** The certificate outlasts a restart, since players have pinned its key. */
    @Bean
    Tls tls(Settings settings) throws IOException, GeneralSecurityException, InterruptedException {
        Path certificate = settings.certificate();
        if (certificate != null) {
            return Tls.fromPem(certificate, Objects.requireNonNullElse(settings.key(), certificate));
        }
        KeyFiles keys = new KeyFiles(privateFolder(settings));
        return (Files.exists(keys.key()) ? keys : keys.make("RSA", 2048)).tls();
    }

    @Bean
    GameServer gameServer(Settings settings, Tls tls, DataSource database, Accounts accounts, Cashier cashier) {
        SyncConfig.Builder config = SyncConfig.builder(ScoreRace.rules().build())
                .host(settings.host())
                .port(settings.port())
                .tls(tls)
                .lobby(Lobby.builder(accounts::identify)
                        .queue(MatchQueue.named("gold").stake(100))
                        .queue(MatchQueue.named("practice"))
                        .onMatchMade(cashier::takeStakes)
                        .build())
                .onMatchOver(cashier::settle);
        return new GameServer((settings.database() == null
                        ? config.journalTo(settings.data().resolve("journal"))
                        : config.journalTo(database, settings.host() + ":" + settings.port()))
                .build());
    }

    private static Path privateFolder(Settings settings) throws IOException {
        Path folder = Files.createDirectories(settings.data().resolve("keys"));
        if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
        }
        return folder;
    }
}
