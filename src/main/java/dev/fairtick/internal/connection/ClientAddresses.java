package dev.fairtick.internal.connection;

import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.proxy.Proxies;
import dev.fairtick.internal.proxy.ProxyHeaderFilter;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.transport.Socket;
import dev.fairtick.internal.util.Subscriber;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where each connection is from, and the limit for one address. A proxy's counts once it has named its client. */
public final class ClientAddresses {
    /** This many sockets past an address's limit get as far as Connect; any more cost no handshake. */
    private static final int HEARD_OVER_LIMIT = 4;
    /** A socket that has not logged in after this long may give way to another from its address. */
    private static final long STALLED_NS = 2_000_000_000;

    private final Connections connections;
    private final int mostPerAddress;
    private final LoopClock clock;
    private final Proxies proxies;
    private final Map<Subscriber, Set<Connection>> byAddress = new HashMap<>();

    public ClientAddresses(Connections connections, Proxies proxies, int mostPerAddress, LoopClock clock) {
        this.connections = connections;
        this.mostPerAddress = mostPerAddress;
        this.clock = clock;
        this.proxies = proxies;
    }

    boolean isProxy(InetAddress address) {
        return proxies.sendsHeader(address) || proxies.forwards(address);
    }

    /** Null unless the new connection must begin with a PROXY header. */
    Socket.@Nullable Filter proxyHeaderFilter(Connection connection) {
        return proxies.sendsHeader(connection.address)
                ? new ProxyHeaderFilter(client -> onProxyHeader(connection, client))::strip
                : null;
    }

    void onForwardedFor(Connection connection, String header) {
        InetAddress client = proxies.forwards(connection.address) ? proxies.clientOf(header) : null;
        if (client != null) {
            countAs(connection, client);
        }
    }

    /** Returns whether the address may have one more socket. */
    boolean makeRoom(InetAddress address) {
        return from(address).size() - mostPerAddress < HEARD_OVER_LIMIT || evictStalled(address);
    }

    void add(Connection connection) {
        byAddress
                .computeIfAbsent(Subscriber.at(connection.address), key -> new LinkedHashSet<>(2))
                .add(connection);
    }

    void remove(Connection connection) {
        Set<Connection> same = byAddress.get(Subscriber.at(connection.address));
        if (same != null && same.remove(connection) && same.isEmpty()) {
            byAddress.remove(Subscriber.at(connection.address));
        }
    }

    /** Whether the connection's address had its limit of others before it, that are still open. */
    public boolean isOverLimit(Connection connection) {
        Set<Connection> same = from(connection.address);
        return same.size() > mostPerAddress
                && same.contains(connection)
                && same.stream().takeWhile(other -> other != connection).count() >= mostPerAddress;
    }

    private void onProxyHeader(Connection connection, InetAddress client) {
        if (proxies.forwards(client)) {
            // Another proxy, whose X-Forwarded-For is still to come.
            connection.address = client;
        } else {
            countAs(connection, client);
        }
    }

    private void countAs(Connection connection, InetAddress client) {
        connection.address = client;
        if (!makeRoom(client)) {
            throw Refusals.tooManyFromAddress();
        }
        add(connection);
    }

    /** A player's own abandoned attempts must not keep their next one out. */
    private boolean evictStalled(InetAddress address) {
        for (Connection connection : from(address)) {
            ConnectionState state = connection.state();
            if (state == ConnectionState.CLOSING
                    || (!state.isLoggedIn() && clock.nowNs() - connection.stateSinceNs() >= STALLED_NS)) {
                return connections.evict(connection);
            }
        }
        return false;
    }

    private Set<Connection> from(InetAddress address) {
        return byAddress.getOrDefault(Subscriber.at(address), Set.of());
    }
}
