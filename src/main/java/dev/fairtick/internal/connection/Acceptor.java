package dev.fairtick.internal.connection;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.platform.Poller;
import java.io.IOException;
import java.net.InetSocketAddress;

/** Takes new sockets, as far as the limits and the file descriptors go. */
public final class Acceptor {
    private static final int ACCEPTS_PER_CYCLE = 64;

    private final Connections connections;
    private final Poller.Listener listener;

    public Acceptor(Poller poller, InetSocketAddress address, Connections connections) throws IOException {
        this.connections = connections;
        listener = poller.listen(address, this::acceptSome);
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
