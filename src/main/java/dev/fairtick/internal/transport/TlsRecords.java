package dev.fairtick.internal.transport;

import java.nio.ByteBuffer;

/** The few facts of TLS records (RFC 8446) that {@code SSLEngine} does not tell. */
final class TlsRecords {
    private static final byte HANDSHAKE = 22;
    private static final byte SERVER_HELLO = 2;
    private static final int HANDSHAKE_TYPE_AT = 5;
    private static final int RANDOM_AT = 11;
    /** The start of the fixed "random" that marks a ServerHello as a HelloRetryRequest. */
    private static final long RETRY_RANDOM = 0xCF21AD74E59A6111L;

    private TlsRecords() {}

    static boolean beginsHandshake(ByteBuffer received) {
        return received.get(received.position()) == HANDSHAKE;
    }

    /** Looks at the bytes before the buffer's position. */
    static boolean isRetryRequest(ByteBuffer written) {
        return written.position() >= RANDOM_AT + Long.BYTES
                && written.get(0) == HANDSHAKE
                && written.get(HANDSHAKE_TYPE_AT) == SERVER_HELLO
                && written.getLong(RANDOM_AT) == RETRY_RANDOM;
    }

    /** A fatal unexpected_message. */
    static ByteBuffer alert() {
        return ByteBuffer.wrap(new byte[] {21, 3, 3, 0, 2, 2, 10});
    }
}
