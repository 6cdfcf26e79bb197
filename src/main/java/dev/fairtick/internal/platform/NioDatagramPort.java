package dev.fairtick.internal.platform;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import org.jspecify.annotations.Nullable;

/** A real UDP socket. */
record NioDatagramPort(DatagramChannel channel, SelectionKey key) implements DatagramPort {
    @Override
    public @Nullable InetSocketAddress receive(ByteBuffer into) {
        try {
            return (InetSocketAddress) channel.receive(into);
        } catch (IOException aboutAnEarlierDatagram) {
            return null;
        }
    }

    @Override
    public void send(ByteBuffer datagram, InetSocketAddress to) {
        try {
            channel.send(datagram, to);
        } catch (IOException | java.nio.channels.UnsupportedAddressTypeException noRoute) {
            // It goes unacknowledged, which is how every loss shows.
        }
    }

    @Override
    public void setReading(boolean reading) {
        if (key.isValid()) {
            key.interestOps(reading ? SelectionKey.OP_READ : 0);
        }
    }

    @Override
    public void close() {
        NioPoller.closeQuietly(channel);
    }
}
