package dev.fairtick.internal.journal;

import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.referee.Unseated;
import java.util.ArrayList;
import java.util.List;

/** Follows a journal's ticks to who has played and how they stood, without the game. */
final class LastStandings implements TickRecord.Visitor {
    private final List<Standing> seats = new ArrayList<>();
    private final Unseated unseated;

    LastStandings(MatchSetup setup) {
        unseated = new Unseated(setup);
        setup.entrants().forEach(entrant -> seats.add(newcomer(entrant)));
    }

    List<PlayerResult> players() {
        return unseated.after(seats).stream().<PlayerResult>map(Standing::bare).toList();
    }

    @Override
    public void onEvent(Event event, int seat, byte[] data, int from, int length) {
        if (event == Event.JOINED) {
            Standing joined = newcomer(Entrant.decode(data, from, length));
            // In a damaged journal, an earlier join may be missing.
            if (seat < seats.size()) {
                unseated.add(seats.set(seat, joined));
            } else {
                seats.add(joined);
            }
            unseated.remove(joined.userId());
        }
    }

    @Override
    public void onStanding(int seat, int score, int quitCode) {
        if (seat < seats.size()) {
            Standing before = seats.get(seat);
            seats.set(
                    seat,
                    new Standing(
                            before.userId(), before.team(), score, Format.constant(QuitReason.values(), quitCode)));
        }
    }

    private static Standing newcomer(Entrant entrant) {
        return new Standing(entrant.userId(), entrant.team(), 0, QuitReason.NONE);
    }
}
