package dev.fairtick.testing;

import java.util.Comparator;
import java.util.PriorityQueue;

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

    /** Runs the next action that is due by then, and returns false if there is none. */
    boolean runNext(long untilNs) {
        if (queue.isEmpty() || queue.element().atNs() > untilNs) {
            return false;
        }
        Due due = queue.remove();
        nowNs = Math.max(nowNs, due.atNs());
        due.action().run();
        return true;
    }
}
