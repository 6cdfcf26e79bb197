package dev.fairtick.client;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.transport.Framing;
import dev.fairtick.internal.transport.Socket;
import dev.fairtick.internal.transport.StreamFraming;
import dev.fairtick.internal.transport.Wire;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.concurrent.TimeUnit;

/** One connection of a client, in the stream framing. It reports its end to the session once. */
final class Attempt implements Channel.Handler, Socket.Meter, Wire.Listener, Framing.Sink {

    /** The server speaks at least once a second. */
    private static final long SILENCE_NS = TimeUnit.SECONDS.toNanos(3);

    private static final int MOST_UNSENT = 4 * Settings.LARGEST_MESSAGE_BYTES;

    private final Session session;
    private final ClientLoop loop;
    private final Channel channel;
    private final Socket socket;
    private final Wire wire;
    private final boolean overTls;
    private final long openingNs;
    private final Framing framing = new StreamFraming(Settings.LARGEST_MESSAGE_BYTES);
    private final ByteQueue outbox = new ByteQueue();
    /** On the loop's clock of time awake. */
    private long deadlineNs;

    private boolean connected;
    private boolean open;
    private boolean closed;

    private Attempt(
            Session session, ClientLoop loop, Target target, Addresses.Address address, Channel channel, long openingNs)
            throws IOException {
        this.openingNs = openingNs;
        this.session = session;
        this.loop = loop;
        this.channel = channel;
        overTls = target.tls() != null;
        socket = new Socket(channel, this, this);
        wire = new Wire(socket, loop.scratch, overTls ? hello -> target.newEngine(address) : null, this);
    }

    /** Call {@link #onReady} next, since a connection to this machine may be made at once. */
    static Attempt begin(
            Session session, ClientLoop loop, Target target, Addresses.Address address, long dialNs, long openingNs)
            throws IOException {
        Channel channel = loop.poller.connect(address.socket());
        try {
            Attempt attempt = new Attempt(session, loop, target, address, channel, openingNs);
            attempt.deadlineNs = loop.awakeNs() + dialNs;
            return attempt;
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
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
            }
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    void onTimer(long awakeNs) {
        if (awakeNs - deadlineNs >= 0) {
            fail(new SocketTimeoutException(open ? "The server has gone silent" : "Connecting took too long"));
        }
    }

    boolean isOpen() {
        return open && !closed;
    }

    void send(byte[] message) {
        outbox.putEntry(message, 0, message.length);
    }

    void flush() {
        if (!isOpen() || outbox.isEmpty()) {
            return;
        }
        try {
            wire.beginWrite();
            framing.encode(outbox, wire);
            outbox.clear();
            wire.send();
            if (socket.unsentBytes() > MOST_UNSENT) {
                throw new IOException("The server is not reading");
            }
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    void fail(Exception cause) {
        if (!closed) {
            close();
            session.onLost(cause);
        }
    }

    void close() {
        if (!closed) {
            closed = true;
            wire.close();
        }
    }

    @Override
    public void onSecure() {
        open = true;
        deadlineNs = loop.awakeNs() + SILENCE_NS;
        outbox.put(StreamFraming.PREAMBLE.getBytes(US_ASCII), 0, StreamFraming.PREAMBLE.length());
        send(session.connectMessage());
        flush();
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
        framing.decode(bytes, from, length, this);
    }

    @Override
    public void onMessage(byte[] bytes, int from, int length) {
        if (!closed) {
            session.onMessage(bytes, from, length);
        }
    }
}
