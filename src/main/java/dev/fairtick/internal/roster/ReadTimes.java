package dev.fairtick.internal.roster;

/** When the sockets were last read. Pings and holds need that, since the loop does not read all the time. */
public final class ReadTimes {
    /** A longer gap is a stall, in which no hold is exact. */
    private static final long LONGEST_GAP_NS = 20_000_000;

    /** A client that answers pings does so every second. */
    private static final long PINGING_NS = 3_000_000_000L;

    private boolean isKnown;
    private long readAtNs;
    private long gapNs;
    private boolean hasHadPong;
    private long pongAtNs;

    /** The sockets are being read now, and went unwatched for this long before. */
    public void noteRead(long nowNs, long unwatchedNs) {
        isKnown = true;
        readAtNs = nowNs;
        gapNs = Math.min(unwatchedNs, LONGEST_GAP_NS);
    }

    public long latestNs() {
        return readAtNs;
    }

    /** Whether round trips are being measured, which a late read would make longer. */
    public boolean areTimed() {
        return hasHadPong && readAtNs - pongAtNs < PINGING_NS;
    }

    public void notePong() {
        hasHadPong = true;
        pongAtNs = readAtNs;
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
