package dev.fairtick.internal.util;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The head of an HTTP/1 request. The headers' names are in lower case, and several of one name are joined by commas. */
public record HttpHead(String method, String target, int minorVersion, Map<String, String> headers) {
    private static final Pattern FIRST_LINE = Pattern.compile("(?:\r?\n)?([!-~]+) (\\S+) HTTP/1\\.(\\d)\r?\n");

    /** Null where the text does not begin with a request line. What follows the first empty line is left alone. */
    public static @Nullable HttpHead parse(String text) {
        Matcher first = FIRST_LINE.matcher(text);
        if (!first.lookingAt()) {
            return null;
        }
        Map<String, String> headers = new HashMap<>();
        Arrays.stream(text.substring(first.end()).split("\r?\n", -1))
                .takeWhile(line -> !line.isEmpty())
                .map(line -> line.split(":", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> headers.merge(
                        parts[0].toLowerCase(Locale.ROOT), parts[1].strip(), (one, other) -> one + "," + other));
        return new HttpHead(first.group(1), first.group(2), Integer.parseInt(first.group(3)), headers);
    }

    /** The length of a head up to its empty line, or -1. So many of the bytes were searched before. */
    public static int lengthIn(byte[] bytes, int from, int searched, int available) {
        for (int at = from + Math.max(searched, 2); at < from + available; at++) {
            if (bytes[at] == '\n' && bytes[at - (bytes[at - 1] == '\r' ? 2 : 1)] == '\n') {
                return at + 1 - from;
            }
        }
        return -1;
    }

    /** Never the target or the headers, which may hold a token. */
    @Override
    public String toString() {
        return method + " request";
    }
}
