package dev.fairtick.lobby;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * A player's skill, and how unsure that is. It follows the Plackett-Luce model of Weng and Lin, "A Bayesian
 * Approximation Method for Online Ranking" (JMLR, 2011), as OpenSkill does, on a scale like Elo's.
 *
 * @param value what to show, and to pair by
 * @param deviation above 0. It falls as the player plays, and their value then moves less.
 */
public record Rating(double value, double deviation) {
    /** Of someone who has not played. */
    public static final Rating NEWCOMER = new Rating(1_500, 350);

    /** How much a performance varies around the skill. */
    private static final double BETA = 175;
    /** How much a skill may have changed since the last match. */
    private static final double TAU = 3.5;
    /** The least share of its variance that a rating keeps. */
    private static final double KAPPA = 0.0001;

    private record Side(List<Long> users, double value, double variance, int ahead) {}

    /** Throws {@link IllegalArgumentException} for a number that is not finite, or a deviation that is not above 0. */
    public Rating {
        if (!Double.isFinite(value) || !Double.isFinite(deviation) || deviation <= 0) {
            throw new IllegalArgumentException("A rating cannot be " + value + " with a deviation of " + deviation);
        }
    }

    /**
     * The new ratings of a match's users. Sides rank by their outcome, and those that lost, by whether they stayed and
     * then by their score. A user who left a side that won or drew is rated as if it had lost. Bots count as newcomers.
     *
     * @param before each user's rating
     * @return none if the match was refunded, or had only one side with a user
     */
    public static Map<Long, Rating> after(MatchResult result, LongFunction<Rating> before) {
        Map<Long, Rating> known = new HashMap<>();
        Map<Long, List<PlayerResult>> sides = new LinkedHashMap<>();
        boolean hasTeams = result.getPlayers().stream().anyMatch(player -> player.getTeam() != 0);
        for (PlayerResult player : result.getPlayers()) {
            if (player.getOutcome() != PlayerOutcome.REFUND) {
                known.put(player.getUserId(), player.isBot() ? NEWCOMER : before.apply(player.getUserId()));
                sides.computeIfAbsent(hasTeams ? player.getTeam() : player.getUserId(), side -> new ArrayList<>())
                        .add(player);
            }
        }
        List<List<PlayerResult>> all = List.copyOf(sides.values());
        Map<Long, Rating> after = new LinkedHashMap<>();
        if (all.stream()
                        .filter(side -> !side.stream().allMatch(PlayerResult::isBot))
                        .count()
                < 2) {
            return after;
        }
        Comparator<List<PlayerResult>> order = orderOf(all, !result.getWinners().isEmpty());
        Map<Long, Rating> ranked = rate(all, order, known);
        for (List<PlayerResult> side : all) {
            for (PlayerResult player : side) {
                Comparator<List<PlayerResult>> last = Comparator.comparing(any -> any.contains(player));
                boolean hasDeserted = player.getOutcome() == PlayerOutcome.LOST && bestOf(side) != PlayerOutcome.LOST;
                if (!player.isBot()) {
                    Map<Long, Rating> own = hasDeserted ? rate(all, last.thenComparing(order), known) : ranked;
                    after.put(player.getUserId(), Objects.requireNonNull(own.get(player.getUserId())));
                }
            }
        }
        return after;
    }

    /** The best first. Where the game has named winners who did not score the most, scores say nothing of rank. */
    private static Comparator<List<PlayerResult>> orderOf(List<List<PlayerResult>> sides, boolean hasNamedWinners) {
        Predicate<List<PlayerResult>> hasLost = side -> bestOf(side) == PlayerOutcome.LOST;
        Predicate<List<PlayerResult>> hasLeft = side -> !side.stream().allMatch(PlayerResult::isBot)
                && side.stream().allMatch(player -> player.isBot() || player.getQuitReason() != QuitReason.NONE);
        long best = sides.stream()
                .filter(hasLost.negate())
                .mapToLong(Rating::scoreOf)
                .max()
                .orElse(0);
        int sign = sides.stream().filter(hasLost.and(hasLeft.negate())).allMatch(side -> scoreOf(side) <= best)
                ? -1
                : hasNamedWinners ? 0 : 1;
        return Comparator.comparing(Rating::bestOf)
                .thenComparing(hasLeft::test)
                .thenComparingLong(side -> hasLost.test(side) && !hasLeft.test(side) ? sign * scoreOf(side) : 0);
    }

    private static PlayerOutcome bestOf(List<PlayerResult> side) {
        return side.stream()
                .map(PlayerResult::getOutcome)
                .min(Comparator.naturalOrder())
                .orElseThrow();
    }

    private static long scoreOf(List<PlayerResult> side) {
        return side.stream().mapToLong(PlayerResult::getScore).sum();
    }

    /** The paper's algorithm 4. */
    private static Map<Long, Rating> rate(
            List<List<PlayerResult>> teams, Comparator<List<PlayerResult>> order, Map<Long, Rating> known) {
        Function<Long, Rating> before = userId -> Objects.requireNonNull(known.get(userId));
        List<Side> sides = new ArrayList<>();
        for (List<PlayerResult> team : teams) {
            List<Long> users = team.stream().map(PlayerResult::getUserId).toList();
            sides.add(new Side(
                    users,
                    users.stream().map(before).mapToDouble(Rating::value).sum(),
                    users.stream().map(before).mapToDouble(Rating::variance).sum(),
                    (int) teams.stream()
                            .filter(other -> order.compare(other, team) < 0)
                            .count()));
        }
        double c = Math.sqrt(
                sides.stream().mapToDouble(side -> side.variance + BETA * BETA).sum());
        double top = sides.stream().mapToDouble(Side::value).max().orElseThrow();
        ToDoubleFunction<Side> strength = side -> Math.exp(Math.max(-600, (side.value - top) / c));
        TreeMap<Integer, Double> strengthFrom = new TreeMap<>();
        sides.forEach(side -> strengthFrom.computeIfAbsent(
                side.ahead,
                ahead -> sides.stream()
                        .filter(other -> other.ahead >= ahead)
                        .mapToDouble(strength)
                        .sum()));
        Map<Long, Rating> after = new HashMap<>();
        for (Side side : sides) {
            double omega = 1.0
                    / sides.stream().filter(other -> other.ahead == side.ahead).count();
            double delta = 0;
            for (double rest : strengthFrom.headMap(side.ahead, true).values()) {
                double chance = strength.applyAsDouble(side) / rest;
                omega -= chance;
                delta += chance * (1 - chance);
            }
            for (long userId : side.users) {
                Rating own = before.apply(userId);
                double kept = 1 - own.variance() * Math.sqrt(side.variance) * delta / (c * c * c);
                after.put(
                        userId,
                        new Rating(
                                own.value + own.variance() * omega / c,
                                Math.sqrt(own.variance() * Math.max(KAPPA, kept))));
            }
        }
        return after;
    }

    private double variance() {
        return deviation * deviation + TAU * TAU;
    }
}
