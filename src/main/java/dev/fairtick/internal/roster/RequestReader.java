package dev.fairtick.internal.roster;

import dev.fairtick.internal.control.Request;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageBuffer;
import dev.fairtick.internal.wire.Opcodes;
import java.nio.ByteBuffer;

/** Finds the parts of a verified Request without allocating. They are valid until the next call. */
final class RequestReader {
    /** The id, and then the opcode of the message inside. */
    final byte[] eventData = new byte[Event.STRAY_REQUEST.leastDataBytes()];

    long id;
    long seen;
    int opcode;

    /** An index into the bytes that were read. */
    int messageAt;

    int messageLength;

    private final MessageBuffer buffer = new MessageBuffer();
    private final Request request = new Request();

    void read(byte[] bytes, int from, int length) {
        ByteBuffer copy = buffer.load(bytes, from, length);
        LibraryMessages.REQUEST.point(request, copy);

        messageLength = request.messageLength();
        messageAt = from + request.messageInByteBuffer(copy).position();
        opcode = Opcodes.read(bytes, messageAt, messageLength);
        id = request.id();
        seen = request.seen();
        Bytes.putLong(eventData, 0, id);
        Bytes.putInt(eventData, Long.BYTES, opcode);
    }
}
