package dev.fairtick.internal.platform;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Runs calls into the studio's code, which may hang, so many at a time. A call that is abandoned is interrupted and
 * gives up its place, even if its thread stays stuck, so that an outage ends when its cause does. For any thread.
 */
public final class CallPool {
    /** From this many stuck threads on, one call at a time tries whether the outage is over. */
    static final int STUCK_TO_PROBE = 256;

    static final int MOST_STUCK = 1_024;

    private final Executor threads;
    private final int concurrent;
    private final int mostQueued;
    private final Set<Call> queued = new LinkedHashSet<>();
    private int active;
    private int stuck;
    private boolean lastCallHung;

    /** The executor must have a thread for each task. */
    public CallPool(Executor threads, int concurrent, int mostQueued) {
        this.threads = threads;
        this.concurrent = concurrent;
        this.mostQueued = mostQueued;
    }

    /** Throws {@link RejectedExecutionException} if too many calls wait. */
    public synchronized Call start(Runnable task) {
        if (queued.size() >= mostQueued) {
            throw new RejectedExecutionException(mostQueued + " calls already wait");
        }
        Call call = new Call(task);
        queued.add(call);
        startQueued();
        return call;
    }

    /** Whether so many threads are stuck that no call can be made. */
    public synchronized boolean isExhausted() {
        return stuck >= MOST_STUCK;
    }

    private void startQueued() {
        int places = isExhausted() ? 0 : stuck >= STUCK_TO_PROBE && lastCallHung ? 1 : concurrent;
        while (active < places && !queued.isEmpty()) {
            Call call = queued.iterator().next();
            try {
                threads.execute(call::run);
            } catch (RejectedExecutionException | OutOfMemoryError noThread) {
                // The call waits for one that returns, or until it is abandoned.
                return;
            }
            queued.remove(call);
            call.holdsPlace = true;
            active++;
        }
    }

    /** One call. */
    public final class Call {
        private final Runnable task;
        private @Nullable Thread thread;
        private boolean holdsPlace;
        private boolean abandoned;

        private Call(Runnable task) {
            this.task = task;
        }

        /** Does nothing to a call that has returned. */
        public void abandon() {
            synchronized (CallPool.this) {
                queued.remove(this);
                if (holdsPlace) {
                    holdsPlace = false;
                    abandoned = true;
                    lastCallHung = true;
                    active--;
                    stuck++;
                    if (thread != null) {
                        thread.interrupt();
                    }
                    startQueued();
                }
            }
        }

        private void run() {
            try {
                if (begin()) {
                    task.run();
                }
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
                holdsPlace = false;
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
