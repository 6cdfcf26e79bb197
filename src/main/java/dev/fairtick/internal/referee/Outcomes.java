package dev.fairtick.internal.referee;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.summingLong;
import static java.util.stream.Collectors.toSet;

import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Says who has won, drawn or lost a match, or is owed a refund. A side is a team, or where there are none, a player. */
public final class Outcomes {
    private final List<Standing> players;
    private final Settings settings;
    private final boolean hasTeams;

    private Outcomes(List<Standing> players, Settings settings) {
        this.players = players;
        this.settings = settings;
        hasTeams = hasTeams(players);
    }

    /** Team 0 for all means none. */
    public static boolean hasTeams(List<? extends PlayerResult> players) {
        return players.stream().anyMatch(player -> player.getTeam() != 0);
    }

    /** Whether it was cut short through no player's doing. */
    static boolean isVoid(Outcome outcome) {
        return outcome == Outcome.HOST_ABORTED || outcome == Outcome.SERVER_SHUTDOWN || outcome == Outcome.GAME_ERROR;
    }

    /** The winners are those whom the game has named. */
    public static List<PlayerResult> add(
            List<Standing> players, Outcome outcome, List<Long> winners, Settings settings) {
        Outcomes match = new Outcomes(players, settings);
        List<Standing> contenders =
                isVoid(outcome) || outcome == Outcome.NEVER_STARTED ? List.of() : match.contenders(outcome);
        Set<Long> named = contenders.stream()
                .map(Standing::userId)
                .filter(winners::contains)
                .collect(toSet());
        List<Standing> first = !named.isEmpty()
                ? contenders.stream()
                        .filter(player -> named.contains(player.userId()))
                        .toList()
                : outcome == Outcome.COMPLETED ? match.leaders(contenders) : contenders;
        boolean isDraw = match.sidesOf(first).size() > 1
                ? named.isEmpty() || first.size() == contenders.size()
                : named.isEmpty() && match.sidesOf(players).size() == 1;
        Set<Long> firstUsers = first.stream().map(Standing::userId).collect(toSet());
        return players.stream()
                .<PlayerResult>map(player -> player.with(
                        settings.isBot(player.userId()),
                        contenders.isEmpty()
                                ? PlayerOutcome.REFUND
                                : !firstUsers.contains(player.userId())
                                        ? PlayerOutcome.LOST
                                        : isDraw ? PlayerOutcome.DREW : PlayerOutcome.WON))
                .toList();
    }

    /** Those who have stayed, on a side that has not given up. */
    private List<Standing> contenders(Outcome outcome) {
        Predicate<Standing> stayed = player -> player.quit() == QuitReason.NONE;
        Predicate<Standing> isUser = player -> !settings.isBot(player.userId());
        // Bots cannot outlast anyone, but a visitor to an open match who leaves must not cost them a lead.
        Set<Long> withUsers = outcome == Outcome.COMPLETED && settings.isOpen() ? Set.of() : sidesWith(isUser);
        Set<Long> withStayers = sidesWith(isUser.and(stayed));
        Set<Long> atFault = outcome != Outcome.COMPLETED && settings.is(Setting.END_ON_LEAVE)
                ? sidesWith(isUser.and(stayed.negate()).and(player -> player.quit() != QuitReason.NO_SHOW))
                : Set.of();
        // A lone side has nobody to hand the match to.
        boolean isAlone = outcome != Outcome.COMPLETED && sidesOf(players).size() == 1;
        return players.stream()
                .filter(stayed)
                .filter(player -> !isAlone && !atFault.contains(sideOf(player)))
                .filter(player -> withStayers.contains(sideOf(player)) || !withUsers.contains(sideOf(player)))
                .toList();
    }

    /** A positive forfeit score is for a game in which less is better. */
    private List<Standing> leaders(List<Standing> contenders) {
        int sign = settings.get(Setting.FORFEIT_SCORE) > 0 ? -1 : 1;
        Map<Long, Long> scores =
                players.stream().collect(groupingBy(this::sideOf, summingLong(player -> (long) sign * player.score())));
        long best = contenders.stream()
                .mapToLong(player -> scores.getOrDefault(sideOf(player), 0L))
                .max()
                .orElse(0);
        return contenders.stream()
                .filter(player -> scores.getOrDefault(sideOf(player), 0L) == best)
                .toList();
    }

    private Set<Long> sidesWith(Predicate<Standing> who) {
        return sidesOf(players.stream().filter(who).toList());
    }

    private Set<Long> sidesOf(List<Standing> some) {
        return some.stream().map(this::sideOf).collect(toSet());
    }

    private long sideOf(Standing player) {
        return hasTeams ? player.team() : player.userId();
    }
}
