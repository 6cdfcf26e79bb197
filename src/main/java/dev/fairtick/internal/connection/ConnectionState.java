package dev.fairtick.internal.connection;

/** The stages of a connection's life, in order. */
public enum ConnectionState {
    HANDSHAKING,
    /** The handshake waits for the server, so the client's time does not run. */
    HANDSHAKE_QUEUED,
    AWAITING_CONNECT,
    LOGGING_IN,
    SEATED,
    /** MatchOver is out, and the client gets time to close first. */
    FINISHED,
    /** The last bytes are out. Closing with unread input would reset the socket and could destroy them. */
    CLOSING,
    CLOSED;

    boolean isLoggedIn() {
        return this == LOGGING_IN || this == SEATED || this == FINISHED;
    }

    boolean isEnding() {
        return this == CLOSING || this == CLOSED;
    }
}
