package dev.fairtick.internal.roster;

/**
 * When the sockets were last read. Holding input finer than a tick needs that, since the loop does not read all the
 * time.
 */
public final class ReadTimes {
    /** A longer gap is a stall, in which no hold is exact. */
    private static final long LONGEST_GAP_NS = 20_000_000;

    private boolean isKnown;
    private long readAtNs;
    private long gapNs;

    /** The sockets are being read now, and went unwatched for this long before. */
    public void noteRead(long nowNs, long unwatchedNs) {
        isKnown = true;
        readAtNs = nowNs;
        gapNs = Math.min(unwatchedNs, LONGEST_GAP_NS);
    }

    /** The best guess of when something arrived that is read now. */
    long arrivalNs(long nowNs) {
        return nowNs - gapNs / 2;
    }

    /** All that had arrived by this time is in a tick that runs now. */
    long cutOffNs(long nowNs) {
        return isKnown ? readAtNs : nowNs;
    }
}
