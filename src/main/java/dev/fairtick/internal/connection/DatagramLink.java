package dev.fairtick.internal.connection;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.transport.DatagramPath;
import dev.fairtick.internal.transport.PathFinder;
import dev.fairtick.internal.transport.StreamFraming;
import java.io.IOException;
import java.net.InetSocketAddress;

/** Joins one connection to its datagrams. */
final class DatagramLink implements DatagramPath.Owner {
    final long id;
    final byte[] keys;
    final DatagramPath path;

    private final Connections owner;
    private final Connection connection;

    DatagramLink(Connections owner, Connection connection, long id, byte[] keys, StreamFraming tcp, PathFinder finder) {
        this.owner = owner;
        this.connection = connection;
        this.id = id;
        this.keys = keys;
        path = new DatagramPath(tcp, finder, this);
    }

    /** Returns false for junk. */
    boolean receive(byte[] datagram, int length, InetSocketAddress from) {
        try {
            if (connection.state().isEnding() || !path.onDatagram(datagram, length, from, connection.inbox)) {
                return false;
            }
            connection.answerIfDue();
        } catch (IOException | RuntimeException e) {
            connection.fail(e);
        }
        return true;
    }

    @Override
    public long nowNs() {
        return owner.nowNs();
    }

    @Override
    public void onDatagram(int bytes, int cost) {
        owner.stats.count(Count.RECEIVED_DATAGRAMS);
        owner.stats.add(Count.RECEIVED_BYTES, bytes - cost);
        connection.onRead(cost);
    }
}
