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
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.RateLimit;
import dev.fairtick.internal.transport.Framing;
import dev.fairtick.internal.transport.Socket;
import dev.fairtick.internal.transport.Wire;
import dev.fairtick.internal.util.BufferHolder;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Opcodes;
import java.io.IOException;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** One client's socket, from accept to close. Whatever goes wrong with it ends here. */
public final class Connection
        implements Link, Channel.Handler, Wire.Listener, Framing.Sink, Socket.Meter, BufferHolder {
    /** With sweeps 200 ms apart, a client hears something at least once a second. */
    private static final long KEEP_ALIVE_AFTER_NS = 700_000_000L;

    private static final long FINISHED_NS = 5_000_000_000L;
    private static final long CLOSING_NS = 2_000_000_000L;
    /** Without a TLS handshake to time. */
    private static final long ASSUMED_ROUND_TRIP_NS = 100_000_000L;

    private static final long JITTER_NS = 50_000_000L;
    private static final int MESSAGES_PER_CONTROL_RECORD = 25;
    private static final int EARLY_BYTES = 16 << 10;
    private static final int DISCARDED_BYTES = 256 << 10;
    private static final int LONGEST_TEXT = 512;

    /** Its place in {@link Connections}. */
    int index;

    private final Connections owner;
    private final InetAddress address;
    private final long socketNumber;
    private final Socket socket;
    private final Wire wire;

    private final Outbox outbox;
    /** What followed Connect before the login was through. */
    private final ByteQueue early = new ByteQueue();

    private Framing framing;
    private ConnectionState state;
    private RateLimit rate = RateLimit.forStranger();
    private @Nullable PlayerSession session;
    private String who = "";
    private long loginNumber;
    private long deadlineNs;
    private long stateSinceNs;
    private long roundTripNs;
    private long sentAtNs;
    private int discardedBytes;

    Connection(Connections owner, Transports transports, Channel channel, InetAddress address, long socketNumber)
            throws IOException {
        this.owner = owner;
        this.address = address;
        this.socketNumber = socketNumber;
        boolean tls = transports.hasTls();
        state = tls ? HANDSHAKING : AWAITING_CONNECT;
        stateSinceNs = owner.nowNs();
        deadlineNs = stateSinceNs + owner.bounds.nanos(tls ? Limit.HANDSHAKE_MS : Limit.CONNECT_MS);
        roundTripNs = tls ? 0 : ASSUMED_ROUND_TRIP_NS;
        framing = transports.newFraming();
        socket = new Socket(channel, this, this);
        wire = transports.newWire(socket, this);
        outbox = new Outbox(socket, wire, transports.codec, owner.stats, owner.bounds.get(Limit.QUEUED_OUTPUT_BYTES));
    }

    public ConnectionState state() {
        return state;
    }

    public long stateSinceNs() {
        return stateSinceNs;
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
            }
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    /** On any thread. A failure inside shows when the handshake goes on. */
    public void runHandshakeTasks() {
        wire.runHandshakeTasks();
    }

    public void continueHandshake() {
        if (state == HANDSHAKE_QUEUED) {
            deadlineNs += owner.nowNs() - stateSinceNs;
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
            for (int at = early.head(); at < early.tail() && session != null; at = early.nextEntry(at)) {
                rate.chargeBytes(early.entryLength(at), owner.nowNs());
                take(early.array(), at + ByteQueue.ENTRY_OVERHEAD, early.entryLength(at));
            }
        } catch (RejectedException e) {
            reject(e);
        }
        early.release();
    }

    @Override
    public void onRead(int bytes) {
        owner.stats.add(Count.RECEIVED_BYTES, bytes);
        if (session != null) {
            session.heard(owner.nowNs());
        }
        if (state != CLOSING) {
            rate.chargeBytes(bytes, owner.nowNs());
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
        deadlineNs = owner.nowNs() + owner.bounds.nanos(Limit.CONNECT_MS);
        become(AWAITING_CONNECT);
    }

    @Override
    public void onControlRecord() {
        rate.chargeMessages(MESSAGES_PER_CONTROL_RECORD, owner.nowNs());
    }

    @Override
    public void onPlaintext(byte[] bytes, int from, int length) {
        framing.decode(bytes, from, length, this);
    }

    @Override
    public void onMessage(byte[] bytes, int from, int length) {
        owner.stats.count(Count.RECEIVED_MESSAGES);
        take(bytes, from, length);
    }

    @Override
    public void onOverhead() {
        rate.chargeMessages(1, owner.nowNs());
    }

    @Override
    public void onAnswerReady() {
        // A seated client's answer goes with its next tick or keep-alive.
        if (state != SEATED) {
            write(Ending.SEND, null);
        }
    }

    @Override
    public void onGoodbye() {
        outbox.discard();
        closeGently(null);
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
        return roundTripNs + roundTripNs / 2 + JITTER_NS;
    }

    @Override
    public void attach(PlayerSession seated) {
        session = seated;
        framing = framing.chosen();
        rate = seated.rateLimit();
        outbox.announcesSkips = seated.canResume();
        become(SEATED);
    }

    @Override
    public void send(int kind, byte[] message, int from, int length) {
        outbox.add(kind, message, from, length);
    }

    @Override
    public void setHeld(boolean held) {
        outbox.setHeld(held);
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
            deadlineNs = owner.nowNs() + FINISHED_NS;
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
        return outbox.bufferedBytes() + socket.bufferedBytes() + framing.bufferedBytes() + early.array().length;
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
        deadlineNs = owner.nowNs() + CLOSING_NS;
        become(CLOSING);
        write(Ending.CLOSE, cause);
    }

    public void close() {
        if (state != CLOSED) {
            become(CLOSED);
            socket.close();
        }
    }

    @Override
    public String toString() {
        return who + "address=" + address.getHostAddress();
    }

    /** Enforces deadlines and breaks silences. */
    void sweep(long nowNs) {
        boolean late = nowNs - deadlineNs >= 0;
        if (late && (state == HANDSHAKING || state == AWAITING_CONNECT)) {
            reject(new RejectedException(
                    RejectReason.TIMED_OUT,
                    state == HANDSHAKING ? "The TLS handshake took too long" : "Connect did not come in time"));
        } else if (late && state == FINISHED) {
            closeGently(null);
        } else if (late && state == CLOSING) {
            close();
        } else if (state.isLoggedIn()) {
            socket.fitSendBuffer();
            if (nowNs - sentAtNs >= KEEP_ALIVE_AFTER_NS && socket.unsentBytes() == 0) {
                outbox.addKeepAlive();
                flush();
            }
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

    private void take(byte[] bytes, int from, int length) {
        rate.chargeMessages(1, owner.nowNs());
        if (session != null) {
            if (!session.receive(bytes, from, length, owner.nowNs())) {
                owner.log.stray(this, Opcodes.read(bytes, from, length));
            }
        } else if (state == AWAITING_CONNECT) {
            loginNumber = owner.nextLoginNumber();
            owner.admission.onConnect(this, bytes, from, length);
            sentAtNs = owner.nowNs();
            become(LOGGING_IN);
        } else if (state == LOGGING_IN && Opcodes.read(bytes, from, length) != KeepAlive.OPCODE) {
            if (early.size() + length > EARLY_BYTES) {
                throw new RejectedException(RejectReason.RATE_LIMITED, "Too much input before the login was through");
            }
            early.putEntry(bytes, from, length);
        }
    }

    /** Says for the log whom the connection claims to be. */
    public void name(String claim) {
        who = claim + " ";
    }

    private void write(Ending ending, @Nullable RejectedException cause) {
        if (state == CLOSED || !wire.canWrite()) {
            outbox.discard();
            return;
        }
        try {
            sentAtNs = owner.nowNs();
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

    private void fail(Exception failure) {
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
        // A handshake's longest wait for the client is one round trip.
        if (previous == HANDSHAKING) {
            roundTripNs = Math.max(roundTripNs, owner.nowNs() - stateSinceNs);
        }
        state = next;
        stateSinceNs = owner.nowNs();
        owner.changed(this, previous, next);
        if (next != SEATED && session != null) {
            PlayerSession left = session;
            session = null;
            left.disconnected(this);
        }
    }
}
