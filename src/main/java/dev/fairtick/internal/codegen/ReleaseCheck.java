package dev.fairtick.internal.codegen;

import com.google.flatbuffers.reflection.BaseType;
import com.google.flatbuffers.reflection.EnumVal;
import com.google.flatbuffers.reflection.Field;
import com.google.flatbuffers.reflection.Schema;
import com.google.flatbuffers.reflection.Type;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Refuses schemas that a released client would misread. It follows each message by its opcode and each field by its
 * place, as the wire does. flatc's own --conform goes by names in one file, and passes a struct that has grown.
 */
final class ReleaseCheck {
    /** A table or struct. */
    private record Shape(Schema schema, com.google.flatbuffers.reflection.Object table) {
        Map<Integer, Field> fields() {
            Map<Integer, Field> byId = new TreeMap<>();
            IntStream.range(0, table.fieldsLength())
                    .mapToObj(table::fields)
                    .forEach(field -> byId.put(field.id(), field));
            return byId;
        }

        Shape at(int index) {
            return new Shape(schema, schema.objects(index));
        }

        List<EnumVal> valuesOf(Type type) {
            var definition = schema.enums(type.index());
            return IntStream.range(0, definition.valuesLength())
                    .mapToObj(definition::values)
                    .toList();
        }
    }

    private final Translation current;
    private final Translation released;
    private final Set<String> compared = new HashSet<>();
    private final Set<String> breaks = new TreeSet<>();

    ReleaseCheck(Translation current, Translation released) {
        this.current = current;
        this.released = released;
    }

    void run() throws IOException {
        Map<String, Shape> messages = messagesOf(current);
        messagesOf(released).forEach((key, old) -> {
            Shape now = messages.get(key);
            boolean hasMoved = messages.entrySet().stream()
                    .anyMatch(other -> !other.getKey().equals(key)
                            && other.getValue().table.name().equals(old.table.name()));
            if (now == null || hasMoved) {
                String field = Objects.requireNonNull(old.fields().get(0)).name();
                breaks.add(released.schemas().placeOf(old.table.name(), field) + ": " + old.table.name()
                        + " is gone, or has another opcode or namespace");
            } else {
                compare(old, now);
            }
        });
        if (!breaks.isEmpty()) {
            throw new IOException("Released clients would misread these schemas:\n  " + String.join("\n  ", breaks)
                    + "\nUndo that, or raise the game's oldestClient and copy the schemas over those in "
                    + released.schemas().folder);
        }
    }

    /** By namespace and opcode. */
    private static Map<String, Shape> messagesOf(Translation translation) throws IOException {
        OpcodeRules rules = new OpcodeRules(translation.schemas());
        Map<String, Shape> messages = new TreeMap<>();
        for (byte[] binary : translation.toBinary()) {
            Schema schema = Schema.getRootAsSchema(ByteBuffer.wrap(binary));
            for (int i = 0; i < schema.objectsLength(); i++) {
                var table = schema.objects(i);
                Long opcode = rules.opcodeOf(table);
                if (opcode != null) {
                    messages.put(table.name().replaceFirst("\\w+$", opcode.toString()), new Shape(schema, table));
                }
            }
        }
        return messages;
    }

    private void compare(Shape old, Shape now) {
        if (!compared.add(old.table.name() + " " + now.table.name())) {
            return;
        }
        Map<Integer, Field> before = old.fields();
        Map<Integer, Field> after = now.fields();
        if (old.table.isStruct() != now.table.isStruct() || old.table.bytesize() != now.table.bytesize()) {
            breaks.add(current.schemas().placeOf(now.table.name(), "\\w+") + ": " + now.table.name()
                    + " has another size, or has changed between table and struct");
        }
        before.values().stream()
                .filter(field -> !after.containsKey(field.id()))
                .forEach(field -> note(now, field, "is gone: mark it (deprecated) in its place"));
        for (Field field : after.values()) {
            Field was = before.get(field.id());
            if (before.values().stream()
                    .anyMatch(other -> other.name().equals(field.name()) && other.id() != field.id())) {
                note(now, field, now.table.isStruct() ? "has moved" : "has moved: add new fields at the end");
            } else if (was == null ? field.required() : was.required() != field.required()) {
                note(now, field, "is (required) on one side only");
            } else if (was != null && !field.deprecated()) {
                compare(old, was, now, field);
            }
        }
    }

    private void compare(Shape old, Field was, Shape now, Field field) {
        Type before = was.type();
        Type after = field.type();
        if (before.baseType() != after.baseType()
                || before.element() != after.element()
                || before.fixedLength() != after.fixedLength()) {
            note(now, field, "has another type");
        } else if (was.defaultInteger() != field.defaultInteger()
                || Double.compare(was.defaultReal(), field.defaultReal()) != 0
                || was.optional() != field.optional()) {
            note(now, field, "has another default");
        } else if (before.baseType() == BaseType.Obj || before.element() == BaseType.Obj) {
            compare(old.at(before.index()), now.at(after.index()));
        } else if (before.index() >= 0 && after.index() >= 0) {
            old.valuesOf(before).forEach(value -> compare(old, value, now, field));
        }
    }

    /** A value of an enum, or a member of a union. */
    private void compare(Shape old, EnumVal was, Shape now, Field field) {
        List<EnumVal> values = now.valuesOf(field.type());
        EnumVal value = values.stream()
                .filter(each -> each.value() == was.value())
                .findAny()
                .orElse(null);
        if (value == null
                || values.stream().anyMatch(each -> each.name().equals(was.name()) && each.value() != was.value())) {
            note(now, field, "has lost or renumbered the value " + was.name());
        } else if (was.unionType().baseType() != value.unionType().baseType()) {
            note(now, field, "has another type for " + was.name());
        } else if (was.unionType().baseType() == BaseType.Obj) {
            compare(old.at(was.unionType().index()), now.at(value.unionType().index()));
        }
    }

    private void note(Shape shape, Field field, String what) {
        String table = shape.table.name();
        breaks.add(current.schemas().placeOf(table, field.name()) + ": " + table + "." + field.name() + " " + what);
    }
}
