package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.util.Check;
import java.util.Comparator;
import java.util.Objects;
import java.util.PriorityQueue;

/** One match's timers. Those due in the same tick fire in the order of their creation. */
final class Timers {
    private static final int MOST = 10_000;

    private final MatchPort match;
    private final PriorityQueue<Timer> pending = new PriorityQueue<>(
            1, Comparator.<Timer>comparingLong(timer -> timer.dueGameTick).thenComparingLong(timer -> timer.sequence));
    private long created;

    Timers(MatchPort match) {
        this.match = match;
    }

    Timer add(int ticks, boolean repeating, Runnable action) {
        match.requireHook("Setting a timer");
        Check.range("A timer's ticks", ticks, 1, Integer.MAX_VALUE);
        if (pending.size() >= MOST) {
            throw new IllegalStateException("A match can have " + MOST + " timers at once: cancel some");
        }
        Timer timer = new Timer(
                this,
                created++,
                (long) match.gameTick() + ticks,
                repeating ? ticks : 0,
                Objects.requireNonNull(action));
        pending.add(timer);
        return timer;
    }

    void cancel(Timer timer) {
        match.requireHook("Timer.cancel");
        pending.remove(timer);
    }

    void fireDue() {
        while (!pending.isEmpty() && pending.element().dueGameTick <= match.gameTick() && !match.isCompleted()) {
            Timer timer = pending.remove();
            if (timer.periodTicks > 0) {
                timer.dueGameTick += timer.periodTicks;
                pending.add(timer);
            }
            timer.action.run();
        }
    }
}
