package dev.fairtick.internal.net;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;

/** How much one connection may send. Bytes are counted on the wire, so TLS overhead and padding count too. */
final class RateLimit {
    private final TokenBucket messages;
    private final TokenBucket bytes;

    private RateLimit(TokenBucket messages, TokenBucket bytes) {
        this.messages = messages;
        this.bytes = bytes;
    }

    /** Enough for a handshake, a Connect and keep-alives: someone who has proved nothing gets no more. */
    static RateLimit forStranger(long nowNs) {
        return new RateLimit(new TokenBucket(20, 250, nowNs), new TokenBucket(8 << 10, 64 << 10, nowNs));
    }

    static RateLimit forPlayer(Bounds bounds, long nowNs) {
        return new RateLimit(
                new TokenBucket(bounds.get(Limit.MESSAGES_PER_SECOND), bounds.get(Limit.MESSAGE_BURST), nowNs),
                new TokenBucket(bounds.get(Limit.BYTES_PER_SECOND), bounds.get(Limit.BYTE_BURST), nowNs));
    }

    void chargeMessages(int count, long nowNs) {
        if (!messages.take(count, nowNs)) {
            throw new RejectedException(RejectReason.RATE_LIMITED, "Too many messages per second");
        }
    }

    void chargeBytes(int count, long nowNs) {
        if (!bytes.take(count, nowNs)) {
            throw new RejectedException(RejectReason.RATE_LIMITED, "Too many bytes per second");
        }
    }
}
