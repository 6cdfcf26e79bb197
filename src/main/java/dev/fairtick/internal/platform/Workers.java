package dev.fairtick.internal.platform;

import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;

/** The threads beside the loop. Each executor throws {@link RejectedExecutionException} once it is full or closed. */
public interface Workers {
    /** Runs tasks on one thread, each after its delay. */
    interface Scheduler {
        void schedule(Runnable task, long delayMs);
    }

    /** This many threads, with room for this many waiting tasks. */
    Executor pool(String name, int size, int queued);

    /** A thread for each task. The caller bounds their number. */
    Executor onDemand(String name);

    Scheduler timer(String name);

    /** Whether these threads take their time from the loop's. */
    default boolean shareItsCore() {
        return true;
    }
}
