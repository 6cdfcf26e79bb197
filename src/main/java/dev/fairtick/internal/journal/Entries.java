package dev.fairtick.internal.journal;

import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.Bytes;
import java.util.ArrayList;
import java.util.List;

/** Turns a match's events, in their order, into entries. It follows who has which seat. */
final class Entries {
    private final List<Long> users = new ArrayList<>();
    private final int openSeats;

    Entries(MatchSetup setup) {
        openSeats = setup.settings().mostSeats(0);
        setup.entrants().forEach(entrant -> users.add(entrant.userId()));
    }

    /** Who has the seat after the events so far, or 0. */
    long holderOf(int seat) {
        return seat < users.size() ? users.get(seat) : 0;
    }

    /** Throws {@link IllegalArgumentException} for an event that makes no sense. */
    RecordingReader.Entry next(Event event, int seat, byte[] data) {
        Check.range(
                "a seat", seat, 0, event.isApplication() ? Math.min(users.size(), openSeats - 1) : users.size() - 1);
        long userId = 0;
        if (event.isApplication()) {
            userId = Entrant.decode(data, 0, data.length).userId();
        } else if (event.isFromSeat()) {
            userId = users.get(seat);
        } else if (event == Event.SPECTATOR_GREETED) {
            userId = Bytes.getLong(data, 0);
        }
        if (event == Event.JOINED && seat < users.size()) {
            users.set(seat, userId);
        } else if (event == Event.JOINED) {
            users.add(userId);
        }
        return new RecordingReader.Entry(event, seat, userId, data);
    }
}
