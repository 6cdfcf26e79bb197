package dev.fairtick.internal.connection;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.DeltaEncoder;
import dev.fairtick.internal.wire.States;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One connection's last message of each replaceable kind, against which the next is sent. */
final class Deltas {
    /** A smaller message has too little to gain. */
    private static final int SMALLEST_BYTES = 128;

    /** After each delta in a row that saves little, twice as many messages go whole, up to this many. */
    private static final int LONGEST_PAUSE = 32;

    /** Encodes for all of a server's connections. It remembers its last work, so what goes to many is encoded once. */
    static final class Encoder {
        private static final int REMEMBERED = 4;

        private static final class Work {
            final ByteQueue delta = new ByteQueue();
            long baseId;
            long targetId;
            boolean isSmaller;
        }

        private final DeltaEncoder encoder = new DeltaEncoder();
        private final Work[] recent =
                Stream.generate(Work::new).limit(REMEMBERED).toArray(Work[]::new);
        private final States states;
        private final Stats stats;
        private int latest;

        Encoder(States states, Stats stats) {
            this.states = states;
            this.stats = stats;
        }

        /** Null where the message is better sent whole. */
        private @Nullable ByteQueue deltaOf(States.State base, States.State target) {
            for (Work work : recent) {
                if (work.targetId == target.id() && work.baseId == base.id()) {
                    return work.isSmaller ? work.delta : null;
                }
            }
            latest = (latest + 1) % REMEMBERED;
            Work work = recent[latest];
            work.baseId = base.id();
            work.targetId = target.id();
            work.isSmaller = encoder.encode(base.bytes, target.bytes, work.delta);
            stats.count(Count.DELTAS_ENCODED);
            return work.isSmaller ? work.delta : null;
        }
    }

    private final Encoder encoder;
    private final States.@Nullable State[] bases;
    private final int[] pauses;
    private final int[] pausesLeft;

    /** Spares a game of small states the look at the bases. */
    private boolean hasAny;

    Deltas(Encoder encoder, int kinds) {
        this.encoder = encoder;
        bases = new States.State[kinds];
        pauses = new int[kinds];
        pausesLeft = new int[kinds];
    }

    /** Adds the message to the queue as an entry, whole or as a delta. */
    void put(int kind, byte[] message, int from, int length, ByteQueue out) {
        ByteQueue delta = null;
        if (length >= SMALLEST_BYTES || hasAny) {
            States.State base = bases[kind];
            States.State target = length >= SMALLEST_BYTES ? encoder.states.keep(message, from, length) : null;
            delta = base == null || target == null ? null : deltaIfItPays(kind, base, target);
            encoder.states.release(base);
            bases[kind] = target;
            hasAny = true;
        }
        if (delta == null) {
            out.putEntry(message, from, length);
        } else {
            out.putEntry(delta.array(), delta.head(), delta.size());
        }
    }

    long bufferedBytes() {
        return hasAny ? States.bytesPerHolder(bases) : 0;
    }

    private @Nullable ByteQueue deltaIfItPays(int kind, States.State base, States.State target) {
        if (pausesLeft[kind] > 0) {
            pausesLeft[kind]--;
            return null;
        }
        ByteQueue delta = encoder.deltaOf(base, target);
        boolean pays = delta != null && delta.size() < target.bytes.size() - target.bytes.size() / 8;
        // One change of scene costs no pause.
        pausesLeft[kind] = pays ? 0 : pauses[kind];
        pauses[kind] = pays ? 0 : Math.min(LONGEST_PAUSE, Math.max(1, 2 * pauses[kind]));
        return delta;
    }
}
