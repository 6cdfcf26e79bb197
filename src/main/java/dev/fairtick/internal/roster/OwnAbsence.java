package dev.fairtick.internal.roster;

import dev.fairtick.internal.session.InputCount;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;

/** Tells which of one player's input was made while the game stood still for their own link, and only arrives later. */
public final class OwnAbsence {
    /** What a long stall has held up arrives within this time, with a retransmission or two. */
    private static final long BURST_NS = 500_000_000;

    private static final long KEEP_ALIVE_NS = 1_000_000_000;

    /** A client gives up a silent link after this long. */
    private static final long SILENCE_NS = 3_000_000_000L;

    private final PlayerSession session;
    private final Settings settings;

    /** For how long the game has stood still, and how many messages the client had been sent before. */
    private long waitedNs;

    private long sentBeforeWait;
    private boolean beganInSilence;

    /** A wait that a burst has ended, until the link shows that it is more than the last bytes of a dead one. */
    private long endedWaitNs;

    /** Whether it stood still before the last connect. */
    private boolean wasWaitedFor;

    private long sentBeforeDrop;

    /** Of the time for which the client knew that it had no link, the part in which the game still went on. */
    private double offlineShareInPlay;

    /** The client's messages after the first of these numbers, up to the second, were made meanwhile. */
    private long madeAfter;

    private long madeUpTo;

    /** On a link that survives, the keep-alives among the input date it. */
    private long keepAlives;

    /** The longest gap between two, since a client sends extra ones as it starts. */
    private long paceNs;

    private long lastKeepAliveNs;
    private long keepAlivesBeforeWait;
    private long keepAlivesByItsEnd;
    private long backAtNs;

    OwnAbsence(PlayerSession session, Settings settings) {
        this.session = session;
        this.settings = settings;
    }

    /** Call it in each tick in which the game stands still because the link is down. */
    public void onWaitedFor() {
        if (waitedNs == 0 && endedWaitNs == 0) {
            sentBeforeWait = session.sent();
            beganInSilence = session.isConnected();
        }
        waitedNs += settings.isLenient() ? 0 : settings.tickNs();
    }

    void onConnected(ResumeRequest request, boolean sameClient) {
        InputCount inputs = session.inputs();
        waitedNs += endedWaitNs;
        endedWaitNs = 0;
        if (!sameClient || inputs == null) {
            madeUpTo = 0;
            wasWaitedFor = false;
        } else if (!wasWaitedFor || request.sent() > sentBeforeDrop) {
            wasWaitedFor = waitedNs > 0;
            sentBeforeDrop = request.sent();
            if (wasWaitedFor) {
                double playedOnNs = beganInSilence ? Math.max(0, settings.nanos(Setting.WARNING_MS) - SILENCE_NS) : 0;
                offlineShareInPlay = playedOnNs / (playedOnNs + waitedNs);
                // One more may have been made before its sender could notice, as the others' may before they hear.
                madeAfter = sentBeforeDrop + 1 - (long) ((sentBeforeDrop - inputs.received()) * shareInWait(request));
                madeUpTo = sentBeforeDrop;
            }
        }
        waitedNs = 0;
    }

    void onQueuedOffline(long count) {
        if (wasWaitedFor) {
            madeAfter += (long) ((count - sentBeforeDrop) * offlineShareInPlay);
            madeUpTo = count;
        }
        wasWaitedFor = false;
    }

    void onHeard(long nowNs) {
        if (waitedNs > 0) {
            long everyNs = paceNs == 0 ? KEEP_ALIVE_NS : paceNs;
            long playedOnNs = settings.nanos(Setting.WARNING_MS);
            // The first may have been made as the stall began.
            keepAlivesBeforeWait = keepAlives + 2 + (playedOnNs - 1) / everyNs;
            keepAlivesByItsEnd = keepAlives + (playedOnNs + waitedNs) / everyNs;
            backAtNs = nowNs;
            endedWaitNs += waitedNs;
            waitedNs = 0;
        } else if (endedWaitNs > 0 && nowNs - backAtNs >= BURST_NS) {
            endedWaitNs = 0;
        }
    }

    void onKeepAlive(long nowNs) {
        paceNs = keepAlives++ == 0 ? 0 : Math.min(KEEP_ALIVE_NS, Math.max(paceNs, nowNs - lastKeepAliveNs));
        lastKeepAliveNs = nowNs;
    }

    /** Of the input that arrives now. */
    boolean includesInput(long nowNs) {
        InputCount inputs = session.inputs();
        return (inputs != null && inputs.received() >= madeAfter && inputs.received() < madeUpTo)
                || (keepAlives >= keepAlivesBeforeWait
                        && keepAlives < keepAlivesByItsEnd
                        && nowNs - backAtNs < BURST_NS);
    }

    /** A client that still heard the server took its link for good, and sent on for as long as it heard. */
    private double shareInWait(ResumeRequest request) {
        double sentOnNs = (double) waitedNs
                * Math.max(0, request.received() - sentBeforeWait)
                / Math.max(1, session.sent() - sentBeforeWait);
        return sentOnNs / (sentOnNs + settings.nanos(Setting.WARNING_MS) + KEEP_ALIVE_NS / 2.0);
    }
}
