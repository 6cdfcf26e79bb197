package dev.fairtick.game;

/** Why a player left early. The constants are in the order of the protocol's {@code QuitCode}, and more may follow. */
public enum QuitReason {
    /** The player did not leave. */
    NONE,
    /** The player gave up, or the game called {@link Player#forfeit}. */
    FORFEIT,
    /** Pauses and absences used up {@link GameType.Builder#allowance}. */
    ALLOWANCE_SPENT,
    /** The player went past {@link GameType.Builder#maxReconnects}. */
    TOO_MANY_RECONNECTS,
    /** The player went past {@link GameType.Builder#maxAppPauses}. */
    TOO_MANY_PAUSES,
    /** The player went past {@link GameType.Builder#maxConnectionWarnings}. */
    TOO_MANY_WARNINGS,
    /** The player was not connected when the time to fill the match ran out. */
    NO_SHOW,
    /** The player's input went past a limit, or made a handler throw: see {@link GameType.Builder#putOutOnThrow}. */
    BAD_INPUT
}
