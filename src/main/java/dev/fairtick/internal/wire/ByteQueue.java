package dev.fairtick.internal.wire;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Bytes in one array, first in and first out, which allocates only to grow. Its owner enforces the bound.
 *
 * <p>It can also hold entries: a little-endian 32-bit length, then that many bytes.
 */
public final class ByteQueue {
    public static final int ENTRY_OVERHEAD = Integer.BYTES;

    private static final byte[] EMPTY = new byte[0];
    private static final int SMALLEST = 64;
    private static final int ALWAYS_KEPT = 512;
    private static final int QUIET_ROUNDS_TO_SHRINK = 64;

    private byte[] bytes = EMPTY;
    private @Nullable ByteBuffer view;
    private int head;
    private int tail;
    private int quietRounds;

    public int size() {
        return tail - head;
    }

    public boolean isEmpty() {
        return head == tail;
    }

    /** The array, valid until the next change. */
    public byte[] array() {
        return bytes;
    }

    public int head() {
        return head;
    }

    public int tail() {
        return tail;
    }

    /** A shared view of part of the array. */
    public ByteBuffer view(int from, int length) {
        if (view == null) {
            view = ByteBuffer.wrap(bytes);
        }
        return view.clear().position(from).limit(from + length);
    }

    public void put(byte[] source, int from, int length) {
        reserve(length);
        System.arraycopy(source, from, bytes, tail, length);
        tail += length;
    }

    public void put(ByteBuffer source) {
        int length = source.remaining();
        reserve(length);
        source.get(bytes, tail, length);
        tail += length;
    }

    public void putByte(int value) {
        reserve(1);
        bytes[tail++] = (byte) value;
    }

    public void putInt(int value) {
        reserve(Integer.BYTES);
        Bytes.putInt(bytes, tail, value);
        tail += Integer.BYTES;
    }

    public void putLowBytes(long value, int count) {
        putLong(value);
        tail -= Long.BYTES - count;
    }

    public void putLong(long value) {
        reserve(Long.BYTES);
        Bytes.putLong(bytes, tail, value);
        tail += Long.BYTES;
    }

    /** A number that is not negative: seven bits to a byte, lowest first, with the top bit set in all but the last. */
    public void putVarint(long value) {
        long rest = value;
        for (; rest >= 0x80; rest >>>= 7) {
            putByte((int) rest | 0x80);
        }
        putByte((int) rest);
    }

    public static int varintSize(long value) {
        return Math.max(1, (Long.SIZE - Long.numberOfLeadingZeros(value) + 6) / 7);
    }

    public byte[] toArray() {
        return Arrays.copyOfRange(bytes, head, tail);
    }

    public void putEntry(byte[] source, int from, int length) {
        putInt(length);
        put(source, from, length);
    }

    public int entryLength(int at) {
        return Bytes.getInt(bytes, at);
    }

    public int nextEntry(int at) {
        return at + ENTRY_OVERHEAD + entryLength(at);
    }

    public void dropEntry() {
        drop(nextEntry(head) - head);
    }

    public void drop(int count) {
        head += count;
        if (head == tail) {
            clear();
        }
    }

    /** Empties the queue, and gives back the memory of a burst once it has long gone unused. */
    public void clear() {
        quietRounds = tail > bytes.length / 4 ? 0 : quietRounds + 1;
        head = 0;
        tail = 0;
        if (bytes.length > ALWAYS_KEPT && quietRounds >= QUIET_ROUNDS_TO_SHRINK) {
            release();
        }
    }

    /** Empties the queue and gives back its memory now. */
    public void release() {
        head = 0;
        tail = 0;
        quietRounds = 0;
        if (bytes.length > 0) {
            adopt(EMPTY);
        }
    }

    private void reserve(int length) {
        if (length <= bytes.length - tail) {
            return;
        }
        int size = size();
        // Moving only when it frees half of the array keeps the cost per byte constant.
        boolean fits = size + length <= bytes.length / 2;
        byte[] target = fits ? bytes : new byte[Math.max(SMALLEST, size + length + size)];
        System.arraycopy(bytes, head, target, 0, size);
        head = 0;
        tail = size;
        if (!fits) {
            adopt(target);
        }
    }

    private void adopt(byte[] array) {
        bytes = array;
        view = null;
    }
}
