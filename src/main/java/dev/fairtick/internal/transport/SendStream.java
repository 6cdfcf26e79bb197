package dev.fairtick.internal.transport;

import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;

/**
 * A byte stream until the other side has it. Each datagram repeats the last few before it, so a loss costs one tick and no
 * round trip. What that does not mend is sent again, and shrinks the window.
 */
final class SendStream {
    static final int WINDOW_BYTES = 60_000;

    /** The tunnel's window grows to this while TCP keeps up. */
    private static final int TUNNEL_WINDOW_BYTES = 1_000_000;

    /** Bytes that wait this long for a window that cannot grow, or this many for any, are better off on TCP. */
    private static final long MOST_BEHIND_NS = 700_000_000;

    private static final int MOST_WAITING_BYTES = 2 * WINDOW_BYTES;

    private static final int LEAST_WINDOW_BYTES = 4_000;
    private static final int FIRST_WINDOW_BYTES = 16_000;
    private static final int MOST_REPEATS = 3;

    /** In 256ths. So much loss is congestion, which repeats would make worse. */
    private static final int CONGESTED_LOSS = 77;

    private static final long REPEAT_AFTER_NS = 15_000_000;

    /** Longer than the other side may keep an acknowledgement. */
    private static final long PATIENCE_NS = 350_000_000;

    /** Takes a piece of the stream for one packet. */
    interface Carrier {
        void carry(long offset, byte[] bytes, int from, int length) throws IOException;
    }

    long roundTripNs = 100_000_000;

    private final ByteQueue bytes = new ByteQueue();

    /** Where the latest transmissions began, the newest first. */
    private final long[] recent = new long[MOST_REPEATS];

    private long acknowledged;
    private long sent;
    private long everSent;
    private long resendTo;
    private int repeats = 1;
    private int window = FIRST_WINDOW_BYTES;
    private int tunnelWindow = WINDOW_BYTES;
    private boolean hasLost;
    private boolean isRepeatOwed;
    private int timeouts;
    private long sentAtNs;
    private long resentAtNs;
    private long progressAtNs;

    /** Time during which bytes waited for the largest window, less an eighth of the time during which none did. */
    private long behindNs;

    private long behindCheckedAtNs;
    private boolean isBehind;

    /** All up to this offset had been sent by that time. */
    private long mark;

    private long markNs;

    void add(ByteQueue more) {
        bytes.put(more.array(), more.head(), more.size());
    }

    /** What has to wait for the other side. */
    int waitingBytes() {
        return (int) (end() - sent);
    }

    int bufferedBytes() {
        return bytes.array().length;
    }

    /** The offset is the low 32 bits, and the loss is in 256ths. */
    void onAcknowledged(int offset, int gap, int loss, long nowNs) {
        int newly = offset - (int) acknowledged;
        if (newly < 0 || acknowledged + newly > everSent) {
            return;
        }
        repeats = loss >= CONGESTED_LOSS ? 0 : loss > 0 ? MOST_REPEATS : 1;
        if (newly > 0) {
            if (sent - acknowledged >= window / 2) {
                window = Math.min(
                        WINDOW_BYTES, window + (hasLost ? newly * PacketCipher.LARGEST_DATAGRAM / window : newly));
            }
            // What waits here can still give way to a newer state, and what waits in a slow link's buffers cannot.
            tunnelWindow = isLagging(nowNs) ? WINDOW_BYTES : Math.min(TUNNEL_WINDOW_BYTES, tunnelWindow + newly);
            acknowledged += newly;
            sent = Math.max(sent, acknowledged);
            bytes.drop(newly);
            progressAtNs = nowNs;
            timeouts = 0;
            markUnlessMarked(sentAtNs);
        }
        if (gap > 0 && (!hasLost || newly > 0 || nowNs - resentAtNs > roundTripNs + roundTripNs / 4)) {
            resend(acknowledged + gap, nowNs);
        }
    }

    /** Whether something was sent so long ago that the path is blocked, or buffers far too much. */
    boolean isStuck(long nowNs) {
        return mark > acknowledged && nowNs - markNs > 2 * (roundTripNs + PATIENCE_NS);
    }

    /** Whether the window keeps too much waiting. */
    boolean isOutgrown() {
        return behindNs > MOST_BEHIND_NS || (isBehind && waitingBytes() > MOST_WAITING_BYTES);
    }

    /** Whether the path keeps up with more than a new one would take. */
    boolean isHeavy(long nowNs) {
        return sent - acknowledged > FIRST_WINDOW_BYTES && !isLagging(nowNs);
    }

    /** For a new path: all that is not acknowledged goes again. */
    void rewind() {
        sent = acknowledged;
        mark = acknowledged;
        window = FIRST_WINDOW_BYTES;
        timeouts = 0;
        tunnelWindow = WINDOW_BYTES;
        behindNs = 0;
        isBehind = false;
    }

    boolean isDue(boolean overDatagrams, long nowNs) {
        return sent < limit(overDatagrams ? window : tunnelWindow)
                || (overDatagrams && (resendTo > acknowledged || isTimedOut(nowNs)));
    }

    /** The last transmission has had no later one to repeat it. */
    boolean isRepeatDue(long nowNs) {
        return isRepeatOwed && repeats > 0 && sent > acknowledged && nowNs - sentAtNs >= REPEAT_AFTER_NS;
    }

    /** Gives the carrier one piece at least, if only an empty one. */
    void sendLossy(int pieceBytes, Carrier carrier, long nowNs) throws IOException {
        if (isTimedOut(nowNs)) {
            timeouts++;
            progressAtNs = nowNs;
            resend(acknowledged + pieceBytes, nowNs);
        }
        if (resendTo > acknowledged) {
            carry(acknowledged, Math.min(resendTo, Math.min(sent, acknowledged + window)), pieceBytes, carrier);
            resendTo = 0;
        }
        long to = Math.max(sent, limit(window));
        long room = Math.max(1, (to - sent + pieceBytes - 1) / pieceBytes) * pieceBytes;
        long repeated = repeats == 0 ? sent : Math.max(recent[repeats - 1], to - room);
        carry(Math.min(sent, Math.max(acknowledged, repeated)), to, pieceBytes, carrier);
        isRepeatOwed = to > sent;
        if (to > sent) {
            System.arraycopy(recent, 0, recent, 1, recent.length - 1);
            recent[0] = sent;
            advance(to, nowNs);
        }
        long passedNs = nowNs - behindCheckedAtNs;
        behindNs = isBehind && window == WINDOW_BYTES
                ? behindNs + passedNs
                : Math.max(0, behindNs - Math.max(0, passedNs) / 8);
        behindCheckedAtNs = nowNs;
        isBehind = sent < end();
    }

    /** As {@link #sendLossy}, over a path that loses nothing. The last words take no account of the window. */
    void sendSurely(int pieceBytes, boolean isLast, Carrier carrier, long nowNs) throws IOException {
        long to = isLast ? end() : Math.max(sent, limit(tunnelWindow));
        carry(sent, to, pieceBytes, carrier);
        advance(to, nowNs);
        isRepeatOwed = false;
    }

    private void carry(long from, long to, int pieceBytes, Carrier carrier) throws IOException {
        long at = from;
        do {
            int length = (int) Math.min(pieceBytes, to - at);
            carrier.carry(at, bytes.array(), bytes.head() + (int) (at - acknowledged), length);
            at += length;
        } while (at < to);
    }

    private void advance(long to, long nowNs) {
        progressAtNs = sent == acknowledged ? nowNs : progressAtNs;
        sentAtNs = nowNs;
        sent = to;
        everSent = Math.max(everSent, to);
        markUnlessMarked(nowNs);
    }

    private void markUnlessMarked(long atNs) {
        if (mark <= acknowledged) {
            mark = sent;
            markNs = atNs;
        }
    }

    private void resend(long to, long nowNs) {
        if (!hasLost || nowNs - resentAtNs > roundTripNs) {
            window = Math.max(LEAST_WINDOW_BYTES, window / 2);
        }
        hasLost = true;
        resentAtNs = nowNs;
        resendTo = to;
    }

    private boolean isLagging(long nowNs) {
        return mark > acknowledged && nowNs - markNs > roundTripNs + PATIENCE_NS;
    }

    private boolean isTimedOut(long nowNs) {
        return sent > acknowledged && nowNs - progressAtNs > (roundTripNs + PATIENCE_NS) << Math.min(timeouts, 3);
    }

    private long limit(int windowBytes) {
        return Math.min(end(), acknowledged + windowBytes);
    }

    private long end() {
        return acknowledged + bytes.size();
    }
}
