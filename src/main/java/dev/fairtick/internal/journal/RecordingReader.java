package dev.fairtick.internal.journal;

import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Cursor;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Reads a recording one tick at a time. Damage throws an IOException that says where; an early end does not. */
public final class RecordingReader implements Closeable {
    /** One recorded event, with the user whom it is about, or 0. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Entry(Event event, int seat, long userId, byte[] data) {}

    /** One recorded tick. With no checksum, it was quiet. */
    public record Tick(int number, OptionalInt checksum, List<Entry> entries) {
        /** Those who have taken a seat in it. */
        public Stream<Entrant> joiners() {
            return entries.stream()
                    .filter(entry -> entry.event == Event.JOINED)
                    .map(entry -> Entrant.decode(entry.data, 0, entry.data.length));
        }
    }

    /** A place between two frames, from which the file can be read on. */
    public record Bookmark(long position, int lastTick, int crc, List<Entrant> seats) {}

    /** From this version on, a frame has a record as the journal has it. */
    private static final int FIRST_WITH_RECORDS = 3;

    /** By the codes, from 1, that formats 1 and 2 gave them. */
    private static final RecordKind[] OLD_KINDS = {RecordKind.STARTED, RecordKind.TICK, RecordKind.ENDED};

    private final InputStream in;
    private final Path file;
    private final CRC32C crc = new CRC32C();
    private final MatchSetup setup;
    private final int version;
    private final TickRecord tick = new TickRecord();
    private final Outages outages;
    private SeatHistory seats;
    private Iterator<Tick> ticksOfFrame = Collections.emptyIterator();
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
        version = Bytes.getInt(start, 4);
        if (version < 1 || version > Format.VERSION) {
            throw new IOException(
                    file + " has format version " + version + ", and this release reads up to " + Format.VERSION);
        }
        byte[] header = nextFrame();
        if (header == null) {
            throw new IOException(file + " is cut short before the end of its header");
        }
        try {
            require(header, RecordKind.STARTED);
            setup = Format.readHeader(Arrays.copyOfRange(header, 1, header.length), 1);
        } catch (IllegalArgumentException e) {
            throw damaged(String.valueOf(e.getMessage()));
        }
        seats = new SeatHistory(setup);
        outages = new Outages(setup);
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
        if (ticksOfFrame.hasNext()) {
            return ticksOfFrame.next();
        }
        try {
            byte[] frame = nextFrame();
            for (; frame != null && Outages.needs(kindOf(frame)); frame = nextFrame()) {
                outages.onRecord(kindOf(frame), frame.length > Long.BYTES ? Bytes.getLong(frame, 1) : 0);
            }
            if (frame == null) {
                return null;
            }
            if (kindOf(frame) == RecordKind.TICK) {
                return readTick(version < FIRST_WITH_RECORDS ? upgradeTick(frame) : frame);
            }
            require(frame, RecordKind.ENDED);
            result = ResultFormat.read(Arrays.copyOfRange(frame, 1, frame.length), setup, file);
            outages.endAt(result.endedAt().toEpochMilli());
        } catch (IllegalArgumentException e) {
            throw damaged(String.valueOf(e.getMessage()));
        }
        if (in.read() >= 0) {
            throw damaged("more data follows the result");
        }
        return null;
    }

    /** Those so far, for a reader that has skipped nothing. */
    public List<Outages.Outage> outages() {
        return outages.all();
    }

    /** How much of the file it has read. */
    public long position() {
        return position;
    }

    /** Null in the middle of a run of quiet ticks. */
    public @Nullable Bookmark bookmark() {
        return ticksOfFrame.hasNext() ? null : new Bookmark(position, lastTick, (int) crc.getValue(), seats.holders());
    }

    /** Before the first tick is read: goes on from a place that a reader of the same file has given. */
    public void skipTo(Bookmark place) throws IOException {
        in.skipNBytes(place.position() - position);
        position = place.position();
        lastTick = place.lastTick();
        Bytes.setCrc32c(crc, place.crc());
        seats = new SeatHistory(setup.with(place.seats(), List.of()));
    }

    /** Null until the result has been read, and for good in a file that was cut short. */
    public @Nullable Result result() {
        return result;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    private Tick readTick(byte[] record) {
        tick.point(record, 1, record.length);
        Check.range(
                "a tick's number",
                tick.number() - (tick.count() - 1),
                lastTick + 1,
                lastTick < 0 ? 0 : Integer.MAX_VALUE - 1);
        lastTick = Check.range("a tick's number", tick.number(), 0, Integer.MAX_VALUE - 1);
        outages.onTick(lastTick);
        ticksOfFrame = seats.read(tick).iterator();
        return ticksOfFrame.next();
    }

    private void require(byte[] frame, RecordKind kind) {
        if (kindOf(frame) != kind) {
            throw new IllegalArgumentException("a frame is " + kindOf(frame) + " where " + kind + " belongs");
        }
    }

    private RecordKind kindOf(byte[] frame) {
        return version < FIRST_WITH_RECORDS ? Format.constant(OLD_KINDS, frame[0] - 1) : RecordKind.of(frame[0]);
    }

    /** Formats 1 and 2 gave each event 32 bits of length, and ended a tick with its number and checksum alone. */
    private static byte[] upgradeTick(byte[] frame) {
        Cursor in = new Cursor().over(frame, 1, frame.length);
        ByteQueue record = new ByteQueue();
        record.putByte(RecordKind.TICK.ordinal());
        while (in.remaining() > 2 * Integer.BYTES) {
            record.putByte(Event.of(in.getByte()).ordinal());
            record.putVarint(in.getByte());
            int length = in.getInt();
            record.putVarint(length);
            record.put(frame, in.skip(length), length);
        }
        record.putInt(in.getInt());
        record.putInt(in.getInt());
        record.putInt(0);
        record.putByte(0);
        return record.toArray();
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
