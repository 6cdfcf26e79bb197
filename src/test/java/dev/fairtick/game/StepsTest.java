package dev.fairtick.game;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.fixture.State;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Squad;
import dev.fairtick.testing.TestMatch;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StepsTest {
    private final TestMatch<Squad> match =
            TestMatch.builder(Squad.withViews().ticksPerSecond(20).build()).start();

    private void send(int steps) {
        for (int i = 0; i < steps; i++) {
            match.getPlayer(1).send(Messages.add(1));
        }
    }

    private int place() {
        return match.getPlayer(1).getLast(State.class).score();
    }

    @Test
    void aFloodIsNoFasterAndStandingStillSavesUpNoLeap() {
        match.step(200);
        for (int tick = 1; tick <= 100; tick++) {
            send(30);
            match.step();
            assertThat(place()).isEqualTo(Math.min(2 * tick, tick + 20));
        }
    }

    @Test
    void aPauseEarnsNoneAndItsEndWaitsBehindNone() {
        for (int tick = 0; tick < 30; tick++) {
            send(9);
            match.step();
        }
        match.getPlayer(1).pause();
        match.step(40);
        send(9);
        match.getPlayer(1).resume();
        match.step();
        assertThat(match.getGame().isGamePaused()).isFalse();
        send(30);
        match.step(3);

        assertThat(place()).isLessThanOrEqualTo(match.getGame().getGameTickCounter() + 1);
    }

    @Test
    void laterInputWaitsForItsStepsAndEachRequestIsAnswered() {
        send(6);
        CompletableFuture<Void> last = match.getPlayer(1).request(Messages.add(1));
        match.getPlayer(1).send(Messages.note(5));
        match.step(5);
        assertThat(last).isNotDone();
        assertThat(match.getGame().getPlayers().get(0).getScore()).isZero();
        match.step();
        assertThat(last).isCompletedWithValue(null);
        assertThat(place()).isEqualTo(7);
        assertThat(match.getGame().getPlayers().get(0).getScore()).isEqualTo(5);
        CompletableFuture<Void> stale = match.getPlayer(1).request(Messages.add(1));
        send(9);
        match.step();

        assertThat(stale).isCompletedExceptionally();
        match.checkReplay();
    }

    @Test
    void anOpponentsPauseTakesNoneThatCameBeforeIt() {
        match.step(15);
        send(15);
        match.step();
        match.getPlayer(2).pause();
        match.step(10);

        assertThat(place()).isEqualTo(15);
    }

    @ParameterizedTest
    @ValueSource(ints = {24, 60})
    void aLongStallLeavesNoLastingDelay(int ticks) {
        match.step(ticks);
        send(ticks);
        for (int tick = 0; tick < 60; tick++) {
            send(1);
            match.step();
        }
        send(1);
        match.getPlayer(1).send(Messages.note(5));
        match.step();

        assertThat(match.getGame().getPlayers().get(0).getScore()).isEqualTo(5);
    }
}
