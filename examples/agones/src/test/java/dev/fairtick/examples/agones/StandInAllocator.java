package dev.fairtick.examples.agones;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;

/** The Kubernetes API's allocation route. It follows the selectors and actions that it is sent. */
final class StandInAllocator implements AutoCloseable {
    private final HttpServer http = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    private final List<StandInSidecar> fleet;
    private final int listCapacity;
    private int requests;

    /** As when each server has had its one match of this batch. */
    volatile boolean isBatchUsedUp;

    StandInAllocator(List<StandInSidecar> fleet, int listCapacity) throws IOException {
        this.listCapacity = listCapacity;
        this.fleet = fleet;
        http.createContext("/apis/allocation.agones.dev/v1/namespaces/games/gameserverallocations", exchange -> {
            boolean known = "Bearer account".equals(exchange.getRequestHeaders().getFirst("Authorization"));
            JsonNode spec =
                    StandInSidecar.JSON.readTree(exchange.getRequestBody()).path("spec");
            StandInSidecar.reply(exchange, known ? 201 : 401, known ? Map.of("status", allocate(spec)) : Map.of());
        });
        http.start();
    }

    URI uri() {
        return URI.create("http://127.0.0.1:" + http.getAddress().getPort());
    }

    @Override
    public void close() {
        http.stop(0);
    }

    private Map<String, Object> allocate(JsonNode spec) {
        if (++requests % 5 == 0) {
            return Map.of("state", "Contention");
        } else if (isBatchUsedUp) {
            return Map.of("state", "UnAllocated");
        }
        for (JsonNode selector : spec.path("selectors")) {
            for (StandInSidecar server : fleet) {
                synchronized (server) {
                    if (selects(selector, server)) {
                        server.state = "Allocated";
                        server.rooms.addAndGet(
                                spec.at("/counters/rooms/action").asText().equals("Increment")
                                        ? spec.at("/counters/rooms/amount").asInt()
                                        : 0);
                        server.rooms.accumulateAndGet(server.capacity, Math::min);
                        spec.at("/lists/matches/addValues").forEach(value -> server.matches.add(value.asText()));
                        server.publish();
                        return Map.of(
                                "state",
                                "Allocated",
                                "gameServerName",
                                server.name,
                                "address",
                                "127.0.0.1",
                                "ports",
                                List.of(Map.of("name", "game", "port", server.gamePort)));
                    }
                }
            }
        }
        return Map.of("state", "UnAllocated");
    }

    private boolean selects(JsonNode selector, StandInSidecar server) {
        return selector.path("gameServerState").asText("Ready").equals(server.state)
                && listCapacity - server.matches.size()
                        >= selector.at("/lists/matches/minAvailable").asInt()
                && server.freeRooms()
                        >= selector.at("/counters/rooms/minAvailable").asInt()
                && selector.path("matchLabels").properties().stream()
                        .allMatch(label -> label.getValue().asText().equals(server.labels.get(label.getKey())))
                && selector.path("matchExpressions")
                        .valueStream()
                        .allMatch(rule ->
                                server.labels.containsKey(rule.path("key").asText())
                                        != rule.path("operator").asText().equals("DoesNotExist"));
    }
}
