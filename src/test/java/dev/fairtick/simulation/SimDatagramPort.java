package dev.fairtick.simulation;

import dev.fairtick.internal.platform.DatagramPort;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;

/** A simulated UDP socket. A client's has a route, on which datagrams are lost, doubled and reordered. */
final class SimDatagramPort implements DatagramPort {
    private static final int MOST_QUEUED = 4_000;

    private record Datagram(byte[] bytes, InetSocketAddress from) {}

    final Runnable onReadable;

    /** All that a server's socket has sent to addresses at which no client is. */
    int strayBytes;

    /** As a platform might that forbids UDP. */
    boolean throwsOnSend;

    private final SimTime time;
    private final SimPoller poller;
    private final Route route;
    private final SimPoller.Network network;
    private final ArrayDeque<Datagram> arrived = new ArrayDeque<>();
    private final Map<InetSocketAddress, SimDatagramPort> clients = new HashMap<>();
    private boolean reading = true;
    private boolean closed;

    SimDatagramPort(SimTime time, SimPoller poller, Route route, SimPoller.Network network, Runnable onReadable) {
        this.time = time;
        this.poller = poller;
        this.route = route;
        this.network = network;
        this.onReadable = onReadable;
    }

    boolean isReadable() {
        return reading && !closed && !arrived.isEmpty();
    }

    void arrive(byte[] bytes, InetSocketAddress from) {
        if (!closed && arrived.size() < MOST_QUEUED) {
            arrived.add(new Datagram(bytes, from));
            poller.wakeForTraffic();
        }
    }

    @Override
    public InetSocketAddress receive(ByteBuffer into) {
        Datagram next = arrived.poll();
        if (next == null) {
            return null;
        }
        into.put(next.bytes(), 0, Math.min(next.bytes().length, into.remaining()));
        return next.from();
    }

    @Override
    public void send(ByteBuffer datagram, InetSocketAddress to) {
        time.step(SimProcess.Step.SOCKET);
        if (throwsOnSend) {
            throw new SecurityException();
        }
        byte[] bytes = new byte[datagram.remaining()];
        datagram.get(bytes);
        SimDatagramPort client = route != null ? this : clients.get(to);
        if (closed) {
            return;
        } else if (route != null) {
            InetSocketAddress from = route.datagramAddress();
            route.carryDatagram(bytes, true, () -> {
                SimDatagramPort server = network.portAt(to);
                if (server != null) {
                    server.clients.put(from, this);
                    server.arrive(bytes, from);
                }
            });
        } else if (client != null && client.route.datagramAddress().equals(to)) {
            client.route.carryDatagram(
                    bytes, false, () -> client.arrive(bytes, new InetSocketAddress(SimServer.ADDRESS, 1)));
        } else {
            strayBytes += bytes.length;
        }
    }

    @Override
    public void setReading(boolean now) {
        reading = now;
    }

    @Override
    public void close() {
        closed = true;
    }
}
