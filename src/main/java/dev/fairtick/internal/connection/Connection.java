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
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.Channel;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.ControlCodec;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.RateLimit;
import dev.fairtick.internal.transport.Framing;
import dev.fairtick.internal.transport.Socket;
import dev.fairtick.internal.transport.StreamFraming;
import dev.fairtick.internal.transport.Wire;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Opcodes;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One client's socket, from accept to close. Whatever goes wrong with it ends here. */
public final class Connection
        implements Link,
                Channel.Handler,
                Wire.Listener,
                Socket.Meter,
                Framing.Sink,
                DatagramLink.Receiver,
                WriteBatch.Writer,
                BufferOwner {
    /** With sweeps 200 ms apart, a client hears something at least once a second. */
    private static final long KEEP_ALIVE_AFTER_NS = 700_000_000L;

    private static final long LAST_WORDS_NS = 100_000_000;

    private static final int MESSAGES_PER_CONTROL_RECORD = 25;
    private static final int DISCARDED_BYTES = 256 << 10;
    private static final int LONGEST_TEXT = 512;
    private static final int EARLY_BYTES = 16 << 10;

    /** Its place in {@link Connections}. */
    int index;

    /** The socket's, until a trusted proxy names its client. */
    InetAddress address;

    private final ConnectionServices shared;
    private final Stats stats;
    private final LoopClock clock;
    private final Outbox outbox;
    private final long socketNumber;
    private final Socket socket;
    private final Wire wire;

    private final Timing timing;
    private final Runnable decoding = this::decodeReceived;

    private Framing framing;
    private ConnectionState state;
    private @Nullable PlayerSession session;
    private RateLimit rate = RateLimit.forStranger();

    /** What followed Connect before the login was through. */
    private @Nullable ByteQueue early;

    private int clientVersion;
    private boolean takesDeltas;
    private boolean takesDatagrams;
    private @Nullable DatagramLink datagrams;
    private String who = "";
    private long loginNumber;
    private long sentAtNs;
    private int discardedBytes;

    Connection(ConnectionServices shared, Channel channel, InetAddress address, long socketNumber) throws IOException {
        this.shared = shared;
        stats = shared.stats();
        clock = shared.clock();
        Transports transports = shared.transports();
        this.address = address;
        this.socketNumber = socketNumber;
        boolean tls = transports.hasTls();
        state = tls ? HANDSHAKING : AWAITING_CONNECT;

        timing = new Timing(tls, shared.bounds(), nowNs());
        framing = transports.newFraming(chosen -> framing = chosen);
        socket = new Socket(channel, this, this);
        socket.filter = shared.addresses().proxyHeaderFilter(this);
        wire = transports.newWire(socket, this);
        outbox = new Outbox(socket, wire, transports, stats, shared.bounds().get(Limit.QUEUED_OUTPUT_BYTES));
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
            // One that is ready again within a poll has had its read.
            if (readable && state != CLOSED && !wire.hasReceived()) {
                wire.receive();
                shared.transports().reads().add(decoding);
            }
        } catch (IOException | RuntimeException e) {
            if (e instanceof SocketException
                    && state == SEATED
                    && datagrams != null
                    && datagrams.path().survivesTcp()) {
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
        shared.log().loggedIn(this);
        ByteQueue kept = early;
        early = null;
        try {
            while (kept != null && !kept.isEmpty() && session != null) {
                rate.chargeBytes(kept.entryLength(kept.head()), nowNs());
                take(kept.array(), kept.head() + ByteQueue.ENTRY_OVERHEAD, kept.entryLength(kept.head()));
                kept.dropEntry();
            }
        } catch (RejectedException e) {
            reject(e);
        }
    }

    @Override
    public void onRead(int bytes) {

        stats.addOnLoop(Count.RECEIVED_BYTES, bytes);
        shared.list().readBytes += bytes;
        if (session != null) {
            session.heard(nowNs());
        }
        if (state != CLOSING) {
            rate.chargeBytes(bytes, nowNs());
            return;
        }
        discardedBytes += bytes;
        if (discardedBytes > DISCARDED_BYTES) {
            close();
        }
    }

    @Override
    public void onWritten(int bytes) {
        stats.addOnLoop(Count.SENT_BYTES, bytes);
        stats.addOnLoop(Count.SOCKET_WRITES, 1);
    }

    @Override
    public void onHandshakeTask() {
        become(HANDSHAKE_QUEUED);
        shared.listener().onHandshakeTask(this);
    }

    @Override
    public void onSecure() {
        stats.count(Count.TLS_HANDSHAKES);
        become(AWAITING_CONNECT);
    }

    @Override
    public void onControlRecord() {
        rate.chargeMessages(MESSAGES_PER_CONTROL_RECORD, nowNs());
    }

    @Override
    public void onPlaintext(byte[] bytes, int from, int length) {
        framing.decode(bytes, from, length, this);
    }

    @Override
    public void onMessage(byte[] bytes, int from, int length) {
        stats.addOnLoop(Count.RECEIVED_MESSAGES, 1);
        take(bytes, from, length);
    }

    @Override
    public void onOverhead() {
        rate.chargeMessages(1, nowNs());
    }

    @Override
    public void onForwardedFor(String header) {
        shared.addresses().onForwardedFor(this, header);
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
    public boolean receive(byte[] datagram, int length, InetSocketAddress from) {
        try {
            if (state.isEnding() || datagrams == null || !datagrams.path().onDatagram(datagram, length, from, this)) {
                return false;
            }
            answerIfDue();
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
        return true;
    }

    @Override
    public void onDatagram(int bytes, int cost) {
        stats.addOnLoop(Count.RECEIVED_DATAGRAMS, 1);
        stats.addOnLoop(Count.RECEIVED_BYTES, bytes - cost);
        onRead(cost);
    }

    @Override
    public long nowNs() {
        return clock.nowNs();
    }

    @Override
    public boolean isClassic() {
        return framing.isClassic();
    }

    @Override
    public int clientVersion() {
        return clientVersion;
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
        framing = offer(framing, seated.replaceableOpcodes());
        rate = seated.rateLimit();
        outbox.announcesSkips = seated.canResume();
        become(SEATED);
    }

    @Override
    public void send(int kind, byte[] message, int from, int length) {
        outbox.add(kind, message, from, length);
    }

    @Override
    public void setGated(boolean gated) {
        outbox.setGated(gated);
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
                    RejectReason.TOO_SLOW, "More is queued for this client than maxQueuedOutputBytes allows"));
            return;
        }
        outbox.catchUp();
        if (!outbox.isEmpty() && !shared.transports().batch().add(this)) {
            write(Ending.SEND, null);
        }
    }

    @Override
    public void finish() {
        session = null;
        if (state == SEATED) {
            socket.setResetOnClose(false);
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
        return waitingBytes() + (outbox.deltas == null ? 0 : outbox.deltas.bufferedBytes());
    }

    /** What waits for the journal is no fault of the client's. */
    @Override
    public long sheddableBytes() {
        return waitingBytes() - (outbox.isBehind() || outbox.lagging ? 0 : outbox.bufferedBytes());
    }

    private long waitingBytes() {
        return outbox.bufferedBytes()
                + socket.bufferedBytes()
                + framing.bufferedBytes()
                + (early == null ? 0 : early.array().length);
    }

    /** With no last words, which would keep the buffers for longer. */
    @Override
    public void shedBuffers() {
        if (state != CLOSED) {
            shared.log().rejected(this, RejectReason.TOO_SLOW, "All clients together are over maxBufferedBytes");
            rate.refundBytes(framing.bufferedBytes());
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
        write(socket.resetsOnClose() ? Ending.SEND : Ending.CLOSE, cause);
    }

    public void close() {
        if (state != CLOSED) {
            become(CLOSED);
            socket.close();
            if (datagrams != null) {
                Objects.requireNonNull(shared.datagrams()).release(datagrams);
                datagrams = null;
            }
        }
    }

    @Override
    public String toString() {
        return who + "address=" + address.getHostAddress();
    }

    /** In place of the plain KeepAlive, so that the client's patience does not run while its login waits. */
    public void tellParked() {
        if (!framing.isClassic() && nowNs() - sentAtNs >= KEEP_ALIVE_AFTER_NS / 2 && !outbox.isBehind()) {
            outbox.addParked();
            flush();
        }
    }

    /** Enforces deadlines and breaks silences. */
    void sweep(long nowNs) {
        boolean late = timing.isLate(nowNs);
        if (late && (state == HANDSHAKING || state == AWAITING_CONNECT)) {
            reject(new RejectedException(
                    RejectReason.TIMED_OUT,
                    state == HANDSHAKING
                            ? "The TLS handshake took longer than handshakeTimeout"
                            : "Connect did not come within connectTimeout"));
        } else if (late && state == FINISHED) {
            closeGently(null);
        } else if ((state == CLOSING && (late || isDueForReset(nowNs)))
                || (datagrams != null && datagrams.path().isLost())) {
            close();
        } else if (session != null && session.isIdle(nowNs)) {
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

    private void decodeReceived() {
        try {
            wire.decodeReceived();
            answerIfDue();
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    /** A reset throws away what is not sent, so the last words get a moment. */
    private boolean isDueForReset(long nowNs) {
        return socket.resetsOnClose() && nowNs - timing.sinceNs() >= LAST_WORDS_NS;
    }

    /** For what the datagrams' stream has that cannot wait for the next tick. */
    private void answerIfDue() {
        if (state.isLoggedIn() && datagrams != null && datagrams.path().isDue(false)) {
            write(Ending.SEND, null);
        }
    }

    @Override
    public void stage() {
        if (!outbox.isEmpty()) {
            write(Ending.STAGE, null);
        }
    }

    @Override
    public void sendStaged() {
        try {
            wire.sendStaged();
            outbox.onSocketWritten();
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    /** As its Connect says. */
    public void describeClient(int version, boolean deltas, boolean byDatagram) {
        clientVersion = version;
        takesDeltas = deltas;
        takesDatagrams = byDatagram;
    }

    /** Says for the log whom the connection claims to be. */
    public void name(String claim) {
        who = claim + " ";
    }

    private void take(byte[] bytes, int from, int length) {
        rate.chargeMessages(1, nowNs());
        PlayerSession seated = session;
        if (seated != null) {
            if (!seated.receive(bytes, from, length, nowNs())) {
                shared.log().stray(this, seated.opcodeOfStray(bytes, from, length));
            }
        } else if (state == AWAITING_CONNECT) {
            // The Skillz client takes the end of a stream for the end of its match, and comes back only after a reset.
            socket.setResetOnClose(framing.isClassic());
            loginNumber = shared.list().nextLoginNumber();
            shared.listener().onConnect(this, bytes, from, length);
            sentAtNs = nowNs();
            become(LOGGING_IN);
        } else if (state == LOGGING_IN && Opcodes.read(bytes, from, length) != KeepAlive.OPCODE) {
            early = early != null ? early : new ByteQueue();
            if (early.size() + length > EARLY_BYTES) {
                throw new RejectedException(
                        RejectReason.RATE_LIMITED,
                        "Over " + EARLY_BYTES + " bytes of input came before the login was through");
            }
            early.putEntry(bytes, from, length);
        }
    }

    /** Tells a client that has got its seat whether it gets deltas and datagrams, and returns the framing from now on. */
    private Framing offer(Framing chosen, List<Integer> replaceableOpcodes) {
        List<Integer> opcodes = takesDeltas && !chosen.isClassic() ? replaceableOpcodes : List.of();
        ControlCodec codec = shared.transports().codec;
        DatagramServer server = shared.datagrams();
        if (!opcodes.isEmpty()) {
            outbox.deltas = new Deltas(shared.deltas(), opcodes.size());
        }
        if (takesDatagrams && server != null && chosen instanceof StreamFraming stream) {
            datagrams = server.open(this, stream, socket.localAddress());
            outbox.datagrams = datagrams.path();
            outbox.put(codec.offer(opcodes, datagrams.id(), datagrams.keys()));
            return datagrams.path();
        } else if (!opcodes.isEmpty()) {
            outbox.put(codec.offer(opcodes, 0, new byte[0]));
        }
        return chosen;
    }

    private void write(Ending ending, @Nullable RejectedException cause) {
        if (state == CLOSED || !wire.canWrite()) {
            outbox.discard();
            return;
        }
        try {
            // Bare acknowledgements must not put off the keep-alive, which is what frees a lagging link's backlog.
            sentAtNs = outbox.hasMessages() ? nowNs() : sentAtNs;
            outbox.write(framing, ending, cause);
        } catch (IOException | RuntimeException e) {
            fail(e);
        }
    }

    private void refuse(RejectedException cause, boolean retry, String redirect) {
        if (!state.isEnding()) {
            String text =
                    cause.getMessage().substring(0, Math.min(cause.getMessage().length(), LONGEST_TEXT));
            shared.log().rejected(this, cause.getReason(), text);
            outbox.addRejected(cause.getReason(), text, retry, redirect);
            socket.setResetOnClose(retry && socket.resetsOnClose());
            closeGently(cause);
        }
    }

    private void fail(Exception failure) {
        if (failure instanceof RejectedException rejected) {
            reject(rejected);
        } else {
            shared.log().failed(this, failure);
            if (!socket.resetsOnClose()) {
                wire.close();
            }
            close();
        }
    }

    private void become(ConnectionState next) {
        ConnectionState previous = state;
        timing.onChange(previous, next, shared.bounds(), nowNs());
        state = next;
        shared.list().changed(this, previous, next);
        if (next == CLOSED) {
            shared.addresses().remove(this);
        }
        shared.listener().onStateChange(this, previous, next);
        if (next != SEATED && session != null) {
            PlayerSession left = session;
            session = null;
            left.disconnected(this);
        }
    }
}
