package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.fixture.Add;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Messages;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** In development mode a match goes on under whatever rules were saved last. */
class DevelopmentTest {
    private final Scene scene = new Scene(1);
    private final Map<SimGame, Integer> added = new HashMap<>();
    private ShippedUser first;

    private SyncConfig.Builder rules(Consumer<GameType.Builder<SimGame, SimGame.Seat>> changes) {
        return SyncConfig.builder(scene.type(changes));
    }

    private SyncConfig.Builder adding(int factor) {
        return rules(rules -> rules.on(Add.class, (seat, add) -> {
            seat.setScore(seat.getScore() + factor * add.points());
            added.merge(seat.getGame(), factor * add.points(), Integer::sum);
        }));
    }

    private int added() {
        return added.getOrDefault(scene.games.get("m"), 0);
    }

    @BeforeEach
    void play() {
        scene.isDevelopment = true;
        scene.serve(adding(1));
        first = scene.shipped(1);
        scene.start(first, scene.shipped(2));
        first.send(Messages.add(3));
        scene.time.pass(1_000);
    }

    private void save(SyncConfig.Builder config) {
        scene.server.core.loop.suspend();
        scene.until(() -> scene.server.stopped);
        scene.server.kill();
        scene.server.build++;
        scene.configure(scene.server, config);
        scene.server.start();
        scene.time.pass(5_000);
    }

    @Test
    void eachChangeIsPlayedFromTheStartAndEachClientIsResynced() {
        for (int factor = 2; factor < 6; factor++) {
            int tick = first.state.gameTick();
            first.events.clear();
            save(adding(factor));

            assertThat(first.events).endsWith(ConnectionEvent.RESYNCED);
            assertThat(first.state.gameTick()).isGreaterThan(tick);
            assertThat(added()).isEqualTo(factor * (1 + factor));
            first.send(Messages.add(1));
            scene.time.pass(1_000);
            assertThat(added()).isEqualTo(factor * (2 + factor));
        }
        assertThat(scene.host.results).isEmpty();
    }

    @Test
    void aChangeThatTouchesNothingSoFarIsAPlainResume() {
        save(adding(1));

        assertThat(first.events).endsWith(ConnectionEvent.RESUMED).doesNotContain(ConnectionEvent.RESYNCED);
    }

    @Test
    void anInputThatHasLostItsHandlerIsPassedOver() {
        save(rules(rules -> {}));

        assertThat(first.events).endsWith(ConnectionEvent.RESYNCED);
        assertThat(added()).isZero();
        assertThat(scene.host.results).isEmpty();
    }

    @Test
    void aMatchThatTheNewRulesWouldHaveEndedEndsWithTheirResult() {
        save(rules(rules -> rules.on(Add.class, (seat, add) -> {
            seat.setScore(50);
            seat.getGame().setCompleted();
        })));

        assertThat(scene.result().getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(first.over.playerScore()).isEqualTo(50);
    }

    @Test
    void whatTheNewRulesThrowIsLogged() {
        CapturedLog.clear();
        save(rules(rules -> rules.on(Add.class, (seat, add) -> {
            throw new ArithmeticException();
        })));

        assertThat(CapturedLog.containing("ArithmeticException")).isNotEmpty();
    }

    @Test
    void aMatchOfAnotherVersionEndsAtOnce() {
        save(rules(rules -> rules.version("next", 9)));

        assertThat(scene.host.results).singleElement().returns(Outcome.SERVER_SHUTDOWN, MatchResult::getOutcome);
    }
}
