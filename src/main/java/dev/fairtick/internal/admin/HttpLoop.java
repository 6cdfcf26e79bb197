package dev.fairtick.internal.admin;

import dev.fairtick.internal.platform.NioPoller;
import dev.fairtick.internal.util.LogThrottle;
import dev.fairtick.internal.util.Text;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A small HTTP/1.1 server on one thread, which waits for no visitor. Routes run on that thread, so they must not block.
 *
 * <p>The JDK's own server gives each request a thread, and has time limits only for the whole JVM.
 */
final class HttpLoop {
    static final int MOST_VISITS = 128;
    static final long LONGEST_VISIT_NS = TimeUnit.SECONDS.toNanos(10);
    static final long ACCEPT_PAUSE_NS = TimeUnit.MILLISECONDS.toNanos(100);

    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.Admin");
    private static final int BACKLOG = 1024;
    private static final int CLOCK_CHECK_MS = 100;
    private static final int ANSWER_CHECK_MS = 5;

    /** Far below the most visits, so that a newcomer has many turns before a flood can push it out. */
    private static final int ACCEPTS_PER_TURN = 8;

    /** Takes a waiting connection. Tests make it fail. */
    interface Acceptor {
        @Nullable
        SocketChannel accept(ServerSocketChannel listener) throws IOException;
    }

    private final Function<HttpRequest, CompletableFuture<HttpResponse>> routes;
    private final LongSupplier clock;
    private final Acceptor acceptor;
    private final Selector selector;
    private final ServerSocketChannel listener;
    private final SelectionKey accepting;
    private final InetSocketAddress address;
    private final LogThrottle throttle = new LogThrottle();

    /** The oldest first. */
    private final ArrayDeque<HttpVisit> visits = new ArrayDeque<>();

    private long pausedAtNs;
    private volatile boolean closed;

    /** Binds, or throws with nothing left open. */
    HttpLoop(
            InetSocketAddress wanted,
            Function<HttpRequest, CompletableFuture<HttpResponse>> routes,
            LongSupplier clock,
            Acceptor acceptor)
            throws IOException {
        this.routes = routes;
        this.clock = clock;
        this.acceptor = acceptor;
        selector = Selector.open();
        ServerSocketChannel opened = null;
        try {
            opened = ServerSocketChannel.open();
            opened.bind(wanted, BACKLOG).configureBlocking(false);
            accepting = opened.register(selector, SelectionKey.OP_ACCEPT);
            address = (InetSocketAddress) opened.getLocalAddress();
        } catch (IOException | RuntimeException e) {
            NioPoller.closeQuietly(selector);
            NioPoller.closeQuietly(opened);
            throw e;
        }
        listener = opened;
    }

    void start(Executor threads) {
        try {
            threads.execute(this::run);
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }

    InetSocketAddress address() {
        return address;
    }

    /** Frees the port without waiting for the thread, which then closes the visits. */
    synchronized void close() {
        closed = true;
        // First, because a channel keeps its descriptor for as long as a selector holds it.
        NioPoller.closeQuietly(selector);
        NioPoller.closeQuietly(listener);
    }

    private void run() {
        try {
            while (!closed && !Thread.currentThread().isInterrupted()) {
                turn();
            }
        } catch (IOException | RuntimeException e) {
            if (!closed) {
                LOG.error("The admin endpoint has failed and stops", e);
            }
        } finally {
            close();
            visits.forEach(visit -> NioPoller.closeQuietly(visit.channel));
        }
    }

    private void turn() throws IOException {
        boolean paused = accepting.interestOps() == 0;
        // Copied out, so that no route runs under the selector's lock, which close() needs.
        List<SelectionKey> ready = new ArrayList<>();
        List<HttpVisit> unanswered =
                visits.stream().filter(HttpVisit::awaitsAnswer).toList();
        selector.select(
                ready::add, !unanswered.isEmpty() ? ANSWER_CHECK_MS : paused || !visits.isEmpty() ? CLOCK_CHECK_MS : 0);
        unanswered.forEach(this::serve);
        for (SelectionKey key : ready) {
            if (key.attachment() instanceof HttpVisit visit) {
                serve(visit);
            }
        }
        long nowNs = clock.getAsLong();
        while (!visits.isEmpty() && nowNs - visits.element().sinceNs >= LONGEST_VISIT_NS) {
            end(visits.element());
        }
        if (ready.contains(accepting)) {
            accept(nowNs);
        } else if (paused && nowNs - pausedAtNs >= ACCEPT_PAUSE_NS) {
            accepting.interestOps(SelectionKey.OP_ACCEPT);
        }
    }

    private void accept(long nowNs) {
        for (int i = 0; i < ACCEPTS_PER_TURN; i++) {
            SocketChannel channel;
            try {
                channel = acceptor.accept(listener);
            } catch (IOException e) {
                // With no descriptor left it fails even if nobody waits, and only the first is known to be waiting.
                if (i == 0 && !closed) {
                    makeRoom(e, nowNs);
                }
                return;
            }
            if (channel == null) {
                return;
            }
            if (visits.size() == MOST_VISITS) {
                end(visits.element());
            }
            HttpVisit visit = new HttpVisit(channel, nowNs);
            visits.add(visit);
            serve(visit);
        }
    }

    /** The listener stays ready while accepting fails, so trying again with nothing freed would spin. */
    private void makeRoom(IOException cause, long nowNs) {
        if (visits.isEmpty()) {
            accepting.interestOps(0);
            pausedAtNs = nowNs;
        } else {
            end(visits.element());
        }
        if (throttle.allows(nowNs)) {
            LOG.warn("The admin endpoint cannot accept a connection: {}{}", cause.getMessage(), throttle.takeNote());
        }
    }

    private void serve(HttpVisit visit) {
        try {
            visit.channel.configureBlocking(false);
            int next = visit.advance(this::answer);
            if (next == 0) {
                end(visit);
            } else {
                visit.channel.register(selector, next == HttpVisit.ANSWER ? 0 : next, visit);
            }
        } catch (IOException | CancelledKeyException gone) {
            end(visit);
        }
    }

    private CompletableFuture<HttpResponse> answer(HttpRequest request) {
        try {
            return routes.apply(request).exceptionally(failure -> fail(request, failure));
        } catch (RuntimeException | Error e) {
            return fail(request, e).now();
        }
    }

    private HttpResponse fail(HttpRequest request, Throwable cause) {
        if (throttle.allows(clock.getAsLong())) {
            LOG.error("The admin endpoint cannot answer {}{}", Text.quote(request.path()), throttle.takeNote(), cause);
        }
        return HttpResponse.text(500, "See the server's log\n");
    }

    private void end(HttpVisit visit) {
        visits.remove(visit);
        NioPoller.closeQuietly(visit.channel);
    }
}
