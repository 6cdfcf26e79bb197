package dev.fairtick.internal.proxy;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes the PROXY header out of what is read from a proxy. */
public final class ProxyHeaderFilter {
    private final Consumer<InetAddress> onClient;
    /** The header so far. Null after its end. */
    private byte @Nullable [] partial = new byte[0];

    public ProxyHeaderFilter(Consumer<InetAddress> onClient) {
        this.onClient = onClient;
    }

    /** Takes the bytes just read, and returns how many are left. Throws {@code RejectedException} for a bad header. */
    public int strip(ByteBuffer into, int count) {
        int start = into.position() - count;
        byte[] before = partial;
        if (before == null) {
            return count;
        }
        byte[] seen = Arrays.copyOf(before, Math.min(before.length + count, ProxyHeader.LONGEST));
        into.get(start, seen, before.length, seen.length - before.length);
        // What follows a bad header is not read as another.
        partial = null;
        ProxyHeader header = ProxyHeader.parse(seen);
        if (header == null) {
            partial = seen;
            into.position(start);
            return 0;
        }
        byte[] rest = new byte[before.length + count - header.length()];
        into.get(start + count - rest.length, rest).position(start).put(rest);
        if (header.client() != null) {
            onClient.accept(header.client());
        }
        return rest.length;
    }
}
