package dev.fairtick.internal.net;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.match.Endpoint;
import dev.fairtick.internal.match.Link;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.net.Outbox.Ending;
import dev.fairtick.internal.transport.Framing;
import dev.fairtick.internal.transport.FramingChoice;
import dev.fairtick.internal.transport.Socket;
import dev.fairtick.internal.transport.Wire;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Opcodes;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.channels.SocketChannel;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** One client's socket, from accept to close. Whatever goes wrong with it ends here. */
final class Connection implements Link, Wire.Listener, Framing.Sink, Socket.Meter {
    /** With sweeps 200 ms apart, a client hears something at least once a second. */
    private static final long KEEP_ALIVE_AFTER_NS = 700_000_000L;

    private static final long FINISHED_NS = 5_000_000_000L;
    private static final long CLOSING_NS = 2_000_000_000L;
    private static final int MESSAGES_PER_CONTROL_RECORD = 25;
    private static final int EARLY_BYTES = 16 << 10;
    private static final int DISCARDED_BYTES = 256 << 10;
    private static final int LONGEST_TEXT = 512;

    /** In the order of a connection's life. */
    enum State {
        HANDSHAKING,
        /** The handshake waits for the server, so the client's time does not run. */
        HANDSHAKE_QUEUED,
        AWAITING_CONNECT,
        LOGGING_IN,
        SEATED,
        /** MatchOver is out, and the client gets time to close first. */
        FINISHED,
        /** The last bytes are out. Closing with unread input would reset the socket and could destroy them. */
        CLOSING,
        CLOSED
    }

    final InetAddress address;
    /** Its place in {@link Connections}. */
    int index;
    /** Set where the address is over its limit: the handshake is still done, to be able to say so. */
    boolean overAddressLimit;

    private final Shared shared;
    private final Socket socket;
    private final Wire wire;
    private final Framing framing;
    private final Outbox outbox;
    /** What followed Connect before the login was through. */
    private final ByteQueue early = new ByteQueue();

    private State state;
    private RateLimit rate;
    private @Nullable Endpoint endpoint;
    private String who = "";
    private long loginNumber;
    private long deadlineNs;
    private long queuedAtNs;
    private long sentAtNs;

    private int discardedBytes;

    Connection(Shared shared, SocketChannel channel, InetAddress address) throws IOException {
        this.shared = shared;
        this.address = address;
        boolean tls = shared.config.tlsEngines() != null;
        state = tls ? State.HANDSHAKING : State.AWAITING_CONNECT;
        deadlineNs = shared.nowNs + shared.bounds.nanos(tls ? Limit.HANDSHAKE_MS : Limit.CONNECT_MS);
        rate = RateLimit.forStranger(shared.nowNs);
        framing = new FramingChoice(
                shared.scratch, shared.bounds.get(Limit.MESSAGE_BYTES), shared.config.allowedOrigins(), tls);
        socket = new Socket(channel, shared.selector, this, this);
        wire = new Wire(socket, shared.scratch, shared.config.tlsEngines(), this);
        outbox = new Outbox(shared, socket, wire, framing);
    }

    State state() {
        return state;
    }

    void onReady(boolean readable, boolean writable) {
        try {
            if (writable) {
                socket.sendLeftovers();
            }
            if (readable) {
                wire.read();
            }
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    /** On any thread. A failure inside shows when the handshake goes on. */
    void runHandshakeTasks() {
        wire.runHandshakeTasks();
    }

    void continueHandshake() {
        if (state == State.HANDSHAKE_QUEUED) {
            deadlineNs += shared.nowNs - queuedAtNs;
            become(State.HANDSHAKING);
            try {
                wire.continueHandshake();
            } catch (IOException | RuntimeException e) {
                fail(e);
            }
        }
    }

    /** Hands a seated connection what it sent while it was logging in. */
    void afterLogin() {
        shared.log.debug(() -> "Logged in " + this);
        try {
            for (int at = early.head(); at < early.tail() && endpoint != null; at = early.nextEntry(at)) {
                endpoint.receive(early.array(), at + ByteQueue.ENTRY_OVERHEAD, early.entryLength(at), shared.nowNs);
            }
        } catch (RejectedException e) {
            reject(e);
        }
        early.release();
    }

    /** Enforces deadlines and breaks silences. */
    void sweep(long nowNs) {
        boolean late = nowNs - deadlineNs >= 0;
        if (late && (state == State.HANDSHAKING || state == State.AWAITING_CONNECT)) {
            reject(new RejectedException(
                    RejectReason.TIMED_OUT,
                    state == State.HANDSHAKING ? "The TLS handshake took too long" : "Connect did not come in time"));
        } else if (late && state == State.FINISHED) {
            closeGently(null);
        } else if (late && state == State.CLOSING) {
            close();
        } else if (isLoggedIn(state) && nowNs - sentAtNs >= KEEP_ALIVE_AFTER_NS) {
            send(shared.keepAlive, 0, shared.keepAlive.length);
            flush();
        }
    }

    static boolean isLoggedIn(State state) {
        return state == State.LOGGING_IN || state == State.SEATED || state == State.FINISHED;
    }

    @Override
    public void onRead(int bytes) {
        shared.stats.add(Count.RECEIVED_BYTES, bytes);
        if (state != State.CLOSING) {
            rate.chargeBytes(bytes, shared.nowNs);
            return;
        }
        discardedBytes += bytes;
        if (discardedBytes > DISCARDED_BYTES) {
            close();
        }
    }

    @Override
    public void onWritten(int bytes) {
        shared.stats.add(Count.SENT_BYTES, bytes);
        shared.stats.count(Count.SOCKET_WRITES);
    }

    @Override
    public void onHandshakeTask() {
        queuedAtNs = shared.nowNs;
        become(State.HANDSHAKE_QUEUED);
        shared.handshakes.add(this, wire.isSigningNext(), shared.playerAddresses.includes(address, shared.nowNs));
    }

    @Override
    public void onSecure() {
        shared.stats.count(Count.TLS_HANDSHAKES);
        deadlineNs = shared.nowNs + shared.bounds.nanos(Limit.CONNECT_MS);
        become(State.AWAITING_CONNECT);
    }

    @Override
    public void onControlRecord() {
        rate.chargeMessages(MESSAGES_PER_CONTROL_RECORD, shared.nowNs);
    }

    @Override
    public void onPlaintext(byte[] bytes, int from, int length) {
        framing.decode(bytes, from, length, this);
    }

    @Override
    public void onMessage(byte[] bytes, int from, int length) {
        shared.stats.count(Count.RECEIVED_MESSAGES);
        rate.chargeMessages(1, shared.nowNs);
        if (endpoint != null) {
            if (!endpoint.receive(bytes, from, length, shared.nowNs)) {
                logStray(Opcodes.read(bytes, from, length));
            }
        } else if (state == State.AWAITING_CONNECT) {
            logIn(Claim.parse(shared.verifier, bytes, from, length, address));
        } else if (state == State.LOGGING_IN && Opcodes.read(bytes, from, length) != KeepAlive.OPCODE) {
            if (early.size() + length > EARLY_BYTES) {
                throw new RejectedException(RejectReason.RATE_LIMITED, "Too much input before the login was through");
            }
            early.putEntry(bytes, from, length);
        }
    }

    @Override
    public void onOverhead() {
        rate.chargeMessages(1, shared.nowNs);
    }

    @Override
    public void onAnswerReady() {
        // A seated client's answer goes with its next tick or keep-alive.
        if (state != State.SEATED) {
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
    public long loginNumber() {
        return loginNumber;
    }

    @Override
    public void attach(Endpoint seat) {
        endpoint = seat;
        rate = RateLimit.forPlayer(shared.bounds, shared.nowNs);
        become(State.SEATED);
    }

    @Override
    public void send(byte[] message, int from, int length) {
        outbox.add(message, from, length);
    }

    @Override
    public void flush() {
        if (outbox.hasOverflowed()) {
            outbox.discard();
            reject(new RejectedException(
                    RejectReason.TOO_SLOW, "More is queued for this client than the limit allows"));
        } else if (!outbox.isEmpty() && !shared.batch.hold(this)) {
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
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    @Override
    public void finish() {
        endpoint = null;
        if (state == State.SEATED) {
            deadlineNs = shared.nowNs + FINISHED_NS;
            become(State.FINISHED);
            flush();
        }
    }

    @Override
    public void reject(RejectedException cause) {
        if (state.compareTo(State.CLOSING) >= 0) {
            return;
        }
        RejectReason reason = cause.getReason();
        String text =
                cause.getMessage().substring(0, Math.min(cause.getMessage().length(), LONGEST_TEXT));
        shared.stats.count(reason);
        shared.log.line(
                reason == RejectReason.REPLACED ? Level.DEBUG : Level.INFO,
                reason,
                shared.nowNs,
                () -> "Rejected " + this + " reason=" + reason + " text=" + Text.quote(text),
                null);
        outbox.addRejected(reason, text);
        closeGently(cause);
    }

    /** Sends what is queued, says goodbye on every layer, and waits briefly for the client to close. */
    void closeGently(@Nullable RejectedException cause) {
        if (state.compareTo(State.CLOSING) >= 0) {
            return;
        }
        if (!wire.canWrite()) {
            close();
            return;
        }
        deadlineNs = shared.nowNs + CLOSING_NS;
        become(State.CLOSING);
        write(Ending.CLOSE, cause);
    }

    void close() {
        if (state != State.CLOSED) {
            become(State.CLOSED);
            socket.close();
        }
    }

    @Override
    public String toString() {
        return who + "address=" + address.getHostAddress();
    }

    private void logStray(int opcode) {
        shared.log.line(
                Level.INFO,
                Count.STRAY_MESSAGES,
                shared.nowNs,
                () -> "Dropped opcode " + opcode + ": it has no handler, or came early or from a spectator " + this,
                null);
    }

    private void logIn(Claim claim) {
        who = claim + " ";
        if (overAddressLimit) {
            throw Connections.tooManyFromAddress();
        }
        loginNumber = shared.logins.add(this, claim, shared.connections.isFull());
        sentAtNs = shared.nowNs;
        become(State.LOGGING_IN);
    }

    private void write(Ending ending, @Nullable RejectedException cause) {
        if (state == State.CLOSED || !wire.canWrite()) {
            outbox.discard();
            return;
        }
        try {
            sentAtNs = shared.nowNs;
            outbox.write(ending, cause);
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    private void fail(Exception failure) {
        if (failure instanceof RejectedException rejected) {
            reject(rejected);
            return;
        }
        if (failure instanceof SSLException) {
            shared.stats.count(Count.TLS_FAILURES);
            shared.log.line(
                    Level.INFO,
                    SSLException.class,
                    shared.nowNs,
                    () -> "TLS failed " + this + " error=" + Text.quote(failure.toString()),
                    null);
        } else if (failure instanceof RuntimeException) {
            shared.log.line(
                    Level.ERROR,
                    RuntimeException.class,
                    shared.nowNs,
                    () -> "Closed after an unexpected error " + this,
                    failure);
        } else {
            shared.log.debug(() -> "Closed " + this + " error=" + Text.quote(failure.toString()));
        }
        wire.close();
        close();
    }

    private void become(State next) {
        State previous = state;
        state = next;
        shared.connections.changed(this, previous, next);
        if (previous == State.LOGGING_IN) {
            shared.logins.forget(this);
        } else if (previous == State.HANDSHAKE_QUEUED) {
            shared.handshakes.forget(this);
        }
        if (next == State.SEATED) {
            shared.playerAddresses.seated(address);
        } else if (previous == State.SEATED) {
            shared.playerAddresses.unseated(address, next != State.FINISHED, shared.nowNs);
        }
        if (next != State.SEATED && endpoint != null) {
            Endpoint left = endpoint;
            endpoint = null;
            left.disconnected(this);
        }
    }
}
