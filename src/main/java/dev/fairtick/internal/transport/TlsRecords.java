package dev.fairtick.internal.transport;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/** The few facts of TLS records (RFC 8446) that {@code SSLEngine} does not tell. */
final class TlsRecords {
    private static final byte HANDSHAKE = 22;
    /** After the headers of record and message, the version and the random. */
private static final int SESSION_ID_AT = 43;

private static final int SESSION_TICKET = 35;
private static final int PRE_SHARED_KEY = 41;

    private TlsRecords() {}

    static boolean beginsHandshake(ByteBuffer received) {
        return received.get(received.position()) == HANDSHAKE;
    }

    /** Whether a ClientHello has a TLS 1.3 key or a TLS 1.2 ticket to resume with. Nothing says that they are good. */
static boolean offersResumption(ByteBuffer hello) {
    try {
        hello.position(SESSION_ID_AT);
        skip(hello, Byte.toUnsignedInt(hello.get()));
        skip(hello, hello.getChar());
        skip(hello, Byte.toUnsignedInt(hello.get()) + Short.BYTES);
        while (true) {
            int extension = hello.getChar();
            int length = hello.getChar();
            if (length > 0 && (extension == PRE_SHARED_KEY || extension == SESSION_TICKET)) {
                return true;
            }
            skip(hello, length);
        }
    } catch (BufferUnderflowException | IllegalArgumentException noMoreExtensions) {
        return false;
    }
}

private static void skip(ByteBuffer bytes, int count) {
    bytes.position(bytes.position() + count);
}

    /** A fatal unexpected_message. */
    static ByteBuffer alert() {
        return ByteBuffer.wrap(new byte[] {21, 3, 3, 0, 2, 2, 10});
    }
}
