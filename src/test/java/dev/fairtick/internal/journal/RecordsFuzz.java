package dev.fairtick.internal.journal;

import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.store.Records;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * A recording is read or refused, and a journal's nonsense counts as damage. The input is a version and then records,
 * each after two bytes of length. They get the right checksums here, or no mutation would reach a parser.
 */
public final class RecordsFuzz {
    private static final int MOST_TICKS = 100_000;

    private RecordsFuzz() {}

    public static List<byte[]> samples() {
        return Stream.of("duel-v1", "open-v2", "bots-v3", "quiet-v3", "outages-v3")
                .map(name -> withoutChecksums(fixture(name + ".ftr")))
                .toList();
    }

    public static void fuzzerTestOneInput(byte[] input) {
        passes(input);
    }

    public static boolean passes(byte[] input) {
        if (input.length == 0) {
            return false;
        }
        ByteQueue recording = new ByteQueue();
        ByteQueue journal = new ByteQueue();
        recording.putInt(Format.MAGIC);
        recording.putInt(input[0]);
        CRC32C crc = new CRC32C();
        for (ByteBuffer in = ByteBuffer.wrap(input, 1, input.length - 1); in.remaining() > Short.BYTES; ) {
            byte[] record = new byte[Math.min(in.getChar(), in.remaining())];
            in.get(record);
            crc.update(record);
            recording.putInt(record.length);
            recording.putInt(~record.length);
            recording.put(record, 0, record.length);
            recording.putInt((int) crc.getValue());
            new Records().put(journal, 1, journal.size(), record, 0, record.length);
        }
        scan(journal.toArray());
        return read(recording.toArray());
    }

    private static void scan(byte[] journal) {
        StoredMatch match = new StoredMatch(new JournalReader(1, journal)).scan();
        MatchSetup setup = match.started();
        if (setup != null) {
            SeatHistory seats = match.firstSeats(setup);
            StoredMatch.followSeats(seats, match.reader());
            match.endUnplayed(seats, "", Instant.EPOCH);
            match.ending();
        }
    }

    private static boolean read(byte[] recording) {
        try (RecordingReader reader = new RecordingReader(new ByteArrayInputStream(recording), Path.of("fuzz"))) {
            int ticks = 0;
            while (ticks < MOST_TICKS && reader.nextTick() != null) {
                ticks++;
            }
            reader.outages();
            return reader.result() != null;
        } catch (IOException refused) {
            return false;
        }
    }

    private static byte[] withoutChecksums(byte[] file) {
        ByteBuffer out = ByteBuffer.allocate(file.length).put(file[Integer.BYTES]);
        for (int at = 2 * Integer.BYTES; at < file.length; at += Bytes.getInt(file, at) + 3 * Integer.BYTES) {
            out.putChar((char) Bytes.getInt(file, at)).put(file, at + 2 * Integer.BYTES, Bytes.getInt(file, at));
        }
        return Arrays.copyOf(out.array(), out.position());
    }

    private static byte[] fixture(String name) {
        try (InputStream in = RecordsFuzz.class.getResourceAsStream("/" + name)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
