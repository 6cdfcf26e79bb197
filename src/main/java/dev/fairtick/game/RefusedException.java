package dev.fairtick.game;

import java.util.Objects;

/** What a client's request fails with when the game did not take it. The message is the game's reason, if it gave one. */
public final class RefusedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /**
     * Why a request was refused. The constants are in the order of the protocol's {@code RefusalCode}, and more may
     * follow.
     */
    public enum Reason {
        /** A reason that this release does not know. */
        UNKNOWN,
        /** The handler's {@code validate} said no, or the handler called {@link Responder#refuse}. */
        INVALID,
        /** It was not the sender's turn. */
        OUT_OF_TURN,
        /** The game has no handler for the message, or the sender has too much pending in it, or is over their
         * {@link GameType.Builder#passthroughBytesPerSecond}. */
        UNHANDLED,
        /** The game was paused. */
        PAUSED
    }

    private final Reason reason;

    /** Creates a refusal. */
    public RefusedException(Reason reason, String text) {
        super(text);
        this.reason = Objects.requireNonNull(reason, "reason");
    }

    /** Why the request was refused. */
    public Reason getReason() {
        return reason;
    }
}
