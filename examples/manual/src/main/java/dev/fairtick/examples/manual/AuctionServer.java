package dev.fairtick.examples.manual;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.MatchQueue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Serves the auction to guests on this machine, for the manual's clients. */
public final class AuctionServer {
    private AuctionServer() {}

    public static void main(String[] arguments) throws IOException {
        System.out.println("Listening on port "
                + start(Files.createTempDirectory("fairtick-auction")).getPort());
    }

    static SyncServer start(Path folder) throws IOException {
        return SyncServer.start(SyncConfig.builder(Auction.TYPE)
                .host("127.0.0.1")
                .port(0)
                .withoutTls()
                .lobby(Lobby.forGuests()
                        .queue(MatchQueue.named("quick").fewerAfter(Duration.ZERO))
                        .rooms()
                        .build())
                .recordTo(folder.resolve("recordings"))
                .replaysTo(folder.resolve("replays"), Duration.ofDays(30))
                .build());
    }
}
