package dev.fairtick.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toList;

import com.google.flatbuffers.reflection.BaseType;
import com.google.flatbuffers.reflection.EnumVal;
import com.google.flatbuffers.reflection.Field;
import com.google.flatbuffers.reflection.Schema;
import com.google.flatbuffers.reflection.Type;
import dev.fairtick.internal.util.Text;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decodes a verified message by its schema, for people to read. */
final class MessageFields {
    private static final int MOST_FIELDS = 10_000;

    private final Schema schema;
    private final ByteBuffer bytes;
    private final Map<String, String> fields = new LinkedHashMap<>();

    private MessageFields(Schema schema, byte[] message) {
        this.schema = schema;
        bytes = ByteBuffer.wrap(message).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Each value by its path, such as {@code units[3].x}, in the schema's order and without the opcode. */
    static Map<String, String> of(Schema schema, int table, byte[] message) {
        MessageFields decoder = new MessageFields(schema, message);
        decoder.table(table, decoder.follow(0), "");
        if (decoder.fields.size() >= MOST_FIELDS) {
            decoder.fields.put("...", "further elements are left out");
        }
        decoder.fields.keySet().removeIf("opcode"::equalsIgnoreCase);
        return decoder.fields;
    }

    private void table(int index, int at, String prefix) {
        for (Field field : fieldsOf(index)) {
            Type type = field.type();
            String path = prefix + field.name();
            int value = find(at, field.offset());
            if (value != 0 && type.baseType() == BaseType.Vector) {
                int tags = type.element() == BaseType.Union ? follow(find(at, field.offset() - 2)) + 4 : 0;
                run(type, follow(value) + 4, bytes.getInt(follow(value)), tags, path);
            } else if (value != 0) {
                value(type.baseType(), type.index(), value, find(at, field.offset() - 2), path);
            } else if (type.baseType() <= BaseType.Double && !field.optional()) {
                boolean real = type.baseType() >= BaseType.Float;
                fields.put(
                        path,
                        real
                                ? Double.toString(field.defaultReal())
                                : whole(type.baseType(), type.index(), field.defaultInteger()));
            }
        }
    }

    private void run(Type type, int at, int count, int tagsAt, String path) {
        boolean isStruct =
                type.element() == BaseType.Obj && schema.objects(type.index()).isStruct();
        int size = isStruct ? schema.objects(type.index()).bytesize() : TableShape.sizeOf(type.element());
        for (int i = 0; i < count && fields.size() < MOST_FIELDS; i++) {
            value(type.element(), type.index(), at + i * size, tagsAt + i, path + "[" + i + "]");
        }
    }

    private void value(byte kind, int index, int at, int tagAt, String path) {
        switch (kind) {
            case BaseType.String -> fields.put(path, string(follow(at)));
            case BaseType.Obj -> object(index, schema.objects(index).isStruct() ? at : follow(at), path);
            case BaseType.Union -> member(enumValue(index, bytes.get(tagAt) & 0xFF), at, path);
            case BaseType.Float -> fields.put(path, Float.toString(bytes.getFloat(at)));
            case BaseType.Double -> fields.put(path, Double.toString(bytes.getDouble(at)));
            default -> fields.put(path, whole(kind, index, integer(kind, at)));
        }
    }

    private void member(@Nullable EnumVal member, int at, String path) {
        if (member != null && member.unionType().baseType() == BaseType.String) {
            fields.put(path, string(follow(at)));
        } else if (member != null && member.value() != 0) {
            object(member.unionType().index(), follow(at), path);
        }
    }

    private void object(int index, int at, String path) {
        if (!schema.objects(index).isStruct()) {
            table(index, at, path + ".");
            return;
        }
        for (Field field : fieldsOf(index)) {
            Type type = field.type();
            if (type.baseType() == BaseType.Array) {
                run(type, at + field.offset(), type.fixedLength(), 0, path + "." + field.name());
            } else {
                value(type.baseType(), type.index(), at + field.offset(), 0, path + "." + field.name());
            }
        }
    }

    private long integer(byte kind, int at) {
        return switch (kind) {
            case BaseType.Byte -> bytes.get(at);
            case BaseType.Short -> bytes.getShort(at);
            case BaseType.UShort -> bytes.getChar(at);
            case BaseType.Int -> bytes.getInt(at);
            case BaseType.UInt -> Integer.toUnsignedLong(bytes.getInt(at));
            case BaseType.Long, BaseType.ULong -> bytes.getLong(at);
            default -> bytes.get(at) & 0xFF;
        };
    }

    private String whole(byte kind, int enumIndex, long value) {
        EnumVal named = enumIndex < 0 ? null : enumValue(enumIndex, value);
        if (named != null) {
            return named.name();
        } else if (kind == BaseType.Bool) {
            return Boolean.toString(value != 0);
        }
        return kind == BaseType.ULong ? Long.toUnsignedString(value) : Long.toString(value);
    }

    private @Nullable EnumVal enumValue(int index, long value) {
        var definition = schema.enums(index);
        return IntStream.range(0, definition.valuesLength())
                .mapToObj(definition::values)
                .filter(candidate -> candidate.value() == value)
                .findAny()
                .orElse(null);
    }

    private List<Field> fieldsOf(int index) {
        var object = schema.objects(index);
        return IntStream.range(0, object.fieldsLength())
                .mapToObj(object::fields)
                .filter(field -> !field.deprecated())
                .sorted(Comparator.comparingInt(Field::id))
                .collect(toList());
    }

    private String string(int at) {
        return Text.quote(new String(bytes.array(), at + 4, bytes.getInt(at), UTF_8));
    }

    /** Returns 0 for a field that is absent. */
    private int find(int table, int slot) {
        int vtable = table - bytes.getInt(table);
        int offset = slot < bytes.getShort(vtable) ? bytes.getShort(vtable + slot) : 0;
        return offset == 0 ? 0 : table + offset;
    }

    private int follow(int at) {
        return at + bytes.getInt(at);
    }
}
