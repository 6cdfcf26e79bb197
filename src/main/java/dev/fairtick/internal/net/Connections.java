package dev.fairtick.internal.net;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.net.Connection.State;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Every open connection, and the limits on their number. */
final class Connections {
    private final Bounds bounds;
    private final Stats stats;
    private final List<Connection> all = new ArrayList<>();
    /** Those that are not logged in and for which the server is waiting, the longest wait first. */
    private final Set<Connection> evictable = new LinkedHashSet<>();

    private final Map<InetAddress, Integer> byAddress = new HashMap<>();
    private int loggedIn;
    private int seated;
    private int finished;

    Connections(Bounds bounds, Stats stats) {
        this.bounds = bounds;
        this.stats = stats;
    }

    static RejectedException tooManyFromAddress() {
        return new RejectedException(RejectReason.TOO_MANY_CONNECTIONS, "Too many connections from this address");
    }

    void add(Connection connection) {
        connection.index = all.size();
        all.add(connection);
        evictable.add(connection);
        byAddress.merge(connection.address, 1, Integer::sum);
        stats.set(Gauge.CONNECTIONS, all.size());
    }

    void changed(Connection connection, State from, State to) {
        loggedIn += (Connection.isLoggedIn(to) ? 1 : 0) - (Connection.isLoggedIn(from) ? 1 : 0);
        seated += (to == State.SEATED ? 1 : 0) - (from == State.SEATED ? 1 : 0);
        finished += (to == State.FINISHED ? 1 : 0) - (from == State.FINISHED ? 1 : 0);
        evictable.remove(connection);
        if (to == State.HANDSHAKING || to == State.AWAITING_CONNECT || to == State.CLOSING) {
            evictable.add(connection);
        } else if (to == State.CLOSED) {
            Connection last = all.remove(all.size() - 1);
            if (last != connection) {
                last.index = connection.index;
                all.set(last.index, last);
            }
            byAddress.computeIfPresent(connection.address, (address, count) -> count == 1 ? null : count - 1);
            stats.set(Gauge.CONNECTIONS, all.size());
        }
    }

    /** Makes room for a new socket at the cost of the one that has stalled longest. Returns whether there is room. */
    boolean makeRoom() {
        return all.size() - loggedIn < bounds.get(Limit.PENDING_CONNECTIONS) || evictOne();
    }

    boolean evictOne() {
        if (evictable.isEmpty()) {
            return false;
        }
        stats.count(Count.CONNECTIONS_EVICTED);
        evictable.iterator().next().close();
        return true;
    }

    int from(InetAddress address) {
        return byAddress.getOrDefault(address, 0);
    }

    int seated() {
        return seated;
    }

    boolean isFull() {
        return loggedIn >= bounds.get(Limit.CONNECTIONS);
    }

    boolean isEmpty() {
        return all.isEmpty();
    }

    /** Whether any client still has time to read its MatchOver. */
    boolean anyFinished() {
        return finished > 0;
    }

    void sweep(long nowNs) {
        // Backwards, because a connection that closes is replaced by the last.
        for (int i = all.size() - 1; i >= 0; i--) {
            all.get(i).sweep(nowNs);
        }
    }

    List<Connection> snapshot() {
        return List.copyOf(all);
    }
}
