package dev.fairtick.game;

import java.util.Map;
import java.util.Optional;

/** One player's part of a {@link MatchResult}. Immutable. Only the library implements it, so it can gain methods. */
public interface PlayerResult {
    /** The id from the ticket. */
    long getUserId();

    /** The team from the roster. */
    int getTeam();

    /** The final score. For a player who quit, see {@link GameType.Builder#forfeitScore}. */
    int getScore();

    /** Why the player left early, or {@link QuitReason#NONE}. */
    QuitReason getQuitReason();

    /** Empty unless the game type equalises or rewinds. */
    Optional<Latency> getLatency();

    /** This player's figures on the game's {@link Scorecard}, sorted by name. */
    Map<String, Long> getFigures();
}
