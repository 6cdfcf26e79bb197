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
    LATENCY,
    /** An applicant took the seat. Data: a RecordedSeat. */
    JOINED,
    /** The game was asked about an applicant for the seat, who did not get it. Data: a RecordedSeat. */
    TURNED_AWAY,
    /** The next event is an input that awaits a reply. Data: the request's id, as 64 bits. */
    REQUEST,
    /** A request that no handler takes. Data: the id, then the opcode of its message as 32 bits. */
    STRAY_REQUEST,
    /** Data: the spectator's user id, as 64 bits. */
    SPECTATOR_GREETED,
    /** An input that its sender made while the game waited for them, though it goes on by now. Data: the message. */
    INPUT_IN_PAUSE,
    /** A move that was made before its sender could know of their present turn. Data: the message. */
    INPUT_FOR_PAST_TURN,
    /** All players lost their links together, and none has come back. */
    DESERTED;

    private static final Event[] ALL = values();

    /** Whether a seat's holder is the source. */
    public boolean isFromSeat() {
        return switch (this) {
            case SPECTATOR_JOINED,
                    HOST_MESSAGE,
                    HOST_ANSWER,
                    HOST_FAILURE,
                    HOST_ABORT,
                    SHUTDOWN,
                    WORLD,
                    JOINED,
                    TURNED_AWAY,
                    SPECTATOR_GREETED,
                    DESERTED -> false;
            default -> true;
        };
    }

    public boolean isInput() {
        return this == INPUT || this == INPUT_BEFORE_PAUSE || this == INPUT_IN_PAUSE || this == INPUT_FOR_PAST_TURN;
    }

    public boolean isApplication() {
        return this == JOINED || this == TURNED_AWAY;
    }

    public int leastDataBytes() {
        return switch (this) {
            case ROUND_TRIP, HOST_ANSWER, HOST_FAILURE -> Integer.BYTES;
            case WORLD -> WorldState.BYTES;
            case LATENCY, REQUEST, SPECTATOR_GREETED -> Long.BYTES;
            case STRAY_REQUEST -> Long.BYTES + Integer.BYTES;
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
