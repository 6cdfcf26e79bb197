package dev.fairtick.internal.transport;

import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;

/** One message is one TLS record. */
final class ClassicFraming implements Framing {
    private final int maxMessageBytes;

    ClassicFraming(int maxMessageBytes) {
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
            output.write(messages.view(at + ByteQueue.ENTRY_OVERHEAD, messages.entryLength(at)), true);
        }
    }

    @Override
    public boolean isClassic() {
        return true;
    }
}
