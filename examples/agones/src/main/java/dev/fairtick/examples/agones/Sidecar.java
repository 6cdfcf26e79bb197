package dev.fairtick.examples.agones;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The REST interface of the Agones sidecar in this pod. */
final class Sidecar {
    private static final Duration TIME_LIMIT = Duration.ofSeconds(5);

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIME_LIMIT)
            .build();
    private final ObjectMapper json = new ObjectMapper();
    private final URI base;

    Sidecar(int port) {
        base = URI.create("http://localhost:" + port);
    }

    /** The address is HOST:PORT. */
    record Identity(String name, String address) {}

    /** Throws until Agones has placed the server. */
    Identity identity() throws IOException, InterruptedException {
        JsonNode server = json.readTree(call("GET", "/gameserver", null));
        String host = server.at("/status/address").asText();
        if (host.isEmpty()) {
            throw new IOException("The GameServer has no address yet");
        }
        return new Identity(
                server.at("/object_meta/name").asText(),
                (host.contains(":") ? "[" + host + "]" : host) + ":"
                        + server.at("/status/ports/0/port").asInt());
    }

    void ready() throws IOException, InterruptedException {
        call("POST", "/ready", Map.of());
    }

    void health() throws IOException, InterruptedException {
        call("POST", "/health", Map.of());
    }

    void shutdown() throws IOException, InterruptedException {
        call("POST", "/shutdown", Map.of());
    }

    /** Sets the label agones.dev/sdk-draining, which allocations avoid. */
    void markDraining() throws IOException, InterruptedException {
        call("PUT", "/metadata/label", Map.of("key", "draining", "value", "true"));
    }

    void freeRoom() throws IOException, InterruptedException {
        // 64-bit numbers are strings in this interface.
        call("PATCH", "/v1beta1/counters/rooms", Map.of("countDiff", "-1"));
    }

    void withdrawRooms() throws IOException, InterruptedException {
        call("PATCH", "/v1beta1/counters/rooms", Map.of("capacity", "0"));
    }

    void unlist(String matchId) throws IOException, InterruptedException {
        call("POST", "/v1beta1/lists/matches:removeValue", Map.of("value", matchId));
    }

    /** Hands on each state of the GameServer until the stream ends. States can repeat, and some can be left out. */
    void watch(Consumer<JsonNode> onState) throws IOException, InterruptedException {
        HttpRequest request =
                HttpRequest.newBuilder(base.resolve("/watch/gameserver")).build();
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(
                http.send(request, HttpResponse.BodyHandlers.ofInputStream()).body(), UTF_8))) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                JsonNode state = json.readTree(line).path("result");
                if (state.isObject()) {
                    onState.accept(state);
                }
            }
        }
    }

    private String call(String method, String path, @Nullable Map<String, String> body)
            throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(base.resolve(path))
                .timeout(TIME_LIMIT)
                .header("Content-Type", "application/json")
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofString(json.writeValueAsString(body)))
                .build();
        HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
        if (response.statusCode() != 200) {
            throw new IOException(method + " " + path + " gave " + response.statusCode() + ": "
                    + response.body().strip());
        }
        return response.body();
    }
}
