package dev.fairtick.internal.roster;

/** When the server last let all its players down. Nobody is charged for what follows from that. */
public final class ServerTrouble {
    /** Time for a client that gave up on the server to wait out its back-off and connect again. */
    static final long RETURN_NS = 5_000_000_000L;

    private int stalls;
    private long stalledNs;
    private long stallEndNs;
    private boolean congested;
    private long congestedAtNs;

    /** The loop stood still for so long that clients may have dropped their connections. */
    public void noteStall(long endNs, long lengthNs) {
        stalls++;
        stalledNs += lengthNs;
        stallEndNs = endNs;
    }

    /** Sockets are kept waiting or turned away before they can say who they are. */
    public void noteCongestion(long nowNs) {
        congested = true;
        congestedAtNs = nowNs;
    }

    /** The number of the stall that has just ended, from 1, or 0 if none has. */
    int recentStall(long nowNs) {
        return stalls > 0 && nowNs - stallEndNs < RETURN_NS ? stalls : 0;
    }

    long stallEndNs() {
        return stallEndNs;
    }

    /** All stalls so far, added up. */
    public long stalledNs() {
        return stalledNs;
    }

    boolean isCongested(long nowNs) {
        return congested && nowNs - congestedAtNs < RETURN_NS;
    }
}
