package dev.fairtick.internal.store;

import dev.fairtick.internal.wire.ByteQueue;

/** Consecutive bytes of one journal. A journal only grows, so writing a piece twice or late does no harm. */
public final class Piece {
    public final long key;
    public final long position;
    public final ByteQueue bytes = new ByteQueue();

    public Piece(long key, long position) {
        this.key = key;
        this.position = position;
    }

    /** It leaves out what it has already. A gap becomes zeros, which a reader knows for damage. */
    public void add(long at, byte[] source, int from, int length) {
        if (at > end()) {
            int gap = Math.toIntExact(at - end());
            bytes.put(new byte[gap], 0, gap);
        }
        int known = (int) Math.min(length, end() - at);
        bytes.put(source, from + known, length - known);
    }

    /** Only what lies before the limit. */
    public void addUpTo(long limit, long at, byte[] source, int from, int length) {
        add(Math.min(at, limit), source, from, (int) Math.max(0, Math.min(length, limit - at)));
    }

    long end() {
        return position + bytes.size();
    }
}
