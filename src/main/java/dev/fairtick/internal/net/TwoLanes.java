package dev.fairtick.internal.net;

import java.util.LinkedHashSet;
import java.util.Set;

/**
 * A queue with a fast lane. The other lane still gets every fourth turn: the fast one is entered on an unproved claim,
 * and could otherwise shut it out for good.
 */
final class TwoLanes<T> {
    private static final int FAST_IN_A_ROW = 3;

    private final Set<T> fast = new LinkedHashSet<>();
    private final Set<T> slow = new LinkedHashSet<>();
    private int fastInARow;

    void add(T item, boolean isFast) {
        lane(isFast).add(item);
    }

    void remove(T item) {
        fast.remove(item);
        slow.remove(item);
    }

    int size() {
        return fast.size() + slow.size();
    }

    int size(boolean isFast) {
        return lane(isFast).size();
    }

    /** There must be an item to take. */
    T take(boolean onlyFast) {
        boolean isFast = onlyFast || slow.isEmpty() || (!fast.isEmpty() && fastInARow < FAST_IN_A_ROW);
        fastInARow = isFast && !slow.isEmpty() ? Math.min(fastInARow + 1, FAST_IN_A_ROW) : 0;
        T item = lane(isFast).iterator().next();
        lane(isFast).remove(item);
        return item;
    }

    private Set<T> lane(boolean isFast) {
        return isFast ? fast : slow;
    }
}
