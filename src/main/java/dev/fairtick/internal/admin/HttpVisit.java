package dev.fairtick.internal.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.fairtick.internal.util.HttpHead;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One connection, which carries one request and its answer. No call blocks. */
final class HttpVisit {
    static final int LARGEST_HEAD = 16 * 1024;
    /** In place of an operation to wait for: the route has yet to answer. */
    static final int ANSWER = -1;

    private static final int MOST_DISCARDED = 256 * 1024;

    final SocketChannel channel;
    final long sinceNs;

    private final ByteBuffer in = ByteBuffer.allocate(LARGEST_HEAD);
    private @Nullable CompletableFuture<ByteBuffer> answer;
    private boolean awaitsAnswer;
    private int discarded;

    HttpVisit(SocketChannel channel, long sinceNs) {
        this.channel = channel;
        this.sinceNs = sinceNs;
    }

    /** Does what can be done now. Returns the operation to wait for, or 0 once the visit is over. */
    int advance(Function<HttpRequest, CompletableFuture<HttpResponse>> routes) throws IOException {
        if (answer == null) {
            int seen = in.position();
            if (channel.read(in) < 0) {
                return 0;
            }
            answer = answer(seen, routes);
        }
        if (answer == null) {
            return SelectionKey.OP_READ;
        }
        awaitsAnswer = !answer.isDone();
        return awaitsAnswer ? ANSWER : answer.join().hasRemaining() ? write(answer.join()) : discard();
    }

    boolean awaitsAnswer() {
        return awaitsAnswer;
    }

    private @Nullable CompletableFuture<ByteBuffer> answer(
            int seen, Function<HttpRequest, CompletableFuture<HttpResponse>> routes) {
        if (HttpHead.lengthIn(in.array(), 0, seen, in.position()) < 0) {
            return in.hasRemaining() ? null : refusal(431, "The request is too large\n");
        }
        HttpRequest request = HttpRequest.parse(new String(in.array(), 0, in.position(), ISO_8859_1));
        return request == null
                ? refusal(400, "That is not an HTTP/1 request\n")
                : routes.apply(request).thenApply(response -> response.encode(!request.isHead()));
    }

    private static CompletableFuture<ByteBuffer> refusal(int status, String text) {
        return CompletableFuture.completedFuture(HttpResponse.text(status, text).encode(true));
    }

    private int write(ByteBuffer out) throws IOException {
        channel.write(out);
        if (out.hasRemaining()) {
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
