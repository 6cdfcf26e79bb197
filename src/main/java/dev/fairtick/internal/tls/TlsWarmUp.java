package dev.fairtick.internal.tls;

import java.nio.ByteBuffer;
import java.util.Arrays;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLException;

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
    public TlsWarmUp(Credentials credentials) throws SSLException {
        this.credentials = credentials;
        client = newClient();
        hello = helloOf(client);
        toServer.put(hello);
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

    /** It never meets a socket, so it trusts any key. */
    static SSLEngine newClient() {
        SSLEngine client = KeyTrust.context(key -> true).createSSLEngine();
        client.setUseClientMode(true);
        return client;
    }

    static byte[] helloOf(SSLEngine client) throws SSLException {
        ByteBuffer hello = ByteBuffer.allocate(BUFFER_BYTES);
        client.wrap(ByteBuffer.allocate(0), hello);
        return Arrays.copyOf(hello.array(), hello.position());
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
}
