package dev.fairtick.internal.login;

import dev.fairtick.internal.util.Subscriber;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** Where players are, or were a moment ago. Before TLS, that is the only sign that a socket may be a reconnect. */
final class PlayerAddresses {
    private static final long REMEMBERED_NS = 60_000_000_000L;
    private static final int MOST_REMEMBERED = 10_000;

    private final Map<Subscriber, Integer> seated = new HashMap<>();
    /** Oldest first, and the oldest goes when it is full. */
    private final Map<Subscriber, Long> droppedAtNs = new LinkedHashMap<>();

    void seated(InetAddress address) {
        seated.merge(Subscriber.at(address), 1, Integer::sum);
    }

    void unseated(InetAddress address, boolean dropped, long nowNs) {
        seated.computeIfPresent(Subscriber.at(address), (key, count) -> count == 1 ? null : count - 1);
        if (dropped) {
            droppedAtNs.remove(Subscriber.at(address));
            droppedAtNs.put(Subscriber.at(address), nowNs);
        }
        Iterator<Long> oldestFirst = droppedAtNs.values().iterator();
        while (oldestFirst.hasNext()
                && (nowNs - oldestFirst.next() > REMEMBERED_NS || droppedAtNs.size() > MOST_REMEMBERED)) {
            oldestFirst.remove();
        }
    }

    boolean includes(InetAddress address, long nowNs) {
        Long dropped = droppedAtNs.get(Subscriber.at(address));
        return seated.containsKey(Subscriber.at(address)) || (dropped != null && nowNs - dropped <= REMEMBERED_NS);
    }
}
