package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Scoresheet;
import dev.fairtick.internal.util.Check;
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
 * <p>A name has 1 to 128 characters. Each player can have 4,096 figures, and so can the match. Past that, a call throws.
 */
public final class Scorecard {
    private static final int MOST_FIGURES = 4_096;
    private static final int MOST_LENIENT_NAMES = 32;

    private final MatchPort match;
    private final Quota quota;

    Scorecard(MatchPort match, Quota quota) {
        this.match = match;
        this.quota = quota;
    }

    /** The scorecard of this game's match. */
    public static Scorecard of(Game<?> game) {
        return game.running().scorecard;
    }

    /**
     * Names the winners, in place of any before. A player who leaves is none, and a match that the host, a shutdown or
     * an error ends has none.
     */
    public void setWinners(Collection<? extends Player<?>> winners) {
        match.requireHook("A scorecard");
        match.setWinners(winners.stream().map(this::userOf).toList());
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

    private void set(long userId, String name, long value) {
        boolean isName = !name.isEmpty()
                && name.length() <= Check.MAX_NAME_CHARS
                && name.codePoints().noneMatch(point -> Character.getType(point) == Character.SURROGATE);
        if (match.settings.isLenient()) {
            if (sheet().namesWith(name) > MOST_LENIENT_NAMES || !isName) {
                return;
            }
        } else if (!isName
                || (sheet().countOf(userId) >= MOST_FIGURES
                        && !sheet().has(userId, name)
                        && quota.actor.figures >= MOST_FIGURES)) {
            // Nobody is to be put out because another has filled the card.
            throw new IllegalArgumentException("A player or a match can have " + MOST_FIGURES
                    + " figures, with names of 1 to " + Check.MAX_NAME_CHARS + " characters of valid Unicode");
        }
        quota.actor.figures += sheet().has(userId, name) ? 0 : 1;
        match.setFigure(userId, name, value);
    }

    private long userOf(Player<?> player) {
        player.requireSeatedIn(match, "A scorecard");
        return player.getUserId();
    }

    private Scoresheet sheet() {
        match.requireHook("A scorecard");
        return match.scoresheet;
    }
}
