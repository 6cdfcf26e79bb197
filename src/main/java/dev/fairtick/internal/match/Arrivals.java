package dev.fairtick.internal.match;

import dev.fairtick.internal.journal.TickRecord;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.wire.Bytes;
import java.util.List;
import java.util.Objects;

/** Puts to the game, at the beginning of a tick, those who have come since the last: applicants and spectators. */
final class Arrivals {
    private final Roster roster;
    private final byte[] spectatorId = new byte[Long.BYTES];
    private boolean hasSpectators;

    /** Whom the game's hook is greeting. */
    private long greeted;

    Arrivals(Roster roster) {
        this.roster = roster;
    }

    void expect(Participant spectator) {
        spectator.awaitsGreeting = true;
        hasSpectators = true;
    }

    /** An applicant who has dropped waits, so that nobody is seated without hearing of it. The sink must decide on each. */
    void present(EventSink sink) {
        if (!roster.applicants.isEmpty()) {
            for (Participant applicant : List.copyOf(roster.applicants)) {
                if (applicant.session.isConnected()) {
                    byte[] data = applicant.entrant.encode();
                    sink.take(Event.JOINED, roster.freeSeatFor(applicant.userId), data, 0, data.length);
                }
            }
        }
        for (int i = 0; hasSpectators && i < roster.spectators.size(); i++) {
            if (roster.spectators.get(i).awaitsGreeting) {
                Bytes.putLong(spectatorId, 0, roster.spectators.get(i).userId);
                sink.take(Event.SPECTATOR_GREETED, 0, spectatorId, 0, spectatorId.length);
            }
        }
        hasSpectators = false;
    }

    /** Call it before the referee has the event. */
    void beginGreeting(byte[] data, int from) {
        greeted = Bytes.getLong(data, from);
        greeted().awaitsGreeting = false;
    }

    Participant greeted() {
        return Objects.requireNonNull(roster.spectator(greeted));
    }

    /** Does to the roster what a tick did that a rebuild does not play. */
    void passOver(TickRecord tick) {
        tick.visit(new TickRecord.Visitor() {
            @Override
            public void onEvent(Event event, int seat, byte[] data, int from, int length) {
                if (event.isApplication()) {
                    roster.decide(Entrant.decode(data, from, length).userId(), event == Event.JOINED, seat);
                } else if (event == Event.SPECTATOR_GREETED) {
                    beginGreeting(data, from);
                }
            }
        });
        roster.dismissTurnedAway();
    }
}
