package dev.fairtick.internal.referee;

import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.StateTransfer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A match's seats, and all who have had one. */
final class Seats {
    private final MatchPort match;
    private final List<Seat> all;
    private final Unseated unseated;
    private int arrivals;

    Seats(MatchSetup setup, MatchPort match) {
        this.match = match;
        all = match.seats;
        unseated = new Unseated(setup);
        setup.entrants().forEach(entrant -> all.add(newSeat(entrant, 0)));
    }

    /** A seat that is not among the match's yet. A user who has played before goes on from their score. */
    Seat forApplicant(int index, Entrant applicant) {
        if (!match.settings.isOpen()
                || index >= match.settings.get(Setting.MOST_PLAYERS)
                || index > all.size()
                || (index < all.size() && !all.get(index).hasLeft() && !all.get(index).isBot)) {
            throw new IllegalArgumentException("Seat " + index + " is not free");
        }
        Seat seat = newSeat(applicant, arrivals + 1);
        Standing before = standingOf(applicant.userId());
        seat.score(before == null ? 0 : before.score());
        seat.botNs = before == null ? 0 : before.botMillis() * 1_000_000;
        return seat;
    }

    /** A bot that has only given way stays in the running, or a second account could take its lead from it. */
    void put(int index, Seat newcomer, boolean displacesBot) {
        if (index < all.size()) {
            Standing earlier = Standing.of(all.set(index, newcomer));
            unseated.add(displacesBot ? earlier.with(QuitReason.NONE) : earlier);
            match.leavers--;
        } else {
            all.add(newcomer);
        }
        unseated.remove(newcomer.userId());
        arrivals++;
        match.onSeated(index);
    }

    @Nullable
    Standing standingOf(long userId) {
        return all.stream()
                .filter(seat -> seat.userId() == userId)
                .map(Standing::of)
                .findAny()
                .orElse(unseated.find(userId));
    }

    List<Standing> seated() {
        return all.stream().map(Standing::of).toList();
    }

    List<Standing> everyone() {
        return unseated.after(seated());
    }

    void transfer(StateTransfer state) {
        for (int index = 0, count = state.pass(all.size()); index < count; index++) {
            boolean isKnown = index < all.size();
            int arrival = state.pass(isKnown ? all.get(index).arrival : 0);
            if (arrival > 0) {
                byte[] holder = state.pass(isKnown ? holderOf(all.get(index)) : new byte[0]);
                if (state.isRestoring()) {
                    restore(index, newSeat(Entrant.decode(holder, 0, holder.length), arrival));
                }
            }
            all.get(index).transfer(state);
        }
        unseated.transfer(state);
        match.leavers = state.pass(match.leavers);
        arrivals = state.pass(arrivals);
    }

    private void restore(int index, Seat newcomer) {
        if (index < all.size()) {
            // A timer of tick 0 may still hold its player.
            all.set(index, newcomer).vacate();
        } else {
            all.add(newcomer);
        }
    }

    private static byte[] holderOf(Seat seat) {
        return new Entrant(seat.userId(), seat.team(), seat.parameters).encode();
    }

    private Seat newSeat(Entrant entrant, int arrival) {
        return new Seat(entrant.userId(), entrant.team(), entrant.parameters(), arrival, match);
    }
}
