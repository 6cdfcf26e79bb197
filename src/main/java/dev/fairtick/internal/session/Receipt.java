package dev.fairtick.internal.session;

/**
 * Tells when a client must have got a message. A ping follows the message, and whatever the client sends before its
 * pong was sent without knowing of it. For a client that knows no pings, the link's round trip has to do.
 */
public final class Receipt {
    /** A client that holds back its pong, or its handshake, gains no more than this much play. */
    private static final long LONGEST_DOUBT_NS = 1_000_000_000;
    /** A longer gap between two inputs may be an outage or a stall, and counts as no more. */
    private static final long LONGEST_GAP_NS = 250_000_000;
    /** A client's network thread may answer a frame before its game sees the message. */
    private static final long FRAME_NS = 50_000_000;

    private static final long NO_PING = 0;

    private final RoundTripProbe probe;
    private long ping = NO_PING;
    private long doubtLeftNs;
    private long lastAskedNs;
    private boolean sent;

    Receipt(RoundTripProbe probe, long roundTripNs) {
        this.probe = probe;
        doubtLeftNs = Math.min(LONGEST_DOUBT_NS, roundTripNs);
        pingIfPossible();
    }

    /** The message has left the server, which a journal may have put off. */
    void onSent(long nowNs) {
        sent = true;
        lastAskedNs = nowNs;
    }

    void onNewLink() {
        sent = false;
    }

    /** Call it for each input as it arrives. */
    public boolean isIn(long nowNs) {
        pingIfPossible();
        if (!sent) {
            return false;
        }
        doubtLeftNs -= ping == NO_PING ? nowNs - lastAskedNs : Math.min(LONGEST_GAP_NS, nowNs - lastAskedNs);
        lastAskedNs = nowNs;
        return doubtLeftNs <= 0 || (ping != NO_PING && probe.wasAnsweredBefore(ping, nowNs - FRAME_NS));
    }

    /** A client may show only now that it knows of pings. */
    private void pingIfPossible() {
        if (ping == NO_PING && probe.clientTakesPart() && doubtLeftNs >= 0) {
            ping = probe.pingSoon();
            doubtLeftNs = LONGEST_DOUBT_NS;
        }
    }
}
