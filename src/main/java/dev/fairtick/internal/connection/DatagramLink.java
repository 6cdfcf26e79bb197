package dev.fairtick.internal.connection;

import dev.fairtick.internal.transport.DatagramPath;
import dev.fairtick.internal.transport.PathFinder;
import java.net.InetSocketAddress;

/** One connection's datagrams. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record DatagramLink(long id, byte[] keys, DatagramPath path, PathFinder.OfServer finder, Receiver receiver) {
    /** The connection. */
    interface Receiver extends DatagramPath.Owner {
        /** Returns false for junk. */
        boolean receive(byte[] datagram, int length, InetSocketAddress from);
    }
}
