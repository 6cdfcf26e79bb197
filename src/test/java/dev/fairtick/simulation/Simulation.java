package dev.fairtick.simulation;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.game.GameType;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.support.CapturedLog;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;

/** Matches on production servers, under every fault that a seed can choose. It throws if an invariant breaks. */
final class Simulation {
    static final int MATCHES = 10;
    private static final int LONG_MATCH_TICKS = 3_000;
    private static final long MOST_MS = 3_600_000;

    final Scene scene;
    final ServerFaults faults;
    final List<SimMatch> plans = new ArrayList<>();

    private final SplittableRandom random;
    private final SimTime time;
    private final boolean brief;
    /** Each with the process that made it, whose death voids it. */
    private final Map<CompletableFuture<?>, SimProcess> promises = new HashMap<>();

    Simulation(long seed, Storage storage, boolean brief) {
        this.brief = brief;
        scene = new Scene(seed);
        scene.storage = storage;
        random = scene.random;
        time = scene.time;
        faults = new ServerFaults(scene, brief);
        for (int number = 0; number < MATCHES; number++) {
            plans.add(new SimMatch(
                    scene, number, number == 0 && seed % (brief ? 499 : 13) == 0 ? LONG_MATCH_TICKS : 0, brief));
        }
        Limits limits = Limits.builder()
                .maxResumeBytes(random.nextInt(4) == 0 ? 400 : 100_000)
                .maxConcurrentLogins(random.nextBoolean() ? 4 : 64)
                .messageRate(200, 2_500)
                .hostAnswerTimeout(Duration.ofMillis(500))
                .build();
        GameType<?>[] types = plans.stream().skip(1).map(plan -> plan.type).toArray(GameType[]::new);

        scene.host.hasTls = seed % (brief ? 997 : 101) == 1;
        scene.host.authenticationMs = random.nextInt(4) == 0 ? random.nextInt(100) : 0;
        scene.host.handshakeStepMs = random.nextInt(10);
        scene.serve(SyncConfig.builder(plans.get(0).type, types).limits(limits).datagrams(random.nextBoolean()));
    }

    void run() throws IOException {
        CapturedLog.clear();
        plans.forEach(SimMatch::cast);
        plans.forEach(this::actAsHost);
        faults.plan(plans.get(0).lengthMs);
        // Twice, since a server may look idle while a match that it has adopted is on its way to it.
        for (int look = 0; look < 2; look++) {
            time.pass(200);
            require(time.passUntil(this::isSettled, MOST_MS), "a match never ends, or a player never hears of it");
        }
        faults.calm();
        for (SimServer server : scene.servers) {
            stop(server);
        }
        require(!scene.database.hasJournals(), "a journal is left in the database");
        promises.forEach(
                (promise, process) -> require(promise.isDone() || process.isDead(), "the host waits for ever"));
        for (String line : List.of(
                "unexpected error", "snapshot does not work", "is damaged", "\tat dev.fairtick.internal.store")) {
            require(CapturedLog.containing(line).isEmpty(), "the library logged: " + CapturedLog.containing(line));
        }
        scene.host.questions.forEach(
                (id, asked) -> require(Set.copyOf(asked).size() == 1, "one id for the questions " + asked));
        for (SimMatch plan : plans) {
            new Invariants(scene, faults, plan).check();
        }
    }

    private boolean isSettled() {
        return faults.shutDown && scene.server.stopped
                || (faults.isOver()
                        && scene.servers.stream().allMatch(Simulation::isIdle)
                        && !scene.database.hasMatchWithoutLiveOwner()
                        && plans.stream()
                                .flatMap(plan -> plan.users.stream())
                                .allMatch(user ->
                                        user.isDone() || (user.ticket.isSpectator() && time.nowMs() > 600_000)));
    }

    private static boolean isIdle(SimServer server) {
        return server.isUp()
                && !server.process.isStalled()
                && server.core.matches.isEmpty()
                && server.core.takesMatches()
                && server.core.isOutputDone()
                && !server.core.recovery.isRebuilding();
    }

    private void stop(SimServer server) {
        server.core.loop.stop();
        require(time.passUntil(() -> server.stopped && server.core.isOutputDone(), MOST_MS), "a result never gets out");
        require(server.poller.openSockets() == 0, "a socket is left open");
        for (Gauge gauge : List.of(Gauge.PLAYERS, Gauge.MATCHES_RUNNING, Gauge.MATCHES_WAITING, Gauge.CONNECTIONS)) {
            require(server.core.stats.get(gauge) == 0, gauge + " is left behind");
        }
        require(
                Set.of("format", "finished").containsAll(server.disk.names()),
                "files are left: " + server.disk.names());
    }

    private void actAsHost(SimMatch plan) {
        time.after(
                random.nextInt(plan.lengthMs),
                () -> scene.servers.forEach(server -> server.onLoop(plan.id, match -> {
                    if (random.nextInt(30) == 0) {
                        promises.put(match.abort("planned", time.nanoTime()), server.process);
                    } else {
                        CompletableFuture<String> reply = new CompletableFuture<>();
                        reply.thenAccept(text -> scene.host.hear(plan.id, text));
                        promises.put(reply, server.process);
                        match.message("message " + time.nowMs(), reply);
                    }
                })));
    }

    static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new AssertionError(otherwise);
        }
    }
}
