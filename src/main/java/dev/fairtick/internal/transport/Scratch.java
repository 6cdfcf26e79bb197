package dev.fairtick.internal.transport;

import java.nio.ByteBuffer;

/**
 * The buffers that all connections of one thread share; a connection keeps only its leftovers.
 *
 * <p>Most are on the heap, because the JDK's ciphers work on arrays and would copy anything else.
 */
public final class Scratch {
    /** The largest record that any JDK setting accepts, rounded up. */
    static final int RECORD_BYTES = 34 << 10;

    static final int READ_BYTES = 2 * RECORD_BYTES;

    /** The reads of several connections. */
    final ByteBuffer cipherIn = ByteBuffer.allocate(READ_BYTES + (8 << 10));

    int receivedBytes;
    final ByteBuffer plainIn = ByteBuffer.allocate(RECORD_BYTES);
    final ByteBuffer framesOut = ByteBuffer.allocate(16_000);
    final ByteBuffer cipherOut = ByteBuffer.allocate(4 * RECORD_BYTES);
    final ByteBuffer nothing = ByteBuffer.allocate(0);

    /** Ciphertext of several connections that is about to be written. Direct, so the JDK need not copy it again. */
    final ByteBuffer staged = ByteBuffer.allocateDirect(64 << 10);

    int stagedBytes;

    /** One byte more than any datagram, so that a larger one shows. */
    public final ByteBuffer datagramIn = ByteBuffer.allocate(PacketCipher.LARGEST_DATAGRAM + 1);

    final ByteBuffer datagramOut = ByteBuffer.allocate(PacketCipher.LARGEST_DATAGRAM);
    final PacketCipher.Buffers cipherBuffers = new PacketCipher.Buffers();

    /** Call once every wire that has staged something has sent it. */
    public void clearStaged() {
        stagedBytes = 0;
    }

    public boolean hasRoomToReceive() {
        return cipherIn.capacity() - receivedBytes >= READ_BYTES;
    }

    /** Call once every wire that has received something has decoded it. */
    public void clearReceived() {
        receivedBytes = 0;
    }
}
