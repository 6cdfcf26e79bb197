package dev.fairtick.internal.connection;

import static dev.fairtick.internal.connection.ConnectionState.AWAITING_CONNECT;
import static dev.fairtick.internal.connection.ConnectionState.CLOSED;
import static dev.fairtick.internal.connection.ConnectionState.CLOSING;
import static dev.fairtick.internal.connection.ConnectionState.FINISHED;
import static dev.fairtick.internal.connection.ConnectionState.HANDSHAKE_QUEUED;
import static dev.fairtick.internal.connection.ConnectionState.HANDSHAKING;
import static dev.fairtick.internal.connection.ConnectionState.LOGGING_IN;
import static dev.fairtick.internal.connection.ConnectionState.SEATED;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.connection.Outbox.Ending;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.transport.Framing;
import dev.fairtick.internal.transport.Socket;
import dev.fairtick.internal.transport.Wire;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.util.Limit;
import java.io.IOException;
import java.net.InetAddress;
import java.net.SocketException;
import org.jspecify.annotations.Nullable;

/** One client's socket, from accept to close. Whatever goes wrong with it ends here. */
public final class Connection implements Link, Channel.Handler, Wire.Listener, Socket.Meter, BufferOwner {
    /** With sweeps 200 ms apart, a client hears something at least once a second. */
    private static final long KEEP_ALIVE_AFTER_NS = 700_000_000L;

    private static final int MESSAGES_PER_CONTROL_RECORD = 25;
    private static final int DISCARDED_BYTES = 256 << 10;
    private static final int LONGEST_TEXT = 512;

    /** Its place in {@link Connections}. */
    int index;

    /** The socket's, until a trusted proxy names its client. */
    InetAddress address;

    @Nullable
    PlayerSession session;

    public final Extensions extensions;
    final Outbox outbox;
    final Inbox inbox;

    private final Connections owner;
    private final long socketNumber;
    private final Socket socket;
    private final Wire wire;

    private final Timing timing;

    private Framing framing;
    private ConnectionState state;
    private String who = "";
    private long loginNumber;
    private long sentAtNs;
    private int discardedBytes;

    Connection(Connections owner, Transports transports, Channel channel, InetAddress address, long socketNumber)
            throws IOException {
        this.owner = owner;
        this.address = address;
        this.socketNumber = socketNumber;
        boolean tls = transports.hasTls();
        state = tls ? HANDSHAKING : AWAITING_CONNECT;
        inbox = new Inbox(owner, this);
        extensions = new Extensions(owner, this);
        timing = new Timing(tls, owner.bounds, owner.nowNs());
        framing = transports.newFraming();
        socket = new Socket(owner.addresses.withoutProxyHeader(channel, this), this, this);
        wire = transports.newWire(socket, this);
        outbox = new Outbox(socket, wire, transports.codec, owner.stats, owner.bounds.get(Limit.QUEUED_OUTPUT_BYTES));
    }

    public ConnectionState state() {
        return state;
    }

    public long stateSinceNs() {
        return timing.sinceNs();
    }

    public InetAddress address() {
        return address;
    }

    public Wire wire() {
        return wire;
    }

    @Override
    public void onReady(boolean readable, boolean writable) {
        try {
            if (writable) {
                socket.sendLeftovers();
                outbox.onSocketWritten();
                flush();
            }
            if (readable && state != CLOSED) {
                wire.read();
                answerIfDue();
            }
        } catch (IOException | RuntimeException e) {
            if (e instanceof SocketException && state == SEATED && extensions.survivesTcp()) {
                socket.close();
            } else {
                fail(e);
            }
        }
    }

    /** On any thread. A failure inside shows when the handshake goes on. */
    public void runHandshakeTasks() {
        wire.runHandshakeTasks();
    }

    public void continueHandshake() {
        if (state == HANDSHAKE_QUEUED) {
            become(HANDSHAKING);
            try {
                wire.continueHandshake();
            } catch (IOException | RuntimeException e) {
                fail(e);
            }
        }
    }

    /** Hands a seated connection what it sent while it was logging in. */
    public void afterLogin() {
        owner.log.loggedIn(this);
        try {
            inbox.deliverEarly();
        } catch (RejectedException e) {
            reject(e);
        }
    }

    @Override
    public void onRead(int bytes) {

        owner.stats.add(Count.RECEIVED_BYTES, bytes);
        if (session != null) {
            session.heard(owner.nowNs());
        }
        if (state != CLOSING) {
            inbox.rate.chargeBytes(bytes, owner.nowNs());
            return;
        }
        discardedBytes += bytes;
        if (discardedBytes > DISCARDED_BYTES) {
            close();
        }
    }

    @Override
    public void onWritten(int bytes) {
        owner.stats.add(Count.SENT_BYTES, bytes);
        owner.stats.count(Count.SOCKET_WRITES);
    }

    @Override
    public void onHandshakeTask() {
        become(HANDSHAKE_QUEUED);
        owner.admission.onHandshakeTask(this);
    }

    @Override
    public void onSecure() {
        owner.stats.count(Count.TLS_HANDSHAKES);
        become(AWAITING_CONNECT);
    }

    @Override
    public void onControlRecord() {
        inbox.rate.chargeMessages(MESSAGES_PER_CONTROL_RECORD, owner.nowNs());
    }

    @Override
    public void onPlaintext(byte[] bytes, int from, int length) {
        framing.decode(bytes, from, length, inbox);
    }

    @Override
    public boolean isClassic() {
        return framing.isClassic();
    }

    @Override
    public long socketNumber() {
        return socketNumber;
    }

    @Override
    public long loginNumber() {
        return loginNumber;
    }

    @Override
    public long roundTripBoundNs() {
        return timing.roundTripBoundNs();
    }

    @Override
    public long handshakeRoundTripNs() {
        return timing.handshakeRoundTripNs(wire.isTls12());
    }

    @Override
    public void attach(PlayerSession seated) {
        session = seated;
        framing = extensions.offer(framing.chosen(), seated.replaceableOpcodes());
        inbox.rate = seated.rateLimit();
        outbox.announcesSkips = seated.canResume();
        become(SEATED);
    }

    @Override
    public void send(int kind, byte[] message, int from, int length) {
        outbox.add(kind, message, from, length);
    }

    @Override
    public void setGated(boolean held) {
        outbox.setGated(held);
    }

    @Override
    public void setLagging(boolean lagging) {
        outbox.lagging = lagging;
    }

    @Override
    public void flush() {
        if (outbox.hasOverflowed()) {
            outbox.discard();
            reject(new RejectedException(
                    RejectReason.TOO_SLOW, "More is queued for this client than the limit allows"));
            return;
        }
        outbox.catchUp();
        if (!outbox.isEmpty() && !owner.batch.hold(this)) {
            write(Ending.SEND, null);
        }
    }

    @Override
    public void finish() {
        session = null;
        if (state == SEATED) {
            become(FINISHED);
            outbox.releaseBacklog();
            flush();
        }
    }

    @Override
    public void reject(RejectedException cause, boolean retry) {
        refuse(cause, retry, "");
    }

    @Override
    public void redirect(String to) {
        refuse(Refusals.moved(to), true, to);
    }

    @Override
    public long bufferedBytes() {
        return outbox.bufferedBytes() + socket.bufferedBytes() + framing.bufferedBytes() + inbox.bufferedBytes();
    }

    /** With no last words, which would keep the buffers for longer. */
    @Override
    public void shedBuffers() {
        if (state != CLOSED) {
            owner.log.rejected(this, RejectReason.TOO_SLOW, "All clients together are over maxBufferedBytes");
            close();
        }
    }

    /** Sends what is queued, says goodbye on every layer, and waits briefly for the client to close. */
    public void closeGently(@Nullable RejectedException cause) {
        if (state.isEnding()) {
            return;
        }
        if (!wire.canWrite()) {
            close();
            return;
        }
        become(CLOSING);
        write(Ending.CLOSE, cause);
    }

    public void close() {
        if (state != CLOSED) {
            become(CLOSED);
            socket.close();
            extensions.release();
        }
    }

    @Override
    public String toString() {
        return who + "address=" + address.getHostAddress();
    }

    /** Enforces deadlines and breaks silences. */
    void sweep(long nowNs) {
        boolean late = timing.isLate(nowNs);
        if (late && (state == HANDSHAKING || state == AWAITING_CONNECT)) {
            reject(new RejectedException(
                    RejectReason.TIMED_OUT,
                    state == HANDSHAKING ? "The TLS handshake took too long" : "Connect did not come in time"));
        } else if (late && state == FINISHED) {
            closeGently(null);
        } else if ((late && state == CLOSING) || extensions.isPathLost()) {
            close();
        } else if (session != null && session.isIdleSpectator(nowNs)) {
            reject(new RejectedException(RejectReason.TIMED_OUT, "A spectator who is silent gives way"));
        } else if (state.isLoggedIn()) {
            socket.fitSendBuffer();
            answerIfDue();
            if (nowNs - sentAtNs >= KEEP_ALIVE_AFTER_NS && !outbox.isBehind()) {
                outbox.addKeepAlive();
                flush();
            }
        }
    }

    void answerIfDue() {
        if (state.isLoggedIn() && extensions.isPathDue()) {
            write(Ending.SEND, null);
        }
    }

    void stage() {
        if (!outbox.isEmpty()) {
            write(Ending.STAGE, null);
        }
    }

    void sendStaged() {
        try {
            wire.sendStaged();
            outbox.onSocketWritten();
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    void logIn(byte[] connect, int from, int length) {
        loginNumber = owner.nextLoginNumber();
        owner.admission.onConnect(this, connect, from, length);
        sentAtNs = owner.nowNs();
        become(LOGGING_IN);
    }

    /** Says for the log whom the connection claims to be. */
    public void name(String claim) {
        who = claim + " ";
    }

    void write(Ending ending, @Nullable RejectedException cause) {
        if (state == CLOSED || !wire.canWrite()) {
            outbox.discard();
            return;
        }
        try {
            // Bare acknowledgements must not put off the keep-alive, which is what frees a lagging link's backlog.
            sentAtNs = outbox.hasMessages() ? owner.nowNs() : sentAtNs;
            outbox.write(framing, ending, cause);
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    private void refuse(RejectedException cause, boolean retry, String redirect) {
        if (!state.isEnding()) {
            String text =
                    cause.getMessage().substring(0, Math.min(cause.getMessage().length(), LONGEST_TEXT));
            owner.log.rejected(this, cause.getReason(), text);
            outbox.addRejected(cause.getReason(), text, retry, redirect);
            closeGently(cause);
        }
    }

    void fail(Exception failure) {
        if (failure instanceof RejectedException rejected) {
            reject(rejected);
        } else {
            owner.log.failed(this, failure);
            wire.close();
            close();
        }
    }

    private void become(ConnectionState next) {
        ConnectionState previous = state;
        timing.onChange(previous, next, owner.bounds, owner.nowNs());
        state = next;
        owner.changed(this, previous, next);
        if (next != SEATED && session != null) {
            PlayerSession left = session;
            session = null;
            left.disconnected(this);
        }
    }
}
