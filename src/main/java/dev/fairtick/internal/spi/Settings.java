package dev.fairtick.internal.spi;

import dev.fairtick.protocol.QuitCode;

/** The settings of a game type that decide how a match plays out. A recording carries them. */
public record Settings(
        int tickMs,
        int warningMs,
        int allowanceMs,
        boolean cumulativeAllowance,
        int maxReconnects,
        int maxAppPauses,
        int maxConnectionWarnings,
        int samePauseMs,
        boolean abortOnDisconnect,
        int forfeitScore,
        boolean pauseOnAbsence,
        boolean endOnLeave,
        int maxMessageBytes,
        int passthroughBytesPerSecond) {
    public static final int MAX_PLAYERS = 64;

    /** What one TLS record carries under every cipher, rounded down. */
    public static final int CLASSIC_MESSAGE_BYTES = 16_000;

    public static final int LARGEST_MESSAGE_BYTES = 1 << 20;

    /** The longest text that passes between a host and a game. */
    public static final int MAX_HOST_TEXT_CHARS = 65_536;

    /** Whether a player who left with this QuitCode forfeited, rather than aborted. */
    public boolean countsAsForfeit(int quitCode) {
        return quitCode == QuitCode.FORFEIT || (!abortOnDisconnect && quitCode != QuitCode.NO_SHOW);
    }

    public long tickNs() {
        return tickMs * 1_000_000L;
    }
}
