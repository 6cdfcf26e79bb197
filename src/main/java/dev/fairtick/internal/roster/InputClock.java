package dev.fairtick.internal.roster;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import java.util.Arrays;

/** Dates input that a stall has held up, by the keep-alives among it and the player's own pace between two of them. */
final class InputClock {
    /** Skillz's client speaks every second, and ours in 0.9 s. A gap far from that is a stall, a burst or a start. */
    private static final long USUAL_GAP_NS = 950_000_000;

    private static final long SHORTEST_GAP_NS = 400_000_000;
    private static final long LONGEST_GAP_NS = 1_200_000_000;

    /** Messages that are closer have arrived together. */
    private static final long TOGETHER_NS = 20_000_000;

    /** The latest few, of which the median is proof against hiccups. */
    private final long[] gapsNs = new long[5];

    private int nextGap;
    private long keepAliveAtNs;
    private long lastPing;
    private int inputsSince;
    private int inputsInGap;
    private int keepAlivesSinceStall;

    /** When the latest keep-alive was made, as far as it can be told, and how much later the next will have been. */
    private long madeAtNs;

    private long paceNs;

    void onKeepAlive(long ping, long nowNs) {
        long gapNs = nowNs - keepAliveAtNs;
        if (gapNs >= SHORTEST_GAP_NS && gapNs <= LONGEST_GAP_NS) {
            gapsNs[nextGap] = gapNs;
            nextGap = (nextGap + 1) % gapsNs.length;
        }
        keepAliveAtNs = nowNs;
        madeAtNs += madeAfterNs(ping);
        lastPing = ping;
        keepAlivesSinceStall++;
        inputsInGap = inputsSince;
        inputsSince = 0;
    }

    void onInput() {
        inputsSince++;
    }

    /** What arrives from now on has been held up since the latest keep-alive. */
    void onStallEnded() {
        madeAtNs = keepAliveAtNs;
        keepAlivesSinceStall = 0;
        long[] known = Arrays.stream(gapsNs).filter(gap -> gap > 0).sorted().toArray();
        paceNs = known.length == 0 ? USUAL_GAP_NS : known[known.length / 2];
    }

    /** Whether the latest input would have arrived in this time without the stall. */
    boolean datesInput(long fromNs, long toNs, long nowNs) {
        long dueNs = madeAtNs + paceNs * inputsSince / (Math.max(inputsSince, inputsInGap) + 1);
        // After the last keep-alive that was held up, only what came with it was. A frozen app sends one as it wakes.
        boolean wasHeldUp =
                keepAlivesSinceStall > 1 && (madeAtNs + paceNs - toNs < 0 || nowNs - keepAliveAtNs < TOGETHER_NS);
        return wasHeldUp && dueNs - fromNs >= 0 && dueNs - toNs < 0;
    }

    /**
     * Our clients ping out of step when a match starts, but their pings are their clock in microseconds. Another client's
     * may be anything. A lie gains no more than to leave the keep-alives out.
     */
    private long madeAfterNs(long ping) {
        long gapNs = MICROSECONDS.toNanos(ping - lastPing);
        return lastPing != 0 && gapNs >= TOGETHER_NS && gapNs <= LONGEST_GAP_NS ? gapNs : paceNs;
    }
}
