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

    /** An input that seems to be from the very end of a wait may as well be from after it. */
    private static final long DOUBT_NS = 100_000_000;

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

    /** The part of a drop that was kept from the others, who played on. */
    private long hiddenNs;

    private final InputClock clock = new InputClock();

    /** When the latest wait for a link that survived began and ended. */
    private long waitBeganNs;

    private long waitEndedNs;

    OwnAbsence(PlayerSession session, Settings settings) {
        this.session = session;
        this.settings = settings;
    }

    /** Call it in each tick in which the game is paused because the link is down. */
    public void onWaitedFor(boolean othersKnow) {
        if (waitedNs == 0 && endedWaitNs == 0) {
            sentBeforeWait = session.sent();
            beganInSilence = session.isConnected();
        }
        waitedNs += othersKnow && !settings.isLenient() ? settings.tickNs() : 0;
        hiddenNs += othersKnow ? 0 : settings.tickNs();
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
                double playedOnNs =
                        hiddenNs + (beganInSilence ? Math.max(0, settings.nanos(Setting.WARNING_MS) - SILENCE_NS) : 0);
                offlineShareInPlay = playedOnNs / (playedOnNs + waitedNs);
                // One more may have been made before its sender could notice, as the others' may before they hear.
                madeAfter = sentBeforeDrop + 1 - (long) ((sentBeforeDrop - inputs.received()) * shareInWait(request));
                madeUpTo = sentBeforeDrop;
            }
        }
        waitedNs = 0;
        hiddenNs = 0;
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
            clock.onStallEnded();
            waitBeganNs = nowNs - waitedNs;
            waitEndedNs = nowNs;
            endedWaitNs += waitedNs;
            waitedNs = 0;
        } else if (endedWaitNs > 0 && nowNs - waitEndedNs >= BURST_NS) {
            endedWaitNs = 0;
            hiddenNs = 0;
        }
    }

    void onKeepAlive(long ping, long nowNs) {
        clock.onKeepAlive(ping, nowNs);
    }

    /** Call it for each input as it arrives. */
    boolean includesInput(long nowNs) {
        clock.onInput();
        InputCount inputs = session.inputs();
        return (inputs != null && inputs.received() >= madeAfter && inputs.received() < madeUpTo)
                || (endedWaitNs > 0 && clock.datesInput(waitBeganNs, waitEndedNs - DOUBT_NS, nowNs));
    }

    /** A client that still heard the server took its link for good, and sent on for as long as it heard. */
    private double shareInWait(ResumeRequest request) {
        double sentOnNs = (double) waitedNs
                * Math.max(0, request.received() - sentBeforeWait)
                / Math.max(1, session.sent() - sentBeforeWait);
        return sentOnNs / (sentOnNs + settings.nanos(Setting.WARNING_MS) + KEEP_ALIVE_NS / 2.0);
    }
}
