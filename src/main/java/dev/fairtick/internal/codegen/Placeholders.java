package dev.fairtick.internal.codegen;

import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Lets a schema name a type as the runtime names one, such as Table. flatc sees that name with a mark at its end, so the
 * two can be told apart in its output, and the mark is then removed.
 */
final class Placeholders {
    /** Lower-case letters, which flatc's changes of naming style leave in one piece. */
    static final String MARK = "qzfairtickzq";

    private static final Pattern WORD =
            Pattern.compile("\\b(?:\\w*include|file_identifier)\\s*(?:\"[^\"\\n]*\"|'[^'\\n]*')|\\w+");

    private Placeholders() {}

    static String mark(String schema, Set<String> names) {
        return WORD.matcher(schema)
                .replaceAll(
                        word -> Matcher.quoteReplacement(word.group()) + (names.contains(word.group()) ? MARK : ""));
    }

    static String unmark(String text) {
        return text.replaceAll("(?i)" + MARK, "");
    }
}
