package dev.fairtick.examples.arena;

import dev.fairtick.examples.arena.messages.Move;
import dev.fairtick.examples.arena.messages.Steer;
import dev.fairtick.game.Player;
import dev.fairtick.game.Timer;
import dev.fairtick.protocol.Chat;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A player on the field. Steps and steering are paid from one budget, so nobody is faster than anyone else. */
public final class Runner extends Player<Arena> {
    static final int SPEED = 7;
    static final int REACH = 34;
    static final int RADIUS = 16;
    static final int FULL_TILT = 100;
    static final int CHAT_LINES = 4;

    /** Steps arrive in bunches, so a runner can save up this much of the distance that they did not go. */
    static final int SLACK = 10 * SPEED;

    private static final Duration CHAT_SHOWN = Duration.ofSeconds(3);

    double x;
    double y;
    int saying;
    int reloadedAtTick;

    private double budget = SLACK;
    private int dx;
    private int dy;
    private @Nullable Timer hush;

    @Override
    protected void start() {
        x = getGame().getFairRandom().nextInt(Arena.MARGIN, Arena.WIDTH - Arena.MARGIN);
        y = getGame().getFairRandom().nextInt(Arena.MARGIN, Arena.HEIGHT - Arena.MARGIN);
    }

    @Override
    protected void process() {
        if (!getGame().isGamePaused()) {
            budget += SPEED;
            go((double) SPEED * dx / FULL_TILT, (double) SPEED * dy / FULL_TILT);
            budget = Math.min(budget, SLACK);
        }
    }

    /** A reloaded page holds no key down. */
    @Override
    protected void reconnect() {
        dx = 0;
        dy = 0;
    }

    boolean isHouseBot() {
        return getGameParameters().containsKey(Arena.BOT);
    }

    boolean reaches(Gem gem) {
        return (gem.x() - x) * (gem.x() - x) + (gem.y() - y) * (gem.y() - y) <= REACH * REACH;
    }

    boolean canSteer(Steer steer) {
        return steer.dx() * steer.dx() + steer.dy() * steer.dy() <= FULL_TILT * FULL_TILT;
    }

    void steer(Steer steer) {
        dx = steer.dx();
        dy = steer.dy();
    }

    boolean canMove(Move move) {
        return StrictMath.hypot(move.dx(), move.dy()) <= budget;
    }

    /** The page predicts this with the same sums, in whole pixels. */
    void move(Move move) {
        go(move.dx(), move.dy());
    }

    private void go(double right, double down) {
        budget -= StrictMath.hypot(right, down);
        x = Math.max(RADIUS, Math.min(Arena.WIDTH - RADIUS, x + right));
        y = Math.max(RADIUS, Math.min(Arena.HEIGHT - RADIUS, y + down));
    }

    void say(Chat chat) {
        if (chat.chatId() < 1 || chat.chatId() > CHAT_LINES) {
            return;
        }
        if (hush != null) {
            hush.cancel();
        }
        saying = chat.chatId();
        hush = getGame().after(getGame().toTicks(CHAT_SHOWN), () -> saying = 0);
    }
}
