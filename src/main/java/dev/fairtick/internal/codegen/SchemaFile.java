package dev.fairtick.internal.codegen;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of one schema, and the little of its syntax that must be known outside flatc. */
final class SchemaFile {
    private static final Pattern INCLUDE = Pattern.compile("\\binclude\\s*[\"']( *)[\"']");
    private static final Pattern DECLARATION =
            Pattern.compile("\\bnamespace\\b\\s*([\\w.]*)\\s*;|\\b(?:table|struct|enum|union)\\s+(\\w+)\\s*[:({]");
    private static final Pattern BUILDER_FIELD = Pattern.compile("[{;]\\s*(builder)\\s*:(?![^;]*\\bdeprecated\\b)");

    final Path path;
    final String text;

    /** Where its copy lies in the folder that flatc reads. */
    final Path copy;

    private final String code;

    /** The name of an included file, and where that stands in the text. */
    record Include(String name, int start, int end) {}

    /** A table, struct, enum or union. The namespace is empty, or ends with a dot. */
    record Declaration(String namespace, String name, int start) {}

    SchemaFile(Path path, String text, Path copy) {
        this.path = path;
        this.text = text;
        this.copy = copy;
        code = SourceText.blankCommentsAndStrings(text);
    }

    List<Include> includes() {
        return INCLUDE.matcher(code)
                .results()
                .map(found -> new Include(text.substring(found.start(1), found.end(1)), found.start(1), found.end(1)))
                .toList();
    }

    List<Declaration> declarations() {
        List<Declaration> all = new ArrayList<>();
        String namespace = "";
        for (MatchResult found : DECLARATION.matcher(code).results().toList()) {
            if (found.group(2) != null) {
                all.add(new Declaration(namespace, found.group(2), found.start()));
            } else {
                namespace = found.group(1).isEmpty() ? "" : found.group(1) + ".";
            }
        }
        return all;
    }

    String placeOf(Declaration table, String field) {
        Matcher found = Pattern.compile("[{;]\\s*(" + field + ")\\s*:").matcher(code);
        return placeOf(found.find(table.start()) ? found.start(1) : table.start());
    }

    /** flatc names a parameter after each field, beside one that it calls so itself. */
    void refuseFieldNamedBuilder() throws IOException {
        Matcher found = BUILDER_FIELD.matcher(code);
        if (found.find()) {
            throw new IOException(
                    placeOf(found.start(1))
                            + ": flatc's code does not compile for a field named builder. Rename it, which changes nothing on the wire");
        }
    }

    /** The file and line, as editors follow them. */
    String placeOf(int index) {
        return path + ":"
                + (1 + text.chars().limit(index).filter(c -> c == '\n').count());
    }
}
