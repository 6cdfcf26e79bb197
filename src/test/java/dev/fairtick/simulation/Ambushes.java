package dev.fairtick.simulation;

import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.match.MatchPhase;
import dev.fairtick.simulation.Fault.Ambush;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Waits for a match to be in a state that chance would hardly hit, and strikes. */
final class Ambushes {
    /** Two snapshots have been taken by then, and a rebuild starts from the first. */
    private static final int TWO_SNAPSHOTS_MS = 62_000;

    private static final int PAST_GRACE_MS = 35_000;

    private final Scene scene;
    private final ServerFaults faults;
    /** Each returns whether it has struck. */
    private final List<Predicate<SimServer>> waiting = new ArrayList<>();

    Ambushes(Scene scene, ServerFaults faults) {
        this.scene = scene;
        this.faults = faults;
        scene.afterCycle = server -> waiting.removeIf(ambush -> server.isUp() && ambush.test(server));
    }

    void lay(Ambush ambush, SimMatch plan) {
        if (ambush.phase == MatchPhase.RECOVERING) {
            once(server -> runsPast(server, plan, plan.lengthMs / 3), faults::crash);
        }
        // The blow falls on the loop, where no tick can come between the last look and it.
        once(
                server -> isIn(ambush.phase, server, plan),
                server -> server.onLoop(plan.id, match -> {
                    if (isIn(ambush.phase, server, plan) && !faults.isCalm()) {
                        scene.note(ambush, "of " + plan.id);
                        switch (ambush.blow) {
                            case ABORT -> faults.await(match.abort("ambush", server.clock.nanoTime()), server);
                            case SUSPEND -> faults.suspend(server);
                            case DROP -> drop(plan.users.get(0).route);
                            case STAY_AWAY -> stayAway(plan);
                            case CRASH -> faults.kill(server);
                            case ABORT_AND_SUSPEND -> {
                                faults.holdUpStore(server);
                                faults.await(match.abort("ambush", server.clock.nanoTime()), server);
                                faults.suspend(server);
                            }
                        }
                    }
                }));
    }

    void crashAfterTwoSnapshots(SimMatch plan) {
        int playedMs = scene.random.nextInt(TWO_SNAPSHOTS_MS, plan.lengthMs);
        once(server -> runsPast(server, plan, playedMs), server -> {
            scene.note(Fault.Crash.AFTER_TWO_SNAPSHOTS, "of " + plan.id);
            faults.crash(server);
        });
    }

    /** The server learns of it at once, or tick 0 would mostly come first. */
    private static void drop(Route route) {
        int oneWayMs = route.oneWayMs;
        route.oneWayMs = 0;
        route.cut(true, true);
        route.oneWayMs = oneWayMs;
    }

    private void stayAway(SimMatch plan) {
        faults.outageMs += PAST_GRACE_MS;
        plan.stayedAway = true;
        for (SimUser user : plan.users) {
            user.route.cut(true, true);
            user.route.block(PAST_GRACE_MS, true, true);
        }
    }

    private void once(Predicate<SimServer> condition, Consumer<SimServer> action) {
        waiting.add(server -> {
            boolean isDue = !faults.isCalm() && condition.test(server);
            if (isDue) {
                action.accept(server);
            }
            return isDue;
        });
    }

    private boolean runsPast(SimServer server, SimMatch plan, int playedMs) {
        TickTimes ticks = scene.ticksOf(plan.id);
        return ticks.process == server.process && ticks.newest() * plan.tickMs >= playedMs;
    }

    private static boolean isIn(MatchPhase phase, SimServer server, SimMatch plan) {
        Match match = server.core.matches.find(plan.id);
        return match != null && match.phase() == phase;
    }
}
