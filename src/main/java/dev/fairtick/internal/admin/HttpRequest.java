package dev.fairtick.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.util.HttpHead;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a visitor asks for. The path and the query are decoded, and the headers' names are in lower case. */
record HttpRequest(String method, String path, Map<String, String> query, Map<String, String> headers) {
    /** Null where the text is not the head of an HTTP/1 request. */
    static @Nullable HttpRequest parse(String text) {
        HttpHead head = HttpHead.parse(text);
        // URI would let characters beyond ASCII pass.
        if (head == null || !head.target().matches("[!-~]+")) {
            return null;
        }
        try {
            URI target = new URI(head.target());
            return target.getPath() == null
                    ? null
                    : new HttpRequest(head.method(), target.getPath(), queryOf(target), head.headers());
        } catch (URISyntaxException e) {
            return null;
        }
    }

    boolean isHead() {
        return method.equals("HEAD");
    }

    /** Empty if it is absent. */
    String parameter(String name) {
        return query.getOrDefault(name, "");
    }

    /** 0 if it is absent, or no count. */
    int count(String name) {
        return parameter(name).matches("\\d{1,9}") ? Integer.parseInt(parameter(name)) : 0;
    }

    /** Empty if it is absent. Several of one name are joined by commas. */
    String header(String name) {
        return headers.getOrDefault(name, "");
    }

    /** Never the headers, which may hold a token. */
    @Override
    public String toString() {
        return method + " " + path;
    }

    private static Map<String, String> queryOf(URI target) {
        Map<String, String> query = new HashMap<>();
        for (String pair : Objects.requireNonNullElse(target.getRawQuery(), "").split("&", -1)) {
            String[] parts = pair.split("=", 2);
            query.put(parts[0], parts.length == 2 ? URLDecoder.decode(parts[1], UTF_8) : "");
        }
        return query;
    }
}
