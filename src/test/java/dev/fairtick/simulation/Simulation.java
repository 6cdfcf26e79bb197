package dev.fairtick.simulation;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.game.GameType;
import dev.fairtick.internal.match.MatchPhase;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.simulation.Fault.Ambush;
import dev.fairtick.simulation.SimMatch.Role;
import dev.fairtick.support.CapturedLog;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;

/** Matches on production servers, under every fault that a seed can choose. It throws if an invariant breaks. */
final class Simulation {
    static final int MATCHES = 10;

    private static final long MOST_MS = 3_600_000;

    final Scene scene;
    final ServerFaults faults;
    final List<SimMatch> plans = new ArrayList<>();

    private final SplittableRandom random;
    private final SimTime time;
    /** Counts the runs with this storage, for faults that go by turns. */
    private final long turn;
    /** Null for limits that nobody reaches. */
    private final Fault.Full squeeze;

    private final List<Ambush> ambushes;

    /** Brief runs all have a journal. */
    Simulation(long seed, boolean brief) {
        scene = new Scene(seed);
        random = scene.random;
        time = scene.time;
        Storage[] storages = Arrays.copyOfRange(Storage.values(), brief ? 1 : 0, Storage.values().length);
        scene.storage = ServerFaults.inTurn(storages, seed);
        turn = seed / storages.length;
        squeeze = seed % 7 < Fault.Full.values().length ? Fault.Full.values()[(int) (seed % 7)] : null;
        ambushes = chooseAmbushes(seed);
        for (Role role : chooseRoles(seed, brief)) {
            plans.add(new SimMatch(scene, plans.size(), role, brief));
        }
        faults = new ServerFaults(
                scene, brief, plans.stream().map(plan -> plan.id).toList());
        GameType<?>[] types = plans.stream().skip(1).map(plan -> plan.type).toArray(GameType[]::new);

        scene.hasSkewedClocks = true;
        scene.databaseClock.skew(random);
        // Handshakes take most of a run's time.
        scene.host.hasTls = seed % (brief ? 47 : 5) == 1;
        scene.host.authenticationMs =
                squeeze == Fault.Full.LOGIN_QUEUE || random.nextInt(4) == 0 ? random.nextInt(30, 100) : 0;
        scene.host.handshakeStepMs = random.nextInt(10);
        scene.serve(
                SyncConfig.builder(plans.get(0).type, types).limits(limits()).datagrams(random.nextBoolean()));
    }

    private List<Ambush> chooseAmbushes(long seed) {
        if (scene.storage != Storage.NONE) {
            Ambush inTurn = ServerFaults.inTurn(Ambush.values(), seed + turn);
            // These two make moves that hardly anything else does, and not every time.
            return switch ((int) (turn % 4)) {
                case 1 -> List.of(inTurn, Ambush.STAY_AWAY_AFTER_REBUILD);
                case 3 -> List.of(inTurn, Ambush.SUSPEND_BEFORE_THE_RESULT_IS_STORED);
                default -> List.of(inTurn);
            };
        }
        // A stop is for good here, and cuts all else short.
        return turn % 8 == 0
                ? List.of(turn % 16 == 0 ? Ambush.SUSPEND_WHILE_FILLING : Ambush.SUSPEND_BEFORE_TICK_0)
                : List.of(Ambush.ABORT_WHILE_FILLING, Ambush.ABORT_BEFORE_TICK_0, Ambush.DROP_BEFORE_TICK_0);
    }

    private List<Role> chooseRoles(long seed, boolean brief) {
        List<Role> roles = new ArrayList<>();
        roles.add(seed % (brief ? 61 : 23) == 0 ? Role.LONG : Role.ORDINARY);
        // These come second, in the order of their ambushes.
        ambushes.forEach(ambush -> roles.add(roleFor(ambush)));
        if (scene.storage != Storage.NONE && (!brief || turn % 4 == 0)) {
            roles.add(Role.ENDURING);
        }
        if (squeeze != null && squeeze != Fault.Full.LOGIN_QUEUE) {
            roles.add(squeeze == Fault.Full.INPUT_QUEUE ? Role.WITH_STUFFER : Role.WITH_HOARDER);
        }
        if (!brief && seed % 3 < 2) {
            roles.add(seed % 3 == 0 ? Role.WITH_VANISHER : Role.WITH_FLICKERER);
        }
        if (random.nextInt(brief ? 4 : 2) == 0) {
            roles.add(Role.STEADY);
        }
        if (random.nextInt(3) == 0) {
            roles.add(Role.ONLY_SPECTATORS);
        }
        while (roles.size() < MATCHES) {
            roles.add(Role.ORDINARY);
        }
        return roles;
    }

    private static Role roleFor(Ambush ambush) {
        if (ambush.phase == MatchPhase.RESERVED) {
            return Role.ONLY_SPECTATORS;
        }
        return ambush.blow == Ambush.Blow.DROP ? Role.AMBUSHED_BY_A_DROP : Role.AMBUSHED;
    }

    /** Of the limits that share a reason for refusal, only the squeezed one can be reached. */
    private Limits limits() {
        Limits.Builder limits = Limits.builder()
                .maxResumeBytes(random.nextInt(4) == 0 ? 400 : 100_000)
                .maxConcurrentLogins(random.nextBoolean() ? 4 : 64)
                .messageRate(200, 2_500)
                .hostAnswerTimeout(Duration.ofMillis(500));
        if (squeeze == null) {
            return limits.build();
        }
        return (switch (squeeze) {
                    case LOGIN_QUEUE -> limits.maxConcurrentLogins(2).maxQueuedLogins(2);
                    case INPUT_QUEUE ->
                        limits.maxQueuedInputBytes(32 << 10).messageRate(Integer.MAX_VALUE, Integer.MAX_VALUE);
                    case OUTPUT_QUEUE -> limits.maxQueuedOutputBytes(128 << 10);
                    case MEMORY -> limits.maxBufferedBytes(512 << 10);
                })
                .build();
    }

    void run(Fairness fairness) throws IOException {
        CapturedLog.clear();
        // A server whose clock is ahead rightly refuses a ticket that is dated before its start.
        time.pass(SimClock.MOST_OFFSET_MS);
        plans.forEach(SimMatch::cast);
        plans.forEach(this::actAsHost);
        layAmbushes();
        faults.plan(
                plans.get(0).lengthMs,
                turn,
                plans.get(0).users.stream().map(user -> user.process).toList());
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
        require(faults.areAllPromisesKept(), "the host waits for ever");
        for (String line : List.of(
                "unexpected error",
                "The library failed",
                "snapshot does not work",
                "\tat dev.fairtick.internal.store")) {
            require(CapturedLog.containing(line).isEmpty(), "the library logged: " + CapturedLog.containing(line));
        }
        require(
                faults.flips.hasHitAny() || CapturedLog.containing("is damaged").isEmpty(),
                "the library found damage where there is none");
        scene.host.questions.forEach(
                (id, asked) -> require(Set.copyOf(asked).size() == 1, "one id for the questions " + asked));
        for (SimMatch plan : plans) {
            new Invariants(scene, faults, plan, fairness).check();
        }
        countFaultsOfTheServersMaking();
    }

    private void layAmbushes() {
        Ambushes watch = new Ambushes(scene, faults);
        for (int i = 0; i < ambushes.size(); i++) {
            watch.lay(ambushes.get(i), plans.get(1 + i));
        }
        for (SimMatch plan : plans) {
            if (plan.role == Role.ENDURING) {
                watch.crashAfterTwoSnapshots(plan);
            }
        }
    }

    private void countFaultsOfTheServersMaking() {
        scene.reached.put(Fault.Crash.TORN_WRITE, (long) scene.server.disk.tornWrites);
        if (squeeze != null) {
            RejectReason reason = switch (squeeze) {
                case LOGIN_QUEUE -> RejectReason.QUEUE_FULL;
                case INPUT_QUEUE -> RejectReason.RATE_LIMITED;
                case OUTPUT_QUEUE, MEMORY -> RejectReason.TOO_SLOW;
            };
            scene.servers.forEach(server -> scene.reached.merge(squeeze, server.count(reason), Long::sum));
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
                && server.core.stats.get(Gauge.RESULTS_SET_ASIDE) == 0
                && server.core.stats.get(Gauge.MATCHES_PARKED) == 0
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
                Set.of("format", "finished", "bookings").containsAll(server.disk.names()),
                "files are left: " + server.disk.names());
    }

    private void actAsHost(SimMatch plan) {
        time.after(
                random.nextInt(plan.lengthMs),
                () -> scene.servers.forEach(server -> server.onLoop(plan.id, match -> {
                    if (random.nextInt(30) == 0) {
                        scene.note(Fault.Match.HOST_ABORT, "of " + plan.id);
                        faults.await(match.abort("planned", server.clock.nanoTime()), server);
                    } else {
                        CompletableFuture<String> reply =
                                match.message("message " + time.nowMs(), server.clock.nanoTime());
                        reply.thenAccept(text -> scene.host.hear(plan.id, text));
                        faults.await(reply, server);
                    }
                })));
    }

    static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new AssertionError(otherwise);
        }
    }
}
