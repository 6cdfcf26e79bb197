package dev.fairtick.internal.spi;

import java.util.List;
import java.util.function.Predicate;

/** Tells when so many have gone that a match cannot go on. A side is a team, or where there are none, a player. */
public final class Sides {
    private Sides() {}

    /** For a match that has bots, or that the last side wins. */
    public static boolean areDecided(List<Seat> seats, Settings settings, Predicate<Seat> isGone) {
        boolean anyUserStays = false;
        boolean anyUserIsGone = false;
        boolean anyIsGone = false;
        boolean hasTeams = false;
        for (int index = 0; index < seats.size(); index++) {
            Seat seat = seats.get(index);
            boolean gone = isGone.test(seat);
            anyUserStays |= !seat.isBot && !gone;
            anyUserIsGone |= !seat.isBot && gone;
            anyIsGone |= gone;
            hasTeams |= seat.team() != 0;
        }
        return !anyUserStays
                || (anyUserIsGone && settings.is(Setting.END_ON_LEAVE))
                || (anyIsGone && settings.is(Setting.LAST_SIDE_WINS) && isOneLeft(seats, hasTeams, isGone));
    }

    /** A side that has had no rival has nobody to outlast. */
    private static boolean isOneLeft(List<Seat> seats, boolean hasTeams, Predicate<Seat> isGone) {
        Seat stayer = null;
        boolean hadRivals = false;
        for (int index = 0; index < seats.size(); index++) {
            Seat seat = seats.get(index);
            hadRivals |= !hasTeams || seat.team() != seats.get(0).team();
            if (isGone.test(seat) || (seat.isBot && hasTeams && hasUser(seats, seat.team()))) {
                continue;
            } else if (stayer != null && (!hasTeams || stayer.team() != seat.team())) {
                return false;
            }
            stayer = seat;
        }
        return hadRivals;
    }

    private static boolean hasUser(List<Seat> seats, int team) {
        for (int index = 0; index < seats.size(); index++) {
            if (seats.get(index).team() == team && !seats.get(index).isBot) {
                return true;
            }
        }
        return false;
    }
}
