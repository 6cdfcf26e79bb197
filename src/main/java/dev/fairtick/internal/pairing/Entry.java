package dev.fairtick.internal.pairing;

import dev.fairtick.lobby.LobbyPlayer;
import java.util.List;

/** A party's place in a {@link Pool}. Immutable, so that a round can read it on another thread. */
public final class Entry {
    public final List<LobbyPlayer> players;
    public final double rating;
    public final long sinceNs;
    public final long roundTripNs;

    /** Nobody is sent back to the match that they have just left, or that would not have them. */
    final List<String> lastMatchIds;
    /** With no wait. */
    final double reach;
    /** By player. */
    final List<Meetings.History> histories;

    Entry(
            List<LobbyPlayer> players,
            double rating,
            long sinceNs,
            long roundTripNs,
            List<String> lastMatchIds,
            double reach,
            List<Meetings.History> histories) {
        this.players = players;
        this.rating = rating;
        this.sinceNs = sinceNs;
        this.roundTripNs = roundTripNs;
        this.lastMatchIds = lastMatchIds;
        this.reach = reach;
        this.histories = histories;
    }
}
