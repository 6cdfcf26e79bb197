package dev.fairtick.game;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** One player's part of a {@link MatchResult}. Immutable. Only the library implements it, so it can gain methods. */
public interface PlayerResult {
    /** The id from the ticket. */
    long getUserId();

    /** The team from the roster. */
    int getTeam();

    /** Whether they won, drew, lost or are owed a refund. */
    PlayerOutcome getOutcome();

    /** Whether this is no user, but a bot that filled an empty seat. */
    boolean isBot();

    /** For how long a bot played this seat. */
    Duration getBotTime();

    /** The final score. For a player who quit, see {@link GameType.Builder#forfeitScore}. */
    int getScore();

    /** Why the player left early, or {@link QuitReason#NONE}. */
    QuitReason getQuitReason();

    /** Empty unless the game type equalises or rewinds. */
    Optional<Latency> getLatency();

    /** This player's figures on the game's {@link Scorecard}, sorted by name. */
    Map<String, Long> getFigures();
}
