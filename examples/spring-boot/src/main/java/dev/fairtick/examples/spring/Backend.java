package dev.fairtick.examples.spring;

import dev.fairtick.SyncConfig;
import dev.fairtick.Tls;
import dev.fairtick.auth.Tickets;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.ScoreRace;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.UUID;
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
            Duration drain,
            @Nullable Path certificate,
            @Nullable Path key) {}

    /** What tickets call this process, so that none from before a restart can start its match again. */
    record ServerName(String value) {}

    public static void main(String[] arguments) {
        SpringApplication.run(Backend.class, arguments);
    }

    @Bean
    ServerName serverName() {
        return new ServerName(UUID.randomUUID().toString());
    }

    @Bean
    Tickets tickets() {
        return Commands.ticketsWithRandomKey();
    }

    @Bean
    Tls tls(Settings settings) throws IOException {
        Path certificate = settings.certificate();
        return certificate == null
                ? Tls.selfSigned()
                : Tls.fromPem(certificate, Objects.requireNonNullElse(settings.key(), certificate));
    }

    @Bean
    GameServer gameServer(Settings settings, Tls tls, Tickets tickets, ServerName name, ResultStore results) {
        SyncConfig config = SyncConfig.builder(ScoreRace.rules().build())
                .host(settings.host())
                .port(settings.port())
                .tls(tls)
                .authenticator(tickets.authenticator(name.value()))
                .onMatchOver(results::store)
                .build();
        return new GameServer(config, settings.drain());
    }
}
