package dev.fairtick.internal.tls;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;

/**
 * Handshakes with a server's own engines, in memory, so that the JVM has loaded and compiled TLS before a player
 * waits for it.
 */
public final class TlsWarmUp {
    private static final int BUFFER_BYTES = 1 << 16;
    private static final int MOST_STEPS = 100;

    private final Credentials credentials;
    private final ByteBuffer toServer = ByteBuffer.allocate(BUFFER_BYTES);
    private final ByteBuffer toClient = ByteBuffer.allocate(BUFFER_BYTES);
    private final ByteBuffer plain = ByteBuffer.allocate(BUFFER_BYTES);
    private final ByteBuffer message = ByteBuffer.allocate(64);
    private final SSLEngine client;
    private final SSLEngine server;
    private final byte[] hello;

    /** Makes one whole handshake. */
    public TlsWarmUp(Credentials credentials) throws GeneralSecurityException, SSLException {
        this.credentials = credentials;
        client = newClient().createSSLEngine();
        client.setUseClientMode(true);

        client.wrap(message.limit(0), toServer);
        hello = Arrays.copyOf(toServer.array(), toServer.position());
        server = credentials.newEngine(ClientHello.parse(hello));
        server.beginHandshake();
        for (int flight = 0; flight < 4; flight++) {
            advance(server, toServer, toClient);
            advance(client, toClient, toServer);
        }
    }

    /** The server's costly half of a handshake. The same hello will do each time, and spares the client's half. */
    public void answerHello() throws SSLException {
        SSLEngine engine = credentials.newEngine(ClientHello.parse(hello));
        engine.beginHandshake();
        advance(engine, toServer.clear().put(hello), toClient.clear());
        toServer.clear();
        toClient.clear();
    }

    /** Returns the number of bytes that got through. */
    public int exchangeRecords(int count) throws SSLException {
        int bytes = 0;
        for (int i = 0; i < count; i++) {
            server.wrap(message.clear(), toClient.clear());
            bytes += client.unwrap(toClient.flip(), plain.clear()).bytesProduced();
        }
        return bytes;
    }

    static SSLContext newClient() throws GeneralSecurityException {
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(new KeyManager[0], new TrustManager[] {new TrustOwnServer()}, null);
        return context;
    }

    /** Runs an engine until it waits for the other. Both buffers are ready to be written to, before and after. */
    private void advance(SSLEngine engine, ByteBuffer in, ByteBuffer out) throws SSLException {
        in.flip();
        for (int step = 0; step < MOST_STEPS; step++) {
            SSLEngineResult.HandshakeStatus status = engine.getHandshakeStatus();
            if (status == SSLEngineResult.HandshakeStatus.NEED_TASK) {
                engine.getDelegatedTask().run();
            } else if (status == SSLEngineResult.HandshakeStatus.NEED_WRAP) {
                engine.wrap(message.limit(0), out);
            } else if (!in.hasRemaining() || engine.unwrap(in, plain.clear()).bytesConsumed() == 0) {
                break;
            }
        }
        in.compact();
    }

    /** Its engines never meet a socket. */
    private static final class TrustOwnServer implements X509TrustManager {
        @Override
        public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
            throw new CertificateException("It plays the client only");
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String authType) {
            // The other end is in this very method call.
        }

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
