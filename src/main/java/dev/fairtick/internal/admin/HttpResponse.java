package dev.fairtick.internal.admin;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** A route's answer. Headers are sent as they are, so none may come from a visitor. */
record HttpResponse(int status, Map<String, String> headers, String body) {
    static final String TEXT = "text/plain; charset=utf-8";

    static HttpResponse text(int status, String body) {
        return new HttpResponse(status, Map.of("Content-Type", TEXT), body);
    }

    HttpResponse with(Map<String, String> more) {
        Map<String, String> all = new TreeMap<>(headers);
        all.putAll(more);
        return new HttpResponse(status, all, body);
    }

    CompletableFuture<HttpResponse> now() {
        return CompletableFuture.completedFuture(this);
    }

    ByteBuffer encode(boolean withBody) {
        byte[] content = body.getBytes(UTF_8);
        StringBuilder lines = new StringBuilder("HTTP/1.1 " + status + " " + reason() + "\r\n");
        headers.forEach((name, value) -> lines.append(name + ": " + value + "\r\n"));
        lines.append("Content-Length: " + content.length + "\r\nConnection: close\r\n\r\n");
        byte[] head = lines.toString().getBytes(US_ASCII);
        int length = withBody ? content.length : 0;
        return ByteBuffer.allocate(head.length + length)
                .put(head)
                .put(content, 0, length)
                .flip();
    }

    private String reason() {
        return switch (status) {
            case 200 -> "OK";
            case 202 -> "Accepted";
            case 308 -> "Permanent Redirect";
            case 400 -> "Bad Request";
            case 401 -> "Unauthorized";
            case 403 -> "Forbidden";
            case 404 -> "Not Found";
            case 405 -> "Method Not Allowed";
            case 431 -> "Request Header Fields Too Large";
            case 500 -> "Internal Server Error";
            case 503 -> "Service Unavailable";
            default -> "";
        };
    }
}
