package dev.fairtick.internal.net;

/** A rate with room for a burst. */
final class TokenBucket {
    private final double perNano;
    private final double burst;
    private double tokens;
    private long filledAtNs;

    TokenBucket(int perSecond, int burst, long nowNs) {
        this.perNano = perSecond / 1e9;
        this.burst = burst;
        tokens = burst;
        filledAtNs = nowNs;
    }

    boolean take(int count, long nowNs) {
        tokens = Math.min(burst, tokens + (nowNs - filledAtNs) * perNano);
        filledAtNs = nowNs;
        tokens -= count;
        return tokens >= 0;
    }
}
