package dev.fairtick.game;

/** Why a match ended. The constants are in the order of the protocol's {@code OutcomeCode}, and more may follow. */
public enum Outcome {
    /**
     * The game called {@link Game#setCompleted}, or lasted its {@link GameType.Builder#maxDuration}, or was open and is
     * empty.
     */
    COMPLETED,
    /** A player forfeited, or ran out of allowance in a game that counts that as a forfeit. */
    FORFEITED,
    /** A player ran out of allowance, reconnected, paused or fell silent too often, or sent bad input. */
    ABORTED,
    /** The seats did not fill in time, or a player forfeited before they had. */
    NEVER_STARTED,
    /** The host aborted the match. No player is to blame. */
    HOST_ABORTED,
    /** The server stopped before the match was over. No player is to blame. */
    SERVER_SHUTDOWN,
    /** The game's code threw. */
    GAME_ERROR
}
