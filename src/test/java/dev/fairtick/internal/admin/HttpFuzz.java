package dev.fairtick.internal.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.fairtick.internal.util.HttpHead;
import java.util.List;

/** The head of a request is read or refused. */
public final class HttpFuzz {
    private HttpFuzz() {}

    public static List<byte[]> samples() {
        return List.of("GET /api/a%20b?id=x%2Fy&from=12&z HTTP/1.1\r\nHost: localhost\r\nAccept: a\r\naccept: b\r\n\r\n"
                .getBytes(ISO_8859_1));
    }

    public static void fuzzerTestOneInput(byte[] input) {
        passes(input);
    }

    public static boolean passes(byte[] input) {
        int length = HttpHead.lengthIn(input, 0, 0, input.length);
        HttpRequest request = length < 0 ? null : HttpRequest.parse(new String(input, 0, length, ISO_8859_1));
        return request != null && request.count("from") >= 0;
    }
}
