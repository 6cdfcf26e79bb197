package dev.fairtick.internal.connection;

import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;

/** How long a connection has been in its state and may stay there, and what its handshake showed of its round trip. */
final class Timing {
    private static final long FINISHED_NS = 5_000_000_000L;
    private static final long CLOSING_NS = 2_000_000_000L;
    /** Without a TLS handshake to time. */
    private static final long ASSUMED_ROUND_TRIP_NS = 100_000_000L;

    private static final long JITTER_NS = 50_000_000L;

    private long sinceNs;
    private long deadlineNs;
    private long roundTripNs;
    private long connectWaitNs;
    private final boolean tls;

    Timing(boolean tls, Bounds bounds, long nowNs) {
        this.tls = tls;
        sinceNs = nowNs;
        deadlineNs = nowNs + bounds.nanos(tls ? Limit.HANDSHAKE_MS : Limit.CONNECT_MS);
        roundTripNs = tls ? 0 : ASSUMED_ROUND_TRIP_NS;
    }

    long sinceNs() {
        return sinceNs;
    }

    boolean isLate(long nowNs) {
        return nowNs - deadlineNs >= 0;
    }

    long roundTripBoundNs() {
        return roundTripNs + roundTripNs / 2 + JITTER_NS;
    }

    /**
     * In TLS 1.2 the server has the last word, so the wait for Connect is a round trip too, with less work for the
     * client.
     */
    long handshakeRoundTripNs(boolean isTls12) {
        return !tls ? -1 : isTls12 ? Math.min(roundTripNs, connectWaitNs) : roundTripNs;
    }

    void onChange(ConnectionState from, ConnectionState to, Bounds bounds, long nowNs) {
        // A handshake's longest wait for the client is one round trip.
        if (from == ConnectionState.HANDSHAKING) {
            roundTripNs = Math.max(roundTripNs, nowNs - sinceNs);
        } else if (from == ConnectionState.AWAITING_CONNECT) {
            connectWaitNs = nowNs - sinceNs;
        }
        deadlineNs = switch (to) {
            // Back from the queue, where the client's time did not run.
            case HANDSHAKING -> deadlineNs + nowNs - sinceNs;
            case AWAITING_CONNECT -> nowNs + bounds.nanos(Limit.CONNECT_MS);
            case FINISHED -> nowNs + FINISHED_NS;
            case CLOSING -> nowNs + CLOSING_NS;
            default -> deadlineNs;
        };
        sinceNs = nowNs;
    }
}
