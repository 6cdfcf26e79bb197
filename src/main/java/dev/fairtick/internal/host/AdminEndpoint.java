package dev.fairtick.internal.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** The HTTP routes for probes and scrapers. They only read, and never wait for the loop. */
final class AdminEndpoint {
    private static final String TEXT = "text/plain; charset=utf-8";
    private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

    private final HttpServer http;
    private final Supplier<String> metrics;
    private final BooleanSupplier healthy;
    private final BooleanSupplier ready;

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
        http = HttpServer.create();
        http.setExecutor(threads);
        http.createContext("/", this::answer);
        try {
            http.bind(address, 0);
        } catch (IOException | RuntimeException e) {
            discard();
            BindException named =
                    new BindException("The admin endpoint cannot listen on " + address + ": " + e.getMessage());
            named.initCause(e);
            throw named;
        }
        http.start();
    }

    InetSocketAddress address() {
        return http.getAddress();
    }

    void close() {
        http.stop(0);
    }

    /** The JDK's server frees its selector only from a thread that has been started, which needs a bound port. */
    private void discard() throws IOException {
        try {
            http.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
            http.start();
        } finally {
            http.stop(0);
        }
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            if (!exchange.getRequestMethod().matches("GET|HEAD")) {
                exchange.getResponseHeaders().set("Allow", "GET, HEAD");
                send(exchange, 405, TEXT, "Only GET and HEAD\n");
                return;
            }
            switch (exchange.getRequestURI().getPath()) {
                case "/metrics" -> send(exchange, 200, PROMETHEUS_TEXT, metrics.get());
                case "/healthz" -> probe(exchange, healthy.getAsBoolean(), "The loop is stuck or has stopped\n");
                case "/readyz" -> probe(exchange, ready.getAsBoolean(), "Draining, full or unhealthy\n");
                default -> send(exchange, 404, TEXT, "Try /metrics, /healthz or /readyz\n");
            }
        }
    }

    private static void probe(HttpExchange exchange, boolean passes, String whyNot) throws IOException {
        send(exchange, passes ? 200 : 503, TEXT, passes ? "ok\n" : whyNot);
    }

    private static void send(HttpExchange exchange, int status, String type, String text) throws IOException {
        byte[] body = text.getBytes(UTF_8);
        boolean head = exchange.getRequestMethod().equals("HEAD");
        exchange.getResponseHeaders().set("Content-Type", type);
        exchange.sendResponseHeaders(status, head ? -1 : body.length);
        if (!head) {
            exchange.getResponseBody().write(body);
        }
    }
}
