package dev.fairtick.internal.session;

import dev.fairtick.internal.control.Request;

/** All that a session knows of its match. The defaults are those of a match that does not run. */
public interface SessionListener {
    /**
     * Takes a message other than a KeepAlive, which is not verified yet. Returns false if it was a stray.
     *
     * @throws RejectedException if the link must be closed for it; the message then has no effect
     */
    boolean onMessage(int opcode, byte[] bytes, int from, int length, long nowNs);

    /** For a Request that {@link #onMessage} has had, and so verified. */
    default int opcodeInRequest(byte[] bytes, int from, int length) {
        return Request.OPCODE;
    }

    /** Bytes have arrived, whether or not they finish a message. */
    default void onHeard(long nowNs) {}

    /** One that is more than a pong. Clients send those at a steady pace. The ping is 0 if it has none. */
    default void onKeepAlive(long ping, long nowNs) {}

    /** The client has taken so many counted messages, the last of them while it had no link. */
    default void onQueuedOffline(long count) {}

    default void onRoundTrip(long nanos) {}

    /** The session still has the link. */
    default void onDisconnecting() {}

    default void onDisconnected() {}

    /** Whether nothing happened in its match's last tick. */
    default boolean isQuiet() {
        return true;
    }

    /** Whether it has no seat in a match. Its link is then closed when it falls silent. */
    boolean isSpectator();

    /** The number of the next tick, or -1 while the match does not run. */
    default int nextTick() {
        return -1;
    }

    default long nextTickNs() {
        return 0;
    }

    /** How long the client's input is held before a tick may have it. */
    default long inputDelayNs() {
        return 0;
    }
}
