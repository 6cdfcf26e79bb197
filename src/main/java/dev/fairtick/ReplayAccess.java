package dev.fairtick;

import dev.fairtick.auth.Ticket;
import java.util.List;

/** Says who may watch which side of a finished match. It runs on a thread of its own, for each part that a viewer gets. */
@FunctionalInterface
public interface ReplayAccess {
    /** A match's players may watch their own side, and what spectators saw. Nobody else may watch. */
    static ReplayAccess playersOnly() {
        return (ticket, players, side) ->
                players.contains(ticket.getUserId()) && (side == 0 || side == ticket.getUserId());
    }

    /**
     * Whether the ticket's bearer may watch this side.
     *
     * @param ticket for the match, as the authenticator gave it. It may have expired.
     * @param players all who had a seat
     * @param side one of those, or 0 for what spectators saw
     */
    boolean allows(Ticket ticket, List<Long> players, long side);
}
