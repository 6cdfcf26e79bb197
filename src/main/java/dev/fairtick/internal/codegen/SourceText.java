package dev.fairtick.internal.codegen;

import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Searches and edits schemas, Java and C#, which write comments and strings alike. */
final class SourceText {
    /** Lower-case letters, which flatc's changes of naming style leave in one piece. */
    static final String MARK = "qzfairtickzq";

    private static final Pattern WORD =
            Pattern.compile("\\b(?:\\w*include|file_identifier)\\s*(?:\"[^\"\\n]*\"|'[^'\\n]*')|\\w+");
    private static final Pattern COMMENT_OR_STRING =
            Pattern.compile("//[^\\n]*|/\\*(?s:.*?)\\*/|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|'(?:[^'\\\\\\n]++|\\\\.)*+'");

    private SourceText() {}

    /** Keeps the length and the quotation marks, so that an index means the same in both texts. */
    static String blankCommentsAndStrings(String text) {
        return COMMENT_OR_STRING.matcher(text).replaceAll(found -> {
            int length = found.group().length();
            char first = found.group().charAt(0);
            return first == '/' ? " ".repeat(length) : first + " ".repeat(length - 2) + first;
        });
    }

    static String replaceInCode(String text, String regex, String replacement) {
        StringBuilder out = new StringBuilder();
        int done = 0;
        for (MatchResult found : Pattern.compile(regex)
                .matcher(blankCommentsAndStrings(text))
                .results()
                .toList()) {
            out.append(text, done, found.start()).append(replacement);
            done = found.end();
        }
        return out.append(text, done, text.length()).toString();
    }

    /**
     * Lets a schema name a type as the runtime names one, such as Table. flatc sees that name with a mark at its end, so
     * the two can be told apart in its output, and the mark is then removed.
     */
    static String mark(String schema, Set<String> names) {
        return WORD.matcher(schema)
                .replaceAll(
                        word -> Matcher.quoteReplacement(word.group()) + (names.contains(word.group()) ? MARK : ""));
    }

    static String unmark(String text) {
        return text.replaceAll("(?i)" + MARK, "");
    }
}
