package dev.fairtick.client;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.control.Offer;
import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.platform.DatagramPort;
import dev.fairtick.internal.transport.DatagramPath;
import dev.fairtick.internal.transport.Datagrams;
import dev.fairtick.internal.transport.Framing;
import dev.fairtick.internal.transport.PathFinder;
import dev.fairtick.internal.transport.Socket;
import dev.fairtick.internal.transport.StreamFraming;
import dev.fairtick.internal.transport.Wire;
import dev.fairtick.internal.wire.Bases;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.MessageBuffer;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One connection of a client, in the stream framing. It reports its end to the session once. */
final class Attempt implements Channel.Handler, Socket.Meter, Wire.Listener, Framing.Sink, DatagramPath.Owner {
    private static final MessageType<Offer> OFFER = MessageType.of(Offer.class);
    private static final int DATAGRAMS_PER_CYCLE = 256;

    /** The server speaks at least once a second. */
    private static final long SILENCE_NS = TimeUnit.SECONDS.toNanos(3);

    private static final int MOST_UNSENT = 4 * MessageBuffer.LARGEST_BYTES;

    private final Session session;
    private final ClientLoop loop;
    private final Channel channel;
    private final Socket socket;
    private final Wire wire;
    private final boolean overTls;
    private final long openingNs;
    private final InetSocketAddress server;
    private final StreamFraming tcp = new StreamFraming(MessageBuffer.LARGEST_BYTES);
    private final Bases bases = new Bases();
    private @Nullable DatagramPort port;
    private @Nullable DatagramPath datagrams;

    /** Taken up once the read that brought it is through. */
    private @Nullable Offer offered;

    private final ByteQueue outbox = new ByteQueue();
    /** On the loop's clock of time awake. */
    private long deadlineNs;

    private boolean connected;
    private boolean open;
    private boolean closed;

    /** Call {@link #onReady} next, since a connection to this machine may be made at once. */
    Attempt(Session session, ClientLoop loop, Target target, Addresses.Address address, long dialNs, long openingNs)
            throws IOException {
        this.openingNs = openingNs;
        this.session = session;
        this.loop = loop;
        server = address.socket();
        overTls = target.tls() != null;
        channel = loop.poller.connect(server);
        try {
            socket = new Socket(channel, this, this);
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
        wire = new Wire(socket, loop.scratch, overTls ? hello -> target.newEngine(address) : null, this);
        deadlineNs = loop.awakeNs() + dialNs;
    }

    @Override
    public void onReady(boolean readable, boolean writable) {
        try {
            if (writable && connected) {
                socket.sendLeftovers();
            } else if (writable && channel.finishConnect()) {
                connected = true;
                deadlineNs = loop.awakeNs() + openingNs;
                if (overTls) {
                    wire.continueHandshake();
                } else {
                    onSecure();
                }
            }
            if (readable && !closed) {
                wire.read();
                openDatagrams();
                flush(false);
            }
        } catch (IOException | RuntimeException e) {
            if (e instanceof SocketException && datagrams != null && datagrams.survivesTcp()) {
                socket.close();
            } else {
                fail(e);
            }
        }
    }

    @Override
    public long nowNs() {
        return loop.clock.nanoTime();
    }

    @Override
    public void onDatagram(int bytes, int cost) {
        if (datagrams != null && datagrams.delivers()) {
            onRead(bytes);
        }
    }

    boolean usesDatagrams() {
        return datagrams != null && datagrams.usesDatagrams();
    }

    void onTimer(long awakeNs) {
        if (awakeNs - deadlineNs >= 0) {
            fail(new SocketTimeoutException(open ? "The server has gone silent" : "Connecting took too long"));
        }
        flush(true);
    }

    void send(byte[] message) {
        outbox.putEntry(message, 0, message.length);
    }

    void flush(boolean mayRepeat) {
        if (!open || closed || (outbox.isEmpty() && (datagrams == null || !datagrams.isDue(mayRepeat)))) {
            return;
        }
        try {
            wire.beginWrite();
            framing().encode(outbox, wire);
            outbox.clear();
            if (datagrams != null) {
                datagrams.transmit(wire);
            }
            wire.send();
            if (socket.unsentBytes() + (datagrams == null ? 0 : datagrams.waitingBytes()) > MOST_UNSENT) {
                throw new IOException("The server is not reading");
            }
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    void fail(Exception cause) {
        if (closed) {
            return;
        }
        close();
        if (datagrams != null && cause instanceof RuntimeException && !(cause instanceof RejectedException)) {
            session.takesDatagrams = false;
            LoggerFactory.getLogger(SyncClient.class)
                    .warn("The client resumes without datagrams, which may be at fault", cause);
            session.onLost(new IOException("The datagram path has failed", cause));
        } else {
            session.onLost(cause);
        }
    }

    void close() {
        if (!closed) {
            closed = true;
            sendLastWords();
            wire.close();
            if (port != null) {
                port.close();
            }
        }
    }

    @Override
    public void onSecure() {
        open = true;
        deadlineNs = loop.awakeNs() + SILENCE_NS;
        outbox.put(StreamFraming.PREAMBLE.getBytes(US_ASCII), 0, StreamFraming.PREAMBLE.length());
        send(session.connectMessage());
        flush(false);
    }

    @Override
    public void onHandshakeTask() throws IOException {
        wire.runHandshakeTasks();
        wire.continueHandshake();
    }

    /** Any byte is a sign of life: on a slow link even one TLS record can take seconds. */
    @Override
    public void onRead(int bytes) {
        if (open) {
            deadlineNs = loop.awakeNs() + SILENCE_NS;
        }
    }

    @Override
    public void onPlaintext(byte[] bytes, int from, int length) {
        framing().decode(bytes, from, length, this);
    }

    @Override
    public void onMessage(byte[] bytes, int from, int length) {
        if (closed) {
            return;
        }
        byte[] message;
        try {
            message = bases.expand(bytes, from, length);
        } catch (IllegalArgumentException e) {
            session.takesDeltas = false;
            LoggerFactory.getLogger(SyncClient.class)
                    .warn("A delta is damaged, so the client resumes without them: {}", e.getMessage());
            fail(new IOException("A delta is damaged: " + e.getMessage(), e));
            return;
        }
        if (Opcodes.read(message, 0, message.length) == Offer.OPCODE) {
            Offer offer = Handlers.read(OFFER, message, loop.verifier);
            IntStream.range(0, offer.deltaOpcodesLength()).forEach(i -> bases.keep(offer.deltaOpcodes(i)));
            offered = offer;
        } else {
            session.onMessage(message);
        }
    }

    private Framing framing() {
        return datagrams != null ? datagrams : tcp;
    }

    private void openDatagrams() {
        Offer offer = offered;
        offered = null;
        if (offer == null
                || closed
                || port != null
                || offer.datagramId() == 0
                || offer.datagramKeysLength() != Datagrams.KEY_BYTES) {
            return;
        }
        byte[] keys = new byte[Datagrams.KEY_BYTES];
        offer.datagramKeysAsByteBuffer().get(keys);
        try {
            port = loop.poller.openDatagrams(null, this::receiveDatagrams);
            Datagrams sealed = new Datagrams(offer.datagramId(), keys, false, loop.scratch, port::send);
            datagrams = new DatagramPath(tcp, new PathFinder.OfClient(sealed, server, nowNs()), this);
        } catch (IOException | RuntimeException noSocketOrCipher) {
            // TCP will do.
        }
    }

    private void receiveDatagrams() {
        try {
            for (int i = 0; i < DATAGRAMS_PER_CYCLE && !closed && port != null && datagrams != null; i++) {
                ByteBuffer buffer = loop.scratch.datagramIn.clear();
                InetSocketAddress from = port.receive(buffer);
                if (from == null) {
                    break;
                }
                datagrams.onDatagram(buffer.array(), buffer.position(), from, this);
            }
            flush(false);
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    private void sendLastWords() {
        try {
            if (datagrams != null && wire.canWrite()) {
                wire.beginWrite();
                datagrams.encodeClose(null, wire);
                wire.send();
            }
        } catch (IOException | RuntimeException ignored) {
            // A resume sends them again.
        }
    }
}
