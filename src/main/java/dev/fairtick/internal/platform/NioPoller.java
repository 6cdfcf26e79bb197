package dev.fairtick.internal.platform;

import java.io.Closeable;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The real sockets, on a selector. */
public final class NioPoller implements Poller {
    private static final long MILLI_NS = 1_000_000;
    private static final int BACKLOG = 4096;
    /** The JDK's selector hands out at most this many events per call. */
    private static final int EVENTS_PER_SELECT = 1024;

    private static final int SELECTS_PER_POLL = 16;

    /** All of a server's clients share it. The system may grant less. */
    private static final int UDP_BUFFER_BYTES = 4 << 20;

    private final Selector selector = Selector.open();
    private volatile @Nullable Thread parked;
    private volatile boolean selecting;
    private volatile boolean woken;

    public NioPoller() throws IOException {}

    @Override
    public Listener listen(InetSocketAddress address, Runnable onAcceptable) throws IOException {
        ServerSocketChannel channel = NioCalls.openListener(address.getAddress());
        try {
            channel.configureBlocking(false);
            channel.bind(address, BACKLOG);
            Channel.Handler handler = (readable, writable) -> onAcceptable.run();
            return new NioListener(
                    channel,
                    (InetSocketAddress) channel.getLocalAddress(),
                    channel.register(selector, SelectionKey.OP_ACCEPT, handler));
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw bindFailure("Cannot listen on " + address, e);
        }
    }

    @Override
    public DatagramPort openDatagrams(@Nullable InetSocketAddress address, Runnable onReadable) throws IOException {
        DatagramChannel channel = DatagramChannel.open();
        try {
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, (Channel.Handler)
                    (readable, writable) -> onReadable.run());
            if (address != null) {
                NioCalls.sharePort(channel);
                channel.setOption(StandardSocketOptions.SO_RCVBUF, UDP_BUFFER_BYTES);
                channel.setOption(StandardSocketOptions.SO_SNDBUF, UDP_BUFFER_BYTES);
            }
            return new NioDatagramPort(channel.bind(address), channel.keyFor(selector));
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw bindFailure("Cannot open UDP on " + address, e);
        }
    }

    @Override
    public Channel connect(InetSocketAddress address) throws IOException {
        SocketChannel channel = SocketChannel.open();
        try {
            channel.configureBlocking(false);
            channel.connect(address);
            return new NioChannel(channel, selector);
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    @Override
    public void poll() throws IOException {
        int selects = 1;
        while (NioCalls.selectNow(selector, NioPoller::dispatch) >= EVENTS_PER_SELECT && selects < SELECTS_PER_POLL) {
            selects++;
        }
    }

    @Override
    public void await(long nanos, boolean untilReady) throws IOException {
        // The selector counts in whole milliseconds and oversleeps, so the last stretch is always parked.
        if (untilReady && nanos >= 2 * MILLI_NS) {
            selecting = true;
            if (!woken) {
                NioCalls.await(selector, nanos / MILLI_NS - 1);
            }
            selecting = false;
        } else {
            parked = Thread.currentThread();
            if (!woken) {
                LockSupport.parkNanos(nanos);
            }
            parked = null;
        }
        woken = false;
    }

    @Override
    public void wakeUp() {
        woken = true;
        if (selecting) {
            selector.wakeup();
        } else {
            LockSupport.unpark(parked);
        }
    }

    @Override
    public void close() {
        closeQuietly(selector);
    }

    /** The JDK's own does not name the address. */
    public static BindException bindFailure(String what, Exception cause) {
        BindException named =
                new BindException(what + ": " + (cause.getMessage() != null ? cause.getMessage() : cause));
        named.initCause(cause);
        return named;
    }

    public static void closeQuietly(@Nullable Closeable resource) {
        try {
            if (resource != null) {
                resource.close();
            }
        } catch (IOException ignored) {
            // The descriptor is released all the same.
        }
    }

    private static void dispatch(SelectionKey key) {
        if (key.isValid()) {
            int ready = key.readyOps();
            ((Channel.Handler) key.attachment())
                    .onReady(
                            (ready & SelectionKey.OP_READ) != 0,
                            (ready & (SelectionKey.OP_WRITE | SelectionKey.OP_CONNECT)) != 0);
        }
    }

    private record NioListener(ServerSocketChannel channel, InetSocketAddress address, SelectionKey key)
            implements Listener {
        @Override
        public @Nullable Channel accept() throws IOException {
            SocketChannel accepted = channel.accept();
            return accepted == null ? null : new NioChannel(accepted, key.selector());
        }

        @Override
        public void setAccepting(boolean accepting) {
            if (key.isValid()) {
                key.interestOps(accepting ? SelectionKey.OP_ACCEPT : 0);
            }
        }

        @Override
        public void close() {
            closeQuietly(channel);
        }
    }
}
