package dev.fairtick.internal.wire;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Holds one message at a time, with nothing but zeros after it. Some accessors go by the array and not by the buffer's
 * limit, so a forged length must find no other message there. The array's size depends on the message's length alone,
 * so such a read does the same in a replay.
 */
public final class MessageBuffer {
    /** No setting allows a larger message. */
    public static final int LARGEST_BYTES = 1 << 20;

    private static final int SMALLEST_BITS = 8;

    private final @Nullable ByteBuffer[] bySizeBits = new ByteBuffer[Integer.SIZE];
    private final int[] usedBytes = new int[Integer.SIZE];

    public ByteBuffer load(byte[] bytes, int from, int length) {
        int bits = Math.max(SMALLEST_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(length));
        ByteBuffer buffer = bySizeBits[bits];
        if (buffer == null) {
            buffer = ByteBuffer.allocate(1 << bits).order(ByteOrder.LITTLE_ENDIAN);
            bySizeBits[bits] = buffer;
        }
        System.arraycopy(bytes, from, buffer.array(), 0, length);
        if (usedBytes[bits] > length) {
            Arrays.fill(buffer.array(), length, usedBytes[bits], (byte) 0);
        }
        usedBytes[bits] = length;
        return buffer.clear().limit(length);
    }
}
