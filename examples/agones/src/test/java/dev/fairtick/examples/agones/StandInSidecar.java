package dev.fairtick.examples.agones;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.fairtick.examples.scorerace.Commands;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** One GameServer and its sidecar, as Agones documents them. It refuses what the real one would. */
final class StandInSidecar implements AutoCloseable {
    static final ObjectMapper JSON = new ObjectMapper();

    final String name;
    final int gamePort = Commands.freePort();
    final int sdkPort = Commands.freePort();
    final Map<String, String> labels = new ConcurrentHashMap<>(Map.of("agones.dev/fleet", "score-race"));
    final List<String> matches = new CopyOnWriteArrayList<>();
    final List<String> refusals = new CopyOnWriteArrayList<>();
    final AtomicInteger rooms = new AtomicInteger();
    final AtomicInteger healthPings = new AtomicInteger();
    volatile String state = "Scheduled";
    volatile int capacity;

    private final List<OutputStream> watchers = new ArrayList<>();
    private HttpServer http;

    StandInSidecar(String name, int capacity) throws IOException {
        this.name = name;
        this.capacity = capacity;
    }

    int freeRooms() {
        return capacity - rooms.get();
    }

    void start() throws IOException {
        http = HttpServer.create(new InetSocketAddress("127.0.0.1", sdkPort), 0);
        http.createContext("/", this::answer);
        http.start();
    }

    /** Each state goes out twice, as the real stream's may. */
    synchronized void publish() {
        byte[] line = (JSON.valueToTree(Map.of("result", gameServer())) + "\n")
                .repeat(2)
                .getBytes(UTF_8);
        watchers.removeIf(watcher -> {
            try {
                watcher.write(line);
                watcher.flush();
                return false;
            } catch (IOException gone) {
                return true;
            }
        });
    }

    @Override
    public void close() {
        if (http != null) {
            http.stop(0);
        }
    }

    static void reply(HttpExchange exchange, int status, Object body) throws IOException {
        try (exchange) {
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(JSON.writeValueAsBytes(body));
        }
    }

    private Map<String, Object> gameServer() {
        return Map.of(
                "object_meta", Map.of("name", name, "labels", labels),
                "status",
                        Map.of(
                                "state",
                                state,
                                "address",
                                "127.0.0.1",
                                "ports",
                                List.of(Map.of("name", "game", "port", gamePort)),
                                "counters",
                                Map.of("rooms", Map.of("count", rooms.toString())),
                                "lists",
                                Map.of("matches", Map.of("values", matches))));
    }

    private synchronized void answer(HttpExchange exchange) throws IOException {
        String call =
                exchange.getRequestMethod() + " " + exchange.getRequestURI().getPath();
        if (call.equals("GET /watch/gameserver")) {
            exchange.sendResponseHeaders(200, 0);
            watchers.add(exchange.getResponseBody());
        } else if (call.equals("GET /gameserver")) {
            reply(exchange, 200, gameServer());
        } else if (apply(call, JSON.readTree(exchange.getRequestBody()))) {
            reply(exchange, 200, Map.of());
        } else {
            refusals.add(call);
            reply(exchange, 400, Map.of());
        }
        publish();
    }

    private boolean apply(String call, JsonNode body) {
        switch (body.isObject() ? call : "") {
            case "POST /ready" -> state = "Ready";
            case "POST /shutdown" -> state = "Shutdown";
            case "POST /health" -> healthPings.incrementAndGet();
            case "PUT /metadata/label" ->
                labels.put(
                        "agones.dev/sdk-" + body.get("key").textValue(),
                        body.get("value").textValue());
            case "PATCH /v1beta1/counters/rooms" -> {
                if (body.has("countDiff")) {
                    return rooms.addAndGet(
                                    Integer.parseInt(body.get("countDiff").textValue()))
                            >= 0;
                }
                capacity = Integer.parseInt(body.get("capacity").textValue());
                rooms.accumulateAndGet(capacity, Math::min);
            }
            case "POST /v1beta1/lists/matches:removeValue" -> {
                return matches.remove(body.get("value").textValue());
            }
            default -> {
                return false;
            }
        }
        return true;
    }
}
