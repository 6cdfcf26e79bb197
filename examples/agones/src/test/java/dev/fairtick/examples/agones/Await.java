package dev.fairtick.examples.agones;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.BooleanSupplier;

/** Waits for another thread or process. The limit only ends a test that has already failed. */
final class Await {
    private Await() {}

    static void until(String what, BooleanSupplier condition) throws InterruptedException {
        for (int tries = 0; !condition.getAsBoolean(); tries++) {
            assertThat(tries).as("tries to see " + what).isLessThan(6_000);
            Thread.sleep(10);
        }
    }
}
