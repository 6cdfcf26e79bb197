package dev.fairtick.internal.connection;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.DatagramPort;
import dev.fairtick.internal.platform.Poller;
import dev.fairtick.internal.transport.DatagramPath;
import dev.fairtick.internal.transport.Datagrams;
import dev.fairtick.internal.transport.PathFinder;
import dev.fairtick.internal.transport.Scratch;
import dev.fairtick.internal.transport.StreamFraming;
import dev.fairtick.internal.wire.Bytes;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The server's UDP port. It hands each datagram to the connection whose id it begins with. */
public final class DatagramServer {
    private static final int DATAGRAMS_PER_CYCLE = 1_024;

    /** After this much junk between two sweeps the socket rests, and clients fall back to TCP if that goes on. */
    private static final int JUNK_PER_SWEEP = 4_096;

    private static final int MOST_ADDRESSES = 64;

    private final Poller poller;
    private final InetSocketAddress bound;
    /** A socket on every address would answer from whichever the system likes, which a player's router then drops. */
    private final Map<InetAddress, DatagramPort> ports = new LinkedHashMap<>();

    private final Scratch scratch;
    private final LongSupplier secrets;
    private final Stats stats;
    private final Runnable onUnheard;

    /** An id is a place in this list and 32 random bits, so finding its connection allocates nothing. */
    private final List<@Nullable DatagramLink> links = new ArrayList<>();

    private final ArrayDeque<Integer> freePlaces = new ArrayDeque<>();
    private int junk;
    private boolean hasWarned;

    DatagramServer(
            Poller poller,
            InetSocketAddress address,
            Scratch scratch,
            LongSupplier secrets,
            Stats stats,
            Runnable onUnheard)
            throws IOException {
        this.scratch = scratch;
        this.secrets = secrets;
        this.stats = stats;
        this.onUnheard = onUnheard;
        this.poller = poller;
        bound = address;
        listenOn(address.getAddress());
    }

    /** The address is the one that the client has dialled. */
    DatagramLink open(DatagramLink.Receiver connection, StreamFraming tcp, InetAddress dialled) {
        DatagramPort port = portFor(dialled);
        Datagrams.Sender sender = (datagram, to) -> {
            stats.addOnLoop(Count.SENT_DATAGRAMS, 1);
            stats.addOnLoop(Count.SENT_BYTES, datagram.remaining());
            port.send(datagram, to);
        };
        if (freePlaces.isEmpty()) {
            freePlaces.add(links.size());
            links.add(null);
        }
        int place = freePlaces.remove();
        long id = (secrets.getAsLong() | 1) << Integer.SIZE | place;
        byte[] keys = new byte[Datagrams.KEY_BYTES];
        for (int at = 0; at < keys.length; at += Long.BYTES) {
            Bytes.putLong(keys, at, secrets.getAsLong());
        }
        PathFinder.OfServer finder =
                new PathFinder.OfServer(new Datagrams(id, keys, true, scratch, sender), secrets, connection.nowNs());
        DatagramLink link = new DatagramLink(id, keys, new DatagramPath(tcp, finder, connection), finder, connection);
        links.set(place, link);
        return link;
    }

    void release(DatagramLink link) {
        links.set((int) link.id(), null);
        freePlaces.add((int) link.id());
    }

    void sweep() {
        junk = 0;
        ports.values().forEach(port -> port.setReading(true));
        if (!hasWarned
                && links.stream().anyMatch(link -> link != null && link.finder().isUnheard())) {
            hasWarned = true;
            onUnheard.run();
        }
        stats.set(
                Gauge.DATAGRAM_CONNECTIONS,
                links.stream()
                        .filter(link -> link != null && link.path().usesDatagrams())
                        .count());
    }

    void close() {
        ports.values().forEach(DatagramPort::close);
    }

    private DatagramPort portFor(InetAddress dialled) {
        DatagramPort any = Objects.requireNonNull(ports.get(bound.getAddress()));
        try {
            if (bound.getAddress().isAnyLocalAddress()
                    && !dialled.isAnyLocalAddress()
                    && !ports.containsKey(dialled)
                    && ports.size() <= MOST_ADDRESSES) {
                listenOn(dialled);
            }
        } catch (IOException cannotShare) {
            // On a machine with one address, the other does as well.
        }
        return ports.getOrDefault(dialled, any);
    }

    private void listenOn(InetAddress address) throws IOException {
        ports.put(
                address,
                poller.openDatagrams(
                        new InetSocketAddress(address, bound.getPort()),
                        () -> receiveSome(Objects.requireNonNull(ports.get(address)))));
    }

    private void receiveSome(DatagramPort port) {
        for (int i = 0; i < DATAGRAMS_PER_CYCLE; i++) {
            ByteBuffer buffer = scratch.datagramIn.clear();
            InetSocketAddress from = port.receive(buffer);
            if (from == null) {
                return;
            }
            long id = Datagrams.idOf(buffer.array(), buffer.position());
            DatagramLink link = (int) id >= 0 && (int) id < links.size() ? links.get((int) id) : null;
            if (link == null || link.id() != id || !link.receiver().receive(buffer.array(), buffer.position(), from)) {
                stats.count(Count.JUNK_DATAGRAMS);
                if (++junk >= JUNK_PER_SWEEP) {
                    port.setReading(false);
                    return;
                }
            }
        }
    }
}
