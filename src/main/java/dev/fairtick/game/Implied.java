package dev.fairtick.game;

import dev.fairtick.internal.spi.Setting;
import java.util.EnumMap;
import java.util.Map;

/** The defaults that follow from what kind of game a type is. What the studio has set stays, in whichever order. */
final class Implied {
    private Implied() {}

    static Map<Setting, Integer> by(Map<Setting, Integer> given, boolean isRealTime) {
        Map<Setting, Integer> all = new EnumMap<>(given);
        boolean isOpen = given.containsKey(Setting.OPEN);
        boolean hasBots = given.containsKey(Setting.BOTS);
        int teams = given.getOrDefault(Setting.TEAMS, 0);
        if (isOpen || isRealTime || hasBots) {
            all.putIfAbsent(Setting.PAUSE_ON_ABSENCE, 0);
            all.putIfAbsent(Setting.END_ON_LEAVE, 0);
        }
        if (isRealTime) {
            all.putIfAbsent(Setting.ABORT_ON_DISCONNECT, 0);
        }
        if ((isOpen || hasBots || teams > 0) && !given.containsKey(Setting.FORFEIT_SCORE)) {
            all.put(Setting.LEAVERS_KEEP_SCORE, 1);
        }
        if ((isRealTime || hasBots || teams > 0) && !isOpen && given.getOrDefault(Setting.END_ON_LEAVE, 1) != 0) {
            all.put(Setting.LAST_SIDE_WINS, 1);
        }
        if (hasBots) {
            all.putIfAbsent(Setting.LEAST_PLAYERS, 1);
        }
        if (teams > 0) {
            int seats = teams * given.getOrDefault(Setting.TEAM_SIZE, 0);
            int least = all.computeIfAbsent(Setting.LEAST_PLAYERS, setting -> seats);
            int most = all.computeIfAbsent(Setting.MOST_PLAYERS, setting -> seats);
            refuseIf(
                    most != seats,
                    "The teams have " + seats + " seats, so that must be the most in players(least, most)");
            refuseIf(least < teams && !hasBots, "A match needs a player for each of its " + teams + " teams");
        }
        return all;
    }

    static void refuseIf(boolean contradicts, String why) {
        if (contradicts) {
            throw new IllegalStateException(why);
        }
    }
}
