package dev.fairtick.internal.transport;

import dev.fairtick.internal.wire.ByteQueue;

/** A framing over a byte stream. It parses in place where it can, and keeps only an unfinished unit. */
abstract class BufferedFraming implements Framing {
    private final ByteQueue unfinished = new ByteQueue();

    /** Handles the unit at the front and returns its size, or 0 if it is not whole. It must refuse an endless one. */
    abstract int parseOne(byte[] bytes, int from, int available, Sink sink);

    @Override
    public final void decode(byte[] bytes, int from, int length, Sink sink) {
        if (unfinished.isEmpty()) {
            int used = parseAll(bytes, from, length, sink);
            unfinished.put(bytes, from + used, length - used);
        } else {
            unfinished.put(bytes, from, length);
            unfinished.drop(parseAll(unfinished.array(), unfinished.head(), unfinished.size(), sink));
            if (unfinished.isEmpty()) {
                unfinished.release();
            }
        }
    }

    @Override
    public int bufferedBytes() {
        return unfinished.array().length;
    }

    private int parseAll(byte[] bytes, int from, int length, Sink sink) {
        int used = 0;
        while (used < length) {
            int size = parseOne(bytes, from + used, length - used, sink);
            if (size == 0) {
                break;
            }
            used += size;
        }
        return used;
    }
}
