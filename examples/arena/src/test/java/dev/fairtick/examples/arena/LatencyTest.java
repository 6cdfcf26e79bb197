package dev.fairtick.examples.arena;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.examples.arena.messages.ArenaState;
import dev.fairtick.examples.arena.messages.Grab;
import dev.fairtick.examples.arena.messages.Move;
import dev.fairtick.examples.arena.messages.Steer;
import dev.fairtick.examples.arena.messages.Zap;
import dev.fairtick.examples.arena.messages.Zapped;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Steps, zaps and grabs, from near and far. */
class LatencyTest {
    private final MessageBuilder out = new MessageBuilder();
    private final TestMatch<Arena> match =
            TestMatch.builder(Arena.TYPE).players(2).parameter(Arena.ZAPS, "on").start();
    private final TestClient one = match.getPlayer(1);
    private final TestClient two = match.getPlayer(2);
    private final Runner first = match.getGame().getPlayers().get(0);
    private final Runner second = match.getGame().getPlayers().get(1);

    @ParameterizedTest
    @ValueSource(ints = {0, 100})
    void aFloodOfStepsGainsOnlyTheSlackWithOrWithoutSteering(int tilt) {
        match.step(100);
        first.x = 20;
        for (int tick = 0; tick < 100; tick++) {
            one.send(Steer.of(out, (byte) tilt, (byte) 0));
            move(127);
            for (int step = 0; step < 5; step++) {
                move(7);
            }
            match.step();
        }
        assertThat(first.x - 20).isBetween(100.0 * Runner.SPEED, 100.0 * Runner.SPEED + Runner.SLACK);
    }

    @Test
    void jitterCostsNoStepAtFullSpeed() {
        one.setLatency(Duration.ofMillis(200), Duration.ofMillis(100));
        first.x = 20;
        for (int tick = 0; tick < 100; tick++) {
            move(Runner.SPEED);
            match.step();
        }
        match.step(20);
        assertThat(first.x).isEqualTo(20 + 100 * Runner.SPEED);
    }

    @Test
    void aStepKeepsToTheField() {
        first.x = 20;
        move(-7);
        match.step();

        assertThat(first.x).isEqualTo(Runner.RADIUS);
    }

    @ParameterizedTest
    @CsvSource({"0, 2", "Infinity, 0"})
    void aZapAt200MsHitsOnlyByRewind(double claimedLater, long target) {
        one.setLatency(Duration.ofMillis(200), Duration.ofMillis(10));
        Gem gem = match.getGame().gems.get(0);
        second.x = gem.x();
        second.y = gem.y();
        two.send(Grab.of(out, gem.id()));
        match.step(100);
        second.x = 20;
        two.send(Steer.of(out, (byte) 100, (byte) 0));
        match.step(50);
        var states = one.getReceived(ArenaState.class);
        ArenaState seen = states.get(states.size() - 3);
        zap(seen.runners(1).x(), seen.runners(1).y(), seen.tick() + claimedLater);
        match.step(20);

        assertThat(one.getLast(Zapped.class).target()).isEqualTo(target);
        assertThat(first.getScore()).isEqualTo(target == 0 ? 0 : 1);
        assertThat(first.getScore() + second.getScore()).isEqualTo(gem.value());
    }

    @Test
    void aZapMustBeOnTheFieldAndReloadedAndTakesOnlyWhatIsThere() {
        zap(Double.NaN, 0, 0);
        zap(first.x, first.y, 0);
        zap(second.x, second.y, 0);
        match.step(Zaps.RELOAD.plusMillis(30));
        zap(second.x, second.y, Double.NaN);
        match.step(2);

        assertThat(two.getReceived(Zapped.class)).extracting(Zapped::target).containsExactly(0L, 2L);
        assertThat(second.getScore()).isZero();
        match.crashAndRecover();
    }

    @Test
    void theFarRunnerGetsAContestedGemOnlyWithEqualising() {
        assertThat(gemsOfTheFarRunner(Arena.TYPE)).isBetween(30, 70);
        assertThat(gemsOfTheFarRunner(Arena.UNEQUALIZED)).isZero();
    }

    private int gemsOfTheFarRunner(GameType<Arena> type) {
        int won = 0;
        for (int seed = 0; seed < 100; seed++) {
            var race = TestMatch.builder(type).players(2).seed(seed).start();
            Gem gem = race.getGame().gems.get(0);
            race.getPlayer(2).setLatency(Duration.ofMillis(100), Duration.ZERO);
            for (Runner runner : race.getGame().getPlayers()) {
                runner.x = gem.x();
                runner.y = gem.y();
                TestClient client = race.getPlayer(runner.getUserId());
                client.on(ArenaState.class, state -> {
                    if (state.tick() == 100) {
                        client.send(Grab.of(out, gem.id()));
                    }
                });
            }
            race.step(120);
            won += race.getGame().getPlayers().get(1).getScore() > 0 ? 1 : 0;
        }
        return won;
    }

    private void move(int dx) {
        one.send(Move.of(out, (byte) dx, (byte) 0));
    }

    private void zap(double x, double y, double seenTick) {
        one.send(Zap.of(out, (float) x, (float) y, seenTick));
    }
}
