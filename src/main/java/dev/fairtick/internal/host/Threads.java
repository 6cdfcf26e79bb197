package dev.fairtick.internal.host;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Every helper thread of one server, so that all of them can be ended. Each starts when it is first needed. */
final class Threads {
    private static final long GRACE_NS = TimeUnit.SECONDS.toNanos(2);

    private final List<ExecutorService> executors = new ArrayList<>();
    private final Set<Thread> threads = ConcurrentHashMap.newKeySet();

    /** A pool that refuses work once this much is queued. */
    ExecutorService pool(String name, int size, int queued) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                size, size, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(queued), factory(name));
        executors.add(pool);
        return pool;
    }

    /** A pool in which no task waits for another: it starts threads as needed, and refuses work when it has this many. */
    ExecutorService onDemand(String name, int most) {
        ThreadPoolExecutor pool =
                new ThreadPoolExecutor(0, most, 10, TimeUnit.SECONDS, new SynchronousQueue<>(), factory(name));
        executors.add(pool);
        return pool;
    }

    ScheduledExecutorService timer(String name) {
        ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, factory(name));
        timer.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
        executors.add(timer);
        return timer;
    }

    boolean includes(Thread thread) {
        return threads.contains(thread);
    }

    /** Lets queued work finish briefly, then interrupts. A callback that ignores that is left behind as a daemon. */
    void close() {
        executors.forEach(ExecutorService::shutdown);
        joinAll();
        executors.forEach(ExecutorService::shutdownNow);
        joinAll();
    }

    private void joinAll() {
        long deadlineNs = System.nanoTime() + GRACE_NS;
        try {
            for (Thread thread : threads) {
                TimeUnit.NANOSECONDS.timedJoin(thread, deadlineNs - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private ThreadFactory factory(String name) {
        return task -> {
            Thread thread = new Thread(task, "fairtick-" + name);
            thread.setDaemon(true);
            // Pools replace threads that idled or threw.
            threads.removeIf(old -> old.getState() == Thread.State.TERMINATED);
            threads.add(thread);
            return thread;
        };
    }
}
