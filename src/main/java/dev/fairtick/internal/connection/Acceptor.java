package dev.fairtick.internal.connection;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.platform.Poller;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Takes new sockets, as far as the limits and the file descriptors go. */
public final class Acceptor {
    private static final int ACCEPTS_PER_CYCLE = 64;
    private static final int PORTS_TRIED = 10;

    private final Connections connections;
    private final Poller.Listener listener;

    /** With secrets for their keys, it opens the same port for datagrams too. */
    public Acceptor(Poller poller, InetSocketAddress address, Connections connections, @Nullable LongSupplier secrets)
            throws IOException {
        this.connections = connections;
        listener = listen(poller, address, secrets);
    }

    public InetSocketAddress address() {
        return listener.address();
    }

    /** Undoes a back-off. */
    public void resume() {
        listener.setAccepting(true);
    }

    /** Frees the port. For any thread. */
    public void close() {
        listener.close();
    }

    /** Once no connection needs it. For any thread. */
    public void closeDatagrams() {
        if (connections.datagrams != null) {
            connections.datagrams.close();
        }
    }

    private Poller.Listener listen(Poller poller, InetSocketAddress address, @Nullable LongSupplier secrets)
            throws IOException {
        for (int tries = 1; ; tries++) {
            Poller.Listener bound = poller.listen(address, this::acceptSome);
            try {
                if (secrets != null) {
                    connections.datagrams = new DatagramServer(
                            poller, bound.address(), connections.transports.scratch, secrets, connections.stats);
                }
                return bound;
            } catch (IOException taken) {
                bound.close();
                // A port that the system chose for TCP may be in use for UDP.
                if (address.getPort() != 0 || tries == PORTS_TRIED) {
                    throw taken;
                }
            }
        }
    }

    private void acceptSome() {
        for (int i = 0; i < ACCEPTS_PER_CYCLE; i++) {
            Channel channel;
            try {
                channel = listener.accept();
            } catch (IOException e) {
                connections.log.acceptFailed(e);
                // The socket stays acceptable, so without a free descriptor or a pause the loop would spin.
                listener.setAccepting(connections.evictOldest());
                return;
            }
            if (channel == null) {
                return;
            }
            connections.stats.count(Count.CONNECTIONS_ACCEPTED);
            if (!admit(channel)) {
                channel.close();
            }
        }
    }

    private boolean admit(Channel channel) {
        try {
            return connections.add(channel);
        } catch (IOException resetAlready) {
            return false;
        }
    }
}
