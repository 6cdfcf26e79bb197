package dev.fairtick.internal.match;

/** Everything from outside that can change a match. Recordings store the ordinal, so only append. */
public enum Event {
    /** Data: the message. */
    INPUT,
    APP_PAUSED,
    APP_RESUMED,
    FORFEIT,
    SILENT,
    HEARD,
    DISCONNECTED,
    /** Back, having missed messages. */
    RECONNECTED,
    /** Back, having missed nothing. */
    RESUMED,
    /** Data: milliseconds, as 32 bits. */
    ROUND_TRIP,
    SPECTATOR_JOINED,
    /** Data: text. */
    HOST_MESSAGE,
    /** Data: the question's number as 32 bits, then text. */
    HOST_ANSWER,
    /** Data: as for an answer. */
    HOST_FAILURE,
    /** Data: text. */
    HOST_ABORT,
    SHUTDOWN,
    /** What the game saw of the world. Data: matches, players and draining, as 32 bits each. */
    WORLD;

    private static final Event[] ALL = values();

    /** Whether a seat is the source; the host or the server is otherwise. */
    public boolean isFromSeat() {
        return compareTo(ROUND_TRIP) <= 0;
    }

    public int leastDataBytes() {
        return switch (this) {
            case ROUND_TRIP, HOST_ANSWER, HOST_FAILURE -> Integer.BYTES;
            case WORLD -> 3 * Integer.BYTES;
            default -> 0;
        };
    }

    public static Event of(int code) {
        if (code < 0 || code >= ALL.length) {
            throw new IllegalArgumentException("unknown event " + code);
        }
        return ALL[code];
    }
}
