package dev.fairtick.internal.transport;

import java.nio.ByteBuffer;

/** The few facts of TLS records (RFC 8446) that {@code SSLEngine} does not tell. */
final class TlsRecords {
    private static final byte HANDSHAKE = 22;

    private TlsRecords() {}

    static boolean beginsHandshake(ByteBuffer received) {
        return received.get(received.position()) == HANDSHAKE;
    }

    /** A fatal unexpected_message. */
    static ByteBuffer alert() {
        return ByteBuffer.wrap(new byte[] {21, 3, 3, 0, 2, 2, 10});
    }
}
