package dev.fairtick.internal.session;

/**
 * Tells when a client must have got a message. A ping follows the message, and whatever the client sends before its
 * pong was sent without knowing of it. For a client that knows no pings, the link's round trip has to do.
 */
public final class Receipt {
    /** A client that holds back its pong, or its handshake, gains no more than this. */
    private static final long LONGEST_DOUBT_NS = 1_000_000_000;

    private final RoundTripProbe probe;
    private final long ping;
    private boolean timed;
    private long dueNs;

    /** For a client that answers pings. */
    Receipt(RoundTripProbe probe) {
        this.probe = probe;
        ping = probe.pingSoon();
    }

    Receipt(RoundTripProbe probe, long roundTripNs, long nowNs) {
        this.probe = probe;
        ping = Long.MAX_VALUE;
        timed = true;
        dueNs = nowNs + Math.min(LONGEST_DOUBT_NS, roundTripNs);
    }

    /** Call it for each input as it arrives. The wait for a pong begins with the first, so an outage uses none of it. */
    public boolean isIn(long nowNs) {
        if (!timed) {
            timed = true;
            dueNs = nowNs + LONGEST_DOUBT_NS;
        }
        return probe.isAnswered(ping) || nowNs - dueNs >= 0;
    }
}
