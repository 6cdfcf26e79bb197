package dev.fairtick.simulation;

import dev.fairtick.internal.platform.Channel;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayDeque;
import java.util.function.Predicate;

/** One end of a simulated TCP connection. */
final class SimChannel implements Channel {
    private static final int SEGMENT_BYTES = 1_400;

    /** With no bytes, it is the end of the stream. */
    private record Segment(ByteBuffer bytes, long arrivesNs) {}

    SimPoller poller;

    private final SimTime time;
    private final Route route;
    private final boolean isClient;
    private final ArrayDeque<Segment> outbound = new ArrayDeque<>();
    private final ArrayDeque<ByteBuffer> arrived = new ArrayDeque<>();
    private SimChannel peer;
    private Handler handler;

    private long lineFreeNs;
    private long lastArrivalNs;
    private int sendBufferBytes;
    private int unreadByPeer;
    private boolean established;
    private boolean connecting;
    private boolean watchesWritable;
    private boolean severed;
    private boolean reset;
    private boolean inputEnded;
    private boolean outputEnded;
    private boolean resetsOnClose;
    private boolean closed;

    private SimChannel(SimTime time, Route route, boolean isClient) {
        this.time = time;
        this.route = route;
        this.isClient = isClient;
    }

    /** The server's side is offered to the door when the opening gets there. */
    static SimChannel dial(SimTime time, Route route, SimPoller poller, Predicate<SimChannel> door) {
        SimChannel client = new SimChannel(time, route, true);
        SimChannel server = new SimChannel(time, route, false);
        client.peer = server;
        server.peer = client;
        client.poller = poller;
        client.connecting = true;
        long lateNs = route.nextConnectionLateMs * SimTime.MS;
        client.lastArrivalNs = time.elapsedNs() + lateNs;
        route.nextConnectionLateMs = 0;
        route.connections.add(client);
        long openedNs = Math.max(time.elapsedNs(), Math.max(route.blockedUntilNs(true), route.blockedUntilNs(false)))
                + route.delayNs();
        time.atNs(openedNs + (route.throughProxy ? lateNs : 0), () -> {
            boolean abandoned = client.closed && client.connecting;
            client.reset |= !client.severed && !abandoned && !door.test(server);
            client.signal();
        });
        time.atNs(openedNs + route.delayNs(), () -> {
            client.established = !client.severed;
            client.signal();
        });
        return client;
    }

    void cut(boolean thisLearns, boolean peerLearns) {
        severed = true;
        peer.severed = true;
        time.after(route.oneWayMs, () -> {
            reset |= thisLearns;
            peer.reset |= peerLearns;
            signal();
            peer.signal();
        });
    }

    /** Returns whether it is still ready afterwards. */
    boolean dispatch() {
        if (isReadable() || isWritable()) {
            handler.onReady(isReadable(), isWritable());
        }
        return isReadable() || isWritable();
    }

    @Override
    public void register(Handler newHandler) {
        handler = newHandler;
        signal();
    }

    @Override
    public boolean finishConnect() throws IOException {
        if (reset) {
            throw new ConnectException("Connection refused");
        }
        connecting = !established;
        return established;
    }

    /** A simulated machine has one address. */
    @Override
    public InetAddress localAddress() {
        return new InetSocketAddress(0).getAddress();
    }

    @Override
    public InetAddress remoteAddress() {
        return route.address;
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        requireOpen();
        int count = 0;
        while (!arrived.isEmpty() && arrived.element().remaining() <= into.remaining()) {
            count += arrived.element().remaining();
            into.put(arrived.remove());
        }
        if (count == 0 && reset) {
            throw new SocketException("Connection reset");
        }
        peer.unreadByPeer -= count;
        peer.signal();
        return count == 0 && inputEnded ? -1 : count;
    }

    @Override
    public int write(ByteBuffer bytes) throws IOException {
        time.step(SimProcess.Step.SOCKET);
        requireOpen();
        if (reset || outputEnded) {
            throw new SocketException("Broken pipe");
        }
        int count = Math.max(0, Math.min(bytes.remaining(), room()));
        unreadByPeer += count;
        for (int left = count; left > 0; left -= SEGMENT_BYTES) {
            byte[] segment = new byte[Math.min(left, SEGMENT_BYTES)];
            bytes.get(segment);
            if (!isClient) {
                route.damage.accept(segment);
            }
            transmit(ByteBuffer.wrap(segment));
        }
        return count;
    }

    @Override
    public void watchWritable(boolean watch) {
        watchesWritable = watch;
        signal();
    }

    @Override
    public void setSendBuffer(int bytes) {
        sendBufferBytes = 2 * bytes;
    }

    @Override
    public void setResetOnClose(boolean resets) {
        resetsOnClose = resets;
    }

    @Override
    public void shutdownOutput() {
        if (!outputEnded) {
            outputEnded = true;
            transmit(ByteBuffer.allocate(0));
        }
    }

    @Override
    public boolean isOpen() {
        return !closed;
    }

    @Override
    public void close() {
        shutdownOutput();
        closed = true;
        poller.forget(this);
    }

    private void requireOpen() throws IOException {
        if (closed) {
            throw new ClosedChannelException();
        }
    }

    private int room() {
        return sendBufferBytes + route.bufferBytes - unreadByPeer;
    }

    private boolean isReadable() {
        return !closed && !connecting && (!arrived.isEmpty() || inputEnded || reset);
    }

    private boolean isWritable() {
        return !closed && (connecting ? established || reset : watchesWritable && room() > sendBufferBytes / 3);
    }

    private void signal() {
        if (handler != null && (isReadable() || isWritable())) {
            poller.markReady(this);
        }
    }

    private void transmit(ByteBuffer bytes) {
        int rate = isClient ? route.upBytesPerSecond : route.downBytesPerSecond;
        lineFreeNs = Math.max(lineFreeNs, time.elapsedNs())
                + (rate == 0 ? 0 : bytes.remaining() * 1_000 * SimTime.MS / rate);
        lastArrivalNs = Math.max(lastArrivalNs, lineFreeNs + route.delayNs());
        outbound.add(new Segment(bytes, lastArrivalNs));
        if (outbound.size() == 1) {
            time.atNs(lastArrivalNs, this::deliver);
        }
    }

    private void deliver() {
        while (!outbound.isEmpty() && !severed) {
            long dueNs = Math.max(outbound.element().arrivesNs(), route.blockedUntilNs(isClient));
            if (dueNs > time.elapsedNs()) {
                time.atNs(dueNs, this::deliver);
                break;
            }
            ByteBuffer bytes = outbound.remove().bytes();
            if (bytes.hasRemaining()) {
                peer.arrived.add(bytes);
            } else {
                peer.inputEnded = !resetsOnClose;
                peer.reset |= resetsOnClose;
            }
        }
        peer.signal();
    }
}
