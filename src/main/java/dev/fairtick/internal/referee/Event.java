package dev.fairtick.internal.referee;

import dev.fairtick.internal.spi.WorldState;

/** Everything from outside that can change a match. Recordings store the ordinal, so only append. */
public enum Event {
    /** Data: the message. */
    INPUT(Source.PLAYER, 0),
    APP_PAUSED(Source.PLAYER, 0),
    APP_RESUMED(Source.PLAYER, 0),
    FORFEIT(Source.PLAYER, 0),
    /** Data, if any: one byte, which says that the server is to blame. So too for the two kinds of return. */
    SILENT(Source.PLAYER, 0),
    HEARD(Source.PLAYER, 0),
    DISCONNECTED(Source.PLAYER, 0),
    /** Back, having missed messages. */
    RECONNECTED(Source.PLAYER, 0),
    /** Back, having missed nothing. */
    RESUMED(Source.PLAYER, 0),
    /** Data: milliseconds, as 32 bits. */
    ROUND_TRIP(Source.PLAYER, Integer.BYTES),
    SPECTATOR_JOINED(Source.SERVER, 0),
    /** Data: text. */
    HOST_MESSAGE(Source.SERVER, 0),
    /** Data: the question's number as 32 bits, then text. */
    HOST_ANSWER(Source.SERVER, Integer.BYTES),
    /** Data: as for an answer. */
    HOST_FAILURE(Source.SERVER, Integer.BYTES),
    /** Data: text. */
    HOST_ABORT(Source.SERVER, 0),
    SHUTDOWN(Source.SERVER, 0),
    /** What the game saw of the world. Data: matches, players and draining, as 32 bits each. */
    WORLD(Source.SERVER, WorldState.BYTES),
    /** An input that a pause does not void, because its sender could not know of it or it is ending. Data: the message. */
    INPUT_BEFORE_PAUSE(Source.PLAYER, 0),
    /** The server is to blame for the seat's absence in this tick. */
    EXCUSED(Source.PLAYER, 0),
    /** The seat has added to the recording all that it may. */
    OVER_RECORDING_LIMIT(Source.PLAYER, 0),
    /** Data: the round trip, or -1, and the hold of input, in microseconds as 32 bits each. */
    LATENCY(Source.PLAYER, 2 * Integer.BYTES),
    /** An applicant took the seat. Data: a RecordedSeat. */
    JOINED(Source.APPLICANT, 0),
    /** The game was asked about an applicant for the seat, who did not get it. Data: a RecordedSeat. */
    TURNED_AWAY(Source.APPLICANT, 0),
    /** The next event is an input that awaits a reply. Data: the request's id, as 64 bits. */
    REQUEST(Source.PLAYER, Long.BYTES),
    /** A request that no handler takes. Data: the id, then the opcode of its message as 32 bits. */
    STRAY_REQUEST(Source.PLAYER, Long.BYTES + Integer.BYTES),
    /** Data: the spectator's user id, as 64 bits. */
    SPECTATOR_GREETED(Source.SPECTATOR, Long.BYTES),
    /** An input that its sender made while the game waited for them, though it goes on by now. Data: the message. */
    INPUT_IN_PAUSE(Source.PLAYER, 0),
    /** A move that was made before its sender could know of their present turn. Data: the message. */
    INPUT_FOR_PAST_TURN(Source.PLAYER, 0),
    /** All players lost their links together, and none has come back. */
    DESERTED(Source.SERVER, 0),
    /** The seat's input has made the game's messages too large to reach its players. */
    OVER_MESSAGE_LIMIT(Source.PLAYER, 0),
    /** Code that ran for the seat never returned, and has cost a server its matches. */
    HUNG(Source.PLAYER, 0),
    /** From the bot that plays the seat. Data: the message. */
    BOT_INPUT(Source.PLAYER, 0),
    /** A step that was dropped, since more were waiting than could be taken in time. Data: the message. */
    STALE_STEP(Source.PLAYER, 0);

    /** Whom an event is about. */
    public enum Source {
        /** The holder of its seat. */
        PLAYER,
        /** Someone who wants its seat. */
        APPLICANT,
        SPECTATOR,
        SERVER
    }

    private static final Event[] ALL = values();

    private final Source source;
    private final int leastDataBytes;

    Event(Source source, int leastDataBytes) {
        this.source = source;
        this.leastDataBytes = leastDataBytes;
    }

    public Source source() {
        return source;
    }

    public boolean isFromSeat() {
        return source == Source.PLAYER;
    }

    public boolean isApplication() {
        return source == Source.APPLICANT;
    }

    /** Whether it stands for one message of a client. A request that the game takes is two events. */
    public boolean isCounted() {
        return (isInput() && this != BOT_INPUT) || this == STRAY_REQUEST || this == APP_PAUSED || this == APP_RESUMED;
    }

    public boolean isInput() {
        return this == INPUT
                || this == INPUT_BEFORE_PAUSE
                || this == INPUT_IN_PAUSE
                || this == INPUT_FOR_PAST_TURN
                || this == BOT_INPUT
                || this == STALE_STEP;
    }

    /** Whether it ends some kind of absence. */
    public boolean isReturn() {
        return this == APP_RESUMED || this == HEARD || this == RECONNECTED || this == RESUMED;
    }

    public int leastDataBytes() {
        return leastDataBytes;
    }

    public static Event of(int code) {
        if (code < 0 || code >= ALL.length) {
            throw new IllegalArgumentException("unknown event " + code);
        }
        return ALL[code];
    }
}
