package dev.fairtick.internal.login;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * A queue with a fast lane. The other lane still gets every fourth turn: the fast one is entered on an unproved claim,
 * and could otherwise shut it out for good. Within a lane the sources take turns, so a flood delays mostly itself.
 */
final class TwoLanes<T> {
    private static final int FAST_IN_A_ROW = 3;

    private record Place(boolean isFast, Object source) {}

    /** In the order of arrival. */
    private final Map<T, Place> places = new LinkedHashMap<>();

    private final Map<Object, Set<T>> fast = new LinkedHashMap<>();
    private final Map<Object, Set<T>> slow = new LinkedHashMap<>();
    private int fastSize;
    private int fastInARow;

    void add(T item, boolean isFast, Object source) {
        places.put(item, new Place(isFast, source));
        lane(isFast).computeIfAbsent(source, key -> new LinkedHashSet<>()).add(item);
        fastSize += isFast ? 1 : 0;
    }

    void remove(T item) {
        Place place = places.remove(item);
        if (place != null) {
            lane(place.isFast())
                    .computeIfPresent(
                            place.source(), (source, items) -> items.remove(item) && items.isEmpty() ? null : items);
            fastSize -= place.isFast() ? 1 : 0;
        }
    }

    int size() {
        return places.size();
    }

    int size(boolean isFast) {
        return isFast ? fastSize : places.size() - fastSize;
    }

    /** The item that has waited longest. There must be one. */
    T oldest() {
        return places.keySet().iterator().next();
    }

    /** There must be an item to take. */
    T take(boolean onlyFast) {
        boolean isFast = onlyFast || slow.isEmpty() || (!fast.isEmpty() && fastInARow < FAST_IN_A_ROW);
        fastInARow = isFast && !slow.isEmpty() ? Math.min(fastInARow + 1, FAST_IN_A_ROW) : 0;
        Map<Object, Set<T>> lane = lane(isFast);
        Object source = lane.keySet().iterator().next();
        Set<T> items = Objects.requireNonNull(lane.remove(source));
        lane.put(source, items);
        T item = items.iterator().next();
        remove(item);
        return item;
    }

    private Map<Object, Set<T>> lane(boolean isFast) {
        return isFast ? fast : slow;
    }
}
