package dev.fairtick.auth;

/**
 * Why a server closes a connection. The constants are in the order of the protocol's {@code RejectCode}, and more
 * may follow.
 */
public enum RejectReason {
    /** A reason that this release does not know. */
    UNKNOWN(false),
    /** A message or frame failed verification. */
    MALFORMED_MESSAGE(false),
    /** A well-formed message or request broke the protocol, as any message before Connect does. */
    PROTOCOL_ERROR(false),
    /** A message was over the size limit. */
    MESSAGE_TOO_LARGE(false),
    /** The client sent too much too fast. */
    RATE_LIMITED(true),
    /** The client did not read what it was sent. */
    TOO_SLOW(true),
    /** The client did not send Connect in time. */
    TIMED_OUT(true),
    /** The ticket is unreadable or forged, or its roster does not fit the game type. */
    BAD_TICKET(false),
    /** The ticket is too old for a first join. */
    TICKET_EXPIRED(false),
    /** The ticket is another user's. */
    WRONG_USER(false),
    /** The ticket is for another match, or disagrees with the tickets that began this one. */
    WRONG_MATCH(false),
    /** The ticket is for another server. */
    WRONG_SERVER(false),
    /** The match has no seat for this user. */
    NO_SEAT(false),
    /** The server has no such game type. */
    UNKNOWN_GAME(false),
    /** The studio's authenticator said no, or the game of an open match did. */
    DENIED(false),
    /** The authenticator failed or took too long. */
    AUTH_UNAVAILABLE(true),
    /** The login queue is full. */
    QUEUE_FULL(true),
    /** The server is at its capacity. */
    SERVER_FULL(true),
    /** The server is shutting down and starts no match. */
    DRAINING(false),
    /** The client's address has too many connections. */
    TOO_MANY_CONNECTIONS(true),
    /** A newer connection took over the seat. */
    REPLACED(false),
    /** The client's framing cannot work on this server or with this game. */
    UNSUPPORTED_FRAMING(false),
    /** The client wants to go on with a match that this server does not have, or has given up waiting for. */
    NO_SUCH_MATCH(false),
    /** The match goes on at another server, or in the next process of this one. */
    MOVED(true),
    /** The client's version is older than the game type takes. Tell the player to update. */
    CLIENT_TOO_OLD(false);

    private final boolean retryable;

    RejectReason(boolean retryable) {
        this.retryable = retryable;
    }

    /** Whether connecting again after a back-off may succeed. */
    public boolean isRetryable() {
        return retryable;
    }
}
