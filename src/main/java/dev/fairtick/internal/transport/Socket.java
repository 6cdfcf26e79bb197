package dev.fairtick.internal.transport;

import dev.fairtick.internal.wire.ByteQueue;
import java.io.EOFException;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;

/** A non-blocking socket that keeps what the kernel would not take yet. Its owner bounds {@link #unsentBytes}. */
public final class Socket {
    /** Left alone, the kernel would hold megabytes of stale state for a client that has stopped reading. */
    private static final int KERNEL_SEND_BYTES = 128 << 10;

    /** The JDK copies all that it is offered, whatever the kernel then takes. */
    private static final int LARGEST_WRITE = 128 << 10;

    private final SocketChannel channel;
    private final SelectionKey key;
    private final ByteQueue unsent = new ByteQueue();
    private final Meter meter;
    private boolean endOutputWhenSent;

    /** Told of all traffic. It may throw to stop the reading. */
    public interface Meter {
        Meter NONE = new Meter() {};

        default void onRead(int bytes) {}

        default void onWritten(int bytes) {}
    }

    public Socket(SocketChannel channel, Selector selector, Object attachment, Meter meter) throws IOException {
        this.channel = channel;
        this.meter = meter;
        channel.configureBlocking(false);
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        channel.setOption(StandardSocketOptions.SO_SNDBUF, KERNEL_SEND_BYTES);
        key = channel.register(
                selector, channel.isConnected() ? SelectionKey.OP_READ : SelectionKey.OP_CONNECT, attachment);
    }

    public boolean finishConnect() throws IOException {
        boolean connected = channel.finishConnect();
        if (connected) {
            key.interestOps(SelectionKey.OP_READ);
        }
        return connected;
    }

    public int unsentBytes() {
        return unsent.size();
    }

    /** Call when the selector finds the socket writable. */
    public void sendLeftovers() throws IOException {
        if (!unsent.isEmpty()) {
            unsent.drop(offer(unsent.view(unsent.head(), Math.min(unsent.size(), LARGEST_WRITE))));
        }
        if (unsent.isEmpty()) {
            unsent.release();
            key.interestOps(SelectionKey.OP_READ);
            if (endOutputWhenSent) {
                channel.shutdownOutput();
            }
        }
    }

    public void close() {
        unsent.release();
        try {
            channel.close();
        } catch (IOException ignored) {
            // The descriptor is released all the same.
        }
    }

    boolean isOpen() {
        return channel.isOpen();
    }

    void read(ByteBuffer into) throws IOException {
        int count = channel.read(into);
        if (count < 0) {
            throw new EOFException("The other side closed the connection");
        }
        meter.onRead(count);
    }

    void write(ByteBuffer bytes) {
        // Old bytes go first, when the selector says that there is room.
        if (unsent.isEmpty() && bytes.hasRemaining()) {
            offer(bytes);
        }
        if (bytes.hasRemaining()) {
            unsent.put(bytes);
            key.interestOps(SelectionKey.OP_READ | SelectionKey.OP_WRITE);
        }
    }

    /** A broken socket swallows the bytes. The next read reports its end, after whatever had arrived before it. */
    private int offer(ByteBuffer bytes) {
        try {
            int written = channel.write(bytes);
            meter.onWritten(written);
            return written;
        } catch (IOException broken) {
            int swallowed = bytes.remaining();
            bytes.position(bytes.limit());
            return swallowed;
        }
    }

    void endOutput() throws IOException {
        endOutputWhenSent = true;
        if (unsent.isEmpty()) {
            channel.shutdownOutput();
        }
    }
}
