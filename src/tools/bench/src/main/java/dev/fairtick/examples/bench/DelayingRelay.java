package dev.fairtick.examples.bench;

import dev.fairtick.examples.bench.messages.KeepAlive;
import dev.fairtick.game.MessageBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;

/**
 * Puts distance between clients and a server on loopback, with a port for each route. Each way takes half the round trip
 * and up to the jitter more, in order. A cheat's route must carry the stream framing without TLS.
 */
final class DelayingRelay implements AutoCloseable {
    static final int JITTER_MS = 10;

    private static final long MS = 1_000_000;
    private static final int MOST_WAITING_BYTES = 256 << 10;
    private static final int MAGIC_BYTES = 4;

    /** No bytes stand for the end of the stream. */
    private record Delivery(long dueNs, long number, Pipe pipe, ByteBuffer bytes) {}

    /** By how many microseconds each delivery missed its time. */
    final Histogram latenessMicros = new ConcurrentHistogram(2);

    private final Selector selector = Selector.open();
    private final Map<Route, Integer> ports = new HashMap<>();
    private final PriorityQueue<Delivery> deliveries =
            new PriorityQueue<>(Comparator.comparingLong(Delivery::dueNs).thenComparingLong(Delivery::number));
    private final SplittableRandom random = new SplittableRandom();
    private final MessageBuilder out = new MessageBuilder();
    private final Thread thread = new Thread(this::run, "relay");
    private final int serverPort;
    private long scheduled;
    private volatile boolean closed;

    DelayingRelay(int serverPort, Collection<Route> routes) throws IOException {
        this.serverPort = serverPort;
        for (Route route : routes) {
            ServerSocketChannel listener = ServerSocketChannel.open().bind(loopback(0));
            listener.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT, route);
            ports.put(route, listener.socket().getLocalPort());
        }
        thread.setDaemon(true);
        thread.start();
    }

    int portOf(Route route) {
        return Objects.requireNonNull(ports.get(route));
    }

    @Override
    public void close() throws IOException {
        closed = true;
        selector.wakeup();
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        for (SelectionKey key : selector.keys()) {
            key.channel().close();
        }
        selector.close();
    }

    private static InetSocketAddress loopback(int port) {
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    }

    private void run() {
        try {
            while (!closed) {
                selector.select(1);
                for (SelectionKey key : selector.selectedKeys()) {
                    if (key.attachment() instanceof Route route) {
                        join(((ServerSocketChannel) key.channel()).accept(), route);
                    } else if (key.isValid() && !((Pipe) key.attachment()).read()) {
                        key.cancel();
                    }
                }
                selector.selectedKeys().clear();
                while (!deliveries.isEmpty() && deliveries.element().dueNs() <= System.nanoTime()) {
                    Delivery due = deliveries.remove();
                    latenessMicros.recordValue((System.nanoTime() - due.dueNs()) / 1_000);
                    due.pipe().write(due.bytes());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void join(SocketChannel client, Route route) throws IOException {
        SocketChannel server = SocketChannel.open(loopback(serverPort));
        for (Pipe pipe :
                new Pipe[] {new Pipe(client, server, route), new Pipe(server, client, Route.honest(route.roundTripMs()))
                }) {
            pipe.from.setOption(StandardSocketOptions.TCP_NODELAY, true);
            pipe.from.configureBlocking(false).register(selector, SelectionKey.OP_READ, pipe);
        }
    }

    /** One direction of one connection. */
    private final class Pipe {
        final SocketChannel from;
        private final SocketChannel to;
        private final Route route;
        private final ByteBuffer input = ByteBuffer.allocate(16 << 10).order(ByteOrder.LITTLE_ENDIAN);
        private long lastDueNs = Long.MIN_VALUE;
        private int waitingBytes;
        private boolean isPastMagic;

        Pipe(SocketChannel from, SocketChannel to, Route route) {
            this.from = from;
            this.to = to;
            this.route = route;
        }

        /** Returns false at the end of the stream, or where it cannot be kept up with. */
        boolean read() {
            long delayNs = route.roundTripMs() * MS / 2 + random.nextLong(JITTER_MS * MS);
            lastDueNs = Math.max(lastDueNs, System.nanoTime() + delayNs);
            if (!fill()) {
                schedule(new byte[0], 0);
                return false;
            }
            input.flip();
            if (route.lateMs() > 0) {
                scheduleWithLatePongs();
            } else if (input.hasRemaining()) {
                schedule(take(input.remaining()), 0);
            }
            input.compact();
            return true;
        }

        /** A socket that takes less than all is broken off, and the run counts a lost connection. */
        void write(ByteBuffer bytes) throws IOException {
            waitingBytes -= bytes.remaining();
            if (!bytes.hasRemaining() || !writeAll(bytes)) {
                to.close();
            }
        }

        private boolean fill() {
            try {
                return waitingBytes < MOST_WAITING_BYTES && input.hasRemaining() && from.read(input) >= 0;
            } catch (IOException reset) {
                return false;
            }
        }

        private boolean writeAll(ByteBuffer bytes) {
            try {
                to.write(bytes);
                return !bytes.hasRemaining();
            } catch (IOException reset) {
                return false;
            }
        }

        private void scheduleWithLatePongs() {
            if (!isPastMagic && input.remaining() >= MAGIC_BYTES) {
                isPastMagic = true;
                schedule(take(MAGIC_BYTES), 0);
            }
            while (input.remaining() >= Integer.BYTES
                    && input.remaining() >= Integer.BYTES + input.getInt(input.position())) {
                byte[] frame = take(Integer.BYTES + input.getInt(input.position()));
                KeepAlive message = KeepAlive.getRootAsKeepAlive(
                        ByteBuffer.wrap(Arrays.copyOfRange(frame, Integer.BYTES, frame.length)));
                boolean isKeepAlive = message.opcode() == KeepAlive.OPCODE;
                if (isKeepAlive && !route.acknowledgesLate()) {
                    schedule(acknowledgement(message.received()), 0);
                }
                schedule(frame, isKeepAlive ? route.lateMs() : 0);
            }
        }

        private byte[] acknowledgement(long received) {
            byte[] message = out.end(KeepAlive.createKeepAlive(out, KeepAlive.OPCODE, true, received))
                    .sizedByteArray();
            return ByteBuffer.allocate(Integer.BYTES + message.length)
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .putInt(message.length)
                    .put(message)
                    .array();
        }

        private byte[] take(int count) {
            byte[] bytes = new byte[count];
            input.get(bytes);
            return bytes;
        }

        private void schedule(byte[] bytes, int lateMs) {
            waitingBytes += bytes.length;
            deliveries.add(new Delivery(lastDueNs + lateMs * MS, scheduled++, this, ByteBuffer.wrap(bytes)));
        }
    }
}
