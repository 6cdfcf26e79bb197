package dev.fairtick.internal.connection;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.platform.Poller;
import dev.fairtick.internal.transport.Scratch;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Takes new sockets, as far as the limits and the file descriptors go. */
public final class Acceptor {
    private static final int ACCEPTS_PER_CYCLE = 64;
    private static final int PORTS_TRIED = 10;

    private final ConnectionServices shared;
    private final Poller.Listener listener;
    private @Nullable DatagramServer datagrams;
    private long sockets;

    /** With secrets for their keys, it opens the same port for datagrams too. */
    public Acceptor(
            Poller poller,
            InetSocketAddress address,
            @Nullable LongSupplier secrets,
            Transports transports,
            Connections connections,
            ClientAddresses addresses,
            ConnectionListener logins,
            Bounds bounds,
            LoopClock clock,
            Stats stats,
            LoopLog log)
            throws IOException {
        listener = listen(poller, address, secrets, transports.scratch, stats);
        shared = new ConnectionServices(
                connections,
                addresses,
                logins,
                transports,
                new Deltas.Encoder(transports.states, stats),
                datagrams,
                bounds,
                clock,
                stats,
                new ConnectionLog(stats, log));
    }

    public InetSocketAddress address() {
        return listener.address();
    }

    public ReadBatch reads() {
        return shared.transports().reads();
    }

    /** Undoes each back-off. */
    public void sweep() {
        if (datagrams != null) {
            datagrams.sweep();
        }
        listener.setAccepting(true);
    }

    /** Frees the port. For any thread. */
    public void close() {
        listener.close();
    }

    /** Once no connection needs it. For any thread. */
    public void closeDatagrams() {
        if (datagrams != null) {
            datagrams.close();
        }
    }

    private Poller.Listener listen(
            Poller poller, InetSocketAddress address, @Nullable LongSupplier secrets, Scratch scratch, Stats stats)
            throws IOException {
        for (int tries = 1; ; tries++) {
            Poller.Listener bound = poller.listen(address, this::acceptSome);
            try {
                if (secrets != null) {
                    datagrams = new DatagramServer(
                            poller,
                            bound.address(),
                            scratch,
                            secrets,
                            stats,
                            () -> shared.log().unheardDatagrams());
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
                shared.log().acceptFailed(e);
                // The socket stays acceptable, so without a free descriptor or a pause the loop would spin.
                listener.setAccepting(evictOldest());
                return;
            }
            if (channel == null) {
                return;
            }
            shared.stats().count(Count.CONNECTIONS_ACCEPTED);
            if (!admit(channel)) {
                channel.close();
            }
        }
    }

    private boolean admit(Channel channel) {
        try {
            InetAddress address = channel.remoteAddress();
            boolean direct = !shared.addresses().isProxy(address);
            if (direct && !shared.addresses().makeRoom(address)) {
                shared.log().refusedBeforeTls(address, RejectReason.TOO_MANY_CONNECTIONS);
                return false;
            }
            if (shared.list().pending() >= shared.bounds().get(Limit.PENDING_CONNECTIONS)) {
                evictOldest();
            }
            Connection connection = new Connection(shared, channel, address, ++sockets);
            shared.list().add(connection);
            if (direct) {
                shared.addresses().add(connection);
            }
            return true;
        } catch (IOException resetAlready) {
            return false;
        }
    }

    private boolean evictOldest() {
        shared.listener().onCrowded();
        return shared.list().evictOldest();
    }
}
