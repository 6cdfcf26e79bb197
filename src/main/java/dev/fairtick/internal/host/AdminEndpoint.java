package dev.fairtick.internal.host;

import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The HTTP routes for probes and scrapers. They only read, and never wait for the loop. */
final class AdminEndpoint {
    private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

    private final HttpLoop http;
    private final Supplier<String> metrics;
    private final BooleanSupplier healthy;
    private final BooleanSupplier ready;

    /** Keeps one of the threads until it is closed. */
    AdminEndpoint(
            InetSocketAddress address,
            Executor threads,
            Supplier<String> metrics,
            BooleanSupplier healthy,
            BooleanSupplier ready)
            throws IOException {
        this.metrics = metrics;
        this.healthy = healthy;
        this.ready = ready;
        try {
            http = new HttpLoop(address, this::answer, System::nanoTime, ServerSocketChannel::accept);
        } catch (IOException | RuntimeException e) {
            BindException named =
                    new BindException("The admin endpoint cannot listen on " + address + ": " + e.getMessage());
            named.initCause(e);
            throw named;
        }
        http.start(threads);
    }

    InetSocketAddress address() {
        return http.address();
    }

    void close() {
        http.close();
    }

    private HttpResponse answer(HttpRequest request) {
        if (!request.method().equals("GET") && !request.isHead()) {
            return new HttpResponse(
                    405, Map.of("Content-Type", HttpResponse.TEXT, "Allow", "GET, HEAD"), "Only GET and HEAD\n");
        }
        return switch (request.path()) {
            case "/metrics" -> new HttpResponse(200, Map.of("Content-Type", PROMETHEUS_TEXT), metrics.get());
            case "/healthz" -> probe(healthy.getAsBoolean(), "The loop is stuck or has stopped\n");
            case "/readyz" -> probe(ready.getAsBoolean(), "Draining, full or unhealthy\n");
            default -> HttpResponse.text(404, "Try /metrics, /healthz or /readyz\n");
        };
    }

    private static HttpResponse probe(boolean passes, String whyNot) {
        return passes ? HttpResponse.text(200, "ok\n") : HttpResponse.text(503, whyNot);
    }
}
