package dev.fairtick.internal.roster;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The teams that a game type declares, if any, and who is put on which. */
public record Teams(Settings settings) {
    /** Throws {@link RejectedException} for a roster that the type of this name cannot play. */
    public void requireFit(List<Entrant> roster, String typeName) {
        int fewest = settings.get(Setting.LEAST_PLAYERS);
        int most = settings.get(Setting.MOST_PLAYERS);
        if (roster.size() < fewest || roster.size() > most) {
            String sizes = fewest + (fewest == most ? "" : " to " + most);
            throw new RejectedException(
                    RejectReason.BAD_TICKET,
                    "The game type " + Text.quote(typeName) + " takes a roster of " + sizes + ", not " + roster.size());
        }
        roster.forEach(this::requireKnown);
        int least = settings.is(Setting.BOTS) ? 0 : 1;
        if (hasTooLargeATeam(roster) || numbers().anyMatch(team -> sizeOf(team, roster) < least)) {
            throw refusal();
        }
    }

    public boolean hasTooLargeATeam(List<Entrant> roster) {
        return numbers().anyMatch(team -> sizeOf(team, roster) > size());
    }

    public void requireKnown(Entrant entrant) {
        if (settings.isBot(entrant.userId())) {
            throw new RejectedException(
                    RejectReason.BAD_TICKET,
                    "The user ids from -1 to -" + Settings.MAX_PLAYERS + " are this game's bots'");
        } else if (settings.is(Setting.BOTS) && !areDeclared() && entrant.team() != 0) {
            throw new RejectedException(
                    RejectReason.BAD_TICKET,
                    "Bots can join teams only if the game type declares them: call teams(count, size)");
        } else if (areDeclared() && numbers().noneMatch(team -> team == entrant.team())) {
            throw refusal();
        }
    }

    public boolean areDeclared() {
        return settings.is(Setting.TEAMS);
    }

    public int size() {
        return settings.get(Setting.TEAM_SIZE);
    }

    /** 0 if there are none. */
    public int smallest(List<Entrant> entrants) {
        return numbers()
                .boxed()
                .min(Comparator.comparing(team -> sizeOf(team, entrants)))
                .orElse(0);
    }

    /** Bots stand in for a team only where its roster names nobody. */
    public boolean areAllAmong(List<Entrant> present, List<Entrant> expected) {
        return numbers()
                .allMatch(team ->
                        sizeOf(team, present) > 0 || (settings.is(Setting.BOTS) && sizeOf(team, expected) == 0));
    }

    /** With a bot on each seat that is still empty, if the type has bots. */
    public List<Entrant> filled(List<Entrant> seated) {
        List<Entrant> all = new ArrayList<>(seated);
        while (settings.is(Setting.BOTS) && all.size() < settings.get(Setting.MOST_PLAYERS)) {
            all.add(new Entrant(Settings.botOf(all.size()), smallest(all), Map.of()));
        }
        return all;
    }

    private IntStream numbers() {
        return IntStream.rangeClosed(1, settings.get(Setting.TEAMS));
    }

    private static int sizeOf(int team, List<Entrant> entrants) {
        return (int) entrants.stream().filter(entrant -> entrant.team() == team).count();
    }

    private RejectedException refusal() {
        return new RejectedException(
                RejectReason.BAD_TICKET,
                "The game type takes the teams 1 to " + settings.get(Setting.TEAMS) + ", each of "
                        + (settings.is(Setting.BOTS) ? "up" : "1") + " to " + size() + " players");
    }
}
