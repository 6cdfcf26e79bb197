package dev.fairtick.internal.spi;

import dev.fairtick.protocol.QuitCode;

/** The settings of a game type that decide how a match plays out. A recording carries them. */
public record Settings(
        long tickNs,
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
        int passthroughBytesPerSecond,
        boolean putOutOnThrow,
        int maxDurationMs,
        int revision,
        int equalizeMs,
        int rewindMs,
        int drawDelayMs,
        int openSeats,
        boolean leaversKeepScore) {
    /**
     * The library's own rules as they are now. A recording replays under the revision that played it. Under 0, hooks ran
     * on after a forfeit, limits threw whoever reached them, and passthrough kept unknown fields. For 1, see {@link
     * #isLenient}.
     */
    public static final int REVISION = 2;

    public static final int MAX_PLAYERS = 64;
    public static final int LONGEST_REWIND_MS = 2_000;

    /** What one TLS record carries under every cipher, rounded down. */
    public static final int CLASSIC_MESSAGE_BYTES = 16_000;

    public static final int LARGEST_MESSAGE_BYTES = 1 << 20;

    /** The longest text that passes between a host and a game. */
    public static final int MAX_HOST_TEXT_CHARS = 65_536;

    /** With the host at once, for each player and for the game itself. */
    public static final int MAX_OPEN_QUESTIONS = 64;

    /**
     * Whether the match began before revision 2. Its game then had to guard against pauses, throws, leavers and its own
     * misuse of messages by itself.
     */
    public boolean isLenient() {
        return revision < 2;
    }

    /** A positive forfeit score is for a game in which less is better. No other is a gain. */
    public int scoreOfLeaver(int score) {
        return leaversKeepScore
                ? score
                : isLenient() || forfeitScore > 0 ? forfeitScore : Math.min(score, forfeitScore);
    }

    /** Whether a player who left with this QuitCode forfeited, rather than aborted. */
    public boolean countsAsForfeit(int quitCode) {
        return quitCode == QuitCode.FORFEIT || (!abortOnDisconnect && quitCode != QuitCode.NO_SHOW);
    }

    /** Whether players can join while the match runs. */
    public boolean isOpen() {
        return openSeats > 0;
    }

    /** The most seats that a match can come to have, if it has this many. */
    public int mostSeats(int seats) {
        return Math.max(openSeats, seats);
    }

    /** Whether the server follows each player's round trip closely. */
    public boolean tracksLatency() {
        return equalizeMs > 0 || rewindMs > 0;
    }

    /** Rounded, for those who know only milliseconds. */
    public int tickMs() {
        return (int) ((tickNs + 500_000) / 1_000_000);
    }

    /** The number of ticks that last this long, rounded up. */
    public long ticksIn(long millis) {
        return (millis * 1_000_000 + tickNs - 1) / tickNs;
    }
}
