package dev.fairtick.internal.net;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.util.Limit;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import org.slf4j.event.Level;

/** Takes new sockets, as far as the limits and the file descriptors go. */
final class Acceptor {
    private static final int ACCEPTS_PER_CYCLE = 64;
    /** This many sockets past an address's limit are told why they are closed; any more cost no handshake. */
    private static final int TOLD_OVER_ADDRESS_LIMIT = 4;

    private final Shared shared;
    private final ServerSocketChannel listener;
    private final SelectionKey key;

    Acceptor(Shared shared, ServerSocketChannel listener) throws IOException {
        this.shared = shared;
        this.listener = listener;
        key = listener.register(shared.selector, SelectionKey.OP_ACCEPT);
    }

    void acceptSome() {
        for (int i = 0; i < ACCEPTS_PER_CYCLE; i++) {
            SocketChannel channel;
            try {
                channel = listener.accept();
            } catch (IOException e) {
                backOff(e);
                return;
            }
            if (channel == null) {
                return;
            }
            shared.stats.count(Count.CONNECTIONS_ACCEPTED);
            if (!admit(channel)) {
                closeQuietly(channel);
            }
        }
    }

    /** Undoes a back-off. */
    void resume() {
        if (key.isValid()) {
            key.interestOps(SelectionKey.OP_ACCEPT);
        }
    }

    static void closeQuietly(AutoCloseable resource) {
        try {
            resource.close();
        } catch (Exception ignored) {
            // Nothing is left to do with it.
        }
    }

    private boolean admit(SocketChannel channel) {
        try {
            InetAddress address = ((InetSocketAddress) channel.getRemoteAddress()).getAddress();
            int over = shared.connections.from(address) - shared.bounds.get(Limit.CONNECTIONS_PER_ADDRESS);
            if (over >= TOLD_OVER_ADDRESS_LIMIT) {
                return refuse(RejectReason.TOO_MANY_CONNECTIONS, address);
            }
            if (!shared.connections.makeRoom()) {
                return refuse(RejectReason.SERVER_FULL, address);
            }
            Connection connection = new Connection(shared, channel, address);
            connection.overAddressLimit = over >= 0;
            shared.connections.add(connection);
            return true;
        } catch (IOException resetAlready) {
            return false;
        }
    }

    private boolean refuse(RejectReason reason, InetAddress address) {
        shared.stats.count(reason);
        shared.log.line(
                Level.INFO,
                reason,
                shared.nowNs,
                () -> "Rejected address=" + address.getHostAddress() + " reason=" + reason + " before TLS",
                null);
        return false;
    }

    /** The socket stays acceptable, so without a free descriptor or a pause the selector would spin. */
    private void backOff(IOException cause) {
        shared.stats.count(Count.ACCEPT_FAILURES);
        shared.log.line(
                Level.WARN,
                Acceptor.class,
                shared.nowNs,
                () -> "Cannot accept connections: " + cause.getMessage(),
                null);
        if (!shared.connections.evictOne()) {
            key.interestOps(0);
        }
    }
}
