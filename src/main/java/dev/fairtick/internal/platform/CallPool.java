package dev.fairtick.internal.platform;

import dev.fairtick.internal.util.Futures;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Makes timed calls into the studio's code, which may hang, so many at a time. A call that is late is interrupted and gives
 * up its place, even if its thread stays stuck, so that an outage ends when its cause does. For any thread.
 */
public final class CallPool {
    /** The failure of a call whose time is up. */
    public static final class Late extends TimeoutException {
        private static final long serialVersionUID = 1;

        private Late() {
            super("The call did not return");
        }
    }

    /** Hears once how a call ended, on any thread. The value is null if it failed, or if that is what it gave. */
    public interface Outcome<T> {
        void accept(@Nullable T value, @Nullable Throwable failure);
    }
    /** From this many stuck threads on, one call at a time tries whether the outage is over. */
    static final int STUCK_TO_PROBE = 256;

    static final int MOST_STUCK = 1_024;

    private final Executor threads;
    private final int concurrent;
    private final int mostQueued;
    private final Set<Call<?>> queued = new LinkedHashSet<>();

    /** Those with no outcome yet, oldest first. */
    private final Set<Call<?>> open = new LinkedHashSet<>();

    private int active;
    private int stuck;
    private boolean lastCallHung;

    /** The executor must have a thread for each task. */
    public CallPool(Executor threads, int concurrent, int mostQueued) {
        this.threads = threads;
        this.concurrent = concurrent;
        this.mostQueued = mostQueued;
    }

    /**
     * No deadline may be sooner than that of an earlier call which is still open.
     *
     * @throws RejectedExecutionException if too many calls wait
     */
    public synchronized <T> void start(
            Callable<? extends CompletionStage<T>> task, long deadlineNs, Outcome<T> outcome) {
        if (queued.size() >= mostQueued) {
            throw new RejectedExecutionException(mostQueued + " calls already wait");
        }
        Call<T> call = new Call<>(task, deadlineNs, outcome);
        queued.add(call);
        open.add(call);
        startQueued();
    }

    /** Fails the calls whose time is up. */
    public void expire(long nowNs) {
        List<Call<?>> late;
        synchronized (this) {
            if (open.isEmpty() || nowNs - open.iterator().next().deadlineNs < 0) {
                return;
            }
            late = open.stream().takeWhile(call -> nowNs - call.deadlineNs >= 0).toList();
            late.forEach(Call::abandon);
            // Only now, or each place that comes free would go to a call that is late already, and cost a thread.
            startQueued();
        }
        late.forEach(call -> call.outcome.accept(null, new Late()));
    }

    /** Whether so many threads are stuck that no call can be made. */
    public synchronized boolean isExhausted() {
        return stuck >= MOST_STUCK;
    }

    private void startQueued() {
        int places = isExhausted() ? 0 : stuck >= STUCK_TO_PROBE && lastCallHung ? 1 : concurrent;
        while (active < places && !queued.isEmpty()) {
            Call<?> call = queued.iterator().next();
            try {
                threads.execute(call::run);
            } catch (RejectedExecutionException | OutOfMemoryError noThread) {
                // The call waits for one that returns, or until it is abandoned.
                return;
            }
            queued.remove(call);
            call.hasPlace = true;
            active++;
        }
    }

    private final class Call<T> {
        private final Callable<? extends CompletionStage<T>> task;
        private final long deadlineNs;
        private final Outcome<T> outcome;
        private @Nullable Thread thread;
        private boolean hasPlace;
        private boolean abandoned;

        Call(Callable<? extends CompletionStage<T>> task, long deadlineNs, Outcome<T> outcome) {
            this.task = task;
            this.deadlineNs = deadlineNs;
            this.outcome = outcome;
        }

        private void abandon() {
            queued.remove(this);
            open.remove(this);
            if (hasPlace) {
                hasPlace = false;
                abandoned = true;
                lastCallHung = true;
                active--;
                stuck++;
                if (thread != null) {
                    thread.interrupt();
                }
            }
        }

        private void settle(@Nullable T value, @Nullable Throwable failure) {
            synchronized (CallPool.this) {
                if (!open.remove(this)) {
                    return;
                }
            }
            outcome.accept(value, failure == null ? null : Futures.causeOf(failure));
        }

        private void run() {
            try {
                if (begin()) {
                    task.call().whenComplete(this::settle);
                }
            } catch (Throwable failure) {
                settle(null, failure);
            } finally {
                end();
            }
        }

        private boolean begin() {
            synchronized (CallPool.this) {
                thread = Thread.currentThread();
                return !abandoned;
            }
        }

        private void end() {
            synchronized (CallPool.this) {
                thread = null;
                hasPlace = false;
                if (abandoned) {
                    stuck--;
                    // The interrupt was for this call, not for the thread's next.
                    Thread.interrupted();
                } else {
                    active--;
                    lastCallHung = false;
                }
                startQueued();
            }
        }
    }
}
