package dev.fairtick.internal.session;

import org.jspecify.annotations.Nullable;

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

    private final @Nullable RoundTripProbe probe;
    private final long ping;
    private long doubtLeftNs;
    private long lastAskedNs;

    /** For a client that answers pings. */
    Receipt(RoundTripProbe probe, long nowNs) {
        this.probe = probe;
        ping = probe.pingSoon();
        doubtLeftNs = LONGEST_DOUBT_NS;
        lastAskedNs = nowNs;
    }

    Receipt(long roundTripNs, long nowNs) {
        probe = null;
        ping = 0;
        doubtLeftNs = Math.min(LONGEST_DOUBT_NS, roundTripNs);
        lastAskedNs = nowNs;
    }

    /** Call it for each input as it arrives. */
    public boolean isIn(long nowNs) {
        doubtLeftNs -= probe == null ? nowNs - lastAskedNs : Math.min(LONGEST_GAP_NS, nowNs - lastAskedNs);
        lastAskedNs = nowNs;
        return doubtLeftNs <= 0 || (probe != null && probe.wasAnsweredBefore(ping, nowNs - FRAME_NS));
    }
}
