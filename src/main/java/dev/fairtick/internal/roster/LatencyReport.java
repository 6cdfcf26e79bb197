package dev.fairtick.internal.roster;

/** What the match has last heard of one player's round trip and hold. */
public final class LatencyReport {
    /** A smaller difference may be an error of measurement. */
    public static final long NEGLIGIBLE_NS = 2_000_000;

    /** The match hears of a small change this seldom, and of a large one at once. */
    private static final long EVERY_NS = 1_000_000_000;

    private static final long LARGE_CHANGE_NS = 10_000_000;

    private boolean isMade;
    private long roundTripNs;
    private long holdNs;
    private long madeAtNs;

    /** Returns whether these values are worth reporting, and if so takes them as reported. */
    public boolean renew(long newRoundTripNs, long newHoldNs, long nowNs) {
        long changeNs = Math.max(Math.abs(newRoundTripNs - roundTripNs), Math.abs(newHoldNs - holdNs));
        boolean isNews = !isMade
                || changeNs >= LARGE_CHANGE_NS
                || (newRoundTripNs < 0) != (roundTripNs < 0)
                || (changeNs >= NEGLIGIBLE_NS && nowNs - madeAtNs >= EVERY_NS);
        if (isNews) {
            isMade = true;
            roundTripNs = newRoundTripNs;
            holdNs = newHoldNs;
            madeAtNs = nowNs;
        }
        return isNews;
    }
}
