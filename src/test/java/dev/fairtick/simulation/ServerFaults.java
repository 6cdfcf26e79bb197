package dev.fairtick.simulation;

import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** All that a seed can do to the servers, their storage and their host. It also restarts them, as a supervisor would. */
final class ServerFaults {
    /** Whether a server has gone for good. */
    boolean shutDown;

    boolean troubled;
    int crashes;
    /** No less than the time for which a match may have stood still. */
    long outageMs;

    private final Scene scene;
    private final SimTime time;
    private final SplittableRandom random;
    private final Set<SimServer> restarting = new HashSet<>();
    /** For about this long, matches are being played. */
    private final int busyMs;

    private final int oneLongIn;
    private int pending;
    private boolean calmed;

    ServerFaults(Scene scene, boolean brief) {
        busyMs = brief ? 5_000 : 12_000;
        oneLongIn = brief ? 20 : 4;
        this.scene = scene;
        time = scene.time;
        random = scene.random;
    }

    /** With a journal, a run has at least one crash. */
    void plan(int longestMatchMs) {
        for (int faults = random.nextInt(4); faults > 0; faults--) {
            later(random.nextInt(busyMs), this::troubleServer);
        }
        if (scene.storage != Storage.NONE) {
            scene.servers.forEach(server -> server.storeMs = random.nextInt(4) == 0 ? random.nextInt(60) : 2);
            later(500 + random.nextInt(busyMs / 3), () -> crash(anyServer()));
            for (int faults = random.nextInt(4); faults > 0; faults--) {
                later(random.nextInt(Math.max(busyMs, longestMatchMs)), this::troubleJournal);
            }
            supervise();
        }
    }

    boolean isOver() {
        return pending == 0;
    }

    /** No armed fault strikes from now on, and no server is restarted. */
    void calm() {
        calmed = true;
    }

    private void troubleServer() {
        SimServer server = anyServer();
        SimHost host = scene.host;
        int millis = anyLengthMs();
        SimHost.Hook state = SimHost.Hook.values()[1 + random.nextInt(3)];
        int kind = random.nextInt(10);
        note("fault " + kind + " for " + millis + " ms, " + state, server);
        switch (kind) {
            case 0, 1, 2 -> server.process.stall(millis);
            // A match's owner cannot excuse a login that the authenticator holds up at another server.
            case 3, 4, 5 ->
                during(
                        scene.servers.size() > 1 ? millis % 4_000 : millis,
                        on -> host.authenticator = on ? state : SimHost.Hook.WELL);
            case 6 -> during(millis, on -> host.hostService = on ? state : SimHost.Hook.WELL);
            case 7, 8 -> during(5 * millis, on -> host.listener = on ? state : SimHost.Hook.WELL);
            default -> drain(server, millis);
        }
    }

    private void troubleJournal() {
        SimServer server = anyServer();
        boolean shared = scene.storage == Storage.DATABASE;
        int millis = anyLengthMs();
        int kind = random.nextInt(shared ? 10 : 6);
        note("journal fault " + kind + " for " + millis + " ms", server);
        switch (kind) {
            case 0, 1, 2 -> crash(server);
            case 3 -> server.core.loop.suspend();
            case 4 ->
                during(millis, on -> {
                    server.disk.full = on;
                    server.reachesDatabase = !on;
                });
            case 5 -> during(millis, on -> server.storeMs = on ? 1_500 : 2);
            case 6 -> during(millis, scene.database::setDown);
            case 7 -> during(millis, on -> scene.database.lostAnswers = on ? 0.2 : 0);
            case 8 -> atSomeStep(server.process, 100, () -> server.process.stall(millis));
            default -> drain(server, millis);
        }
    }

    private void drain(SimServer server, int millis) {
        shutDown |= scene.storage == Storage.NONE;
        server.core.loop.drain(time.nanoTime() + millis * SimTime.MS);
        server.core.loop.drained().thenRun(server.core.loop::stop);
    }

    private void crash(SimServer server) {
        if (random.nextInt(4) == 0) {
            kill(server);
        } else {
            SimProcess doomed = server.process;
            atSomeStep(doomed, 30, () -> kill(server));
            // It may never come to that step.
            later(2_000, () -> {
                if (!doomed.isDead()) {
                    kill(server);
                }
            });
        }
    }

    private void atSomeStep(SimProcess process, int mostSteps, Runnable fault) {
        SimProcess.Step step = SimProcess.Step.values()[random.nextInt(SimProcess.Step.values().length)];
        process.arm(step, random.nextInt(step == SimProcess.Step.HOST ? 3 : mostSteps), () -> {
            if (!calmed) {
                scene.note("it strikes at a step of " + step);
                fault.run();
            }
        });
    }

    private void kill(SimServer server) {
        boolean losesPower = scene.storage != Storage.FOLDER && random.nextBoolean();
        note(losesPower ? "loss of power" : "kill", server);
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
                later(anyLengthMs(), () -> restart(server));
            }
        }
        time.after(200, this::supervise);
    }

    private void restart(SimServer server) {
        note("start", server);
        restarting.remove(server);
        server.start(process -> {
            if (crashes < 5 && random.nextInt(4) == 0) {
                atSomeStep(process, 60, () -> kill(server));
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

    private void note(String fault, SimServer server) {
        troubled = true;
        scene.note(fault + " of server " + scene.servers.indexOf(server));
    }
}
