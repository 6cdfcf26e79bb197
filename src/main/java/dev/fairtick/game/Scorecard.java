package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Mistakes;
import dev.fairtick.internal.spi.Scoresheet;
import java.util.Collection;

/**
 * What a match's result says beyond one score for each player: its winners, and the game's own figures. Its methods work
 * inside any hook of the match.
 *
 * <pre>{@code
 * Scorecard.of(this).add(shooter, "hits", 1);
 * Scorecard.of(this).setWinners(List.of(survivor));
 * }</pre>
 *
 * <p>A match can use 32 names for figures, of 1 to 128 characters each. A figure with any other is dropped and logged.
 */
public final class Scorecard {
    private final MatchPort match;

    Scorecard(MatchPort match) {
        this.match = match;
    }

    /** The scorecard of this game's match. */
    public static Scorecard of(Game<?> game) {
        return game.runningGame().scorecard();
    }

    /** Names the winners, in place of any before. A match that the host, a shutdown or an error ends has none. */
    public void setWinners(Collection<? extends Player<?>> winners) {
        sheet().setWinners(winners.stream().map(this::userOf).toList());
    }

    /** Sets a figure of the whole match. */
    public void set(String name, long value) {
        set(Scoresheet.THE_MATCH, name, value);
    }

    /** Sets a figure of a player, who keeps it after leaving. */
    public void set(Player<?> player, String name, long value) {
        set(userOf(player), name, value);
    }

    /** Adds to a figure of a player. It starts at 0, and goes on if they leave an open match and come back. */
    public void add(Player<?> player, String name, long amount) {
        set(player, name, sheet().get(userOf(player), name) + amount);
    }

    /** It does not throw, since a name may come of a player's input. */
    private void set(long userId, String name, long value) {
        if (!sheet().set(userId, name, value)) {
            match.noteMistake(Mistakes.FIGURE_NAME);
        }
    }

    private long userOf(Player<?> player) {
        player.requireSeatedIn(match, "A scorecard");
        return player.getUserId();
    }

    private Scoresheet sheet() {
        match.requireHook("A scorecard");
        return match.scoresheet();
    }
}
