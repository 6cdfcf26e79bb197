package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.util.Check;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.TreeMap;

/** One match's timers. Those due in the same tick fire in the order of their creation. */
final class Timers {
    private static final int MOST = 10_000;

    private final MatchPort match;
    private final Quota quota;
    /** Cancelled timers stay until they are due or too many, since taking one out costs a search. */
    private final PriorityQueue<Timer> queue = new PriorityQueue<>(
            1, Comparator.<Timer>comparingLong(timer -> timer.dueGameTick).thenComparingLong(timer -> timer.sequence));

    private int pending;
    private long created;
    private long createdInTickZero;

    Timers(MatchPort match, Quota quota) {
        this.match = match;
        this.quota = quota;
    }

    Timer add(int ticks, boolean repeating, Runnable action) {
        match.requireHook("Setting a timer");
        Check.range("A timer's ticks", ticks, 1, Integer.MAX_VALUE);
        Objects.requireNonNull(action);
        Quota.Account account = quota.take(pending, MOST, "timers at once: cancel some");
        Timer timer = new Timer(this, created++, account, (long) match.gameTick + ticks, repeating ? ticks : 0, action);
        queue.add(timer);
        pending++;
        createdInTickZero = match.tick == 0 ? created : createdInTickZero;
        return timer;
    }

    void cancel(Timer timer) {
        match.requireHook("Timer.cancel");
        stop(timer);
        if (queue.size() > 2 * pending + 16) {
            queue.removeIf(queued -> queued.stopped);
        }
    }

    /** Whether what leavers have left pending, with all that the players may add, could come near the limit. */
    boolean areCrowded() {
        return pending > Quota.RUNAWAY / 4;
    }

    long ticksUntilNext() {
        return queue.isEmpty() ? Long.MAX_VALUE : Math.max(0, queue.element().dueGameTick - match.gameTick);
    }

    void fireDue() {
        // The count spares most ticks a cache miss.
        while (pending > 0 && queue.element().dueGameTick <= match.gameTick && !match.isDecided()) {
            Timer timer = queue.remove();
            if (timer.stopped) {
                continue;
            }
            if (timer.periodTicks > 0) {
                timer.dueGameTick += timer.periodTicks;
                queue.add(timer);
            } else {
                stop(timer);
            }
            quota.run(timer.account, "a timer", Runnable::run, timer.action);
        }
    }

    /** An action cannot be stored, but playing tick 0 again makes those of tick 0 anew. */
    boolean areAllFromTickZero() {
        return queue.stream().allMatch(timer -> timer.stopped || timer.sequence < createdInTickZero);
    }

    /** In the order of their creation. */
    List<Runnable> pendingActions() {
        return queue.stream()
                .filter(timer -> !timer.stopped)
                .sorted(Comparator.comparingLong(timer -> timer.sequence))
                .map(timer -> timer.action)
                .toList();
    }

    void transfer(StateTransfer state) {
        Map<Long, Timer> known = new TreeMap<>();
        queue.stream().filter(timer -> !timer.stopped).forEach(timer -> known.put(timer.sequence, timer));
        long[] sequences =
                Arrays.copyOf(known.keySet().stream().mapToLong(Long::longValue).toArray(), state.pass(known.size()));
        state.passAll(sequences);
        queue.clear();
        for (long sequence : sequences) {
            Timer timer = Objects.requireNonNull(known.remove(sequence), "tick 0 has set other timers than before");
            timer.dueGameTick = state.pass(timer.dueGameTick);
            queue.add(timer);
        }
        known.values().forEach(this::stop);
        created = state.pass(created);
    }

    private void stop(Timer timer) {
        if (!timer.stopped) {
            timer.stopped = true;
            if (--pending == 0) {
                queue.clear();
            }
            quota.release(timer.account);
        }
    }
}
