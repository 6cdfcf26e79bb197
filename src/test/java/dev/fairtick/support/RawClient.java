package dev.fairtick.support;

import com.google.flatbuffers.Table;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.Rejected;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.function.Predicate;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;

/** A blocking client on loopback that does only what a test tells it to. */
public final class RawClient implements AutoCloseable {
    public enum Style {
        CLASSIC_TLS12,
        CLASSIC,
        STREAM,
        WEBSOCKET,
        PLAIN_STREAM,
        PLAIN_WEBSOCKET,
        /** TCP and nothing else. */
        BARE;

        boolean isWebSocket() {
            return this == WEBSOCKET || this == PLAIN_WEBSOCKET;
        }

        boolean isStream() {
            return this == STREAM || this == PLAIN_STREAM;
        }
    }

    public final Socket tcp = new Socket();
    public final Socket socket;
    /** Of the WebSocket's close frame, once that has been read. */
    public int closeCode;

    private final Style style;
    private final DataInputStream in;
    private final byte[] record = new byte[1 << 15];

    public RawClient(int port, Style style) throws IOException {
        this(port, style, "127.0.0.1");
    }

    public RawClient(int port, Style style, String ownAddress) throws IOException {
        tcp.bind(new InetSocketAddress(ownAddress, 0));
        this.style = style;
        tcp.setReceiveBufferSize(32 << 10);
        tcp.setTcpNoDelay(true);
        tcp.setSoTimeout(Await.LIMIT_SECONDS * 1_000);
        tcp.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        socket = style.compareTo(Style.PLAIN_STREAM) >= 0 ? tcp : secure(port);
        in = new DataInputStream(socket.getInputStream());
        if (style.isStream()) {
            write(Frames.ascii("FTK1"));
        } else if (style.isWebSocket()) {
            write(Frames.ascii(Frames.UPGRADE));
            StringBuilder response = new StringBuilder();
            while (response.indexOf("\r\n\r\n") < 0) {
                response.append((char) in.readUnsignedByte());
            }
        }
    }

    /** Each context is new, so no test resumes another's TLS session. */
    public static SSLContext trustingAnyone() {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, new TrustManager[] {new TrustAnyone()}, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public RawClient send(MessageBuilder message) {
        return send(message.sizedByteArray());
    }

    public RawClient send(byte[] message) {
        write(
                style.isStream()
                        ? Frames.stream(message)
                        : style.isWebSocket() ? Frames.webSocket(0x82, message) : message);
        return this;
    }

    public void write(byte[] bytes) {
        try {
            socket.getOutputStream().write(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public <M extends Table> M next(Class<M> type) throws IOException {
        return next(type, message -> true);
    }

    /** Skips ahead to the first such message. */
    public <M extends Table> M next(Class<M> type, Predicate<M> condition) throws IOException {
        MessageType<M> wanted = MessageType.of(type);
        while (true) {
            byte[] message = read();
            if (Opcodes.read(message, 0, message.length) == wanted.opcode() && condition.test(wanted.read(message))) {
                return wanted.read(message);
            }
        }
    }

    /** Reads up to Rejected and on to the end of the stream, which must follow. */
    public RejectReason rejection() throws IOException {
        RejectReason reason = RejectReason.values()[next(Rejected.class).reason()];
        awaitEnd();
        return reason;
    }

    public void awaitEnd() throws SocketTimeoutException {
        try {
            while (true) {
                read();
            }
        } catch (SocketTimeoutException stillOpen) {
            throw stillOpen;
        } catch (IOException ended) {
            close();
        }
    }

    public byte[] read() throws IOException {
        if (style.isStream()) {
            return in.readNBytes(Integer.reverseBytes(in.readInt()));
        } else if (style.isWebSocket()) {
            return readFrame();
        }
        // As in the classic client, one read is one record is one message.
        int count = in.read(record);
        if (count < 0) {
            throw new EOFException();
        }
        return Arrays.copyOf(record, count);
    }

    public void reset() throws IOException {
        tcp.setSoLinger(true, 0);
        tcp.close();
    }

    /** Without close_notify, which would wait for the server's. */
    @Override
    public void close() {
        try {
            tcp.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private byte[] readFrame() throws IOException {
        int opcode = in.readUnsignedByte() & 0x0F;
        int length = in.readUnsignedByte();
        byte[] payload =
                in.readNBytes(length == 127 ? (int) in.readLong() : length == 126 ? in.readUnsignedShort() : length);
        if (opcode == 8) {
            closeCode = (payload[0] & 0xFF) << 8 | payload[1] & 0xFF;
        }
        return payload;
    }

    private SSLSocket secure(int port) throws IOException {
        SSLSocket tls = (SSLSocket) trustingAnyone().getSocketFactory().createSocket(tcp, "localhost", port, true);
        if (style == Style.CLASSIC_TLS12) {
            tls.setEnabledProtocols(new String[] {"TLSv1.2"});
            tls.setEnabledCipherSuites(new String[] {"TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384"});
        }
        tls.startHandshake();
        return tls;
    }

    private static final class TrustAnyone implements X509TrustManager {
        @Override
        public void checkClientTrusted(X509Certificate[] chain, String type) {}

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String type) {}

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
