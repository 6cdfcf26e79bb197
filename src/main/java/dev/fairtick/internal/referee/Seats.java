package dev.fairtick.internal.referee;

import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.StateTransfer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A match's seats, and all who have had one. */
final class Seats {
    /** One list for the whole match. */
    final List<Seat> all = new ArrayList<>(2);

    private final Settings settings;
    private final Unseated unseated;
    private int leavers;
    private int arrivals;

    Seats(MatchSetup setup) {
        settings = setup.settings();
        unseated = new Unseated(setup);
        setup.entrants().forEach(entrant -> all.add(newSeat(entrant, 0)));
    }

    /** The number of seats whose holders have left. */
    int leavers() {
        return leavers;
    }

    /** A seat that is not among the match's yet. A user who has played before goes on from their score. */
    Seat forApplicant(int index, Entrant applicant) {
        if (!settings.isOpen()
                || index >= settings.get(Setting.MOST_PLAYERS)
                || index > all.size()
                || (index < all.size() && !all.get(index).hasLeft())) {
            throw new IllegalArgumentException("Seat " + index + " is not free");
        }
        Seat seat = newSeat(applicant, arrivals + 1);
        Standing before = standingOf(applicant.userId());
        seat.score(before == null ? 0 : before.score());
        return seat;
    }

    void put(int index, Seat newcomer) {
        if (index < all.size()) {
            unseated.add(all.set(index, newcomer).standing());
            leavers--;
        } else {
            all.add(newcomer);
        }
        unseated.remove(newcomer.userId());
        arrivals++;
    }

    @Nullable
    Standing standingOf(long userId) {
        return all.stream()
                .filter(seat -> seat.userId() == userId)
                .map(Seat::standing)
                .findAny()
                .orElse(unseated.find(userId));
    }

    List<Standing> seated() {
        return all.stream().map(Seat::standing).toList();
    }

    List<Standing> everyone() {
        return unseated.after(seated());
    }

    void transfer(StateTransfer state) {
        for (int index = 0, count = state.pass(all.size()); index < count; index++) {
            boolean isKnown = index < all.size();
            int arrival = state.pass(isKnown ? all.get(index).arrival : 0);
            if (arrival > 0) {
                byte[] holder = state.pass(isKnown ? all.get(index).entrant.encode() : new byte[0]);
                if (state.isRestoring()) {
                    restore(index, newSeat(Entrant.decode(holder, 0, holder.length), arrival));
                }
            }
            all.get(index).transfer(state);
        }
        unseated.transfer(state);
        leavers = state.pass(leavers);
        arrivals = state.pass(arrivals);
    }

    private void restore(int index, Seat newcomer) {
        if (index < all.size()) {
            // A timer of tick 0 may still hold its player.
            all.set(index, newcomer).forfeit();
        } else {
            all.add(newcomer);
        }
    }

    private Seat newSeat(Entrant entrant, int arrival) {
        return new Seat(entrant, arrival, settings, () -> leavers++);
    }
}
