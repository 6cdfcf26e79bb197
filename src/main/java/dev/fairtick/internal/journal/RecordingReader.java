package dev.fairtick.internal.journal;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.Bytes;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Reads a recording one tick at a time. Damage throws an IOException that says where; an early end does not. */
public final class RecordingReader implements Closeable {
    /** One recorded event, with the user whom it is about, or 0. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Entry(Event event, int seat, long userId, byte[] data) {}

    /** One recorded tick. */
    public record Tick(int number, int checksum, List<Entry> entries) {}

    private final InputStream in;
    private final Path file;
    private final CRC32C crc = new CRC32C();
    private final MatchSetup setup;
    private final Entries entries;
    private long frameAt;
    private long position = 2 * Integer.BYTES;
    private int lastTick = -1;
    private @Nullable Result result;

    public RecordingReader(InputStream in, Path file) throws IOException {
        this.in = in;
        this.file = file;
        byte[] start = in.readNBytes(2 * Integer.BYTES);
        if (start.length < 2 * Integer.BYTES || Bytes.getInt(start, 0) != Format.MAGIC) {
            throw new IOException(file + (start.length == 0 ? " is empty" : " is not a Fairtick recording"));
        }
        if (Bytes.getInt(start, 4) < 1 || Bytes.getInt(start, 4) > Format.VERSION) {
            throw new IOException(file + " has format version " + Bytes.getInt(start, 4)
                    + ", and this release reads up to " + Format.VERSION);
        }
        byte[] header = nextFrame();
        if (header == null) {
            throw new IOException(file + " is cut short before the end of its header");
        }
        try {
            Check.range("the first frame's kind", header[0], Format.HEADER, Format.HEADER);
            setup = Format.readHeader(Arrays.copyOfRange(header, 1, header.length), 1);
        } catch (IllegalArgumentException e) {
            throw damaged(String.valueOf(e.getMessage()));
        }
        entries = new Entries(setup);
    }

    public static RecordingReader open(Path file) throws IOException {
        if (!Files.isReadable(file) || Files.isDirectory(file)) {
            throw new IOException(file + " is not a file that can be read");
        }
        InputStream in = new BufferedInputStream(Files.newInputStream(file));
        try {
            return new RecordingReader(in, file);
        } catch (IOException | RuntimeException e) {
            in.close();
            throw e;
        }
    }

    /** Reads only the header. */
    public static MatchSetup setupOf(Path file) throws IOException {
        try (RecordingReader reader = open(file)) {
            return reader.setup;
        }
    }

    public MatchSetup setup() {
        return setup;
    }

    /** The next whole tick, or null where there is none: {@link #result} then tells whether the file was whole. */
    public @Nullable Tick nextTick() throws IOException {
        byte[] frame = nextFrame();
        if (frame == null) {
            return null;
        }
        try {
            if (frame[0] == Format.TICK) {
                return readTick(ByteBuffer.wrap(frame, 1, frame.length - 1).order(ByteOrder.LITTLE_ENDIAN));
            }
            Check.range("a frame's kind", frame[0], Format.TICK, Format.RESULT);
            result = ResultFormat.read(Arrays.copyOfRange(frame, 1, frame.length), setup, file);
        } catch (IllegalArgumentException | BufferUnderflowException e) {
            throw damaged(e.getMessage() != null ? e.getMessage() : "a tick is incomplete");
        }
        if (in.read() >= 0) {
            throw damaged("more data follows the result");
        }
        return null;
    }

    /** Null until the result has been read, and for good in a file that was cut short. */
    public @Nullable Result result() {
        return result;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    private Tick readTick(ByteBuffer body) {
        List<Entry> read = new ArrayList<>();
        while (body.remaining() > 2 * Integer.BYTES) {
            Event event = Event.of(body.get());
            int seat = body.get();
            byte[] data =
                    new byte[Check.range("an event's length", body.getInt(), event.leastDataBytes(), body.remaining())];
            body.get(data);
            read.add(entries.next(event, seat, data));
        }
        lastTick =
                Check.range("a tick's number", body.getInt(), lastTick + 1, lastTick < 0 ? 0 : Integer.MAX_VALUE - 1);
        return new Tick(lastTick, body.getInt(), read);
    }

    private byte @Nullable [] nextFrame() throws IOException {
        frameAt = position;
        byte[] prefix = in.readNBytes(2 * Integer.BYTES);
        if (prefix.length < 2 * Integer.BYTES) {
            return null;
        }
        int length = Bytes.getInt(prefix, 0);
        if (length < 1 || Bytes.getInt(prefix, 4) != ~length) {
            throw damaged("a frame's length is wrong");
        }
        // This allocates as it reads, so a huge length costs no more than the file holds.
        byte[] frame = in.readNBytes(length);
        byte[] sum = in.readNBytes(Integer.BYTES);
        if (sum.length < Integer.BYTES) {
            return null;
        }
        crc.update(frame);
        if (Bytes.getInt(sum, 0) != (int) crc.getValue()) {
            throw damaged("a frame's checksum is wrong");
        }
        position += prefix.length + (long) length + sum.length;
        return frame;
    }

    private IOException damaged(String why) {
        return new IOException(file + " is damaged in the frame at byte " + frameAt
                + (lastTick < 0 ? "" : ", after tick " + lastTick) + ": " + why);
    }
}
