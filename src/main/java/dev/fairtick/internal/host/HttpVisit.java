package dev.fairtick.internal.host;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One connection, which carries one request and its answer. No call blocks. */
final class HttpVisit {
    static final int LARGEST_HEAD = 16 * 1024;
    private static final int MOST_DISCARDED = 256 * 1024;

    final SocketChannel channel;
    final long sinceNs;

    private final ByteBuffer in = ByteBuffer.allocate(LARGEST_HEAD);
    private @Nullable ByteBuffer out;
    private int discarded;

    HttpVisit(SocketChannel channel, long sinceNs) {
        this.channel = channel;
        this.sinceNs = sinceNs;
    }

    /** Does what can be done now. Returns the operation to wait for, or 0 once the visit is over. */
    int advance(Function<HttpRequest, HttpResponse> routes) throws IOException {
        if (out == null) {
            int seen = in.position();
            if (channel.read(in) < 0) {
                return 0;
            }
            out = answer(seen, routes);
            return out == null ? SelectionKey.OP_READ : write(out);
        }
        return out.hasRemaining() ? write(out) : discard();
    }

    private @Nullable ByteBuffer answer(int seen, Function<HttpRequest, HttpResponse> routes) {
        if (!headEndsAfter(seen)) {
            return in.hasRemaining()
                    ? null
                    : HttpResponse.text(431, "The request is too large\n").encode(true);
        }
        HttpRequest request = HttpRequest.parse(new String(in.array(), 0, in.position(), ISO_8859_1));
        return request == null
                ? HttpResponse.text(400, "That is not an HTTP/1 request\n").encode(true)
                : routes.apply(request).encode(!request.isHead());
    }

    private boolean headEndsAfter(int seen) {
        for (int i = Math.max(seen, 2); i < in.position(); i++) {
            if (in.get(i) == '\n' && in.get(in.get(i - 1) == '\r' ? i - 2 : i - 1) == '\n') {
                return true;
            }
        }
        return false;
    }

    private int write(ByteBuffer answer) throws IOException {
        channel.write(answer);
        if (answer.hasRemaining()) {
            return SelectionKey.OP_WRITE;
        }
        channel.shutdownOutput();
        return SelectionKey.OP_READ;
    }

    /** Closing with input unread would reset the connection, and the visitor could lose the answer. */
    private int discard() throws IOException {
        int count = channel.read(in.clear());
        discarded += count;
        return count < 0 || discarded > MOST_DISCARDED ? 0 : SelectionKey.OP_READ;
    }
}
