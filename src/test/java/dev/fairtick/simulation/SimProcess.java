package dev.fairtick.simulation;

import dev.fairtick.internal.platform.Workers;
import java.util.Arrays;
import java.util.concurrent.Executor;
import java.util.function.ToLongFunction;

/** A process, all of whose threads can be stopped for a while or for good. */
final class SimProcess implements Workers {
    /** How long the next task of the named threads takes. One that hangs takes a very long time. */
    ToLongFunction<String> taskMs = name -> 0;

    private final SimTime time;
    private long stalledUntilNs;
    private boolean dead;

    SimProcess(SimTime time) {
        this.time = time;
    }

    void stall(long millis) {
        stalledUntilNs = Math.max(stalledUntilNs, time.elapsedNs() + millis * SimTime.MS);
    }

    void kill() {
        dead = true;
    }

    boolean isDead() {
        return dead;
    }

    void after(long delayMs, Runnable task) {
        atNs(time.elapsedNs() + delayMs * SimTime.MS, task);
    }

    void atNs(long whenNs, Runnable task) {
        time.atNs(whenNs, () -> {
            if (!dead && time.elapsedNs() < stalledUntilNs) {
                atNs(stalledUntilNs, task);
            } else if (!dead) {
                task.run();
            }
        });
    }

    @Override
    public Executor pool(String name, int size, int queued) {
        long[] freeAtNs = new long[size];
        return task -> {
            Arrays.sort(freeAtNs);
            freeAtNs[0] = Math.max(freeAtNs[0], time.elapsedNs()) + taskMs.applyAsLong(name) * SimTime.MS;
            atNs(freeAtNs[0], task);
        };
    }

    @Override
    public Executor onDemand(String name) {
        return task -> after(taskMs.applyAsLong(name), task);
    }

    @Override
    public Scheduler timer(String name) {
        return (task, delayMs) -> after(delayMs, task);
    }
}
