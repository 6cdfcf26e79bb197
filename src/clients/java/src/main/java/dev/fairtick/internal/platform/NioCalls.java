package dev.fairtick.internal.platform;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.util.function.Consumer;

/** The library's class of this name, with the {@code java.nio} of Android 8. */
final class NioCalls {
    private NioCalls() {}

    static int selectNow(Selector selector, Consumer<SelectionKey> action) throws IOException {
        selector.selectedKeys().clear();
        int ready = selector.selectNow();
        selector.selectedKeys().forEach(action);
        return ready;
    }

    static void await(Selector selector, long millis) throws IOException {
        selector.selectedKeys().clear();
        selector.select(millis);
    }

    static ServerSocketChannel openListener(InetAddress address) {
        throw new UnsupportedOperationException("A client does not listen");
    }

    static void sharePort(DatagramChannel channel) {
        throw new UnsupportedOperationException("A client does not listen");
    }
}
