package dev.fairtick.simulation;

import dev.fairtick.internal.platform.Workers;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.ToLongFunction;

/** A process, all of whose threads can be stopped for a while or for good. */
final class SimProcess implements Workers {
    /** The points in the midst of a task at which a fault can strike. */
    enum Step {
        STORE,
        SOCKET,
        GAME,
        HOST
    }

    /** How long the next task of the named threads takes. One that hangs takes a very long time. */
    ToLongFunction<String> taskMs = name -> 0;

    final SimClock clock;

    private final SimTime time;
    private final Map<String, long[]> freeAtNsByPool = new HashMap<>();
    private long stalledUntilNs;
    /** With its machine, so that nobody has seen its connections end. */
    boolean hasVanished;

    private boolean dead;
    private Step armedStep;
    private int stepsToGo;
    private Runnable fault;

    SimProcess(SimTime time, SimClock clock) {
        this.time = time;
        this.clock = clock;
    }

    void stall(long millis) {
        stalledUntilNs = Math.max(stalledUntilNs, time.elapsedNs() + millis * SimTime.MS);
    }

    /** The fault strikes when so many more steps of this kind have passed. */
    void arm(Step step, int steps, Runnable newFault) {
        armedStep = step;
        stepsToGo = steps;
        fault = newFault;
    }

    boolean strikesAtNext(Step step) {
        return step == armedStep && stepsToGo == 0;
    }

    /** A task that is killed here runs to its end, but nothing that it touches takes notice. */
    void step(Step step) {
        if (step == armedStep && !dead && stepsToGo-- == 0) {
            armedStep = null;
            fault.run();
        }
    }

    boolean isStalled() {
        return time.elapsedNs() < stalledUntilNs;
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
                time.running = this;
                task.run();
                time.running = null;
            }
        });
    }

    /** How long the pools whose names begin so need for the tasks that they have. */
    long backlogMs(String prefix) {
        long freeAtNs = freeAtNsByPool.entrySet().stream()
                .filter(pool -> pool.getKey().startsWith(prefix))
                .flatMapToLong(pool -> Arrays.stream(pool.getValue()))
                .reduce(time.elapsedNs(), Math::max);
        return (freeAtNs - time.elapsedNs()) / SimTime.MS;
    }

    @Override
    public Executor pool(String name, int size, int queued) {
        long[] freeAtNs = new long[size];
        freeAtNsByPool.put(name, freeAtNs);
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
        return (task, delayMs) -> atNs(time.elapsedNs() + clock.trueNs(delayMs * SimTime.MS), task);
    }
}
