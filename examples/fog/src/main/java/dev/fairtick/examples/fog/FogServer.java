package dev.fairtick.examples.fog;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.PageServer;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.MatchQueue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Serves the game and its page on loopback, to anyone. Bots take the seats for which no visitor has come. */
@Command(name = "examples/run fog", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class FogServer implements Callable<Integer> {
    @Option(names = "--http-port", description = "The page's port; 0 takes a free one.")
    int httpPort = 8080;

    public static void main(String[] arguments) {
        Commands.run(new FogServer(), arguments);
    }

    @Override
    public Integer call() throws IOException {
        PageServer page = new PageServer(httpPort);
        Path folder = Files.createTempDirectory("fairtick-fog");
        SyncServer server = SyncServer.start(SyncConfig.builder(Fog.TYPE)
                .host("127.0.0.1")
                .port(0)
                .withoutTls()
                .allowedOrigins(page.origins())
                .lobby(Lobby.forGuests()
                        .queue(MatchQueue.named("quick").botsAfter(Duration.ofSeconds(3)))
                        .rooms()
                        .build())
                .recordTo(folder)
                .replaysTo(folder, Duration.ofHours(1))
                .replayAccess((ticket, players, side) -> players.contains(ticket.getUserId()))
                .build());
        page.serve(server.getPort());
        server.whenStopped().join();
        return 0;
    }
}
