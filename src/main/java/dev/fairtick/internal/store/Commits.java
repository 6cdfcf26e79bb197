package dev.fairtick.internal.store;

import dev.fairtick.internal.wire.ByteQueue;

/** Takes the records of journals, and says when they are stored. For the loop's thread. */
public interface Commits {
    /** How much of a match is kept. */
    enum Keeps {
        NOTHING,
        /** Enough to replay it. Nothing waits for that. */
        TICKS,
        /** Enough to go on after a crash. */
        EVERYTHING
    }

    /** Waits for its records. */
    interface Waiter {
        /** Every batch up to this one is stored. */
        void onStored(long batch, long nowNs);
    }

    default Keeps keeps() {
        return Keeps.EVERYTHING;
    }

    /** A buffer in which all journals build their records, one at a time. */
    ByteQueue scratch();

    void add(long key, long position, byte[] body, int from, int length);

    /** The number of the batch that takes records now, from 1, or 0 where a record counts as stored at once. */
    default long openBatch() {
        return 0;
    }

    /** Has the waiter told when the open batch is stored. */
    default void await(Waiter waiter) {}
}
