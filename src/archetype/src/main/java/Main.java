package $package;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.Tls;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.MatchQueue;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;

/** With the files of a certificate and its key, it serves anyone. With no arguments, it serves only this machine. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) throws IOException {
        SyncConfig.Builder config = SyncConfig.builder(CoinRush.TYPE)
                .lobby(Lobby.forGuests()
                        .queue(MatchQueue.named("quick").botsAfter(Duration.ofSeconds(3)))
                        .rooms()
                        .build())
                .journalTo(Path.of("journal"))
                .onMatchOver(result -> System.out.println(result));
        switch (arguments.length) {
            case 0 -> config.host("127.0.0.1").withoutTls();
            case 2 -> config.tls(Tls.fromPem(Path.of(arguments[0]), Path.of(arguments[1])));
            default -> throw new IllegalArgumentException("Pass two files, CERTIFICATE.pem and KEY.pem, or none");
        }
        SyncServer server = SyncServer.start(config.build());
        System.out.println("Listening on port " + server.getPort());
        // The next process takes up the matches that are running.
        Runtime.getRuntime().addShutdownHook(new Thread(server::close));
    }
}
