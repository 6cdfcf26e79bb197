package dev.fairtick.internal.platform;

import java.io.IOException;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** The sockets of one thread, and its way to wait. */
public interface Poller extends AutoCloseable {
    /** A bound port. */
    interface Listener {
        InetSocketAddress address();

        /** Null if nobody waits. */
        @Nullable
        Channel accept() throws IOException;

        void setAccepting(boolean accepting);

        /** For any thread. */
        void close();
    }

    Listener listen(InetSocketAddress address, Runnable onAcceptable) throws IOException;

    /** With no address, it is a client's, on any port. */
    DatagramPort openDatagrams(@Nullable InetSocketAddress address, Runnable onReadable) throws IOException;

    /** Begins to connect: see {@link Channel#finishConnect}. */
    Channel connect(InetSocketAddress address) throws IOException;

    /** Calls the handler of every socket that is ready, without waiting. */
    void poll() throws IOException;

    /** Waits this long at most: until {@link #wakeUp} or, if asked, until a socket is ready. */
    void await(long nanos, boolean untilReady) throws IOException;

    /** Ends the current or the next wait. For any thread, until the poller is closed. */
    void wakeUp();

    @Override
    void close();
}
