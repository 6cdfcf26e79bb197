package dev.fairtick.game;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** How a match ended. Immutable. Only the library implements it, so it can gain methods. */
public interface MatchResult {
    /** The id from the tickets. */
    String getMatchId();

    /** The name of the game type. */
    String getGameType();

    /** Why the match ended. */
    Outcome getOutcome();

    /** The host's reason for an abort, or where the game threw; otherwise empty. */
    String getDetail();

    /**
     * What the game threw. The outcome is then {@link Outcome#GAME_ERROR}, unless a player's leaving had decided the match
     * or the throw {@linkplain GameType.Builder#putOutOnThrow put out its sender}.
     */
    Optional<Throwable> getError();

    /** The user whose message or reconnect made the game throw, if it was one's. */
    OptionalLong getErrorSender();

    /**
     * Everyone who played, once each: those who had a seat at the end, by seat, then no-shows and those whose seats
     * went to others.
     */
    List<PlayerResult> getPlayers();

    /**
     * One player's result.
     *
     * @throws IllegalArgumentException if that user had no seat
     */
    PlayerResult getPlayer(long userId);

    /** The sum of each team's scores, by team. With no teams, all are on team 0. */
    Map<Integer, Long> getTeamScores();

    /** The users whom the game named on its {@link Scorecard}. Empty if it named none, or the match was cut short. */
    List<Long> getWinners();

    /** The figures of the whole match that the game put on its {@link Scorecard}, sorted by name. */
    Map<String, Long> getFigures();

    /** The number of ticks from the start to the end. */
    int getTicks();

    /** When the match ended. */
    Instant getEndedAt();

    /** A copy of the 32-byte seed behind every random draw. */
    byte[] getSeed();

    /** The match's file, where recording is on. It is complete within a second of the end. */
    Optional<Path> getRecording();
}
