package dev.fairtick.internal.session;

/** All that a session knows of its match. */
public interface SessionListener {
    /**
     * Takes a message other than a KeepAlive, which is not verified yet. Returns false if it was a stray.
     *
     * @throws RejectedException if the link must be closed for it; the message then has no effect
     */
    boolean onMessage(int opcode, byte[] bytes, int from, int length, long nowNs);

    /** For a Request that {@link #onMessage} has had, and so verified. */
    int opcodeInRequest(byte[] bytes, int from, int length);

    /** Bytes have arrived, whether or not they finish a message. */
    void onHeard(long nowNs);

    /** One that answers no ping. Clients send those at a steady pace. */
    void onKeepAlive(long nowNs);

    /** The client has taken so many counted messages, the last of them while it had no link. */
    void onQueuedOffline(long count);

    void onRoundTrip(long nanos);

    /** The session still has the link. */
    void onDisconnecting();

    void onDisconnected();

    /** Whether nothing happened in its match's last tick. */
    boolean isQuiet();

    boolean isSpectator();

    /** The number of the next tick, or -1 while the match does not run. */
    int nextTick();

    long nextTickNs();

    /** How long the client's input is held before a tick may have it. */
    long inputDelayNs();
}
