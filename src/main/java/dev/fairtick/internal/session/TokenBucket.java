package dev.fairtick.internal.session;

/** A rate with room for a burst. What it refuses costs nothing, so a client that comes back is not in debt. */
public final class TokenBucket {
    private final double perNano;
    private final double burst;
    private double spent;
    private long chargedAtNs;

    public TokenBucket(double perSecond, int burst) {
        this.perNano = perSecond / 1e9;
        this.burst = burst;
    }

    /** Adds what could have been sent in this time, even beyond the burst. */
    void credit(long nanos) {
        spent = Math.min(spent, 0) - nanos * perNano;
    }

    public void refund(long count) {
        spent = Math.min(spent, Math.max(0, spent - count));
    }

    public boolean take(int count, long nowNs) {
        spent = spent <= 0 ? spent : Math.max(0, spent - (nowNs - chargedAtNs) * perNano);
        chargedAtNs = nowNs;
        if (spent + count > burst) {
            return false;
        }
        spent += count;
        return true;
    }
}
