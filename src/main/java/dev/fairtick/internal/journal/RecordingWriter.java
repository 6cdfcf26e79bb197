package dev.fairtick.internal.journal;

import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import java.util.zip.CRC32C;

/** Encodes one match as frames, each handed on whole: the header, one per tick, and the result. */
public final class RecordingWriter {
    /** The frame's length, and its complement, which tells a damaged length from a file that was cut short. */
    private static final int PREFIX_BYTES = 2 * Integer.BYTES;

    /** Where a recording's bytes go. On the loop, no call may block or throw. */
    public interface Sink {
        void append(byte[] bytes, int from, int length);

        default void end() {}
    }

    private final Sink sink;
    private final ByteQueue frame = new ByteQueue();
    private final CRC32C crc = new CRC32C();

    public RecordingWriter(MatchSetup setup, Sink sink) {
        this.sink = sink;
        frame.putInt(Format.MAGIC);
        frame.putInt(Format.VERSION);
        emit();
        whole(Format.HEADER, Format.header(setup));
    }

    public void event(Event event, int seat, byte[] data, int from, int length) {
        beginUnlessBegun(Format.TICK);
        frame.putByte(event.ordinal());
        frame.putByte(seat);
        frame.putEntry(data, from, length);
    }

    /** Closes a tick with the checksum of all that the game has sent and scored so far. */
    public void endTick(int tick, int checksum) {
        beginUnlessBegun(Format.TICK);
        frame.putInt(tick);
        frame.putInt(checksum);
        seal();
    }

    public void end(MatchResult result) {
        // A loop that failed may have left half a tick.
        frame.clear();
        whole(Format.RESULT, ResultFormat.write(result));
        sink.end();
    }

    private void whole(byte kind, byte[] payload) {
        beginUnlessBegun(kind);
        frame.put(payload, 0, payload.length);
        seal();
    }

    private void beginUnlessBegun(byte kind) {
        if (frame.isEmpty()) {
            frame.putInt(0);
            frame.putInt(0);
            frame.putByte(kind);
        }
    }

    private void seal() {
        int length = frame.size() - PREFIX_BYTES;
        Bytes.putInt(frame.array(), frame.head(), length);
        Bytes.putInt(frame.array(), frame.head() + Integer.BYTES, ~length);
        // Never reset, so a frame that is removed or moved spoils the sum too.
        crc.update(frame.array(), frame.head() + PREFIX_BYTES, length);
        frame.putInt((int) crc.getValue());
        emit();
    }

    private void emit() {
        sink.append(frame.array(), frame.head(), frame.size());
        frame.clear();
    }
}
