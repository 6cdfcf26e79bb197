package dev.fairtick.internal.platform;

import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import org.jspecify.annotations.Nullable;

/** A real UDP socket. */
record NioDatagramPort(DatagramChannel channel, SelectionKey key) implements DatagramPort {
    /** All of a server's clients share it. The system may grant less. */
    private static final int SERVER_BUFFER_BYTES = 4 << 20;

    static NioDatagramPort open(@Nullable InetSocketAddress address, Selector selector, Runnable onReadable)
            throws IOException {
        DatagramChannel channel = DatagramChannel.open();
        try {
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, (Channel.Handler)
                    (readable, writable) -> onReadable.run());
            if (address != null) {
                channel.setOption(StandardSocketOptions.SO_RCVBUF, SERVER_BUFFER_BYTES);
                channel.setOption(StandardSocketOptions.SO_SNDBUF, SERVER_BUFFER_BYTES);
            }
            return new NioDatagramPort(channel.bind(address), channel.keyFor(selector));
        } catch (IOException | RuntimeException e) {
            channel.close();
            BindException named = new BindException("Cannot open UDP on " + address + ": " + e.getMessage());
            named.initCause(e);
            throw named;
        }
    }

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
