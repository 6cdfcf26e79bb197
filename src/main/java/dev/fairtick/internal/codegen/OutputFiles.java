package dev.fairtick.internal.codegen;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What flatc wrote in one language for all schemas, where left alone it would let one overwrite another's. */
final class OutputFiles {
    private final Map<String, String> contents = new TreeMap<>();
    private final Map<String, SchemaFile> origins = new HashMap<>();

    Map<String, String> byPath() {
        return contents;
    }

    void add(String path, String content, SchemaFile origin) throws IOException {
        if (path.endsWith(".ts")
                && content.contains("} from './" + path.replaceFirst("ts$", "js';"))
                && isIndex(content)) {
            throw new IOException(origin.path + " has a type of its own name, whose " + path
                    + " flatc overwrites with an index. Rename the file, or add the flatc flag --ts-omit-entrypoint");
        }
        String earlier = contents.putIfAbsent(path, content);
        SchemaFile first = origins.putIfAbsent(path, origin);
        if (earlier == null || first == null || earlier.equals(content)) {
            return;
        }
        List<String> known = earlier.lines().toList();
        String merged = content.lines()
                .filter(line -> !known.contains(line))
                .collect(Collectors.joining("\n", earlier.stripTrailing() + "\n", "\n"));
        if (!path.endsWith(".ts") || !isIndex(merged)) {
            throw new IOException(first.path + " and " + origin.path + " would both write " + path
                    + ". Rename one of the files, or the type that both declare");
        }
        contents.put(path, merged);
    }

    /** TypeScript has a file for each namespace that only exports its types, whichever schemas they come from. */
    private static boolean isIndex(String code) {
        List<String> exports = SourceText.blankCommentsAndStrings(code)
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty())
                .toList();
        return exports.stream().allMatch(line -> line.matches("export .* from ' *';"))
                && exports.stream()
                                .map(line -> line.replace(" ", ""))
                                .distinct()
                                .count()
                        == exports.size();
    }
}
