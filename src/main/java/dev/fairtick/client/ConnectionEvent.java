package dev.fairtick.client;

/** A change in a client's connection. More may follow. */
public enum ConnectionEvent {
    /** The server has let the client in for the first time. */
    CONNECTED,
    /** The connection is gone, and the client is trying to come back. */
    LOST,
    /** The client is back, and no message was lost in either direction. */
    RESUMED,
    /** The client is back but has missed messages. MatchSuccess comes again, and the game resends its state. */
    RESYNCED
}
