package dev.fairtick.internal.wire;

import com.google.flatbuffers.Table;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A generated table class with its opcode and schema. Immutable. */
public final class MessageType<M extends Table> {
    private static final int DESCRIBED_FIELDS = 32;

    private static final Function<Class<?>, MessageType<?>> KNOWN =
            Classes.cached(table -> new MessageType<>(table.asSubclass(Table.class)));

    private final Class<M> type;
    private final MethodHandle constructor;
    private final MethodHandle init;
    private final TableShape shape;

    /** With the deprecated fields, which old clients still send and read. */
    private final TableShape widestShape;

    private final int opcode;

    private MessageType(Class<M> type) {
        this.type = type;
        Classes.requireExported(type);
        try {
            MethodHandles.Lookup lookup = MethodHandles.lookup();
            constructor = lookup.unreflectConstructor(type.getConstructor()).asType(MethodType.methodType(Table.class));
            init = lookup.unreflect(type.getMethod("__init", int.class, ByteBuffer.class))
                    .asType(MethodType.methodType(void.class, Table.class, int.class, ByteBuffer.class));
            // A view of nothing reads every field as its default.
            opcode = (Short) type.getMethod("opcode").invoke(newView());
        } catch (ReflectiveOperationException | ClassCastException e) {
            throw new IllegalArgumentException(
                    type.getName() + " is not a message: that is a public class generated"
                            + " from a table whose first field is like 'opcode: short = 13'",
                    e);
        }
        shape = TableShape.find(type, type, opcode, false);
        widestShape = TableShape.find(type, type, opcode, true);
    }

    /** Reads the schema only the first time. */
    @SuppressWarnings("unchecked") // It was made for that class.
    public static <M extends Table> MessageType<M> of(Class<M> type) {
        return (MessageType<M>) KNOWN.apply(type);
    }

    public int opcode() {
        return opcode;
    }

    public String name() {
        return type.getSimpleName();
    }

    public boolean hasSchema() {
        return shape != TableShape.UNKNOWN;
    }

    public boolean verify(Verifier verifier, byte[] bytes, int from, int length) {
        return verifier.accepts(shape, bytes, from, length);
    }

    /** Whether the schema lists each enum value, flag and union tag of a verified message. True with no schema. */
    public boolean hasOnlyKnownEnumValues(Verifier verifier, byte[] bytes, int from, int length) {
        return !shape.reachesEnums || verifier.walk.checkEnums(shape, bytes, from, length);
    }

    /**
     * Removes, in place, each field of a verified message that the schema lacks, since a client with another schema
     * would read it unchecked. Deprecated fields go too, unless they are wanted and sound. A type with no schema is left
     * alone.
     *
     * @return whether the message is safe to forward; not so if it has a union member that the schema lacks, or if
     *     removing a field would change a known one
     */
    public boolean stripUnknown(Verifier verifier, byte[] bytes, int from, int length, boolean keepsDeprecated) {
        if (!hasSchema()) {
            return true;
        }
        int before = Opcodes.read(bytes, from, length);
        TableShape kept = keepsDeprecated && verifier.accepts(widestShape, bytes, from, length) ? widestShape : shape;
        return verifier.walk.strip(kept, bytes, from, length)
                && verifier.accepts(kept, bytes, from, length)
                && Opcodes.read(bytes, from, length) == before;
    }

    /** Each value of a verified message by its path, such as {@code units[3].x}. Empty with no schema. */
    public Map<String, String> fieldsOf(byte[] message) {
        return shape.schema == null ? Map.of() : MessageFields.of(shape.schema, shape.index, message);
    }

    /** A verified message's name and its first values. */
    public String describe(byte[] message) {
        Map<String, String> fields = fieldsOf(message);
        return fields.entrySet().stream()
                .limit(DESCRIBED_FIELDS)
                .map(field -> " " + field)
                .collect(Collectors.joining("", name(), fields.size() > DESCRIBED_FIELDS ? " ..." : ""));
    }

    public M newView() {
        try {
            return type.cast((Table) constructor.invokeExact());
        } catch (Throwable e) {
            throw new IllegalStateException("Cannot create a " + name(), e);
        }
    }

    /** Points a view at the message that starts at index 0 of a little-endian buffer. */
    public void point(Table view, ByteBuffer message) {
        try {
            init.invokeExact(view, message.getInt(0), message);
        } catch (Throwable e) {
            throw new IllegalStateException("Cannot read a " + name(), e);
        }
    }

    /** A new view that keeps the array. */
    public M read(byte[] message) {
        M view = newView();
        point(view, ByteBuffer.wrap(message).order(ByteOrder.LITTLE_ENDIAN));
        return view;
    }
}
