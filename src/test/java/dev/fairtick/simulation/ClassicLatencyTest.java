package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ClassicLatencyTest {
    @Test
    void aClassicClientIsEqualisedByItsHandshake() {
        Scene scene = Scene.of(rules -> rules.equalize(Duration.ofMillis(150)), Limits.builder(), true);
        SimUser classic = scene.plain(1);
        SimUser near = scene.shipped(2);
        classic.route.oneWayMs = 60;
        scene.start(classic, near);
        scene.time.pass(10_000);

        assertThat(scene.server.core.matches.player("m", 1).inputDelayNs()).isZero();
        assertThat(scene.server.core.matches.player("m", 2).inputDelayNs() / 1e6)
                .isBetween(98.0, 102.0);
    }
}
