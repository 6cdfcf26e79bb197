package dev.fairtick.examples.spring;

import dev.fairtick.SyncConfig;
import dev.fairtick.Tls;
import dev.fairtick.auth.Tickets;
import dev.fairtick.examples.scorerace.KeyFiles;
import dev.fairtick.examples.scorerace.ScoreRace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;

/** A Spring Boot backend that hosts score-race. */
@SpringBootApplication
@EnableConfigurationProperties(Backend.Settings.class)
public class Backend {
    /** The properties under "fairtick". */
    @ConfigurationProperties("fairtick")
    record Settings(
            String host,
            int port,
            Path data,
            @Nullable Path certificate,
            @Nullable Path key) {}

    public static void main(String[] arguments) {
        SpringApplication.run(Backend.class, arguments);
    }

    /** The key outlasts a restart, since players come back with their tickets. */
    @Bean
    Tickets tickets(Settings settings) throws IOException {
        Path file = privateFolder(settings).resolve("tickets.key");
        if (!Files.exists(file)) {
            byte[] key = new byte[32];
            new SecureRandom().nextBytes(key);
            Files.write(file, key);
        }
        return Tickets.withKeys(Files.readAllBytes(file));
    }

    /** So does the certificate, since players have pinned its key. */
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
    GameServer gameServer(Settings settings, Tls tls, Tickets tickets, ResultStore results) {
        return new GameServer(SyncConfig.builder(ScoreRace.rules().build())
                .host(settings.host())
                .port(settings.port())
                .tls(tls)
                .authenticator(tickets.authenticator())
                .journalTo(settings.data().resolve("journal"))
                .onMatchOver(results::store)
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
