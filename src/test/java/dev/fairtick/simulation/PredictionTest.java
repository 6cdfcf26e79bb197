package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.client.Prediction;
import dev.fairtick.support.Messages;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The Java client's prediction, through the whole stack. Its state is the number of notes that the game has taken. */
class PredictionTest {
    private final Scene scene = Scene.of(Storage.FOLDER, rules -> rules.equalize(Duration.ofMillis(150)));
    private final Prediction<Integer, Integer> prediction = new Prediction<>(0, Integer::sum);
    private int sent;
    private int corrections;

    @Test
    void ownInputShowsAtOnceAndNoCorrectionMovesItThroughADropOrACrash() {
        ShippedUser player = scene.shipped(1);
        ShippedUser far = scene.shipped(2);
        player.tracksInputs = true;
        player.route.oneWayMs = 40;
        far.route.oneWayMs = 100;
        player.onCount = taken -> {
            prediction.correct(player.client, taken);
            player.require(prediction.get() == sent, "a correction moved the prediction");
            corrections += taken < sent ? 1 : 0;
        };
        scene.start(player, far);
        player.every(20, () -> {
            sent += prediction.send(player.client, Messages.note(sent), 1) ? 1 : 0;
            assertThat(prediction.get()).isEqualTo(sent);
        });

        scene.time.pass(3_000);
        player.route.cut(true, true);
        scene.time.pass(3_000);
        scene.restart();
        scene.time.pass(6_000);

        assertThat(corrections).isGreaterThan(50);
        assertThat(scene.seat(1).handled).hasSizeGreaterThan(500).isSorted().doesNotHaveDuplicates();
        double aheadMs = 30
                * (player.client.estimateInputTick().orElseThrow()
                        - player.client.estimateServerTick().orElseThrow());
        assertThat(aheadMs)
                .as("half the round trip, the hold, and up to a tick")
                .isBetween(155.0, 195.0);
    }
}
