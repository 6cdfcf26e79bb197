package dev.fairtick.lobby;

import java.time.Duration;
import java.util.List;

/** One player, or friends from a room, who wait in a queue and play on one team. Only the library implements it. */
public interface Party {
    /** At least one. */
    List<LobbyPlayer> getPlayers();

    /** The mean of their ratings. */
    double getRating();

    /** For how long they have waited. */
    Duration getWait();

    /** The longest of their round trips to the lobby. */
    Duration getRoundTrip();

    /** How often, at most, one of them has played against one of the others in this queue in the last hour. */
    int getMeetings(Party other);
}
