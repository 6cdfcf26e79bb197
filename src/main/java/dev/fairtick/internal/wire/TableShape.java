package dev.fairtick.internal.wire;

import com.google.flatbuffers.reflection.BaseType;
import com.google.flatbuffers.reflection.EnumVal;
import com.google.flatbuffers.reflection.Field;
import com.google.flatbuffers.reflection.KeyValue;
import com.google.flatbuffers.reflection.Schema;
import com.google.flatbuffers.reflection.Type;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the verifier needs to know of a table, read once from a binary schema. */
public final class TableShape {
    /** A table of which nothing is known: only its own header and field offsets can be checked. */
    static final TableShape UNKNOWN = new TableShape();

    enum Kind {
        INLINE,
        STRING,
        TABLE,
        UNION,
        /** A byte vector that holds a FlatBuffer of its own. */
        NESTED
    }

    /** One value: {@code size} bytes in place, which for every kind but INLINE are an offset. */
    record Value(Kind kind, int size, TableShape table, Map<Integer, Value> members, List<EnumAt> enums) {
        Value(Kind kind, int size, TableShape table) {
            this(kind, size, table, Map.of(), List.of());
        }
    }

    /** An enum, this many bytes into an INLINE value. */
    record EnumAt(int offset, EnumValues values) {}

    record Slot(String name, int vtableOffset, boolean required, boolean vector, Value value) {}

    Slot[] slots = new Slot[0];

    /** Whether an enum or union can occur at any depth. Set on a root only. */
    boolean reachesEnums;

    /** The most fields that a table at any depth has. Set on a root only. */
    int widest;

    private final BitSet vtableOffsets = new BitSet();

    /** With the index of the table in it. */
    @Nullable
    Schema schema;

    int index;

    private TableShape() {}

    /** Of a scalar, or of the offset that stands for anything else but a struct. */
    static int sizeOf(byte baseType) {
        return switch (baseType) {
            case BaseType.UType, BaseType.Bool, BaseType.Byte, BaseType.UByte -> 1;
            case BaseType.Short, BaseType.UShort -> 2;
            case BaseType.Int, BaseType.UInt, BaseType.Float, BaseType.String, BaseType.Obj, BaseType.Union -> 4;
            case BaseType.Long, BaseType.ULong, BaseType.Double -> 8;
            default ->
                throw new IllegalArgumentException(
                        "The schema has a field of a kind that Java cannot read: " + baseType);
        };
    }

    boolean knows(int vtableOffset) {
        return vtableOffsets.get(vtableOffset);
    }

    /** The shape of one of the library's own tables, from the schema beside {@code root}. */
    public static TableShape require(Class<?> table, Class<?> root) {
        TableShape shape = find(table, root, 0, false);
        if (shape == UNKNOWN) {
            throw new IllegalStateException(
                    root.getSimpleName() + ".bfbs is missing: keep the resources of Fairtick's jar");
        }
        return shape;
    }

    /** The shape of a generated class, from the schema that the build step put beside {@code root}, or else UNKNOWN. */
    static TableShape find(Class<?> table, Class<?> root, int opcode, boolean withDeprecated) {
        String resource = root.getSimpleName() + ".bfbs";
        try {
            byte[] binary = SchemaLookup.schemaBeside(root, resource);
            if (binary == null) {
                return UNKNOWN;
            }
            Reader reader = new Reader(Schema.getRootAsSchema(ByteBuffer.wrap(binary)), withDeprecated);
            TableShape shape = reader.table(SchemaLookup.indexOf(reader.schema, table.getName(), opcode));
            shape.reachesEnums = !reader.enums.isEmpty();
            shape.widest = reader.known.values().stream()
                    .mapToInt(each -> each.slots.length)
                    .max()
                    .orElse(0);
            return shape;
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read " + resource, e);
        }
    }

    private static final class Reader {
        private final Schema schema;
        private final Map<Integer, TableShape> known = new HashMap<>();
        private final Map<Integer, EnumValues> enums = new HashMap<>();

        private final boolean withDeprecated;

        Reader(Schema schema, boolean withDeprecated) {
            this.schema = schema;
            this.withDeprecated = withDeprecated;
        }

        /** Resolves a name as flatc does: in the namespace of {@code scope}, then in each one around it. */
        int indexOf(String name, String scope) {
            int dot = scope.lastIndexOf('.');
            String qualified = scope.substring(0, dot + 1) + name;
            for (int i = 0; i < schema.objectsLength(); i++) {
                if (schema.objects(i).name().equals(qualified)) {
                    return i;
                }
            }
            return dot < 0 ? -1 : indexOf(name, scope.substring(0, dot));
        }

        TableShape table(int index) {
            TableShape shape = known.get(index);
            if (shape != null) {
                return shape;
            }
            shape = new TableShape();
            shape.schema = schema;
            shape.index = index;
            known.put(index, shape);
            var table = schema.objects(index);
            List<Slot> slots = new ArrayList<>();
            for (int i = 0; i < table.fieldsLength(); i++) {
                if (withDeprecated || !table.fields(i).deprecated()) {
                    slots.add(slot(table.fields(i), table.name()));
                    shape.vtableOffsets.set(table.fields(i).offset());
                }
            }
            shape.slots = slots.toArray(new Slot[0]);
            return shape;
        }

        private Slot slot(Field field, String owner) {
            Type type = field.type();
            KeyValue nested = field.attributesByKey("nested_flatbuffer");
            boolean required = field.required() && !field.deprecated();
            boolean vector = nested == null && type.baseType() == BaseType.Vector;
            Value value;
            if (nested != null) {
                int root = indexOf(nested.value(), owner);
                value = new Value(Kind.NESTED, 4, root < 0 ? UNKNOWN : table(root));
            } else {
                value = value(vector ? type.element() : type.baseType(), type.index());
            }
            return new Slot(field.name(), field.offset(), required, vector, value);
        }

        private Value value(byte baseType, int index) {
            return switch (baseType) {
                case BaseType.String -> new Value(Kind.STRING, 4, UNKNOWN);
                case BaseType.Obj ->
                    schema.objects(index).isStruct() ? struct(index) : new Value(Kind.TABLE, 4, table(index));
                case BaseType.Union -> union(index);
                default -> scalar(sizeOf(baseType), index);
            };
        }

        private Value union(int index) {
            var union = schema.enums(index);
            Map<Integer, Value> members = new HashMap<>();
            for (int i = 0; i < union.valuesLength(); i++) {
                EnumVal member = union.values(i);
                if (member.value() != 0) {
                    members.put(
                            (int) (byte) member.value(),
                            value(
                                    member.unionType().baseType(),
                                    member.unionType().index()));
                }
            }
            return new Value(Kind.UNION, 4, UNKNOWN, members, List.of());
        }

        /** The index is that of its enum, or negative for a plain number. */
        private Value scalar(int size, int index) {
            if (index < 0) {
                return new Value(Kind.INLINE, size, UNKNOWN);
            }
            EnumValues values = enums.computeIfAbsent(index, key -> new EnumValues(schema.enums(key), size));
            return new Value(Kind.INLINE, size, UNKNOWN, Map.of(), List.of(new EnumAt(0, values)));
        }

        private Value struct(int index) {
            var struct = schema.objects(index);
            List<EnumAt> inside = new ArrayList<>();
            for (int i = 0; i < struct.fieldsLength(); i++) {
                Field field = struct.fields(i);
                Type type = field.type();
                boolean array = type.baseType() == BaseType.Array;
                Value element = value(array ? type.element() : type.baseType(), type.index());
                for (int n = 0; n < (array ? type.fixedLength() : 1); n++) {
                    for (EnumAt inner : element.enums()) {
                        inside.add(new EnumAt(field.offset() + n * element.size() + inner.offset(), inner.values()));
                    }
                }
            }
            return new Value(Kind.INLINE, struct.bytesize(), UNKNOWN, Map.of(), List.copyOf(inside));
        }
    }
}
