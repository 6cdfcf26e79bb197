package dev.fairtick.internal.connection;

import dev.fairtick.internal.wire.ByteQueue;
import java.util.ArrayDeque;

/** A connection has a queue only while it has something to write. The one that was used last is still in the cache. */
final class SpareQueues {
    private static final int MOST_BYTES = 4 << 20;

    /** For the time between. It stays empty. */
    final ByteQueue none = new ByteQueue();

    private final ArrayDeque<ByteQueue> spare = new ArrayDeque<>();
    private int bytes;

    ByteQueue take() {
        ByteQueue queue = spare.isEmpty() ? new ByteQueue() : spare.pop();
        bytes -= queue.array().length;
        return queue;
    }

    void giveBack(ByteQueue queue) {
        queue.clear();
        if (queue != none && queue.array().length <= MOST_BYTES - bytes) {
            bytes += queue.array().length;
            spare.push(queue);
        }
    }
}
