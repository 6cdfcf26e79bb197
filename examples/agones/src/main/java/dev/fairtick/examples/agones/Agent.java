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
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps Agones told about one server. Whatever fails is logged and tried again at the next round. */
final class Agent implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Agent.class);
    private static final long ROUND_MS = 500;
    private static final int ROUNDS_TO_SEE_THE_LABEL = 20;

    /** Completes when the fleet no longer wants this server, and does without it. */
    final CompletableFuture<Void> retired = new CompletableFuture<>();

    private final ScheduledExecutorService threads = Executors.newScheduledThreadPool(4);
    private final Sidecar sidecar;
    private final SyncServer server;
    private final Rooms rooms;
    private final Retirement retirement;
    private final LongSupplier clock;
    private volatile boolean closedToAllocations;
    private volatile boolean leaving;
    private boolean roomsWithdrawn;

    private interface Step {
        void run() throws Exception;
    }

    Agent(Sidecar sidecar, SyncServer server, Rooms rooms, Retirement retirement, LongSupplier clock) {
        this.sidecar = sidecar;
        this.server = server;
        this.rooms = rooms;
        this.retirement = retirement;
        this.clock = clock;
    }

    void start() throws IOException, InterruptedException {
        repeat("watch the GameServer", () -> sidecar.watch(this::onState));
        repeat("give back slots", this::giveBackSlots);
        repeat("withdraw the rooms", this::withdrawRooms);
        repeat("retire", () -> {
            if (retirement.isDue(clock.getAsLong())) {
                retired.complete(null);
            }
        });
        repeat("report health", () -> {
            if (server.isHealthy()) {
                sidecar.health();
            }
        });
        sidecar.ready();
    }

    /** Stops allocations, takes the matches that were allocated already, drains, and asks to be removed. */
    void drain(Duration joinWindow, Duration timeLimit) {
        leaving = true;
        attempt("withdraw the rooms", this::withdrawRooms);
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

    @Override
    public void close() {
        threads.shutdownNow();
    }

    private void onState(JsonNode state) {
        for (JsonNode matchId : state.at("/status/lists/matches/values")) {
            if (rooms.allocated(matchId.asText(), clock.getAsLong())) {
                retirement.onAllocation(clock.getAsLong());
            }
        }
        JsonNode labels = state.at("/object_meta/labels");
        closedToAllocations = labels.has("agones.dev/sdk-draining");
        if (labels.has("fairtick.dev/retire")) {
            retirement.begin(clock.getAsLong());
            leaving = true;
        }
    }

    /** The autoscaler counts a leaving server's free rooms like any others, and would start no replacement. */
    private synchronized void withdrawRooms() throws IOException, InterruptedException {
        if (leaving && !roomsWithdrawn) {
            sidecar.withdrawRooms();
            roomsWithdrawn = true;
        }
    }

    /** Agones cuts the count down to the capacity, and refuses to take it below 0. */
    private synchronized void freeRoom() throws IOException, InterruptedException {
        if (!roomsWithdrawn) {
            sidecar.freeRoom();
        }
    }

    private void giveBackSlots() throws Exception {
        rooms.playing(
                server.listMatches().get().stream().map(MatchInfo::getMatchId).collect(Collectors.toSet()),
                clock.getAsLong());
        for (String matchId : rooms.toGiveBack(clock.getAsLong())) {
            freeRoom();
            rooms.givenBack(matchId, clock.getAsLong());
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
