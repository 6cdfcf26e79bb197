package dev.fairtick.internal.spi;

import com.google.flatbuffers.Table;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.internal.wire.Verifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A closer look at a game than a server can afford, for the test kit and for explaining a replay. A studio makes its own
 * builders, so they find it through the thread.
 */
public final class Scrutiny {
    /** Spares a server the look at its thread. */
    private static final AtomicInteger UNDER_WAY = new AtomicInteger();

    private static final ThreadLocal<Scrutiny> CURRENT = new ThreadLocal<>();

    /** The recipient of a question to the host. The others are those of {@link MatchPort#write}. */
    public static final int HOST = -2;

    /** In place of a recipient, for a figure or the winners as text. */
    public static final int SCORECARD = -4;

    /** One thing that a game has sent, or with no bytes, a seat's score at the end of the tick. */
    @SuppressWarnings("ArrayRecordComponent") // Compared by content where that matters.
    public record Output(int recipient, byte @Nullable [] bytes, int score) {
        public boolean isText() {
            return recipient == HOST || recipient == SCORECARD;
        }
    }

    private final Map<Integer, MessageType<?>> types = new HashMap<>();
    private final Verifier verifier = new Verifier();
    private List<Output> outputs = new ArrayList<>();
    private byte[] lastCopy = {};

    public static @Nullable Scrutiny current() {
        return UNDER_WAY.get() == 0 ? null : CURRENT.get();
    }

    public void during(Runnable work) {
        Scrutiny outer = CURRENT.get();
        CURRENT.set(this);
        UNDER_WAY.incrementAndGet();
        try {
            work.run();
        } finally {
            UNDER_WAY.decrementAndGet();
            CURRENT.set(outer);
        }
    }

    /** A game never names the types that it sends, but the generated class that is writing this opcode is on the stack. */
    public void learnType(int opcode) {
        if (!types.containsKey(opcode)) {
            StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
                    .walk(frames -> frames.filter(frame -> Table.class.isAssignableFrom(frame.getDeclaringClass()))
                            .findFirst())
                    .filter(frame -> frame.getMethodName().equalsIgnoreCase("addOpcode"))
                    .ifPresent(frame -> learn(frame.getDeclaringClass().asSubclass(Table.class)));
        }
    }

    public void learn(MessageType<?> type) {
        types.putIfAbsent(type.opcode(), type);
    }

    public @Nullable MessageType<?> typeOf(byte[] message) {
        return types.get(Opcodes.read(message, 0, message.length));
    }

    /** False only if the message's type is known, and it is not of that type. */
    public boolean accepts(byte[] message) {
        MessageType<?> type = typeOf(message);
        return type == null || type.verify(verifier, message, 0, message.length);
    }

    /** What goes to many is copied once, so nobody may change the copy. */
    public byte[] copyOf(byte[] message, int from, int length) {
        if (!Arrays.equals(lastCopy, 0, lastCopy.length, message, from, from + length)) {
            lastCopy = Arrays.copyOfRange(message, from, from + length);
        }
        return lastCopy;
    }

    public void note(Output output) {
        outputs.add(output);
    }

    /** All since the last call. */
    public List<Output> takeOutputs() {
        List<Output> taken = outputs;
        outputs = new ArrayList<>();
        return taken;
    }

    private void learn(Class<? extends Table> table) {
        try {
            learn(MessageType.of(table));
        } catch (IllegalArgumentException outOfReach) {
            // A game may send a table that the library cannot open. It then goes unchecked.
        }
    }
}
