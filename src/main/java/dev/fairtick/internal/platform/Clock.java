package dev.fairtick.internal.platform;

/** The time, for any thread. */
public interface Clock {
    Clock SYSTEM = System::nanoTime;

    /** For intervals only. It may wrap around. */
    long nanoTime();

    default long epochMillis() {
        return System.currentTimeMillis();
    }
}
