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
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The server's one UDP socket. It hands each datagram to the connection whose id it begins with. */
public final class DatagramServer implements Datagrams.Sender {
    private static final int DATAGRAMS_PER_CYCLE = 1_024;

    /** After this much junk between two sweeps the socket rests, and clients fall back to TCP if that goes on. */
    private static final int JUNK_PER_SWEEP = 4_096;

    private final DatagramPort port;
    private final Scratch scratch;
    private final LongSupplier secrets;
    private final Stats stats;

    /** An id is a place in this list and 32 random bits, so finding its connection allocates nothing. */
    private final List<@Nullable DatagramLink> links = new ArrayList<>();

    private final ArrayDeque<Integer> freePlaces = new ArrayDeque<>();
    private int junk;

    DatagramServer(Poller poller, InetSocketAddress address, Scratch scratch, LongSupplier secrets, Stats stats)
            throws IOException {
        this.scratch = scratch;
        this.secrets = secrets;
        this.stats = stats;
        port = poller.openDatagrams(address, this::receiveSome);
    }

    @Override
    public void send(ByteBuffer datagram, InetSocketAddress to) {
        stats.addOnLoop(Count.SENT_DATAGRAMS, 1);
        stats.addOnLoop(Count.SENT_BYTES, datagram.remaining());
        port.send(datagram, to);
    }

    DatagramLink open(DatagramLink.Receiver connection, StreamFraming tcp) {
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
        PathFinder finder =
                new PathFinder.OfServer(new Datagrams(id, keys, true, scratch, this), secrets, connection.nowNs());
        DatagramLink link = new DatagramLink(id, keys, new DatagramPath(tcp, finder, connection), connection);
        links.set(place, link);
        return link;
    }

    void release(DatagramLink link) {
        links.set((int) link.id(), null);
        freePlaces.add((int) link.id());
    }

    void sweep() {
        junk = 0;
        port.setReading(true);
        stats.set(
                Gauge.DATAGRAM_CONNECTIONS,
                links.stream()
                        .filter(link -> link != null && link.path().usesDatagrams())
                        .count());
    }

    void close() {
        port.close();
    }

    private void receiveSome() {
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
