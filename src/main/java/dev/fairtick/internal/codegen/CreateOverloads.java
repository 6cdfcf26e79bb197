package dev.fairtick.internal.codegen;

import com.google.flatbuffers.reflection.Field;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Keeps the earlier forms of a table's create method: one for each field that has the attribute {@code appended}. */
final class CreateOverloads {
    private static final Pattern CREATE =
            Pattern.compile("(?m)^  public static int (create\\w+)\\(FlatBufferBuilder builder,\\s+([^)]*)\\) \\{$");

    private CreateOverloads() {}

    static String add(String code, com.google.flatbuffers.reflection.Object table) {
        List<Field> fields = IntStream.range(0, table.fieldsLength())
                .mapToObj(table::fields)
                .filter(field -> !field.deprecated())
                .sorted(Comparator.comparingInt(Field::id))
                .toList();
        Matcher create = CREATE.matcher(code);
        if (fields.stream().noneMatch(CreateOverloads::isAppended) || !create.find()) {
            return code;
        }
        List<String> parameters = List.of(create.group(2).split(",\\s+", -1));
        StringBuilder overloads = new StringBuilder();
        for (int kept = 1; kept < fields.size(); kept++) {
            if (isAppended(fields.get(kept))) {
                List<String> arguments = new ArrayList<>();
                for (int i = 0; i < fields.size(); i++) {
                    String[] typeAndName = parameters.get(i).split(" ", -1);
                    arguments.add(i < kept ? typeAndName[1] : defaultOf(fields.get(i), typeAndName[0]));
                }
                overloads.append("  public static int " + create.group(1) + "(FlatBufferBuilder builder, "
                        + String.join(", ", parameters.subList(0, kept)) + ") {\n    return " + create.group(1)
                        + "(builder, "
                        + String.join(", ", arguments) + ");\n  }\n\n");
            }
        }
        return code.substring(0, create.start()) + overloads + code.substring(create.start());
    }

    private static boolean isAppended(Field field) {
        return field.attributesByKey("appended") != null;
    }

    private static String defaultOf(Field field, String type) {
        return switch (type) {
            case "boolean" -> Boolean.toString(field.defaultInteger() != 0);
            case "float", "double" -> "(" + type + ") " + field.defaultReal();
            default -> "(" + type + ") " + field.defaultInteger() + "L";
        };
    }
}
