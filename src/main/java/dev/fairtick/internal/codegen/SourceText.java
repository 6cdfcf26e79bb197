package dev.fairtick.internal.codegen;

import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Searches schemas, Java and C#, which write comments and strings alike, without looking inside those. */
final class SourceText {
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
}
