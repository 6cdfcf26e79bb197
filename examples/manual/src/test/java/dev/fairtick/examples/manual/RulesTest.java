package dev.fairtick.examples.manual;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.examples.manual.messages.Audit;
import dev.fairtick.examples.manual.messages.Bid;
import dev.fairtick.examples.manual.messages.Level;
import dev.fairtick.examples.manual.messages.Lot;
import dev.fairtick.examples.manual.messages.Purse;
import dev.fairtick.examples.manual.messages.Scene;
import dev.fairtick.examples.manual.messages.Shoot;
import dev.fairtick.examples.manual.messages.Vec;
import dev.fairtick.examples.manual.messages.Weapon;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.Latency;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.game.Responder;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.protocol.Chat;
import dev.fairtick.replay.Playback;
import dev.fairtick.replay.PlayedMessage;
import dev.fairtick.replay.Replay;
import dev.fairtick.testing.KeptRecordings;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import dev.fairtick.testing.TestQueue;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's code for rules and their tests. */
class RulesTest {
    private final MessageBuilder out = new MessageBuilder();

    @TempDir
    Path folder;

    @Test
    void theHighestBidBuysTheLot() {
        TestMatch<Auction> match =
                TestMatch.builder(Auction.TYPE).players(2).seed(7).start();
        match.getPlayer(1).send(Bid.of(out, 30));
        match.getPlayer(2).send(Bid.of(out, 500));
        match.step();
        assertThat(match.getPlayer(2).getLast(Lot.class).leader()).isEqualTo(1);

        match.step(Duration.ofSeconds(30));
        assertThat(match.getResult().getPlayer(1).getOutcome()).isEqualTo(PlayerOutcome.WON);
        match.checkReplay();
    }

    @Test
    void whoeverStaysAwayLoses() {
        TestMatch<Auction> match = TestMatch.builder(Auction.TYPE).players(2).start();
        match.step(100);
        match.crashAndRecover();
        match.getPlayer(2).drop();
        match.step(Duration.ofMinutes(1));
        assertThat(match.getResult().getPlayer(2).getQuitReason()).isEqualTo(QuitReason.ALLOWANCE_SPENT);
    }

    static final class Bidding {
        Bidder player;

        boolean validate(Bid bid) {
            return bid.amount() > player.getGame().price && bid.amount() <= player.purse;
        }

        void on(Bid bid) {
            player.getGame().raise(player, bid.amount());
        }

        void on(Chat chat) {
            player.passthrough(chat);
        }
    }

    @Test
    void oneClassHandlesSeveralMessages() {
        TestMatch<Auction> match = TestMatch.builder(GameType.builder(() -> new Auction(3), Bidder::new)
                        .handlers(Bidding.class)
                        .build())
                .players(2)
                .start();
        match.getPlayer(1).send(Bid.of(out, 30));
        match.getPlayer(1).send(Bid.of(out, 101));
        match.step();
        assertThat(match.getGame().price).isEqualTo(30);
    }

    @Test
    void aRequestCanBeAnsweredLater() {
        GameType<Auction> type = GameType.builder(() -> new Auction(3), Bidder::new)
                .on(Audit.class, (bidder, audit) -> {
                    Responder later = Responder.of(bidder).defer();
                    bidder.getGame()
                            .askHost(
                                    "credit",
                                    answer -> later.reply(Purse.of(out, Integer.parseInt(answer))),
                                    later::refuse);
                })
                .build();
        TestMatch<Auction> match =
                TestMatch.builder(type).players(2).hostService(question -> "55").start();
        CompletableFuture<Purse> purse = match.getPlayer(1).request(Audit.of(out), Purse.class);
        match.step(3);
        assertThat(purse.join().coins()).isEqualTo(55);
    }

    @Test
    void aNewcomerIsGreetedAndCanBeShotByAFarPlayer() {
        TestMatch<Shooter> match = TestMatch.builder(Shooter.TYPE).players(1).start();
        TestClient newcomer = match.addPlayer();
        match.step();
        assertThat(newcomer.getLast(Level.class).name()).isEqualTo("ice");

        match.getPlayer(1).setLatency(Duration.ofMillis(120), Duration.ofMillis(10));
        match.step(Duration.ofSeconds(3));
        double seenTick = match.getPlayer(1).getLast(Scene.class).tick();
        int taunt = out.createString("Catch!");
        Shoot.begin(out);
        Shoot.addWeapon(out, Weapon.Rifle);
        Shoot.addAim(out, Vec.createVec(out, 100, 0));
        Shoot.addTaunt(out, taunt);
        Shoot.addSeenTick(out, seenTick);
        match.getPlayer(1).send(Shoot.finish(out));
        match.step(Duration.ofMinutes(10));

        Latency latency = match.getResult().getPlayer(2).getLatency().orElseThrow();
        assertThat(latency.getMeanDelay()).isGreaterThan(Duration.ofMillis(100));
        assertThat(match.getResult().getPlayer(1).getScore()).isEqualTo(1);
    }

    static final class Count extends Game<Player<Count>> {
        int total;

        @Override
        protected void process() {
            total++;
        }

        byte[] toBytes() {
            return ByteBuffer.allocate(4).putInt(total).array();
        }

        void load(byte[] bytes) {
            total = ByteBuffer.wrap(bytes).getInt();
        }
    }

    @Test
    void aLongMatchIsRebuiltFromASnapshot() {
        TestMatch<Count> match = TestMatch.builder(GameType.builder(Count::new, Player<Count>::new)
                        .snapshots(game -> game.toBytes(), (game, bytes) -> game.load(bytes))
                        .build())
                .players(2)
                .start();
        match.step(1_000);
        match.crashAndRecover();
        assertThat(match.getGame().total).isEqualTo(1_001);
    }

    @Test
    void aRecordingIsJudgedAndShown() throws IOException {
        Path file = folder.resolve("match.ftr");
        TestMatch<Auction> match =
                TestMatch.builder(Auction.TYPE).players(2).recordTo(file).start();
        match.getPlayer(1).send(Bid.of(out, 30));
        match.step(Duration.ofSeconds(31));

        Replay replay = Replay.run(file, System.out::println, Auction.TYPE);
        assertThat(replay.getVerdict()).isEqualTo(Replay.Verdict.CONFIRMED);
        KeptRecordings.check(folder, Auction.TYPE);

        List<Bid> bids = new ArrayList<>();
        try (Playback<Auction> playback = Playback.open(file, Auction.TYPE)) {
            while (playback.step()) {
                for (PlayedMessage message : playback.getMessages()) {
                    message.as(Bid.class).ifPresent(bids::add);
                }
            }
        }
        assertThat(bids).map(Bid::amount).containsExactly(30);
    }

    @Test
    void playersOfTwoRegionsNeverMeet() {
        MatchQueue byRegion = MatchQueue.named("duel")
                .pairing(round -> round.getParties().stream()
                        .collect(groupingBy(party ->
                                party.getPlayers().get(0).getParameters().getOrDefault("region", "")))
                        .values()
                        .forEach(round::addByRating));

        TestQueue queue = TestQueue.of(byRegion, Auction.TYPE);
        queue.add(LobbyPlayer.of(1, "a").parameter("region", "eu"));
        queue.add(LobbyPlayer.of(2, "b").parameter("region", "us"));
        assertThat(queue.step(Duration.ofMinutes(5))).isEmpty();
        queue.add(LobbyPlayer.of(3, "c").parameter("region", "us"));
        assertThat(queue.step(Duration.ofMinutes(1))).hasSize(1);
    }
}
