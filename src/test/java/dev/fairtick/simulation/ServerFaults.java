package dev.fairtick.simulation;

import dev.fairtick.simulation.SimHost.Hook;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** All that a seed can do to the servers, their storage and their host. It also restarts them, as a supervisor would. */
final class ServerFaults {
    final BitFlips flips;

    /** Whether a server has gone for good. */
    boolean shutDown;

    boolean troubled;
    int crashes;
    /** No less than the time for which a match may have stood still. */
    long outageMs;
    /** The part of it in which a whole process did, or its store crawled or was away. */
    long stalledMs;

    private final Scene scene;
    private final SimTime time;
    private final SplittableRandom random;
    private final Set<SimServer> restarting = new HashSet<>();
    /** Each with the process that made it, whose death voids it. */
    private final Map<CompletableFuture<?>, SimProcess> promises = new HashMap<>();
    /** For about this long, matches are being played. */
    private final int busyMs;

    private final int oneLongIn;
    private final boolean flipsBits;
    private int pending;
    private boolean calmed;

    ServerFaults(Scene scene, boolean brief, List<String> matchIds) {
        busyMs = brief ? 5_000 : 12_000;
        oneLongIn = brief ? 20 : 4;
        this.scene = scene;
        time = scene.time;
        random = scene.random;
        flips = new BitFlips(scene, matchIds);
        flipsBits = random.nextInt(3) > 0;
    }

    /** With a journal, a run has at least one crash. The first fault of each list goes by turns, so that none is rare. */
    void plan(int longestMatchMs, long turn, List<SimProcess> devices) {
        if (random.nextInt(4) > 0) {
            later(random.nextInt(busyMs), () -> trouble(inTurn(Fault.Server.values(), turn)));
        }
        for (int faults = random.nextInt(3); faults > 0; faults--) {
            later(
                    random.nextInt(busyMs),
                    () -> trouble(random.nextInt(4) == 0 ? Fault.Server.STALL : scene.any(Fault.Server.values())));
        }
        for (int steps = random.nextInt(5); steps > 0; steps--) {
            later(random.nextInt(busyMs), () -> stepClock(scene.any(devices)));
        }
        if (scene.storage != Storage.NONE) {
            scene.servers.forEach(server -> server.storeMs = random.nextInt(4) == 0 ? random.nextInt(60) : 2);
            later(500 + random.nextInt(busyMs), () -> crash(anyServer()));
            for (int fault = random.nextInt(3); fault >= 0; fault--) {
                long choice = fault == 0 ? turn : random.nextInt(Integer.MAX_VALUE);
                later(random.nextInt(Math.max(busyMs, longestMatchMs)), () -> {
                    if (scene.storage == Storage.DATABASE) {
                        trouble(inTurn(Fault.Fleet.values(), choice));
                    } else {
                        trouble(inTurn(Fault.Folder.values(), choice));
                    }
                });
            }
            supervise();
        }
    }

    static <T> T inTurn(T[] choices, long turn) {
        return choices[Math.floorMod(turn, choices.length)];
    }

    void await(CompletableFuture<?> promise, SimServer server) {
        promises.put(promise, server.process);
    }

    boolean areAllPromisesKept() {
        return promises.keySet().stream()
                .allMatch(promise -> promise.isDone() || promises.get(promise).isDead());
    }

    boolean isCalm() {
        return calmed;
    }

    boolean isOver() {
        return pending == 0;
    }

    /** No armed fault strikes from now on, and no server is restarted. */
    void calm() {
        calmed = true;
    }

    private void trouble(Fault.Server kind) {
        SimServer server = anyServer();
        SimHost host = scene.host;
        int millis = anyLengthMs();
        // A match's owner cannot excuse a login that the authenticator holds up at another server.
        int authenticatorMs = scene.servers.size() > 1 ? millis % 4_000 : millis;
        note(kind, "for " + millis + " ms", server);
        switch (kind) {
            case STALL -> stall(server, millis);
            case AUTHENTICATOR_FAILS -> during(authenticatorMs, Hook.FAILING, hook -> host.authenticator = hook);
            case AUTHENTICATOR_IS_SILENT -> during(authenticatorMs, Hook.SILENT, hook -> host.authenticator = hook);
            case AUTHENTICATOR_HANGS -> during(authenticatorMs, Hook.HANGING, hook -> host.authenticator = hook);
            case HOST_SERVICE_FAILS -> during(millis, Hook.FAILING, hook -> host.hostService = hook);
            case HOST_SERVICE_IS_SILENT -> during(millis, Hook.SILENT, hook -> host.hostService = hook);
            case HOST_SERVICE_HANGS -> during(millis, Hook.HANGING, hook -> host.hostService = hook);
            case LISTENER_FAILS -> during(5 * millis, Hook.FAILING, hook -> host.listener = hook);
            case LISTENER_HANGS -> during(5 * millis, Hook.HANGING, hook -> host.listener = hook);
            case DRAIN -> drain(server, millis);
        }
    }

    private void trouble(Fault.Folder kind) {
        SimServer server = scene.server;
        int millis = anyLengthMs();
        note(kind, "for " + millis + " ms", server);
        switch (kind) {
            case CRASH -> crash(server);
            case SUSPEND -> suspend(server);
            case BAD_DEPLOY -> {
                deployBadBuild(scene.servers, millis);
                suspend(server);
            }
            case FULL -> during(millis, on -> server.disk.full = on);
            case SLOW -> slowStore(server, millis);
        }
    }

    private void trouble(Fault.Fleet kind) {
        SimServer server = anyServer();
        int millis = anyLengthMs();
        note(kind, "for " + millis + " ms", server);
        switch (kind) {
            case CRASH -> crash(server);
            case SUSPEND -> suspend(server);
            case OUT_OF_REACH -> {
                stalledMs += millis;
                during(millis, on -> server.reachesDatabase = !on);
            }
            case SLOW -> slowStore(server, millis);
            case DOWN -> {
                stalledMs += millis;
                during(millis, scene.database::setDown);
            }
            case LOST_ANSWERS -> during(millis, on -> scene.database.lostAnswers = on ? 0.2 : 0);
            case STALL_IN_A_TASK -> atSomeStep(server.process, 100, step -> stall(server, millis));
            case DRAIN -> drain(server, millis);
            case BAD_DEPLOY -> {
                deployBadBuild(
                        scene.servers.stream().filter(other -> other != server).toList(), millis);
                drain(server, anyLengthMs());
            }
        }
    }

    private void deployBadBuild(List<SimServer> servers, int millis) {
        // For the restarts of the rollback.
        outageMs += 10_000;
        servers.forEach(server -> server.cannotRebuild = true);
        later(
                10_000 + millis,
                () -> servers.forEach(server -> {
                    server.cannotRebuild = false;
                    suspend(server);
                }));
    }

    private void stall(SimServer server, int millis) {
        stalledMs += millis;
        server.process.stall(millis);
    }

    /** Half the time for longer than a suspend waits for it. */
    void holdUpStore(SimServer server) {
        if (random.nextBoolean()) {
            slowStore(server, 1_000);
        } else {
            outageMs += 3_000;
            during(3_000, on -> {
                server.disk.full = on;
                server.reachesDatabase = !on;
            });
        }
    }

    private void slowStore(SimServer server, int millis) {
        stalledMs += millis;
        during(millis, on -> {
            server.storeMs = on ? 1_500 : 2;
            // A call that was made meanwhile is slow, however late its turn comes.
            stalledMs += on ? 0 : server.process.backlogMs("journal");
        });
    }

    /** All steps together stay well within a ticket's life. */
    private void stepClock(SimProcess device) {
        int millis = 1 + random.nextInt(random.nextBoolean() ? 1_000 : 40_000);
        boolean forward = random.nextBoolean();
        int stepMs = forward ? millis : -millis;
        if (scene.storage == Storage.DATABASE && random.nextBoolean()) {
            // Leases go by this clock, so it ends them early or keeps a dead server's for longer.
            troubled = true;
            outageMs += millis;
            scene.note(forward ? Fault.Clock.DATABASE_FORWARD : Fault.Clock.DATABASE_BACK, "by " + millis + " ms");
            scene.databaseClock.step(stepMs);
        } else if (random.nextInt(4) == 0) {
            scene.note(forward ? Fault.Clock.USER_FORWARD : Fault.Clock.USER_BACK, "by " + millis + " ms");
            device.clock.step(stepMs);
        } else {
            SimServer server = anyServer();
            scene.note(
                    forward ? Fault.Clock.SERVER_FORWARD : Fault.Clock.SERVER_BACK,
                    "by " + millis + " ms of server " + scene.servers.indexOf(server));
            // Between two processes, only this clock can tell how long an outage was.
            outageMs += forward ? millis : 0;
            server.clock.step(stepMs);
        }
    }

    void suspend(SimServer server) {
        troubled = true;
        if (scene.storage == Storage.NONE) {
            shutDown = true;
            server.core.loop.stop();
        } else {
            server.core.loop.suspend();
        }
    }

    private void drain(SimServer server, int millis) {
        shutDown |= scene.storage == Storage.NONE;
        server.core.loop.drain(server.clock.nanoTime() + millis * SimTime.MS);
        server.core.loop.drained().thenRun(server.core.loop::stop);
    }

    void crash(SimServer server) {
        if (random.nextInt(4) == 0) {
            kill(server);
        } else {
            SimProcess doomed = server.process;
            atSomeStep(doomed, 30, step -> kill(server, step));
            // It may never come to that step.
            later(2_000, () -> {
                if (!doomed.isDead()) {
                    kill(server);
                }
            });
        }
    }

    private void atSomeStep(SimProcess process, int mostSteps, Consumer<SimProcess.Step> fault) {
        SimProcess.Step step = scene.any(SimProcess.Step.values());
        process.arm(step, random.nextInt(step == SimProcess.Step.HOST ? 3 : mostSteps), () -> {
            if (!calmed) {
                scene.note("it strikes at a step of " + step);
                fault.accept(step);
            }
        });
    }

    private void kill(SimServer server, SimProcess.Step step) {
        Fault.Crash when = switch (step) {
            case STORE -> Fault.Crash.IN_THE_STORE;
            case SOCKET -> Fault.Crash.IN_A_SOCKET_WRITE;
            case GAME -> Fault.Crash.IN_THE_GAME;
            case HOST -> Fault.Crash.IN_THE_HOST;
        };
        note(when, "", server);
        kill(server);
    }

    void kill(SimServer server) {
        boolean losesPower = scene.storage != Storage.FOLDER && random.nextBoolean();
        note(losesPower ? Fault.Crash.LOSS_OF_POWER : Fault.Crash.KILL, "", server);
        crashes++;
        if (losesPower) {
            server.losePower();
        } else {
            server.kill();
        }
    }

    private void supervise() {
        for (SimServer server : scene.servers) {
            if (!calmed && !server.isUp() && restarting.add(server)) {
                server.kill();
                if (flipsBits && random.nextInt(4) > 0) {
                    flips.flipOne(server);
                }
                later(anyLengthMs(), () -> restart(server));
            }
        }
        time.after(200, this::supervise);
    }

    private void restart(SimServer server) {
        troubled = true;
        scene.note("start of server " + scene.servers.indexOf(server));
        restarting.remove(server);
        server.start(process -> {
            if (crashes < 5 && random.nextInt(4) == 0) {
                atSomeStep(process, 60, step -> {
                    note(Fault.Crash.AGAIN_AFTER_A_START, "", server);
                    kill(server, step);
                });
            }
        });
    }

    private SimServer anyServer() {
        return scene.servers.get(random.nextInt(scene.servers.size()));
    }

    /** Mostly short, and now and then longer than any allowance. */
    private int anyLengthMs() {
        int millis = random.nextInt(random.nextInt(oneLongIn) > 0 ? 4_000 : 40_000);
        outageMs += millis;
        return millis;
    }

    private void during(int millis, Hook state, Consumer<Hook> hook) {
        during(millis, on -> hook.accept(on ? state : Hook.WELL));
    }

    private void during(int millis, Consumer<Boolean> fault) {
        fault.accept(true);
        later(millis, () -> fault.accept(false));
    }

    private void later(long millis, Runnable action) {
        pending++;
        time.after(millis, () -> {
            pending--;
            action.run();
        });
    }

    private void note(Fault fault, String detail, SimServer server) {
        troubled = true;
        scene.note(fault, (detail.isEmpty() ? "" : detail + " ") + "of server " + scene.servers.indexOf(server));
    }
}
