package dev.fairtick.internal.roster;

import dev.fairtick.internal.spi.Settings;

/**
 * Paces one seat's steps. Each tick earns one, and what a stall has left unused can be made up, though never faster
 * than at twice the pace. So nobody is ever ahead of a player who has stepped in every tick.
 */
final class StepPace {
    private static final int LONGEST_STALL_MS = 1_000;
    private static final int MOST_PER_TICK = 2;

    /** Steps that come this much early wait for their ticks. */
    private static final int JITTER_MS = 200;

    /** What becomes of the oldest step. */
    enum Fate {
        TAKEN,
        STALE,
        WAITS
    }

    private final long mostEarned;
    private final long mostEarly;
    private long earned;
    private int lastTick = -1;
    private int taken;
    private boolean isPaused;

    /** For how many ticks in a row a step has had to wait until it was earned. */
    private int earlyTicks;

    private boolean wasEarly;

    /** Whether this tick drops all that are not earned. A queue that never empties would delay its player for good. */
    private boolean trims;

    StepPace(Settings settings) {
        mostEarned = settings.ticksIn(LONGEST_STALL_MS) + 1;
        mostEarly = settings.ticksIn(JITTER_MS) + 1;
    }

    void beginTick(int tick, boolean paused) {
        earned = Math.min(mostEarned, earned + (paused ? 0 : lastTick < 0 ? 1 : tick - lastTick));
        lastTick = tick;
        isPaused = paused;
        taken = 0;
        earlyTicks = wasEarly ? earlyTicks + 1 : 0;
        wasEarly = false;
        trims = earlyTicks >= mostEarned;
    }

    /** None waits to be earned in a pause, which earns nothing, since the message that ends the pause may be behind it. */
    Fate next(int waiting) {
        trims |= waiting > earned + mostEarly;
        if ((trims && waiting > earned) || (isPaused && earned == 0)) {
            return Fate.STALE;
        } else if (earned == 0 || taken == MOST_PER_TICK) {
            wasEarly = earned == 0;
            return Fate.WAITS;
        }
        earned--;
        taken++;
        return Fate.TAKEN;
    }
}
