package dev.fairtick.internal.journal;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.internal.format.RecordedSeat;
import dev.fairtick.internal.format.RecordingHeader;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.TableShape;
import dev.fairtick.internal.wire.Verifier;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The recording format, whose layout is in docs/reference/formats.md. The readers throw
 * {@link IllegalArgumentException} for content that makes no sense.
 */
final class Format {
    /** "FTKR", as a little-endian number. */
    static final int MAGIC = 0x524B5446;

    /** Earlier versions lack some events and fields. */
    static final int VERSION = 3;

    private static final TableShape HEADER_SHAPE = TableShape.require(RecordingHeader.class, RecordingHeader.class);

    private Format() {}

    static byte[] header(MatchSetup setup) {
        FlatBufferBuilder out = new FlatBufferBuilder(512);
        int settings = SettingsFormat.write(out, setup.settings());
        out.finish(RecordingHeader.createRecordingHeader(
                out,
                out.createString(setup.matchId()),
                out.createString(setup.gameType()),
                out.createString(setup.version()),
                setup.versionNumber(),
                setup.startedAtMillis(),
                out.createByteVector(setup.seed()),
                settings,
                seats(out, setup.entrants()),
                setup.noShows().isEmpty() ? 0 : seats(out, setup.noShows())));
        return out.sizedByteArray();
    }

    static MatchSetup readHeader(byte[] bytes, int leastSeats) {
        RecordingHeader header = RecordingHeader.getRootAsRecordingHeader(verified(HEADER_SHAPE, bytes));
        Settings settings = SettingsFormat.read(header.settings());
        byte[] seed = new byte
                [Check.range(
                        "the seed's length", header.seedLength(), RandomStream.SEED_BYTES, RandomStream.SEED_BYTES)];
        header.seedAsByteBuffer().get(seed);
        return new MatchSetup(
                header.matchId(),
                header.gameType(),
                header.version(),
                header.versionNumber(),
                header.startedAt(),
                seed,
                settings,
                readSeats(header.seatsLength(), leastSeats, header::seats),
                readSeats(header.noShowsLength(), 0, header::noShows));
    }

    static <E> E constant(E[] all, int code) {
        return all[Check.range("a code", code, 0, all.length - 1)];
    }

    static ByteBuffer verified(TableShape shape, byte[] bytes) {
        if (!new Verifier().accepts(shape, bytes, 0, bytes.length)) {
            throw new IllegalArgumentException("a table fails verification");
        }
        return ByteBuffer.wrap(bytes);
    }

    private static int seats(FlatBufferBuilder out, List<Entrant> entrants) {
        return out.createVectorOfTables(
                entrants.stream().mapToInt(entrant -> entrant.write(out)).toArray());
    }

    private static List<Entrant> readSeats(int count, int least, IntFunction<RecordedSeat> vector) {
        return IntStream.range(0, Check.range("the number of seats", count, least, Settings.MAX_PLAYERS))
                .mapToObj(vector)
                .map(Entrant::read)
                .toList();
    }
}
