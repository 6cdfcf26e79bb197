package dev.fairtick.internal.wire;

/**
 * A message as its difference from the last of its opcode, in words of four bytes. docs/reference/protocol.md has the
 * format. A FlatBuffer begins with an offset that is positive, so a delta can begin with a negative number.
 */
public final class Delta {
    /** The opcode and the mark, then the CRC-32C of the whole message. */
    static final int HEADER_BYTES = 8;

    static final int MARK = 0xFFFF0000;

    /** An operation's first byte is its kind in the top three bits, and then a count. */
    static final int COUNT_BITS = 5;

    /** With this count, a varint follows that is added to it. */
    static final int LONG_COUNT = 31;

    /** Kinds 0 to 3 copy count words, and add a difference of 1 to 4 bytes to the next. */
    static final int ADD_STEP = 4;

    static final int REPEAT_STEP = 5;
    static final int LITERAL = 6;
    static final int OTHER = 7;

    /** The counts of {@link #OTHER}. Each has a varint. */
    static final int SEEK = 0;

    static final int SET_STEP = 1;
    static final int COPY = 2;

    private static final int MOST_WORDS = 1 << 18;

    private final byte[] base;
    private final byte[] target;
    private int from;
    private int to;

    private Delta(byte[] base, int words) {
        this.base = base;
        target = new byte[Integer.BYTES * words];
    }

    public static boolean isDelta(byte[] bytes, int from, int length) {
        return length >= HEADER_BYTES && (Bytes.getInt(bytes, from) & MARK) == MARK;
    }

    public static int opcodeOf(byte[] delta, int from) {
        return Bytes.getShort(delta, from);
    }

    /** Returns the message, or throws {@link IllegalArgumentException} if the delta is damaged or has another base. */
    public static byte[] apply(byte[] base, byte[] delta, int from, int length) {
        Cursor in = new Cursor().over(delta, from + HEADER_BYTES, from + length);
        Delta patch = new Delta(base, count(in.getVarint()));
        patch.run(in);
        if (Bytes.crc32c(patch.target, patch.target.length) != Bytes.getInt(delta, from + Integer.BYTES)) {
            throw new IllegalArgumentException("its checksum is wrong");
        }
        return patch.target;
    }

    private void run(Cursor in) {
        int step = 0;
        int stride = 0;
        while (in.remaining() > 0) {
            int first = in.getByte();
            int kind = first >>> COUNT_BITS;
            int count = (first & LONG_COUNT) < LONG_COUNT ? first & LONG_COUNT : LONG_COUNT + count(in.getVarint());
            if (kind < ADD_STEP) {
                add(count, signed(in, kind + 1));
            } else if (kind == ADD_STEP) {
                stride = count;
                add(count, step);
            } else if (kind == REPEAT_STEP) {
                for (int i = 0; i <= count; i++) {
                    add(stride, step);
                }
            } else if (kind == LITERAL) {
                for (int i = 0; i <= count; i++) {
                    require(to < target.length);
                    Bytes.putInt(target, to, in.getInt());
                    to += Integer.BYTES;
                }
            } else if (count == SET_STEP) {
                step = unzigzag(in.getVarint());
            } else if (count == SEEK) {
                long next = from + (long) Integer.BYTES * unzigzag(in.getVarint());
                require(next >= 0 && next <= base.length);
                from = (int) next;
            } else {
                require(count == COPY);
                copy(count(in.getVarint()));
            }
        }
        copy((target.length - to) / Integer.BYTES);
    }

    private void add(int copied, int difference) {
        copy(copied + 1);
        Bytes.putInt(target, to - Integer.BYTES, Bytes.getInt(target, to - Integer.BYTES) + difference);
    }

    private void copy(int words) {
        int bytes = Integer.BYTES * words;
        require(bytes <= base.length - from && bytes <= target.length - to);
        System.arraycopy(base, from, target, to, bytes);
        from += bytes;
        to += bytes;
    }

    private static int signed(Cursor in, int bytes) {
        int value = 0;
        for (int i = 0; i < bytes; i++) {
            value = value >>> Byte.SIZE | in.getByte() << (Integer.SIZE - Byte.SIZE);
        }
        return value >> (Integer.SIZE - Byte.SIZE * bytes);
    }

    private static int unzigzag(long value) {
        require(value >>> Integer.SIZE == 0);
        return (int) (value >>> 1) ^ -(int) (value & 1);
    }

    private static int count(long value) {
        require(value <= MOST_WORDS);
        return (int) value;
    }

    private static void require(boolean isTrue) {
        if (!isTrue) {
            throw new IllegalArgumentException("it reaches outside its message or its base");
        }
    }
}
