package dev.fairtick.internal.connection;

import static dev.fairtick.internal.connection.ConnectionState.CLOSED;
import static dev.fairtick.internal.connection.ConnectionState.FINISHED;
import static dev.fairtick.internal.connection.ConnectionState.SEATED;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.util.BufferOwner;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Lists every open connection. */
public final class Connections {
    private final int mostLoggedIn;
    private final Stats stats;
    private final List<Connection> all = new ArrayList<>();
    /** Those that are not logged in, the longest in its state first. */
    private final Set<Connection> pending = new LinkedHashSet<>();

    private long logins;
    private int seated;
    private int finished;
    private boolean isShortOfMemory;

    /** Of all connections so far. */
    public long readBytes;

    public Connections(int mostLoggedIn, Stats stats) {
        this.mostLoggedIn = mostLoggedIn;
        this.stats = stats;
    }

    public int seated() {
        return seated;
    }

    /** Why a newcomer would be refused now, if they would. */
    public @Nullable RejectedException refusalOfNewcomers() {
        if (all.size() - pending.size() >= mostLoggedIn) {
            return Refusals.full("has as many connections as maxConnections allows");
        }
        return isShortOfMemory ? Refusals.full("has nearly used up maxBufferedBytes") : null;
    }

    public void setShortOfMemory(boolean isShort) {
        isShortOfMemory = isShort;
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

    int pending() {
        return pending.size();
    }

    void add(Connection connection) {
        connection.index = all.size();
        all.add(connection);
        pending.add(connection);
        stats.set(Gauge.CONNECTIONS, all.size());
    }

    /** Closes the connection that has waited longest without logging in, and returns whether there was one. */
    boolean evictOldest() {

        return !pending.isEmpty() && evict(pending.iterator().next());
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
    }

    private void remove(Connection connection) {
        Connection last = all.remove(all.size() - 1);
        if (last != connection) {
            last.index = connection.index;
            all.set(last.index, last);
        }

        stats.set(Gauge.CONNECTIONS, all.size());
    }

    boolean evict(Connection connection) {
        stats.count(Count.CONNECTIONS_EVICTED);
        connection.close();
        return true;
    }
}
