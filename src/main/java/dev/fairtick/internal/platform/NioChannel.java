package dev.fairtick.internal.platform;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;

/** A real TCP connection. */
final class NioChannel implements Channel {
    private final SocketChannel channel;
    private final Selector selector;

    NioChannel(SocketChannel channel, Selector selector) {
        this.channel = channel;
        this.selector = selector;
    }

    @Override
    public void register(Handler handler) throws IOException {
        channel.configureBlocking(false);
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        channel.register(selector, channel.isConnected() ? SelectionKey.OP_READ : SelectionKey.OP_CONNECT, handler);
    }

    @Override
    public boolean finishConnect() throws IOException {
        boolean connected = channel.finishConnect();
        if (connected) {
            watchWritable(false);
        }
        return connected;
    }

    @Override
    public InetAddress localAddress() {
        return channel.socket().getLocalAddress();
    }

    @Override
    public InetAddress remoteAddress() throws IOException {
        return ((InetSocketAddress) channel.getRemoteAddress()).getAddress();
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        return channel.read(into);
    }

    @Override
    public int write(ByteBuffer bytes) throws IOException {
        return channel.write(bytes);
    }

    @Override
    public void watchWritable(boolean watch) {
        channel.keyFor(selector).interestOps(SelectionKey.OP_READ | (watch ? SelectionKey.OP_WRITE : 0));
    }

    @Override
    public void setSendBuffer(int bytes) throws IOException {
        channel.setOption(StandardSocketOptions.SO_SNDBUF, bytes);
    }

    @Override
    public void setResetOnClose(boolean resets) throws IOException {
        channel.setOption(StandardSocketOptions.SO_LINGER, resets ? 0 : -1);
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
        NioPoller.closeQuietly(channel);
    }
}
