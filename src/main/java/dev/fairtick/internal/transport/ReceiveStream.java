package dev.fairtick.internal.transport;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** Puts the pieces of a byte stream back in order, and knows when to say how far it has come. */
final class ReceiveStream {
    private static final int MOST_PIECES = 256;
    private static final int BYTES_PER_ACKNOWLEDGEMENT = 4 << 10;

    /** Most acknowledgements ride on data that is sent anyway. */
    private static final long ACKNOWLEDGE_WITHIN_NS = 100_000_000;

    /** All before it has been delivered. */
    long offset;

    private final Framing framing;
    private final TreeMap<Long, byte[]> early = new TreeMap<>();
    private int earlyBytes;

    /** Until then, messages may still be on their way outside the stream. */
    private boolean begun;

    private long acknowledgedOffset;
    private boolean owesAcknowledgement;
    private long acknowledgeAtNs;

    ReceiveStream(Framing framing) {
        this.framing = framing;
    }

    void begin() {
        begun = true;
    }

    boolean hasBegun() {
        return begun;
    }

    /** A piece that finds no room is dropped, and comes again. */
    void take(long at, byte[] bytes, int from, int length, Framing.Sink sink, long nowNs) {
        if (begun && at <= offset) {
            deliver(at, bytes, from, length, sink);
        } else if (length > 0 && at >= offset && at + length <= offset + SendStream.WINDOW_BYTES) {
            keep(at, bytes, from, length);
        }
        while (begun && earlyBytes > 0 && early.firstKey() <= offset) {
            Map.Entry<Long, byte[]> next = early.pollFirstEntry();
            earlyBytes -= next.getValue().length;
            deliver(next.getKey(), next.getValue(), 0, next.getValue().length, sink);
        }
        if (length > 0 && (gap() > 0 || offset - acknowledgedOffset >= BYTES_PER_ACKNOWLEDGEMENT)) {
            acknowledgeAtNs = nowNs;
        } else if (!owesAcknowledgement) {
            acknowledgeAtNs = nowNs + ACKNOWLEDGE_WITHIN_NS;
        }
        owesAcknowledgement |= length > 0 || offset > acknowledgedOffset;
    }

    /** How many bytes are missing before the next that have come. */
    int gap() {
        return earlyBytes == 0 ? 0 : (int) Math.max(0, early.firstKey() - offset);
    }

    boolean isAcknowledgementDue(long nowNs) {
        return owesAcknowledgement && nowNs - acknowledgeAtNs >= 0;
    }

    void onAcknowledged() {
        acknowledgedOffset = offset;
        owesAcknowledgement = false;
    }

    int bufferedBytes() {
        return earlyBytes + framing.bufferedBytes();
    }

    private void keep(long at, byte[] bytes, int from, int length) {
        byte[] known = early.get(at);
        int added = length - (known == null ? 0 : known.length);
        if (added > 0 && early.size() < MOST_PIECES && earlyBytes + added <= 2 * SendStream.WINDOW_BYTES) {
            early.put(at, Arrays.copyOfRange(bytes, from, from + length));
            earlyBytes += added;
        }
    }

    private void deliver(long at, byte[] bytes, int from, int length, Framing.Sink sink) {
        if (at + length > offset) {
            int old = (int) (offset - at);
            offset = at + length;
            framing.decode(bytes, from + old, length - old, sink);
        }
    }
}
