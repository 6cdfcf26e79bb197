package dev.fairtick.internal.platform;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;

/** One TCP connection. No call blocks. */
public interface Channel {
    /** Called by the {@link Poller}. A connection attempt that has an outcome counts as writable. */
    interface Handler {
        void onReady(boolean readable, boolean writable);
    }

    void register(Handler handler) throws IOException;

    boolean finishConnect() throws IOException;

    InetAddress remoteAddress() throws IOException;

    InetAddress localAddress();

    /** Returns -1 at the end of the stream. */
    int read(ByteBuffer into) throws IOException;

    int write(ByteBuffer bytes) throws IOException;

    void watchWritable(boolean watch);

    void setSendBuffer(int bytes) throws IOException;

    /** Whether a close, or the death of the process, resets the connection in place of ending its stream. */
    void setResetOnClose(boolean resets) throws IOException;

    void shutdownOutput() throws IOException;

    boolean isOpen();

    void close();
}
