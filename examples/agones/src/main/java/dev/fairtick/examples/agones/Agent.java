package dev.fairtick.examples.agones;

import com.fasterxml.jackson.databind.JsonNode;
import dev.fairtick.SyncServer;
import dev.fairtick.game.MatchInfo;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps Agones told about one server. Whatever fails is logged and tried again at the next round. */
final class Agent {
    private static final Logger LOG = LoggerFactory.getLogger(Agent.class);
    private static final long ROUND_MS = 500;
    private static final int ROUNDS_TO_SEE_THE_LABEL = 20;

    /** Completes when the fleet no longer wants this server. */
    final CompletableFuture<Void> retired = new CompletableFuture<>();

    private final ScheduledExecutorService threads = Executors.newScheduledThreadPool(3);
    private final Sidecar sidecar;
    private final SyncServer server;
    private final Rooms rooms;
    private volatile boolean closedToAllocations;

    private interface Step {
        void run() throws Exception;
    }

    Agent(Sidecar sidecar, SyncServer server, Rooms rooms) {
        this.sidecar = sidecar;
        this.server = server;
        this.rooms = rooms;
    }

    void start() throws IOException, InterruptedException {
        repeat("watch the GameServer", () -> sidecar.watch(this::onState));
        repeat("give back slots", this::giveBackSlots);
        repeat("report health", () -> {
            if (server.isHealthy()) {
                sidecar.health();
            }
        });
        sidecar.ready();
    }

    /** Stops allocations, takes the matches that were allocated already, drains, and asks to be removed. */
    void drain(Duration joinWindow, Duration timeLimit) {
        attempt("stop allocations", () -> {
            sidecar.markDraining();
            // The state that shows the label also shows every allocation that came before it.
            for (int round = 0; round < ROUNDS_TO_SEE_THE_LABEL && !closedToAllocations; round++) {
                Thread.sleep(ROUND_MS);
            }
            for (long round = 0; round * ROUND_MS <= joinWindow.toMillis() && rooms.expectsAnyone(); round++) {
                Thread.sleep(ROUND_MS);
            }
        });
        attempt("drain", () -> server.drain(timeLimit).get());
        attempt("shut down", sidecar::shutdown);
    }

    private void onState(JsonNode state) {
        state.at("/status/lists/matches/values")
                .forEach(matchId -> rooms.allocated(matchId.asText(), System.nanoTime()));
        JsonNode labels = state.at("/object_meta/labels");
        closedToAllocations = labels.has("agones.dev/sdk-draining");
        if (labels.has("fairtick.dev/retire")) {
            retired.complete(null);
        }
    }

    private void giveBackSlots() throws Exception {
        rooms.playing(
                server.listMatches().get().stream().map(MatchInfo::getMatchId).collect(Collectors.toSet()),
                System.nanoTime());
        for (String matchId : rooms.toGiveBack(System.nanoTime())) {
            sidecar.freeRoom();
            rooms.givenBack(matchId, System.nanoTime());
            // Not repeated: an id left in the list is harmless, but a slot freed twice is not.
            attempt("unlist a match", () -> sidecar.unlist(matchId));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It runs until the process ends.
    private void repeat(String what, Step step) {
        threads.scheduleWithFixedDelay(() -> attempt(what, step), 0, ROUND_MS, TimeUnit.MILLISECONDS);
    }

    private static void attempt(String what, Step step) {
        try {
            step.run();
        } catch (Exception e) {
            LOG.warn("Cannot {}: {}", what, e.toString());
        }
    }
}
