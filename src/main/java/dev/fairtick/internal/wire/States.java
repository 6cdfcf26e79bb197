package dev.fairtick.internal.wire;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps one server's replaceable messages, each once however many clients get it. It allocates only to grow. */
public final class States {
    /** A game may write the views of a few teams in turn. */
    private static final int COMPARED = 4;

    private static final int MOST_SPARE = 16;

    /** A message that stays as it is while anyone has it. */
    public static final class State {
        public final ByteQueue bytes = new ByteQueue();

        private long id;
        private int holders;

        /** No other message has it, even once this object is used again. */
        public long id() {
            return id;
        }

        public long bytesPerHolder() {
            return bytes.array().length / holders;
        }

        private boolean is(byte[] message, int from, int length) {
            return holders > 0
                    && bytes.size() == length
                    && Arrays.equals(bytes.array(), bytes.head(), bytes.tail(), message, from, from + length);
        }
    }

    private final State[] recent = Stream.generate(State::new).limit(COMPARED).toArray(State[]::new);
    private final ArrayDeque<State> spare = new ArrayDeque<>();
    private long made;

    /** The caller has it until it calls {@link #release}. */
    public State keep(byte[] message, int from, int length) {
        for (int age = 0; age < COMPARED; age++) {
            State known = recent[Math.floorMod(made - age, COMPARED)];
            if (known.is(message, from, length)) {
                known.holders++;
                return known;
            }
        }
        State state = spare.isEmpty() ? new State() : spare.pop();
        state.bytes.clear();
        state.bytes.put(message, from, length);
        state.id = ++made;
        state.holders = 1;
        recent[Math.floorMod(made, COMPARED)] = state;
        return state;
    }

    /** One that is never released is left to the collector. */
    public void release(@Nullable State state) {
        if (state != null && --state.holders == 0 && spare.size() < MOST_SPARE) {
            spare.push(state);
        }
    }

    public static long bytesPerHolder(@Nullable State[] held) {
        long bytes = 0;
        for (State state : held) {
            bytes += state == null ? 0 : state.bytesPerHolder();
        }
        return bytes;
    }
}
