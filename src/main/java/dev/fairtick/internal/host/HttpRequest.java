package dev.fairtick.internal.host;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a visitor asks for. The path is decoded, and has no query. */
record HttpRequest(String method, String path) {
    private static final Pattern FIRST_LINE = Pattern.compile("(?:\r?\n)?([!-~]+) ([!-~]+) HTTP/1\\.\\d\r?\n");

    /** Null where the text is not the head of an HTTP/1 request. */
    static @Nullable HttpRequest parse(String head) {
        Matcher line = FIRST_LINE.matcher(head);
        try {
            String path = line.lookingAt() ? new URI(line.group(2)).getPath() : null;
            return path == null ? null : new HttpRequest(line.group(1), path);
        } catch (URISyntaxException e) {
            return null;
        }
    }

    boolean isHead() {
        return method.equals("HEAD");
    }
}
