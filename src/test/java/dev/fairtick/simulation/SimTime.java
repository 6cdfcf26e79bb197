package dev.fairtick.simulation;

import dev.fairtick.internal.platform.Clock;
import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;

/** The true time, and all that is due on it. Times are in milliseconds from the start. */
final class SimTime implements Clock {
    static final long MS = 1_000_000;
    /** Near the wrap-around, which nanoTime is allowed to be. */
    private static final long ORIGIN_NS = Long.MAX_VALUE - 1_500 * MS;

    private static final long ORIGIN_MILLIS = 1_800_000_000_000L;

    private record Due(long atNs, long order, Runnable action) implements Comparable<Due> {
        @Override
        public int compareTo(Due other) {
            return atNs != other.atNs ? Long.compare(atNs, other.atNs) : Long.compare(order, other.order);
        }
    }

    /** The process whose task this is, if any. */
    SimProcess running;

    private final PriorityQueue<Due> agenda = new PriorityQueue<>();
    private long elapsedNs;
    private long scheduled;

    @Override
    public long nanoTime() {
        return ORIGIN_NS + elapsedNs;
    }

    @Override
    public long epochMillis() {
        return ORIGIN_MILLIS + nowMs();
    }

    long nowMs() {
        return elapsedNs / MS;
    }

    long elapsedNs() {
        return elapsedNs;
    }

    /** A fingerprint of the run so far. */
    long scheduled() {
        return scheduled;
    }

    void step(SimProcess.Step step) {
        if (running != null) {
            running.step(step);
        }
    }

    void after(long delayMs, Runnable action) {
        atNs(elapsedNs + delayMs * MS, action);
    }

    void atNs(long whenNs, Runnable action) {
        agenda.add(new Due(Math.max(whenNs, elapsedNs), scheduled++, action));
    }

    void pass(long millis) {
        long endNs = elapsedNs + millis * MS;
        while (!agenda.isEmpty() && agenda.element().atNs() <= endNs) {
            Due due = agenda.remove();
            elapsedNs = due.atNs();
            due.action().run();
        }
        elapsedNs = endNs;
    }

    /** Returns whether the condition came true in time. */
    boolean passUntil(BooleanSupplier condition, long mostMs) {
        for (long endMs = nowMs() + mostMs; !condition.getAsBoolean() && nowMs() < endMs; ) {
            pass(100);
        }
        return condition.getAsBoolean();
    }
}
