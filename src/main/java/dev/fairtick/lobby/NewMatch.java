package dev.fairtick.lobby;

import java.util.List;

/**
 * A match that the lobby has made, and of which no player has heard yet.
 *
 * @param queue the name of its queue, or empty for a room's own match
 * @param stake that of the queue for each player, and 0 in a room
 */
public record NewMatch(String matchId, String gameType, String queue, long stake, List<LobbyPlayer> players) {}
