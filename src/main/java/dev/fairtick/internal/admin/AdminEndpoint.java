package dev.fairtick.internal.admin;

import dev.fairtick.internal.platform.NioPoller;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The HTTP routes for probes, scrapers and the console. They only read, and no probe waits for the loop. */
public final class AdminEndpoint {
    private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

    private final HttpLoop http;
    private final Supplier<String> metrics;
    private final BooleanSupplier healthy;
    private final BooleanSupplier ready;
    private final @Nullable Console console;

    /** Keeps one of the threads until it is closed. */
    public AdminEndpoint(
            InetSocketAddress address,
            Executor threads,
            Supplier<String> metrics,
            BooleanSupplier healthy,
            BooleanSupplier ready,
            @Nullable Console console)
            throws IOException {
        this.console = console;
        this.metrics = metrics;
        this.healthy = healthy;
        this.ready = ready;
        try {
            http = new HttpLoop(address, this::answer, System::nanoTime, ServerSocketChannel::accept);
        } catch (IOException | RuntimeException e) {
            throw NioPoller.bindFailure("The admin endpoint cannot listen on " + address, e);
        }
        http.start(threads);
    }

    public InetSocketAddress address() {
        return http.address();
    }

    public void close() {
        http.close();
        if (console != null) {
            console.close();
        }
    }

    private CompletableFuture<HttpResponse> answer(HttpRequest request) {
        if (!request.method().equals("GET") && !request.isHead()) {
            return new HttpResponse(
                            405, Map.of("Content-Type", HttpResponse.TEXT, "Allow", "GET, HEAD"), "Only GET and HEAD\n")
                    .now();
        }
        return console != null && Console.serves(request)
                ? console.answer(request)
                : answerProbe(request).now();
    }

    private HttpResponse answerProbe(HttpRequest request) {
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
