package dev.fairtick.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.simulation.SimDisk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** A damaged file of bookings still opens, and books nobody for what was not written. */
public final class BookingsFuzz {
    private static final List<Booking> WRITTEN =
            List.of(new Booking(1, "m", "token", "", 1, 1_500), new Booking(2, "open", "pass", "queue", 0, 900));

    private BookingsFuzz() {}

    public static List<byte[]> samples() {
        try (Folder folder = SimDisk.newFolder()) {
            BookingFile file = open(folder);
            for (Booking booking : WRITTEN) {
                file.add(List.of(booking), true, 0);
            }
            return List.of(folder.read("bookings", 0, 1_000));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Jazzer learns to write checksums, and so can book whom it likes. */
    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        read(input);
    }

    public static boolean passes(byte[] input) throws IOException {
        List<Booking> found = read(input);
        assertThat(found).isSubsetOf(WRITTEN);
        ByteQueue asRecord = new ByteQueue();
        asRecord.put(samples().get(0), 0, samples().get(0).length);
        new Records().put(asRecord, 0, asRecord.size(), input, 0, input.length);
        read(asRecord.toArray());
        return found.equals(WRITTEN);
    }

    private static List<Booking> read(byte[] input) throws IOException {
        try (Folder folder = SimDisk.newFolder()) {
            ByteQueue content = new ByteQueue();
            content.put(input, 0, input.length);
            folder.replace("bookings", "draft", content);
            List<Booking> found = open(folder).find(List.of(1L, 2L));
            assertThat(open(folder).find(List.of(1L, 2L))).isEqualTo(found);
            return found;
        }
    }

    private static BookingFile open(Folder folder) throws IOException {
        BookingFile file = new BookingFile(folder, false, new byte[Store.SECRET_BYTES], Clock.SYSTEM, matchId -> true);
        file.load();
        return file;
    }
}
