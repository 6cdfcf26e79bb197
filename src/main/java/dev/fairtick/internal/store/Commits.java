package dev.fairtick.internal.store;

import dev.fairtick.internal.wire.ByteQueue;

/** Takes the records of journals, and says when they are stored. For the loop's thread. */
public interface Commits {
    /** Waits for its records. */
    interface Waiter {
        /** Every batch up to this one is stored. */
        void onStored(long batch, long nowNs);
    }

    /** A buffer in which all journals build their records, one at a time. */
    ByteQueue scratch();

    /** The number of the batch that takes records now, from 1. */
    long openBatch();

    void add(long key, long position, byte[] body, int from, int length);

    /** Has the waiter told when the open batch is stored. */
    void await(Waiter waiter);
}
