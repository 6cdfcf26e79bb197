package dev.fairtick.internal.connection;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.DeltaEncoder;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One connection's last message of each replaceable kind, against which the next is sent. */
final class Deltas {
    /** A smaller message has too little to gain. */
    private static final int SMALLEST_BYTES = 128;

    /** Encodes for all of a server's connections. It remembers its last work, so what goes to many is encoded once. */
    static final class Encoder {
        private static final int REMEMBERED = 4;

        private static final class Work {
            final ByteQueue base = new ByteQueue();
            final ByteQueue target = new ByteQueue();
            final ByteQueue delta = new ByteQueue();
            boolean isSmaller;
        }

        private final DeltaEncoder encoder = new DeltaEncoder();
        private final Work[] recent =
                Stream.generate(Work::new).limit(REMEMBERED).toArray(Work[]::new);
        private final Stats stats;
        private int latest;

        Encoder(Stats stats) {
            this.stats = stats;
        }

        /** Null where the message is better sent whole. */
        private @Nullable ByteQueue deltaOf(ByteQueue base, byte[] message, int from, int length) {
            for (int age = 0; age < REMEMBERED; age++) {
                Work work = recent[Math.floorMod(latest - age, REMEMBERED)];
                if (hasBytes(work.target, message, from, length)
                        && hasBytes(work.base, base.array(), base.head(), base.size())) {
                    return work.isSmaller ? work.delta : null;
                }
            }
            latest = (latest + 1) % REMEMBERED;
            Work work = recent[latest];
            replace(work.base, base.array(), base.head(), base.size());
            replace(work.target, message, from, length);
            work.isSmaller = encoder.encode(work.base, work.target, work.delta);
            stats.count(Count.DELTAS_ENCODED);
            return work.isSmaller ? work.delta : null;
        }

        private static boolean hasBytes(ByteQueue queue, byte[] bytes, int from, int length) {
            return queue.size() == length
                    && Arrays.equals(queue.array(), queue.head(), queue.tail(), bytes, from, from + length);
        }
    }

    private final Encoder encoder;
    private final ByteQueue[] bases;

    /** Spares a game of small states the look at the bases. */
    private boolean hasAny;

    Deltas(Encoder encoder, int kinds) {
        this.encoder = encoder;
        bases = Stream.generate(ByteQueue::new).limit(kinds).toArray(ByteQueue[]::new);
    }

    /** Adds the message to the queue as an entry, whole or as a delta. */
    void put(int kind, byte[] message, int from, int length, ByteQueue out) {
        ByteQueue delta = null;
        if (length >= SMALLEST_BYTES) {
            delta = bases[kind].isEmpty() ? null : encoder.deltaOf(bases[kind], message, from, length);
            replace(bases[kind], message, from, length);
            hasAny = true;
        } else if (hasAny) {
            bases[kind].clear();
        }
        if (delta == null) {
            out.putEntry(message, from, length);
        } else {
            out.putEntry(delta.array(), delta.head(), delta.size());
        }
    }

    long bufferedBytes() {
        long bytes = 0;
        for (int kind = 0; kind < bases.length && hasAny; kind++) {
            bytes += bases[kind].array().length;
        }
        return bytes;
    }

    private static void replace(ByteQueue queue, byte[] bytes, int from, int length) {
        queue.clear();
        queue.put(bytes, from, length);
    }
}
