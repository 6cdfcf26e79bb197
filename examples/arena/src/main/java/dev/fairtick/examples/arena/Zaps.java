package dev.fairtick.examples.arena;

import dev.fairtick.examples.arena.messages.Zap;
import dev.fairtick.examples.arena.messages.Zapped;
import dev.fairtick.game.History;
import dev.fairtick.game.MessageBuilder;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Judges each zap by where the runners were on its sender's screen. */
final class Zaps {
    static final int RADIUS = 22;
    static final Duration RELOAD = Duration.ofSeconds(1);

    private final MessageBuilder out = new MessageBuilder();
    private final Arena arena;
    /** Before then, a seat's positions are those of its last holder. */
    private final int[] takenAtTick = new int[Arena.MOST_RUNNERS];

    private final History positions;

    Zaps(Arena arena) {
        this.arena = arena;
        positions = new History(arena, 2 * Arena.MOST_RUNNERS);
    }

    void forget(int seat) {
        takenAtTick[seat] = arena.getTickCounter();
    }

    /** Keeps the positions as the clients get them, in whole pixels. */
    void remember() {
        List<Runner> runners = arena.getPlayers();
        for (int seat = 0; seat < runners.size(); seat++) {
            positions.set(2 * seat, (short) runners.get(seat).x);
            positions.set(2 * seat + 1, (short) runners.get(seat).y);
        }
    }

    void judge(Runner shooter, Zap zap) {
        boolean onField = zap.x() >= 0 && zap.x() <= Arena.WIDTH && zap.y() >= 0 && zap.y() <= Arena.HEIGHT;
        if (!onField || arena.isGamePaused() || arena.getGameTickCounter() < shooter.reloadedAtTick) {
            return;
        }
        shooter.reloadedAtTick = arena.getGameTickCounter() + arena.toTicks(RELOAD);
        Runner target = targetOf(shooter, zap);
        if (target != null && target.getScore() > 0) {
            target.setScore(target.getScore() - 1);
            shooter.setScore(shooter.getScore() + 1);
        }
        arena.writeToAll(
                Zapped.of(out, shooter.getUserId(), target == null ? 0 : target.getUserId(), zap.x(), zap.y()));
    }

    private @Nullable Runner targetOf(Runner shooter, Zap zap) {
        double then = positions.tickSeenBy(shooter, zap.seenTick());
        List<Runner> runners = arena.getPlayers();
        Runner nearest = null;
        double least = RADIUS;
        for (int seat = 0; seat < runners.size(); seat++) {
            Runner runner = runners.get(seat);
            double distance = StrictMath.hypot(
                    positions.get(2 * seat, then) - zap.x(), positions.get(2 * seat + 1, then) - zap.y());
            if (distance <= least && then >= takenAtTick[seat] && !runner.equals(shooter) && !runner.hasLeft()) {
                nearest = runner;
                least = distance;
            }
        }
        return nearest;
    }
}
