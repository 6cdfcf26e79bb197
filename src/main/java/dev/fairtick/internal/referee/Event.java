package dev.fairtick.internal.referee;

import dev.fairtick.internal.spi.WorldState;

/** Everything from outside that can change a match. Recordings store the ordinal, so only append. */
public enum Event {
    /** Data: the message. */
    INPUT,
    APP_PAUSED,
    APP_RESUMED,
    FORFEIT,
    /** Data, if any: one byte, which says that the server is to blame. So too for the two kinds of return. */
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
    WORLD,
    /** An input that a pause does not void, because its sender could not know of it or it is ending. Data: the message. */
    INPUT_BEFORE_PAUSE,
    /** The server is to blame for the seat's absence in this tick. */
    EXCUSED,
    /** The seat has added to the recording all that it may. */
    OVER_RECORDING_LIMIT,
    /** Data: the round trip, or -1, and the hold of input, in microseconds as 32 bits each. */
    LATENCY;

    private static final Event[] ALL = values();

    /** Whether a seat is the source; the host or the server is otherwise. */
    public boolean isFromSeat() {
        return switch (this) {
            case SPECTATOR_JOINED, HOST_MESSAGE, HOST_ANSWER, HOST_FAILURE, HOST_ABORT, SHUTDOWN, WORLD -> false;
            default -> true;
        };
    }

    public boolean isInput() {
        return this == INPUT || this == INPUT_BEFORE_PAUSE;
    }

    public int leastDataBytes() {
        return switch (this) {
            case ROUND_TRIP, HOST_ANSWER, HOST_FAILURE -> Integer.BYTES;
            case WORLD -> WorldState.BYTES;
            case LATENCY -> 2 * Integer.BYTES;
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
