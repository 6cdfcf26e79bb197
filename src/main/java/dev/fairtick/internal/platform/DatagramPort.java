package dev.fairtick.internal.platform;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** One UDP socket. No call blocks, and a datagram that cannot be sent is lost like any other. */
public interface DatagramPort {
    /** Returns the sender, or null if nothing waits. What does not fit the buffer is cut off. */
    @Nullable
    InetSocketAddress receive(ByteBuffer into);

    void send(ByteBuffer datagram, InetSocketAddress to);

    void setReading(boolean reading);

    /** For any thread. */
    void close();
}
