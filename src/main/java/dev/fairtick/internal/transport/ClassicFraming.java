package dev.fairtick.internal.transport;

import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;
import java.nio.ByteBuffer;

/** One message is one TLS record. It has no state, so one instance serves a whole server. */
final class ClassicFraming implements Framing {
    private static final int SHORT_BYTES = 512;

    private final int maxMessageBytes;

    private final ByteBuffer record;

    ClassicFraming(Scratch scratch, int maxMessageBytes) {
        record = scratch.framesOut;
        this.maxMessageBytes = maxMessageBytes;
    }

    @Override
    public void decode(byte[] bytes, int from, int length, Sink sink) {
        if (length > maxMessageBytes) {
            throw Refusals.tooLarge(length, maxMessageBytes);
        }
        sink.onMessage(bytes, from, length);
    }

    @Override
    public void encode(ByteQueue messages, Output output) throws IOException {
        for (int at = messages.head(); at < messages.tail(); at = messages.nextEntry(at)) {
            int from = at + ByteQueue.ENTRY_OVERHEAD;
            int length = messages.entryLength(at);
            // For a short message, a copy into a buffer that is in the cache is cheaper than the queue's own view.
            output.write(
                    length <= SHORT_BYTES
                            ? record.clear().put(messages.array(), from, length).flip()
                            : messages.view(from, length),
                    true);
        }
    }

    @Override
    public boolean isClassic() {
        return true;
    }
}
