package dev.fairtick.internal.proxy;

import dev.fairtick.internal.platform.Channel;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A proxy's channel, without its PROXY header. A read throws {@code RejectedException} if that is bad. */
public final class ProxiedChannel implements Channel {
    private final Channel channel;
    private final Consumer<InetAddress> onClient;
    /** The header so far. Null after its end. */
    private byte @Nullable [] partial = new byte[0];

    public ProxiedChannel(Channel channel, Consumer<InetAddress> onClient) {
        this.channel = channel;
        this.onClient = onClient;
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        int start = into.position();
        int count = channel.read(into);
        byte[] before = partial;
        if (before == null || count <= 0) {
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

    @Override
    public void register(Handler handler) throws IOException {
        channel.register(handler);
    }

    @Override
    public boolean finishConnect() throws IOException {
        return channel.finishConnect();
    }

    @Override
    public InetAddress remoteAddress() throws IOException {
        return channel.remoteAddress();
    }

    @Override
    public int write(ByteBuffer bytes) throws IOException {
        return channel.write(bytes);
    }

    @Override
    public void watchWritable(boolean watch) {
        channel.watchWritable(watch);
    }

    @Override
    public void setSendBuffer(int bytes) throws IOException {
        channel.setSendBuffer(bytes);
    }

    @Override
    public void shutdownOutput() throws IOException {
        channel.shutdownOutput();
    }

    @Override
    public boolean isOpen() {
        return channel.isOpen();
    }

    @Override
    public void close() {
        channel.close();
    }
}
