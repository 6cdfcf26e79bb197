package dev.fairtick.internal.match;

import dev.fairtick.internal.control.Request;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageBuffer;
import java.nio.ByteBuffer;

/** Finds the parts of a verified Request without allocating. They are valid until the next call. */
final class RequestReader {
    /** As an event's data. */
    final byte[] id = new byte[Long.BYTES];

    /** An index into the bytes that were read. */
    int messageAt;

    int messageLength;

    private final MessageBuffer buffer = new MessageBuffer();
    private final Request request = new Request();

    void read(byte[] bytes, int from, int length) {
        ByteBuffer copy = buffer.load(bytes, from, length);
        LibraryMessages.REQUEST.point(request, copy);
        Bytes.putLong(id, 0, request.id());
        messageLength = request.messageLength();
        messageAt = from + request.messageInByteBuffer(copy).position();
    }
}
