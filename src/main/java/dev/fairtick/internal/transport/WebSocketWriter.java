package dev.fairtick.internal.transport;

import dev.fairtick.internal.control.Part;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Writes a server's WebSocket frames: {@link #begin}, any frames, then {@link #flush}.
 *
 * <p>A browser shows nothing of a message or a TLS record until it is whole, so on a slow link a large one looks like
 * silence. For a client that asks, both are kept small.
 */
final class WebSocketWriter {
    private static final int PIECE_BYTES = 2048;

    private static final int FINAL = 0x80;
    private static final int BINARY = 2;
    private static final int LONGEST_SHORT = 125;
    private static final int LONGEST_HEADER = 10;

    private static final int TOTAL_AT = 20;
    private static final int OPCODE_AT = 28;
    private static final int LENGTH_AT = 32;
    private static final byte[] PART_HEADER = partHeader();

    /** One frame with a full piece. */
    private static final int PIECE_RECORD_BYTES = 4 + PART_HEADER.length + PIECE_BYTES;

    private final ByteBuffer out;
    private boolean inParts;

    WebSocketWriter(Scratch scratch) {
        out = scratch.framesOut;
    }

    void sendInParts(boolean wanted) {
        inParts = wanted;
    }

    void begin() {
        out.clear().limit(inParts ? PIECE_RECORD_BYTES : out.capacity());
    }

    void message(byte[] bytes, int from, int length, Output output) throws IOException {
        if (!inParts || length <= PIECE_BYTES) {
            frame(BINARY, bytes, from, length, output);
            return;
        }
        for (int done = 0; done < length; done += PIECE_BYTES) {
            int count = Math.min(PIECE_BYTES, length - done);
            flush(output);
            header(BINARY, PART_HEADER.length + count);
            int start = out.position();
            out.put(PART_HEADER)
                    .putInt(start + TOTAL_AT, Integer.reverseBytes(length))
                    .putInt(start + LENGTH_AT, Integer.reverseBytes(count))
                    .put(bytes, from + done, count);
        }
    }

    void frame(int opcode, byte[] bytes, int from, int length, Output output) throws IOException {
        if (out.remaining() < LONGEST_HEADER) {
            flush(output);
        }
        header(opcode, length);
        int done = 0;
        while (length - done > out.remaining()) {
            int count = out.remaining();
            out.put(bytes, from + done, count);
            flush(output);
            done += count;
        }
        out.put(bytes, from + done, length - done);
    }

    /** No TLS record holds bytes of two flushes. */
    void flush(Output output) throws IOException {
        output.write(out.flip(), false);
        begin();
    }

    private void header(int opcode, int length) {
        out.put((byte) (FINAL | opcode));
        if (length <= LONGEST_SHORT) {
            out.put((byte) length);
        } else if (length <= 0xFFFF) {
            out.put((byte) 126).putShort((short) length);
        } else {
            out.put((byte) 127).putLong(length);
        }
    }

    /** A Part up to its bytes, laid out by hand so that a piece is copied only once. */
    private static byte[] partHeader() {
        int vtable = 4;
        int table = 16;
        int bytesAt = 24;
        return ByteBuffer.allocate(LENGTH_AT + Integer.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(table)
                .putShort((short) 10)
                .putShort((short) (LENGTH_AT - table))
                .putShort((short) (OPCODE_AT - table))
                .putShort((short) (TOTAL_AT - table))
                .putShort((short) (bytesAt - table))
                .putInt(table, table - vtable)
                .putInt(bytesAt, LENGTH_AT - bytesAt)
                .putShort(OPCODE_AT, Part.OPCODE)
                .array();
    }
}
