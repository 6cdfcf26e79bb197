package dev.fairtick.internal.spi;

import java.util.List;
import java.util.function.Predicate;

/** Tells when so many have gone that a match cannot go on. A side is a team, or where there are none, a player. */
public final class Sides {
    private Sides() {}

    /** Team 0 for all means none. */
    public static boolean haveTeams(List<Seat> seats) {
        for (int index = 0; index < seats.size(); index++) {
            if (seats.get(index).team() != 0) {
                return true;
            }
        }
        return false;
    }

    /** For a match that has bots, or that the last side wins. */
    public static boolean areDecided(List<Seat> seats, Settings settings, Predicate<Seat> isGone) {
        boolean anyUserStays = false;
        boolean anyUserIsGone = false;
        boolean anyIsGone = false;
        for (int index = 0; index < seats.size(); index++) {
            Seat seat = seats.get(index);
            boolean gone = isGone.test(seat);
            anyUserStays |= !seat.isBot && !gone;
            anyUserIsGone |= !seat.isBot && gone;
            anyIsGone |= gone;
        }
        return !anyUserStays
                || (anyUserIsGone && settings.is(Setting.END_ON_LEAVE))
                || (anyIsGone && settings.is(Setting.LAST_SIDE_WINS) && isOneLeft(seats, isGone));
    }

    /** A side that has had no rival has nobody to outlast. */
    private static boolean isOneLeft(List<Seat> seats, Predicate<Seat> isGone) {
        boolean hasTeams = haveTeams(seats);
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
