package dev.fairtick.internal.wire;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Holds one message at a time, alone, so that a stray index fails instead of reading a neighbour's bytes. */
public final class MessageBuffer {
    private ByteBuffer buffer = ByteBuffer.allocate(0);

    public ByteBuffer load(byte[] bytes, int from, int length) {
        if (length > buffer.capacity()) {
            buffer = ByteBuffer.allocate(2 * length).order(ByteOrder.LITTLE_ENDIAN);
        }
        System.arraycopy(bytes, from, buffer.array(), 0, length);
        return buffer.clear().limit(length);
    }
}
