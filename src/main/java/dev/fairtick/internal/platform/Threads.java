package dev.fairtick.internal.platform;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Every helper thread of one server, so that all of them can be ended. Each starts when it is first needed. */
public final class Threads implements Workers {
    private static final long GRACE_NS = TimeUnit.SECONDS.toNanos(2);

    private final Map<ExecutorService, String> executors = new LinkedHashMap<>();
    private final Set<Thread> threads = ConcurrentHashMap.newKeySet();

    @Override
    public Executor pool(String name, int size, int queued) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                size, size, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(queued), factory(name));
        executors.put(pool, name);
        return pool;
    }

    @Override
    public boolean shareItsCore() {
        return Runtime.getRuntime().availableProcessors() == 1;
    }

    @Override
    public Executor onDemand(String name) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                0, Integer.MAX_VALUE, 10, TimeUnit.SECONDS, new SynchronousQueue<>(), factory(name));
        executors.put(pool, name);
        return pool;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Tasks catch their own failures.
    public Scheduler timer(String name) {
        ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, factory(name));
        timer.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
        executors.put(timer, name);
        return (task, delayMs) -> timer.schedule(task, delayMs, TimeUnit.MILLISECONDS);
    }

    public boolean includes(Thread thread) {
        return threads.contains(thread);
    }

    /** Lets queued work finish briefly, then interrupts. A callback that ignores that is left behind as a daemon. */
    public void close() {
        close(Set.of());
    }

    /** The threads of these names are interrupted at once, and not waited for. */
    public void close(Set<String> dispensable) {
        threads.removeIf(
                thread -> dispensable.stream().anyMatch(name -> thread.getName().equals("fairtick-" + name)));
        executors.forEach((executor, name) -> {
            if (dispensable.contains(name)) {
                executor.shutdownNow();
            } else {
                executor.shutdown();
            }
        });
        joinAll();
        executors.keySet().forEach(ExecutorService::shutdownNow);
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
