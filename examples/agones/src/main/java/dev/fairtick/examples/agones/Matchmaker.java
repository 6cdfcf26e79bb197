package dev.fairtick.examples.agones;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;

/** The matchmaker's side: it allocates a slot through the Kubernetes API, and signs tickets for that server alone. */
public final class Matchmaker {
    /** Where a match is to be played, and each player's token. */
    public record Placement(String matchId, String server, String address, int port, Map<Long, String> tokens) {}

    interface Pause {
        void until(Duration passed) throws InterruptedException;
    }

    /**
     * Agones's allocationBatchWaitTime. In each batch a server gets one match, and further requests are told
     * UnAllocated.
     */
    private static final Duration BATCH = Duration.ofMillis(500);
    /** The fleet counts as full once so many batches have placed nothing for this matchmaker. */
    private static final int IDLE_BATCHES = 10;

    private static final int MOST_BATCHES = 120;

    private final ObjectMapper json = new ObjectMapper();
    private final HttpClient http;
    private final URI allocations;
    private final Path tokenFile;
    private final Tickets tickets;
    private final Duration ticketLife;
    private final String template;
    private final AtomicLong placed = new AtomicLong();

    /** Tests step it. */
    Pause pause = time -> Thread.sleep(time.toMillis());

    /**
     * Creates a matchmaker for the fleet of manifests/.
     *
     * @param http trusts the cluster's certificate authority
     * @param tokenFile holds the token of a service account that may create GameServerAllocations
     * @param ticketLife must be below the servers' --join-seconds
     */
    public Matchmaker(
            HttpClient http, URI kubernetes, String namespace, Path tokenFile, Tickets tickets, Duration ticketLife)
            throws IOException {
        this.http = http;
        this.allocations =
                kubernetes.resolve("/apis/allocation.agones.dev/v1/namespaces/" + namespace + "/gameserverallocations");
        this.tokenFile = tokenFile;
        this.tickets = tickets;
        this.ticketLife = ticketLife;
        try (InputStream manifest = Matchmaker.class.getResourceAsStream("/allocation.yaml")) {
            template = json.writeValueAsString(new YAMLMapper().readTree(manifest));
        }
    }

    /** In a burst it waits for its turn, for up to a minute. It throws after five seconds if the fleet has no free slot. */
    public Placement place(long... players) throws IOException, InterruptedException {
        String matchId = UUID.randomUUID().toString();
        JsonNode status = allocate(matchId);
        String server = status.path("gameServerName").asText();
        Map<Long, String> tokens = new LinkedHashMap<>();
        for (long player : players) {
            tokens.put(
                    player,
                    tickets.sign(Ticket.builder(matchId, player)
                            .roster(players)
                            .server(server)
                            .expiresAt(Instant.now().plus(ticketLife))
                            .build()));
        }
        return new Placement(
                matchId,
                server,
                status.path("address").asText(),
                status.at("/ports/0/port").asInt(),
                tokens);
    }

    private JsonNode allocate(String matchId) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(allocations)
                .timeout(Duration.ofSeconds(10))
                // Read each time, since Kubernetes rotates it.
                .header("Authorization", "Bearer " + Files.readString(tokenFile).strip())
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(template.replace("MATCH_ID", matchId)))
                .build();
        int idle = 0;
        for (int batch = 1; ; batch++) {
            long before = placed.get();
            HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
            if (response.statusCode() / 100 != 2) {
                throw new IOException("The allocation gave " + response.statusCode() + ": " + response.body());
            }
            JsonNode status = json.readTree(response.body()).path("status");
            String state = status.path("state").asText();
            if (state.equals("Allocated")) {
                placed.incrementAndGet();
                return status;
            } else if (idle == IDLE_BATCHES || batch == MOST_BATCHES) {
                throw new IOException("No server could be allocated: " + state);
            }
            pause.until(BATCH);
            idle = placed.get() == before ? idle + 1 : 0;
        }
    }
}
