package dev.fairtick.internal.session;

/**
 * Sees from a client's acknowledgements whether messages pile up on the way. A proxy, a router or the client's own
 * kernel can hold many seconds of them while the server's socket still takes everything.
 */
final class LagDetector {
    private static final long TOLERATED_NS = 1_000_000_000;

    /** The client should soon have this many messages. */
    private long mark;

    private long markedAtNs;
    private boolean lagging;

    void reset() {
        mark = 0;
        lagging = false;
    }

    /** Returns whether the link lags. Once it does, it must catch up with all that was sent until then. */
    boolean onAcknowledged(long received, long sent, long roundTripNs, long nowNs) {
        if (received >= mark) {
            lagging = false;
            mark = sent;
            markedAtNs = nowNs;
        } else if (!lagging && nowNs - markedAtNs > TOLERATED_NS + roundTripNs) {
            lagging = true;
            mark = sent;
        }
        return lagging;
    }
}
