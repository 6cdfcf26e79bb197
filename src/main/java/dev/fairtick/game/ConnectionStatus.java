package dev.fairtick.game;

/** The state of a player's connection. */
public enum ConnectionStatus {
    /** Connected, and heard from lately or paused. */
    NORMAL,
    /** Connected, but silent for longer than {@link GameType.Builder#warning}. */
    WARNING,
    /** Not connected. */
    DISCONNECTED
}
