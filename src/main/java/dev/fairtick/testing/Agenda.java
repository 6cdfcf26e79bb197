package dev.fairtick.testing;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.LongSupplier;

/** What is to happen between a test match's ticks, and its clock. */
final class Agenda {
    private record Due(long atNs, long order, Runnable action) {}

    long nowNs;

    private final PriorityQueue<Due> queue =
            new PriorityQueue<>(Comparator.comparingLong(Due::atNs).thenComparingLong(Due::order));
    private long added;

    void at(long atNs, Runnable action) {
        queue.add(new Due(atNs, added++, action));
    }

    /** Runs the actions that are due by then, which each of them may change. */
    void runUntil(LongSupplier untilNs) {
        while (!queue.isEmpty() && queue.element().atNs() <= untilNs.getAsLong()) {
            Due due = queue.remove();
            nowNs = Math.max(nowNs, due.atNs());
            due.action().run();
        }
    }
}
