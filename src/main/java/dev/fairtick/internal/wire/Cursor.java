package dev.fairtick.internal.wire;

import java.util.Arrays;

/** Reads what a {@link ByteQueue} was given. Reading past the end throws {@link IllegalArgumentException}. */
public final class Cursor {
    private static final int VARINT_BITS = 63;

    private byte[] bytes = {};
    private int at;
    private int end;

    public Cursor over(byte[] array, int from, int to) {
        bytes = array;
        at = from;
        end = to;
        return this;
    }

    public int position() {
        return at;
    }

    public int remaining() {
        return end - at;
    }

    /** Returns the index of the bytes that it passed. */
    public int skip(long count) {
        if (count < 0 || count > remaining()) {
            throw new IllegalArgumentException("a record is incomplete");
        }
        at += (int) count;
        return at - (int) count;
    }

    public int getByte() {
        return bytes[skip(1)] & 0xFF;
    }

    public int getInt() {
        return Bytes.getInt(bytes, skip(Integer.BYTES));
    }

    public long getLong() {
        return Bytes.getLong(bytes, skip(Long.BYTES));
    }

    public byte[] getBytes(long count) {
        return Arrays.copyOfRange(bytes, skip(count), at);
    }

    public long getVarint() {
        long value = tryVarint();
        if (value < 0) {
            throw new IllegalArgumentException("a number is incomplete");
        }
        return value;
    }

    /** Returns -1 where {@link #getVarint} throws. */
    public long tryVarint() {
        long value = 0;
        for (int shift = 0; shift < VARINT_BITS && at < end; shift += 7) {
            byte next = bytes[at++];
            value |= (long) (next & 0x7F) << shift;
            if (next >= 0) {
                return value;
            }
        }
        return -1;
    }
}
