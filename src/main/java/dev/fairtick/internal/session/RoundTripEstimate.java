package dev.fairtick.internal.session;

import java.util.Arrays;

/**
 * One client's usual round trip over the last few seconds.
 *
 * <p>A client can answer pings late, to have the others held. So the estimate stays close above the quickest sign that
 * anything has reached it, which makes a cheat delay every pong and every acknowledgement, all the time.
 */
public final class RoundTripEstimate {
    public static final long UNKNOWN = -1;

    private static final long WINDOW_NS = 2_500_000_000L;

    /** How far the usual round trip may lie above the quickest. */
    private static final long JITTER_NS = 15_000_000;

    /** A client that has stopped answering keeps its figure for this long. */
    private static final long STALE_NS = 4_000_000_000L;

    /** Until the first pong can be in, the handshake stands in for every client. */
    private static final long FIRST_PONG_NS = 1_000_000_000;

    private static final int KEPT = 32;

    private final long[] samples = new long[KEPT];
    private final long[] sampledAtNs = new long[KEPT];
    private final long[] sorted = new long[KEPT];
    private final long[] sentCounts = new long[KEPT];
    private final long[] sentAtNs = new long[KEPT];
    private long sampled;
    private long writes;

    /** The quickest acknowledgement of this half of the window, and of the half before. */
    private long quickestNs = Long.MAX_VALUE;

    private long quickestBeforeNs = Long.MAX_VALUE;
    private long halfBeganNs;
    private long byPingsNs = UNKNOWN;
    private long quickestPongNs;
    private long handshakeNs = UNKNOWN;
    private boolean isClassic;
    private boolean hasWritten;
    private long firstWriteNs;

    /** The samples stay, so that a reconnect buys no fresh start. */
    void onNewLink(long handshakeRoundTripNs, boolean classic) {
        handshakeNs = handshakeRoundTripNs;
        isClassic = classic;
        writes = 0;
    }

    void onWritten(long sent, long nowNs) {
        firstWriteNs = hasWritten ? firstWriteNs : nowNs;
        hasWritten = true;
        if (writes == 0 || sentCounts[place(writes - 1)] != sent) {
            sentCounts[place(writes)] = sent;
            sentAtNs[place(writes++)] = nowNs;
        }
    }

    /** The client has the message with this count, so its round trip is no longer than the time since that left. */
    void onAcknowledged(long received, long nowNs) {
        forgetOldAcknowledgements(nowNs);
        for (long write = writes - 1; write > Math.max(0, writes - KEPT); write--) {
            if (sentCounts[place(write - 1)] < received && received <= sentCounts[place(write)]) {
                quickestNs = Math.min(quickestNs, Math.max(0, nowNs - sentAtNs[place(write)]));
            }
        }
    }

    void onPong(long roundTripNs, long nowNs) {
        samples[place(sampled)] = roundTripNs;
        sampledAtNs[place(sampled++)] = nowNs;
        int count = 0;
        for (int i = 0; i < Math.min(sampled, KEPT); i++) {
            if (nowNs - sampledAtNs[i] < WINDOW_NS) {
                sorted[count++] = samples[i];
            }
        }
        Arrays.sort(sorted, 0, count);
        long middleHalf = 0;
        for (int i = count / 4; i < count - count / 4; i++) {
            middleHalf += sorted[i];
        }
        quickestPongNs = sorted[0];
        byPingsNs = Math.min(middleHalf / (count - count / 4 * 2), quickestPongNs + JITTER_NS);
    }

    /** What the client cannot make shorter than it is, since it cannot guess a ping. */
    public long provedNs(long nowNs) {
        if (sampled > 0) {
            return nowNs - sampledAtNs[place(sampled - 1)] < STALE_NS ? byPingsNs : UNKNOWN;
        }
        return isClassic || !hasWritten || nowNs - firstWriteNs < FIRST_PONG_NS ? handshakeNs : UNKNOWN;
    }

    /** As {@link #provedNs}, unless the client has shown itself to be nearer. */
    public long creditedNs(long nowNs) {
        forgetOldAcknowledgements(nowNs);
        long acknowledgedNs = Math.min(quickestNs, quickestBeforeNs);
        return acknowledgedNs == Long.MAX_VALUE
                ? provedNs(nowNs)
                : Math.min(provedNs(nowNs), acknowledgedNs + JITTER_NS);
    }

    private void forgetOldAcknowledgements(long nowNs) {
        if (nowNs - halfBeganNs >= WINDOW_NS / 2 || nowNs - halfBeganNs < -WINDOW_NS) {
            quickestBeforeNs = quickestNs;
            quickestNs = Long.MAX_VALUE;
            halfBeganNs = nowNs;
        }
    }

    private static int place(long number) {
        return (int) (number % KEPT);
    }
}
