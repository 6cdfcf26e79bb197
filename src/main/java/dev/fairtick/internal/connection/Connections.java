package dev.fairtick.internal.connection;

import static dev.fairtick.internal.connection.ConnectionState.CLOSED;
import static dev.fairtick.internal.connection.ConnectionState.FINISHED;
import static dev.fairtick.internal.connection.ConnectionState.SEATED;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.util.Limit;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Every open connection, and the limits on their number. */
public final class Connections {
    final Bounds bounds;
    final Stats stats;
    final ConnectionLog log;
    final WriteBatch batch;
    final ClientAddresses addresses;
    /** Set once, before the first socket. */
    @SuppressWarnings("NullAway.Init")
    Admission admission;

    final Transports transports;
    final Deltas.Encoder deltas;

    /** Null unless the server has datagrams. */
    @Nullable
    DatagramServer datagrams;

    private final LoopClock clock;
    private final List<Connection> all = new ArrayList<>();
    /** Those that are not logged in, the longest in its state first. */
    private final Set<Connection> pending = new LinkedHashSet<>();

    private long sockets;
    private long logins;
    private int seated;
    private int finished;

    public Connections(
            Transports transports, Proxies proxies, Bounds bounds, LoopClock clock, Stats stats, LoopLog log) {
        this.transports = transports;
        this.bounds = bounds;
        this.clock = clock;
        this.stats = stats;
        this.log = new ConnectionLog(stats, log, clock);
        batch = transports.batch();
        deltas = new Deltas.Encoder(stats);
        addresses = new ClientAddresses(this, proxies);
    }

    public void admitThrough(Admission logins) {
        admission = logins;
    }

    public int seated() {
        return seated;
    }

    public boolean isFull() {
        return all.size() - pending.size() >= bounds.get(Limit.CONNECTIONS);
    }

    /** Whether the connection's address had its limit of others before it, that are still open. */
    public boolean isOverAddressLimit(Connection connection) {
        return addresses.isOverLimit(connection);
    }

    public boolean isEmpty() {
        return all.isEmpty();
    }

    public boolean anyPending() {
        return !pending.isEmpty();
    }

    /** Whether any client still has time to read its MatchOver. */
    public boolean anyFinished() {
        return finished > 0;
    }

    public void sweep(long nowNs) {
        if (datagrams != null) {
            datagrams.sweep();
        }
        // Backwards, because a connection that closes is replaced by the last.
        for (int i = all.size() - 1; i >= 0; i--) {
            all.get(i).sweep(nowNs);
        }
    }

    public void forEachBuffer(Consumer<BufferOwner> action) {
        for (int i = 0; i < all.size(); i++) {
            action.accept(all.get(i));
        }
    }

    public List<Connection> snapshot() {
        return List.copyOf(all);
    }

    /** Takes a new socket, and returns false if there is no room for it. */
    boolean add(Channel channel) throws IOException {
        InetAddress address = channel.remoteAddress();
        boolean direct = !addresses.isProxy(address);
        if (direct && !addresses.makeRoom(address)) {
            log.refusedBeforeTls(address, RejectReason.TOO_MANY_CONNECTIONS);
            return false;
        }
        if (pending.size() >= bounds.get(Limit.PENDING_CONNECTIONS)) {
            evictOldest();
        }
        Connection connection = new Connection(this, transports, channel, address, ++sockets);
        connection.index = all.size();
        all.add(connection);
        pending.add(connection);
        if (direct) {
            addresses.add(connection);
        }
        stats.set(Gauge.CONNECTIONS, all.size());
        return true;
    }

    /** Closes the connection that has waited longest without logging in, and returns whether there was one. */
    boolean evictOldest() {
        admission.onCrowded();
        return !pending.isEmpty() && evict(pending.iterator().next());
    }

    long nowNs() {
        return clock.nowNs();
    }

    long nextLoginNumber() {
        return ++logins;
    }

    void changed(Connection connection, ConnectionState from, ConnectionState to) {
        seated += (to == SEATED ? 1 : 0) - (from == SEATED ? 1 : 0);
        finished += (to == FINISHED ? 1 : 0) - (from == FINISHED ? 1 : 0);
        pending.remove(connection);
        if (to == CLOSED) {
            remove(connection);
        } else if (!to.isLoggedIn()) {
            pending.add(connection);
        }
        admission.onStateChange(connection, from, to);
    }

    private void remove(Connection connection) {
        Connection last = all.remove(all.size() - 1);
        if (last != connection) {
            last.index = connection.index;
            all.set(last.index, last);
        }
        addresses.remove(connection);
        stats.set(Gauge.CONNECTIONS, all.size());
    }

    boolean evict(Connection connection) {
        stats.count(Count.CONNECTIONS_EVICTED);
        connection.close();
        return true;
    }
}
