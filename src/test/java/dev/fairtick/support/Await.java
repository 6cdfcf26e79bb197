package dev.fairtick.support;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for another thread to get somewhere. The limit only ends a test that has already failed. */
public final class Await {
    public static final int LIMIT_SECONDS = 30;

    private Await() {}

    public static void until(String what, BooleanSupplier condition) {
        long deadlineNs = System.nanoTime() + TimeUnit.SECONDS.toNanos(LIMIT_SECONDS);
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - deadlineNs > 0) {
                throw new AssertionError("Never saw " + what);
            }
            LockSupport.parkNanos(1_000_000);
        }
    }
}
