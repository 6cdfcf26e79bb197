package dev.fairtick.internal.transport;

import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A non-blocking socket that keeps what the kernel would not take yet. Its owner bounds {@link #unsentBytes}. */
public final class Socket {
    private static final int LEAST_KERNEL_BYTES = 16 << 10;
    private static final int MOST_KERNEL_BYTES = 128 << 10;
    /** The JDK copies all that it is offered, whatever the kernel then takes. */
    private static final int LARGEST_WRITE = 128 << 10;

    private final Channel channel;
    private final Meter meter;

    /** Set before the first read, if at all. */
    public @Nullable Filter filter;

    /** Null while the kernel has taken everything. */
    private @Nullable ByteQueue unsent;

    private int kernelBytes = MOST_KERNEL_BYTES / 2;
    private long writtenSinceFit;
    private boolean endOutputWhenSent;
    private boolean resetsOnClose;

    /** Told of all traffic. It may throw to stop the reading. */
    public interface Meter {
        void onRead(int bytes);

        default void onWritten(int bytes) {}
    }

    /** Takes bytes out of those that a read has just put into the buffer, and returns how many are left. */
    public interface Filter {
        int strip(ByteBuffer into, int count);
    }

    public Socket(Channel channel, Channel.Handler handler, Meter meter) throws IOException {
        this.channel = channel;
        this.meter = meter;
        channel.setSendBuffer(kernelBytes);
        channel.register(handler);
    }

    public int unsentBytes() {
        return unsent == null ? 0 : unsent.size();
    }

    public int bufferedBytes() {
        return unsent == null ? 0 : unsent.array().length;
    }

    /**
     * Lets the kernel keep about a second of what the link carries. What it keeps can no longer be replaced by a newer
     * state, and on a slow link a fixed buffer would be many seconds' worth. Call it five times a second.
     */
    public void fitSendBuffer() {
        // Linux doubles what it is given.
        long wanted = 3 * writtenSinceFit;
        writtenSinceFit = 0;
        int fitting = (int) Math.max(LEAST_KERNEL_BYTES, Math.min(MOST_KERNEL_BYTES, wanted));
        if (fitting > kernelBytes || fitting <= kernelBytes / 2) {
            kernelBytes = Math.max(fitting, kernelBytes / 2);
            try {
                channel.setSendBuffer(kernelBytes);
            } catch (IOException broken) {
                // The next read reports it.
            }
        }
    }

    /** Call when the socket is writable. */
    public void sendLeftovers() throws IOException {
        ByteQueue rest = unsent;
        if (rest != null) {
            rest.drop(offer(rest.view(rest.head(), Math.min(rest.size(), LARGEST_WRITE))));
        }
        if (rest == null || rest.isEmpty()) {
            unsent = null;
            channel.watchWritable(false);
            if (endOutputWhenSent) {
                channel.shutdownOutput();
            }
        }
    }

    public boolean resetsOnClose() {
        return resetsOnClose;
    }

    public void setResetOnClose(boolean resets) {
        try {
            if (resets != resetsOnClose) {
                resetsOnClose = resets;
                channel.setResetOnClose(resets);
            }
        } catch (IOException broken) {
            // The next read reports it.
        }
    }

    public InetAddress localAddress() {
        return channel.localAddress();
    }

    public void close() {
        unsent = null;
        channel.close();
    }

    boolean isOpen() {
        return channel.isOpen();
    }

    void read(ByteBuffer into) throws IOException {
        int count = channel.read(into);
        if (count < 0) {
            throw new EOFException("The other side closed the connection");
        }
        count = filter == null || count == 0 ? count : filter.strip(into, count);
        if (count > 0) {
            meter.onRead(count);
        }
    }

    void write(ByteBuffer bytes) {
        // Old bytes go first, when the poller says that there is room.
        if (unsent == null && bytes.hasRemaining()) {
            offer(bytes);
        }
        if (bytes.hasRemaining()) {
            unsent = unsent != null ? unsent : new ByteQueue();
            unsent.put(bytes);
            channel.watchWritable(true);
        }
    }

    /** A broken socket swallows the bytes. The next read reports its end, after whatever had arrived before it. */
    private int offer(ByteBuffer bytes) {
        try {
            int written = channel.write(bytes);
            writtenSinceFit += written;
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
        if (unsent == null) {
            channel.shutdownOutput();
        }
    }
}
