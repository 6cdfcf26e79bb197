package dev.fairtick.internal.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.fairtick.internal.tls.ClientHello;
import dev.fairtick.internal.tls.EngineFactory;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Plaintext over a socket, through TLS unless there is none.
 *
 * <p>A write is {@link #beginWrite}, any number of {@link #write}, then {@link #send}, with no other connection's in
 * between. Every loop here either makes progress or throws, so none can spin.
 */
public final class Wire implements Output {
    static final Set<String> PROXY_HEADERS = Set.of("PROX", "\r\n\r\n");
    static final String UNEXPECTED_PROXY = "A PROXY header came from an address that proxyProtocolFrom does not name";

    private static final byte[] NONE = new byte[0];

    /** The type of a TLS record (RFC 8446), which {@code SSLEngine} does not tell. */
    private static final byte HANDSHAKE = 22;

    /** A fatal unexpected_message. */
    private static final byte[] ALERT = {21, 3, 3, 0, 2, 2, 10};

    /** Callbacks may write to and close any wire, but not read. */
    public interface Listener {
        /** One TLS record's content, or one read's without TLS. */
        void onPlaintext(byte[] bytes, int from, int length) throws IOException;

        /** Have {@link #runHandshakeTasks} called on any thread, and then {@link #continueHandshake} on this one. */
        void onHandshakeTask() throws IOException;

        void onSecure() throws IOException;

        /** A record with no content after the handshake, such as a KeyUpdate: cheap to send, dear to handle. */
        default void onControlRecord() {}
    }

    private final Socket socket;
    private final Scratch scratch;
    private final Listener listener;
    private final @Nullable EngineFactory newEngine;
    private @Nullable SSLEngine engine;
    /** A partial record, or what arrived while a handshake task was out. */
    private byte[] unread = NONE;

    private @Nullable ClientHello inHurry;
    private @Nullable SSLException taskFailure;
    private int stagedAt;
    private int stagedLength;
    private int receivedAt;
    private int receivedLength;

    private boolean secure;
    private boolean taskOut;
    private boolean ended;

    /** The engine is made on first use, so that a socket that never speaks costs next to nothing. */
    public Wire(Socket socket, Scratch scratch, @Nullable EngineFactory newEngine, Listener listener) {
        this.socket = socket;
        this.scratch = scratch;
        this.newEngine = newEngine;
        this.listener = listener;
    }

    public boolean canWrite() {
        return (secure || newEngine == null) && !ended;
    }

    public boolean isTls12() {
        return engine != null && engine.getSession().getProtocol().equals("TLSv1.2");
    }

    /** Whether the server's next task is its first for this client. */
    public boolean isAtStart() {
        return engine == null;
    }

    /** The hello that waits for the server's first task. */
    public ClientHello clientHello() {
        return ClientHello.parse(unread);
    }

    /** Before the first task: asks for the cheapest handshake that the client allows. */
    public void hurry() {
        inHurry = clientHello();
    }

    /** For a wire that is in no batch. */
    public void read() throws IOException {
        scratch.clearReceived();
        receive();
        decodeReceived();
    }

    /** Reads once from the socket, for {@link #decodeReceived}. */
    public void receive() throws IOException {
        receivedAt = scratch.receivedBytes;
        ByteBuffer in = scratch.cipherIn
                .limit(receivedAt + Scratch.READ_BYTES)
                .position(receivedAt)
                .put(unread);
        unread = NONE;
        socket.read(in);
        receivedLength = in.position() - receivedAt;
        scratch.receivedBytes = in.position();
    }

    public boolean hasReceived() {
        return receivedLength > 0;
    }

    /** Hands on all that is whole. */
    public void decodeReceived() throws IOException {
        ByteBuffer in = scratch.cipherIn.limit(receivedAt + receivedLength).position(receivedAt);
        receivedLength = 0;
        if (ended || !socket.isOpen() || !in.hasRemaining()) {
            return;
        }
        if (newEngine == null) {
            listener.onPlaintext(in.array(), receivedAt, in.remaining());
        } else if (taskOut) {
            keep(in);
        } else if (engine == null && in.get(receivedAt) != HANDSHAKE) {
            socket.write(ByteBuffer.wrap(ALERT));
            String start = new String(in.array(), receivedAt, Math.min(in.remaining(), 4), ISO_8859_1);
            throw new SSLException(
                    PROXY_HEADERS.contains(start)
                            ? UNEXPECTED_PROXY
                            : "This port expects TLS, but the client sent something else");
        } else if (engine == null) {
            // Even setting up an engine is too dear to do for a whole burst on the loop.
            askForTask(in);
        } else {
            decrypt(in);
        }
    }

    public void runHandshakeTasks() {
        try {
            SSLEngine tls = engine();
            for (Runnable task = tls.getDelegatedTask(); task != null; task = tls.getDelegatedTask()) {
                task.run();
            }
        } catch (SSLException | RuntimeException e) {
            taskFailure = new SSLException("The handshake cannot go on", e);
        }
    }

    /** Goes on with what is already buffered, for which the selector will not fire. A client also begins with this. */
    public void continueHandshake() throws IOException {
        taskOut = false;
        if (taskFailure != null) {
            throw taskFailure;
        }
        ByteBuffer in = scratch.cipherIn.clear().put(unread).flip();
        unread = NONE;
        decrypt(in);
    }

    public void beginWrite() {
        scratch.cipherOut.clear();
    }

    @Override
    public void write(ByteBuffer plaintext, boolean oneRecord) throws IOException {
        ByteBuffer out = scratch.cipherOut;
        while (plaintext.hasRemaining()) {
            if (out.remaining() < Scratch.RECORD_BYTES) {
                send();
            }
            if (engine == null) {
                int count = Math.min(plaintext.remaining(), out.remaining());
                out.put(plaintext.array(), plaintext.position(), count);
                plaintext.position(plaintext.position() + count);
            } else if (wrap(engine, plaintext).bytesConsumed() > 0 && oneRecord && plaintext.hasRemaining()) {
                throw new SSLException("The client asked for TLS records too small for a message");
            }
        }
    }

    public void send() throws IOException {
        socket.write(scratch.cipherOut.flip());
        scratch.cipherOut.clear();
    }

    /** Ends a write as {@link #send} does, but may keep the bytes for {@link #sendStaged}, which must come next. */
    public void stage() throws IOException {
        int length = scratch.cipherOut.position();
        if (length > scratch.staged.capacity() - scratch.stagedBytes) {
            send();
            return;
        }
        stagedAt = scratch.stagedBytes;
        stagedLength = length;
        scratch.staged.clear().position(stagedAt).put(scratch.cipherOut.array(), 0, length);
        scratch.stagedBytes += length;
    }

    public void sendStaged() throws IOException {
        int length = stagedLength;
        stagedLength = 0;
        if (length > 0 && !ended) {
            socket.write(scratch.staged.clear().position(stagedAt).limit(stagedAt + length));
        }
    }

    /** Tries to send close_notify or the pending alert, and closes the socket either way. */
    public void close() {
        try {
            beginWrite();
            sendAndEnd();
        } catch (IOException | RuntimeException ignored) {
            // The last words are a courtesy.
        }
        socket.close();
    }

    /** Ends a write with close_notify, or with the alert after a fatal error. Later input is thrown away. */
    public void sendAndEnd() throws IOException {
        ended = true;
        unread = NONE;
        if (engine != null && !taskOut) {
            send();
            engine.closeOutbound();
            engine.wrap(scratch.nothing, scratch.cipherOut);
        }
        send();
        socket.endOutput();
    }

    private void decrypt(ByteBuffer in) throws IOException {
        SSLEngine tls = engine();
        HandshakeStatus status = secure ? HandshakeStatus.NOT_HANDSHAKING : tls.getHandshakeStatus();
        while (!ended && socket.isOpen()) {
            if (status == HandshakeStatus.NEED_TASK) {
                if (secure) {
                    throw new SSLException("Renegotiation is refused");
                }
                askForTask(in);
                return;
            } else if (status == HandshakeStatus.NEED_WRAP) {
                status = sendHandshake(tls);
            } else if (!secure && (status == HandshakeStatus.FINISHED || status == HandshakeStatus.NOT_HANDSHAKING)) {
                becomeSecure();
                status = tls.getHandshakeStatus();
            } else if (!in.hasRemaining()) {
                return;
            } else {
                SSLEngineResult result = tls.unwrap(in, scratch.plainIn.clear());
                if (result.getStatus() == SSLEngineResult.Status.BUFFER_UNDERFLOW) {
                    keep(in);
                    return;
                }
                deliver(result, status);
                status = result.getHandshakeStatus();
            }
        }
    }

    private void deliver(SSLEngineResult result, HandshakeStatus before) throws IOException {
        if (result.getStatus() == SSLEngineResult.Status.CLOSED) {
            throw new EOFException("The other side sent close_notify");
        }
        if (result.getStatus() != SSLEngineResult.Status.OK
                || (result.bytesConsumed() == 0 && result.getHandshakeStatus() == before)) {
            throw new SSLException("TLS makes no progress: " + result.getStatus());
        }
        if (result.bytesProduced() > 0) {
            becomeSecure();
            listener.onPlaintext(scratch.plainIn.array(), 0, result.bytesProduced());
        } else if (secure) {
            listener.onControlRecord();
        }
    }

    private void becomeSecure() throws IOException {
        if (!secure) {
            secure = true;
            listener.onSecure();
        }
    }

    private HandshakeStatus sendHandshake(SSLEngine tls) throws IOException {
        beginWrite();
        HandshakeStatus status;
        do {
            if (scratch.cipherOut.remaining() < Scratch.RECORD_BYTES) {
                send();
            }
            status = wrap(tls, scratch.nothing).getHandshakeStatus();
        } while (status == HandshakeStatus.NEED_WRAP);

        send();
        return status;
    }

    private SSLEngineResult wrap(SSLEngine tls, ByteBuffer plaintext) throws SSLException {
        SSLEngineResult result = tls.wrap(plaintext, scratch.cipherOut);
        boolean stuck = result.bytesProduced() == 0
                && (plaintext.hasRemaining() || result.getHandshakeStatus() == HandshakeStatus.NEED_WRAP);
        if (stuck || result.getStatus() != SSLEngineResult.Status.OK) {
            throw new SSLException("TLS cannot send: " + result.getStatus());
        }
        return result;
    }

    private void askForTask(ByteBuffer in) throws IOException {
        keep(in);
        taskOut = true;
        listener.onHandshakeTask();
    }

    private void keep(ByteBuffer in) throws SSLException {
        if (in.remaining() > Scratch.RECORD_BYTES) {
            throw new SSLException("Too much data during the handshake");
        }
        unread = Arrays.copyOfRange(in.array(), in.position(), in.limit());
    }

    private SSLEngine engine() throws SSLException {
        if (engine == null) {
            engine = Objects.requireNonNull(newEngine).newEngine(inHurry);
            inHurry = null;
            engine.beginHandshake();
        }
        return engine;
    }
}
