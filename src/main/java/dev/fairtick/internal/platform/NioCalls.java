package dev.fairtick.internal.platform;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.util.function.Consumer;

/** The calls of {@code java.nio} that Android lacks. Its client has its own. */
final class NioCalls {
    private NioCalls() {}

    /** Returns how many keys were ready. */
    static int selectNow(Selector selector, Consumer<SelectionKey> action) throws IOException {
        return selector.selectNow(action);
    }

    /** Waits until a key is ready, and leaves it for {@link #selectNow}. */
    static void await(Selector selector, long millis) throws IOException {
        selector.select(key -> {}, millis);
    }

    /** Where IPv4 will do, its sockets are a little cheaper than those that speak both. */
    static ServerSocketChannel openListener(InetAddress address) throws IOException {
        return address instanceof Inet4Address && !address.isAnyLocalAddress()
                ? ServerSocketChannel.open(StandardProtocolFamily.INET)
                : ServerSocketChannel.open();
    }

    /** For a socket on one address beside that on all. Unlike SO_REUSEADDR, it admits no other user's. */
    static void sharePort(DatagramChannel channel) throws IOException {
        if (channel.supportedOptions().contains(StandardSocketOptions.SO_REUSEPORT)) {
            channel.setOption(StandardSocketOptions.SO_REUSEPORT, true);
        }
    }
}
