package dev.fairtick.internal.journal;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.format.RecordedResult;
import dev.fairtick.internal.format.RecordedSeat;
import dev.fairtick.internal.format.RecordedSettings;
import dev.fairtick.internal.format.RecordingHeader;
import dev.fairtick.internal.referee.LatencyFigures;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.MatchSetup.Entrant;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.Parameters;
import dev.fairtick.internal.wire.TableShape;
import dev.fairtick.internal.wire.Verifier;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The recording format, whose layout is in docs/testing-and-replay.md. The readers throw
 * {@link IllegalArgumentException} for content that makes no sense.
 */
final class Format {
    /** "FTKR", as a little-endian number. */
    static final int MAGIC = 0x524B5446;

    /** Version 1 lacks some events and fields, and is read by the same code. */
    static final int VERSION = 2;

    static final byte HEADER = 1;
    static final byte TICK = 2;
    static final byte RESULT = 3;

    private static final TableShape HEADER_SHAPE = TableShape.require(RecordingHeader.class, RecordingHeader.class);
    private static final TableShape RESULT_SHAPE = TableShape.require(RecordedResult.class, RecordingHeader.class);

    private Format() {}

    static byte[] header(MatchSetup setup) {
        FlatBufferBuilder out = new FlatBufferBuilder(512);
        Settings s = setup.settings();
        int settings = RecordedSettings.createRecordedSettings(
                out,
                s.tickMs(),
                s.warningMs(),
                s.allowanceMs(),
                s.cumulativeAllowance(),
                s.maxReconnects(),
                s.maxAppPauses(),
                s.maxConnectionWarnings(),
                s.samePauseMs(),
                s.abortOnDisconnect(),
                s.forfeitScore(),
                s.pauseOnAbsence(),
                s.endOnLeave(),
                s.maxMessageBytes(),
                s.passthroughBytesPerSecond(),
                s.putOutOnThrow(),
                s.maxDurationMs(),
                s.revision(),
                s.tickNs(),
                s.equalizeMs(),
                s.rewindMs(),
                s.drawDelayMs());
        int[] seats = setup.entrants().stream()
                .mapToInt(entrant -> seat(out, entrant))
                .toArray();
        out.finish(RecordingHeader.createRecordingHeader(
                out,
                out.createString(setup.matchId()),
                out.createString(setup.gameType()),
                out.createString(setup.version()),
                setup.versionNumber(),
                setup.startedAtMillis(),
                out.createByteVector(setup.seed()),
                settings,
                out.createVectorOfTables(seats)));
        return out.sizedByteArray();
    }

    static int seat(FlatBufferBuilder out, Entrant entrant) {
        return RecordedSeat.createRecordedSeat(
                out, entrant.userId(), entrant.team(), Parameters.write(out, entrant.parameters()));
    }

    static Entrant readSeat(RecordedSeat seat) {
        return new Entrant(seat.userId(), seat.team(), Parameters.read(seat.parametersLength(), seat::parameters));
    }

    static MatchSetup readHeader(byte[] bytes, int leastSeats) {
        RecordingHeader header = RecordingHeader.getRootAsRecordingHeader(verified(HEADER_SHAPE, bytes));
        RecordedSettings s = header.settings();
        Settings settings = new Settings(
                s.tickNanos() > 0
                        ? s.tickNanos()
                        : 1_000_000L * Check.range("the tick", s.tickMs(), 1, Integer.MAX_VALUE),
                s.warningMs(),
                s.allowanceMs(),
                s.cumulativeAllowance(),
                s.maxReconnects(),
                s.maxAppPauses(),
                s.maxConnectionWarnings(),
                s.samePauseMs(),
                s.abortOnDisconnect(),
                s.forfeitScore(),
                s.pauseOnAbsence(),
                s.endOnLeave(),
                s.maxMessageBytes(),
                s.passthroughBytesPerSecond(),
                s.putOutOnThrow(),
                s.maxDurationMs(),
                Check.range("the revision of the library's rules", s.revision(), 0, Settings.REVISION),
                s.equalizeMs(),
                Check.range("the rewind", s.rewindMs(), 0, Settings.LONGEST_REWIND_MS),
                s.drawDelayMs());
        List<Entrant> entrants = new ArrayList<>();
        for (int i = 0;
                i < Check.range("the number of seats", header.seatsLength(), leastSeats, Settings.MAX_PLAYERS);
                i++) {
            entrants.add(readSeat(header.seats(i)));
        }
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
                List.copyOf(entrants));
    }

    static byte[] result(MatchResult result) {
        FlatBufferBuilder out = new FlatBufferBuilder(256);
        List<PlayerResult> players = result.getPlayers();
        short[] quits = new short[players.size()];
        for (int seat = 0; seat < quits.length; seat++) {
            quits[seat] = (short) players.get(seat).getQuitReason().ordinal();
        }
        int[] latencies = players.stream()
                .flatMap(player -> player.getLatency().stream())
                .flatMapToInt(
                        latency -> ((LatencyFigures) latency).micros().stream().mapToInt(Integer::intValue))
                .toArray();
        out.finish(RecordedResult.createRecordedResult(
                out,
                (short) result.getOutcome().ordinal(),
                out.createString(StandardCharsets.UTF_8.encode(result.getDetail())),
                result.getTicks(),
                RecordedResult.createScoresVector(
                        out, players.stream().mapToInt(PlayerResult::getScore).toArray()),
                RecordedResult.createQuitsVector(out, quits),
                result.getEndedAt().toEpochMilli(),
                result.getErrorSender().orElse(0),
                latencies.length == 0 ? 0 : RecordedResult.createLatenciesVector(out, latencies)));
        return out.sizedByteArray();
    }

    static Result readResult(byte[] bytes, MatchSetup setup, @Nullable Path file) {
        RecordedResult result = RecordedResult.getRootAsRecordedResult(verified(RESULT_SHAPE, bytes));
        int seats = setup.entrants().size();
        Check.range("the number of scores", result.scoresLength(), seats, seats);
        Check.range("the number of quit codes", result.quitsLength(), seats, seats);
        List<PlayerResult> players = new ArrayList<>();
        for (int seat = 0; seat < seats; seat++) {
            Entrant entrant = setup.entrants().get(seat);
            players.add(new Standing(
                    entrant.userId(),
                    entrant.team(),
                    result.scores(seat),
                    constant(QuitReason.values(), result.quits(seat)),
                    result.latenciesLength() != seats * LatencyFigures.COUNT
                            ? null
                            : new LatencyFigures(
                                    IntStream.range(seat * LatencyFigures.COUNT, (seat + 1) * LatencyFigures.COUNT)
                                            .mapToObj(result::latencies)
                                            .toList())));
        }
        return new Result(
                setup.matchId(),
                setup.gameType(),
                constant(Outcome.values(), result.outcome()),
                result.detail(),
                null,
                result.errorSender(),
                List.copyOf(players),
                result.ticks(),
                Instant.ofEpochMilli(result.endedAt()),
                setup.seed(),
                file);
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
}
