package dev.fairtick.examples.arena;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.examples.arena.messages.ArenaState;
import dev.fairtick.examples.arena.messages.Grab;
import dev.fairtick.examples.arena.messages.Steer;
import dev.fairtick.game.FairRandom;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.protocol.Chat;
import dev.fairtick.replay.Replay;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArenaTest {
    private final MessageBuilder out = new MessageBuilder();

    @Test
    void whenBothGrabAGemInOneTickEachGetsItHalfTheTime() {
        int firstWon = 0;
        for (int seed = 0; seed < 400; seed++) {
            var match = TestMatch.builder(Arena.TYPE).players(2).seed(seed).start();
            Gem gem = match.getGame().gems.get(0);
            match.getGame().getPlayers().forEach(runner -> place(runner, gem.x(), gem.y()));
            match.getPlayer(1).send(Grab.of(out, gem.id()));
            match.getPlayer(2).send(out);
            match.step();
            assertThat(match.getGame().getPlayers())
                    .extracting(Runner::getScore)
                    .containsExactlyInAnyOrder(gem.value(), 0);
            firstWon += runner(match).getScore() > 0 ? 1 : 0;
        }
        assertThat(firstWon).isBetween(165, 235);
    }

    @Test
    void aGemOutOfReachCannotBeGrabbed() {
        var match = TestMatch.builder(Arena.TYPE).players(2).start();
        Gem gem = match.getGame().gems.get(0);
        place(runner(match), gem.x() + Runner.REACH + 1, gem.y());
        match.getPlayer(1).send(Grab.of(out, gem.id()));
        match.step();
        assertThat(runner(match).getScore()).isZero();
        var request = match.getPlayer(1).request(Grab.of(out, gem.id()));
        match.step();
        assertThat(request).isCompletedExceptionally();
    }

    @Test
    void movementKeepsToTheSpeedLimitAndTheFieldAndWaitsForNobody() {
        var match = TestMatch.builder(Arena.TYPE).players(2).start();
        place(runner(match), 100, 100);
        match.getPlayer(1).send(Steer.of(out, (byte) 100, (byte) 0));
        match.getPlayer(1).send(Steer.of(out, (byte) 100, (byte) 100));
        match.step(10);
        match.getPlayer(2).pause();
        match.step(10);
        assertThat(List.of(runner(match).x, runner(match).y)).containsExactly(240.0, 100.0);
        match.getPlayer(2).resume();
        match.step(500);
        assertThat(runner(match).x).isEqualTo(Arena.WIDTH - Runner.RADIUS);
    }

    @Test
    void chatIsShownForThreeSecondsFromTheLatestLine() {
        var match = TestMatch.builder(Arena.TYPE).players(2).start();
        TestClient spectator = match.addSpectator();
        for (short line = 1; line <= 2; line++) {
            match.getPlayer(1).send(Chat.of(out, line));
            match.step(Duration.ofSeconds(2));
            assertThat(spectator.getLast(ArenaState.class).runners(0).saying()).isEqualTo((byte) line);
        }
        match.step(Duration.ofSeconds(1));
        assertThat(spectator.getLast(ArenaState.class).runners(0).saying()).isZero();
    }

    @Test
    void spawnsFollowFromTheRevealedSeed() {
        var match = TestMatch.builder(Arena.TYPE)
                .players(8)
                .seed(3)
                .parameter("seconds", "1")
                .start();
        Gem first = match.getGame().gems.get(0);
        match.step(Duration.ofSeconds(2));
        assertThat(FairRandom.ofGame(match.getResult().getSeed()).nextInt(Arena.MARGIN, Arena.WIDTH - Arena.MARGIN))
                .isEqualTo(first.x());
    }

    @Test
    void theMatchGoesOnWithoutALeaverUntilTheHostWrapsItUp(@TempDir Path folder) throws IOException {
        var match = TestMatch.builder(Arena.TYPE)
                .players(3)
                .recordTo(folder.resolve("arena.ftr"))
                .start();
        match.getPlayer(3).forfeit();
        match.step(100);
        assertThat(match.getPlayer(1).getLast(ArenaState.class).runnersLength()).isEqualTo(2);
        CompletableFuture<String> reply = match.sendFromHost(Arena.WRAP_UP);
        match.step(Duration.ofSeconds(6));
        assertThat(reply).isCompletedWithValue("167 ticks left");
        assertThat(Replay.run(folder.resolve("arena.ftr"), Arena.TYPE).getVerdict())
                .isEqualTo(Replay.Verdict.CONFIRMED);
    }

    @Test
    void theWeakestBotGivesWayToAPersonAndTheLastPersonsLeavingEndsTheMatch() {
        var match = TestMatch.builder(Arena.TYPE)
                .players(2)
                .parameter(Arena.ZAPS, "on")
                .start();
        LongStream.of(3, 4, 5).forEach(bot -> match.addPlayer(bot, 0, Map.of(Arena.BOT, "yes")));
        match.step();
        assertThat(match.getPlayer(5).getRejection()).contains(RejectReason.DENIED);

        Gem gem = match.getGame().gems.get(0);
        place(match.getGame().getPlayers().get(2), gem.x(), gem.y());
        match.getPlayer(3).send(Grab.of(out, gem.id()));
        match.step();
        TestClient person = match.addPlayer();
        match.step();
        ArenaState state = person.getLast(ArenaState.class);
        assertThat(IntStream.range(0, state.runnersLength())
                        .mapToObj(i -> state.runners(i).userId()))
                .containsExactly(1L, 2L, 3L, 6L);

        LongStream.of(1, 2, 6).forEach(user -> match.getPlayer(user).forfeit());
        match.step();
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(match.getResult().getWinners()).containsExactly(3L);
        assertThat(match.getResult().getPlayer(3).getFigures()).containsEntry("gems", 1L);
    }

    @Test
    void aPersonWhoLeavesIsMadeUpForByABot() {
        List<String> asked = new ArrayList<>();
        var match = TestMatch.builder(Arena.TYPE)
                .players(2)
                .parameter(Arena.REFILLS, "on")
                .hostService(question -> "" + asked.add(question))
                .start();
        match.getPlayer(2).forfeit();
        match.step(2);
        assertThat(asked).containsExactly(Arena.BOT);
        assertThat(match.isOver()).isFalse();
    }

    private static Runner runner(TestMatch<Arena> match) {
        return match.getGame().getPlayers().get(0);
    }

    private static void place(Runner runner, int x, int y) {
        runner.x = x;
        runner.y = y;
    }
}
