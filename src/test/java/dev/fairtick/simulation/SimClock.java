package dev.fairtick.simulation;

import dev.fairtick.internal.platform.Clock;
import java.util.random.RandomGenerator;

/** One machine's clock. It shows the true time until it is skewed. */
final class SimClock implements Clock {
    /** The most by which a wall clock is off before its first step. */
    static final int MOST_OFFSET_MS = 3_000;

    /** As far as NTP slews a clock. */
    private static final int MOST_DRIFT_PPM = 500;

    private static final long MILLION = 1_000_000;

    private final SimTime time;
    private long aheadNs;
    private long aheadMs;
    private int driftPpm;

    SimClock(SimTime time) {
        this.time = time;
    }

    void skew(RandomGenerator random) {
        driftPpm = random.nextInt(-MOST_DRIFT_PPM, MOST_DRIFT_PPM + 1);
        aheadMs = random.nextInt(-MOST_OFFSET_MS, MOST_OFFSET_MS);
        newOrigin(random);
    }

    /** Half of them lie shortly before the wrap-around or before zero, where a wrong comparison shows. */
    void newOrigin(RandomGenerator random) {
        long edgeNs = random.nextBoolean() ? Long.MAX_VALUE : 0;
        aheadNs +=
                (random.nextBoolean() ? random.nextLong() : edgeNs - random.nextLong(15_000 * SimTime.MS)) - nanoTime();
    }

    /** Sets the wall clock alone. */
    void step(long millis) {
        aheadMs += millis;
    }

    /** How long a wait by this clock really lasts. */
    long trueNs(long nanos) {
        return nanos - (long) Math.floor((double) nanos * driftPpm / (MILLION + driftPpm));
    }

    @Override
    public long nanoTime() {
        return time.nanoTime() + aheadNs + time.elapsedNs() * driftPpm / MILLION;
    }

    @Override
    public long epochMillis() {
        return time.epochMillis() + aheadMs + time.nowMs() * driftPpm / MILLION;
    }
}
