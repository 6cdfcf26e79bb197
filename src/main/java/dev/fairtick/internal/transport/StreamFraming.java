package dev.fairtick.internal.transport;

import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import java.io.IOException;

/** A little-endian 32-bit length before each message: the layout of a {@link ByteQueue}'s entries. */
public final class StreamFraming extends BufferedFraming {
    /** What a client sends first. */
    public static final String PREAMBLE = "FTK1";

    private int maxMessageBytes;

    public StreamFraming(int maxMessageBytes) {
        this.maxMessageBytes = maxMessageBytes;
    }

    /** Returns the limit as it was. */
    int allowAtLeast(int bytes) {
        int before = maxMessageBytes;
        maxMessageBytes = Math.max(before, bytes);
        return before;
    }

    @Override
    int parseOne(byte[] bytes, int from, int available, Sink sink) {
        if (available < Integer.BYTES) {
            return 0;
        }
        int length = Bytes.getInt(bytes, from);
        if (length < 0 || length > maxMessageBytes) {
            throw Refusals.tooLarge(Integer.toUnsignedLong(length), maxMessageBytes);
        }
        if (available - Integer.BYTES < length) {
            return 0;
        }
        sink.onMessage(bytes, from + Integer.BYTES, length);
        return Integer.BYTES + length;
    }

    @Override
    public void encode(ByteQueue messages, Output output) throws IOException {
        output.write(messages.view(messages.head(), messages.size()), false);
    }
}
