package dev.fairtick.examples.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.auth.Authenticator;
import dev.fairtick.client.Interpolation;
import dev.fairtick.client.LobbyClient;
import dev.fairtick.client.Prediction;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.manual.messages.Audit;
import dev.fairtick.examples.manual.messages.Bid;
import dev.fairtick.examples.manual.messages.Lot;
import dev.fairtick.examples.manual.messages.Purse;
import dev.fairtick.examples.manual.messages.Scene;
import dev.fairtick.examples.manual.messages.Walk;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.OutcomeCode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's code for the Java client. That for the other two is in the folder "clients". */
class ClientTest {
    private final MessageBuilder out = new MessageBuilder();
    private final String host = "127.0.0.1";

    @TempDir
    Path folder;

    @Test
    void twoGuestsMeetBidAndWatchTheReplay() throws Exception {
        BlockingQueue<Lot> lots = new LinkedBlockingQueue<>();
        BlockingQueue<SyncClient> matches = new LinkedBlockingQueue<>();
        Consumer<Lot> draw = lots::add;
        try (SyncServer server = AuctionServer.start(folder)) {
            int port = server.getPort();
            LobbyClient lobby = SyncClient.builder(host, port)
                    .withoutTls()
                    .version("1.7", 7)
                    .on(Lot.class, (match, lot) -> draw.accept(lot))
                    .lobby()
                    .onMatch((self, match) -> matches.add(match))
                    .connect(LobbyClient.guestToken("Guest"));
            lobby.queue("quick");
            SyncClient.builder(host, port)
                    .withoutTls()
                    .lobby()
                    .connect(LobbyClient.guestToken("Rival"))
                    .queue("quick");
            SyncClient match = matches.take();
            assertThat(lots.take().price()).isZero();

            match.send(Bid.of(out, 5));
            Purse purse = match.request(Audit.of(out), Purse.class, Duration.ofSeconds(5))
                    .join();
            assertThat(purse.coins()).isEqualTo(100);
            assertThat(lots.take().price()).isEqualTo(5);
            match.forfeit();
            MatchOver over = match.whenOver().join();
            assertThat(over.outcome()).isEqualTo(OutcomeCode.FORFEITED);

            SyncClient viewer = SyncClient.builder(host, port)
                    .withoutTls()
                    .on(Lot.class, (self, lot) -> draw.accept(lot))
                    .watchReplay(match.getMatchId(), match.getUserId(), match.getToken());
            viewer.setReplaySpeed(4);
            assertThat(List.of(lots.take(), lots.take())).map(Lot::price).containsExactly(0, 5);
            viewer.seekReplay(0);
            assertThat(lots.take().price()).isZero();
            viewer.close();
        }
    }

    @Test
    void aStepShowsAtOnceAndTheServerAgrees() throws Exception {
        CompletableFuture<Scene> first = new CompletableFuture<>();
        CompletableFuture<Scene> moved = new CompletableFuture<>();
        try (SyncServer server = SyncServer.start(SyncConfig.builder(Shooter.TYPE)
                .host(host)
                .port(0)
                .withoutTls()
                .authenticator(Authenticator.insecureAcceptAll())
                .build())) {
            Prediction<Float, Byte> own = new Prediction<>(0f, (x, dx) -> x + Shooter.SPEED * dx);
            Interpolation<Float> rival = new Interpolation<>(
                    Duration.ofMillis(33),
                    Duration.ofMillis(60),
                    (from, to, share) -> from + (float) share * (to - from));
            SyncClient client = SyncClient.builder(host, server.getPort())
                    .withoutTls()
                    .trackInputs()
                    .on(Scene.class, (self, scene) -> own.correct(self, scene.ownX()))
                    .on(Scene.class, (self, scene) -> rival.add(scene.tick(), scene.others(0), System.nanoTime()))
                    .on(Scene.class, (self, scene) -> (scene.ownX() == 0 ? first : moved).complete(scene))
                    .connect("m", 1, "");
            first.join();
            byte dx = 1;
            own.send(client, Walk.of(out, dx), dx);
            float ownX = own.get();
            assertThat(ownX).isEqualTo(Shooter.SPEED).isEqualTo(moved.join().ownX());
            Optional<Float> rivalX = rival.sample(System.nanoTime());
            double seenTick = rival.getShownTick();
            assertThat(rivalX).isPresent();
            assertThat(seenTick).isLessThanOrEqualTo(moved.join().tick() + 30);
        }
    }
}
