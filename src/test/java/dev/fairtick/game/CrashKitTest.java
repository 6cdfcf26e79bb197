package dev.fairtick.game;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.fixture.State;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A studio learns from the test kit whether its game survives a crash. */
class CrashKitTest {
    @Test
    void aCrashAtAnyTickChangesNothing() {
        List<PlayerResult> uncrashed = play(-1).getPlayers();
        for (int tick = 0; tick < 20; tick++) {
            assertThat(play(tick).getPlayers()).isEqualTo(uncrashed);
        }
    }

    @Test
    void anImpureGameIsToldWhereItDivergedAndItsMatchIsLeftAsItWas() {
        AtomicInteger outside = new AtomicInteger();
        TestMatch<Duel> match = TestMatch.builder(
                        Duel.in("on", game -> game.player(2).setScore(outside.incrementAndGet()))
                                .build())
                .start();
        match.step(6);
        match.getPlayer(1).send(Messages.add(1));
        match.step(5);
        assertThatIllegalStateException()
                .isThrownBy(match::crashAndRecover)
                .withMessageContainingAll("at tick 7", "the score of user 2", "static or shared state");
        match.step();
        assertThat(match.getPlayer(1).getLast(State.class).tick()).isEqualTo(12);
    }

    @Test
    void aSnapshotThatMissesAFieldIsFound() {
        TestMatch<Duel> match = TestMatch.builder(
                        Duel.in("process", game -> game.player(1).setScore(game.calls.size()))
                                .snapshots(game -> new byte[0], (game, saved) -> {})
                                .build())
                .start();
        match.sendFromHost("remember me");
        match.step(Duration.ofSeconds(70));
        assertThatIllegalStateException().isThrownBy(match::crashAndRecover).withMessageContaining("miss a field");
    }

    private static MatchResult play(int crashAfterTick) {
        TestMatch<Duel> match = TestMatch.builder(Duel.rules((hook, game) -> {
                            if (hook.equals("start")) {
                                game.getTurns().start(3);
                                game.after(20, game::setCompleted);
                            } else if (hook.equals("onTurnTimeout")) {
                                game.getTurns()
                                        .getCurrent()
                                        .setScore(game.getTurns().getCurrent().getScore()
                                                + game.getFairRandom().nextInt(9));
                            }
                        })
                        .maxReconnects(0)
                        .build())
                .seed(3)
                .start();
        for (int tick = 0; !match.isOver(); tick++) {
            if (tick == crashAfterTick) {
                Duel before = match.getGame();
                match.crashAndRecover();
                assertThat(match.getGame()).isNotSameAs(before);
            }
            match.getPlayer(1 + tick % 2).send(Messages.add(1));
            match.step();
        }
        return match.getResult();
    }

    @Test
    void aSnapshotKeepsTheSpareGaussianWhoseValuesAreThoseOfRandom() {
        List<Double> drawn = new ArrayList<>();
        List<Integer> words = new ArrayList<>();
        TestMatch<Duel> match = TestMatch.builder(Duel.in("process", game -> {
                            if (game.getTickCounter() % 2 == 1 && game.getTickCounter() != 3) {
                                drawn.add(game.getRandom().nextGaussian());
                                game.player(1).setScore((int) (10 * drawn.get(drawn.size() - 1)));
                            }
                        })
                        .snapshots(game -> new byte[0], (game, saved) -> {})
                        .build())
                .start();
        match.step(Duration.ofSeconds(70));
        List<Double> live = List.copyOf(drawn);
        match.crashAndRecover();

        TestMatch.builder(Duel.in(
                                "start",
                                game -> IntStream.range(0, 2_000)
                                        .forEach(i -> words.add(game.getRandom().nextInt())))
                        .build())
                .start();
        Random standard = new Random() {
            @Override
            protected int next(int bits) {
                return words.remove(0) >>> (Integer.SIZE - bits);
            }
        };
        assertThat(live)
                .isEqualTo(Stream.generate(standard::nextGaussian)
                        .limit(live.size())
                        .toList());
    }
}
