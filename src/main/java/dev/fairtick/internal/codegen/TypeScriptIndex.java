package dev.fairtick.internal.codegen;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** An index.ts that exports every type. flatc's own indexes leave out each table that no other holds, such as a message. */
final class TypeScriptIndex {
    private static final String NAME = "index.ts";
    private static final Pattern DECLARATION = Pattern.compile("(?m)^export (?:class|enum) (\\w+)");

    private TypeScriptIndex() {}

    /** A name that two namespaces share is left out, and so is the index if a type has its file's name. */
    static Map<String, String> addTo(Map<String, String> files) {
        Map<String, List<String>> pathsByType = new TreeMap<>();
        files.forEach((path, code) -> DECLARATION
                .matcher(code)
                .results()
                .forEach(type -> pathsByType
                        .computeIfAbsent(type.group(1), name -> new ArrayList<>())
                        .add(path)));
        Map<String, String> all = new TreeMap<>(files);
        all.putIfAbsent(
                NAME,
                pathsByType.entrySet().stream()
                        .filter(type -> type.getValue().size() == 1)
                        .map(type -> "export { " + type.getKey() + " } from './"
                                + type.getValue().get(0).replaceFirst("ts$", "js") + "';\n")
                        .collect(Collectors.joining()));
        return all;
    }
}
