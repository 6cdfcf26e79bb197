package dev.fairtick.internal.session;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;

/** How much one client may send. Bytes are counted on the wire, so TLS overhead and padding count too. */
public final class RateLimit {
    private final TokenBucket messages;
    private final TokenBucket bytes;

    private RateLimit(TokenBucket messages, TokenBucket bytes) {
        this.messages = messages;
        this.bytes = bytes;
    }

    /** Enough for a handshake, a Connect and keep-alives: someone who has proved nothing gets no more. */
    public static RateLimit forStranger() {
        return new RateLimit(new TokenBucket(20, 250), new TokenBucket(8 << 10, 64 << 10));
    }

    static RateLimit forPlayer(Bounds bounds) {
        return new RateLimit(
                new TokenBucket(bounds.get(Limit.MESSAGES_PER_SECOND), bounds.get(Limit.MESSAGE_BURST)),
                new TokenBucket(bounds.get(Limit.BYTES_PER_SECOND), bounds.get(Limit.BYTE_BURST)));
    }

    /** What was sent while the server did not listen arrives all at once. */
    public void allowBacklog(long nanos) {
        if (nanos > 0) {
            messages.credit(nanos);
            bytes.credit(nanos);
        }
    }

    /** The server has thrown so many away, and they must come again. */
    public void refundBytes(long count) {
        bytes.refund(count);
    }

    public void chargeMessages(int count, long nowNs) {
        if (!messages.take(count, nowNs)) {
            throw new RejectedException(RejectReason.RATE_LIMITED, "More messages than messageRate allows");
        }
    }

    public void chargeBytes(int count, long nowNs) {
        if (!bytes.take(count, nowNs)) {
            throw new RejectedException(RejectReason.RATE_LIMITED, "More bytes than byteRate allows");
        }
    }
}
