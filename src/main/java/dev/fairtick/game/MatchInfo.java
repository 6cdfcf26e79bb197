package dev.fairtick.game;

import java.util.List;

/** A match that is not over, at one moment. Immutable. Only the library implements it, so it can gain methods. */
public interface MatchInfo {
    /** The id from the tickets. */
    String getMatchId();

    /** The name of the game type. */
    String getGameType();

    /** False while the match waits for players. */
    boolean isStarted();

    /** Whether the game clock stands still. */
    boolean isPaused();

    /** The number of the latest tick. */
    int getTickCounter();

    /** The players in the order of their seats, connected or not. An open match leaves out those who have left. */
    List<Long> getUserIds();
}
