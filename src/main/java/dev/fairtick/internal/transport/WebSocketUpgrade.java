package dev.fairtick.internal.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.fairtick.internal.util.HttpHead;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The server's answer to a WebSocket's opening request (RFC 6455, section 4.2). An empty problem means accepted. */
record WebSocketUpgrade(String response, String problem, boolean wantsParts, String forwardedFor) {
    private static final String ACCEPT_SUFFIX = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

    /** The request comes without its "GET ". With no allowed origins, any is. */
    static WebSocketUpgrade answer(String request, Set<String> allowedOrigins) {
        HttpHead head = HttpHead.parse("GET " + request);
        if (head == null || head.minorVersion() == 0) {
            return refuse("400 Bad Request", "The request line is not HTTP/1.1");
        }
        Map<String, String> headers = head.headers();
        if (!hasToken(headers, "upgrade", "websocket") || !hasToken(headers, "connection", "upgrade")) {
            return refuse("426 Upgrade Required", "This port speaks WebSocket, not plain HTTP");
        }
        if (!hasToken(headers, "sec-websocket-version", "13")) {
            return refuse("426 Upgrade Required", "Only version 13 of WebSocket is spoken here");
        }
        String key = headers.getOrDefault("sec-websocket-key", "");
        if (!key.matches("[A-Za-z0-9+/]{22}==") || !headers.containsKey("host")) {
            return refuse("400 Bad Request", "The request needs a Host, and a Sec-WebSocket-Key of 16 bytes in base64");
        }
        // Only browsers must send an origin, and only they cannot lie about it.
        String origin = headers.get("origin");
        if (origin != null && !allowedOrigins.isEmpty() && !allowedOrigins.contains(origin.toLowerCase(Locale.ROOT))) {
            return refuse("403 Forbidden", "This origin is not allowed");
        }
        return new WebSocketUpgrade(
                "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                        + "Sec-WebSocket-Accept: " + accept(key) + "\r\n\r\n",
                "",
                asksForParts(head.target()),
                headers.getOrDefault("x-forwarded-for", ""));
    }

    static WebSocketUpgrade refuse(String status, String problem) {
        return new WebSocketUpgrade(
                "HTTP/1.1 " + status + "\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
                        + "Connection: Upgrade, close\r\nContent-Type: text/plain\r\nContent-Length: "
                        + problem.length() + "\r\n\r\n" + problem,
                problem,
                false,
                "");
    }

    private static boolean asksForParts(String target) {
        int query = target.indexOf('?');
        return query >= 0
                && Arrays.asList(target.substring(query + 1).split("&", -1)).contains("parts=1");
    }

    private static boolean hasToken(Map<String, String> headers, String name, String token) {
        return Arrays.stream(headers.getOrDefault(name, "").split(",", -1))
                .anyMatch(item -> item.strip().equalsIgnoreCase(token));
    }

    private static String accept(String key) {
        try {
            return Base64.getEncoder()
                    .encodeToString(
                            MessageDigest.getInstance("SHA-1").digest((key + ACCEPT_SUFFIX).getBytes(ISO_8859_1)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
