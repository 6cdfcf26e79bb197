package dev.fairtick.internal.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Duel;
import java.io.ByteArrayInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecorderTest {
    private final Stats stats = new Stats();

    @TempDir
    Path folder;

    @Test
    void aFileGrowsAsTheMatchGoesAndStaysInItsFolderWhateverTheId() throws IOException {
        Recorder recorder = new Recorder(folder, Recorder::createPrivateFile, 10_000, stats);
        JournalWriter recording = open(recorder, setup("../../etc/x"));
        writeTick(recording, 0);
        recorder.writeOut();
        Path file = recorder.fileOf(setup("../../etc/x"));
        assertThat(file).hasParent(folder);
        assertThat(wholeTicks(file)).isEqualTo(1);
        assertThat(recorder.unfinished()).isEqualTo(1);
        recording.writeEnd(setup("m"), result());
        recorder.writeOut();
        assertThat(recorder.unfinished()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 3, 19})
    void aRecordingIsWholeThoughItsDiskFailsForAWhile(int failsAtTick) throws IOException {
        AtomicBoolean failing = new AtomicBoolean();
        Recorder recorder =
                new Recorder(folder, file -> tornWhile(failing, Recorder.createPrivateFile(file)), 10_000, stats);
        JournalWriter recording = open(recorder, setup("m"));
        Path file = recorder.fileOf(setup("m"));
        for (int tick = 0; tick < 20; tick++) {
            failing.set(tick == failsAtTick);
            writeTick(recording, tick);
            recorder.writeOut();
        }
        recording.writeEnd(setup("m"), result());
        CompletableFuture<Boolean> isWhole = recorder.whenClosed(file);
        IntStream.range(0, 10).forEach(round -> recorder.writeOut());

        assertThat(isWhole).isCompletedWithValue(true);
        try (RecordingReader reader = RecordingReader.open(file)) {
            for (int tick = 0; tick < 20; tick++) {
                assertThat(reader.nextTick().number()).isEqualTo(tick);
            }
            assertThat(reader.nextTick()).isNull();
            assertThat(reader.result()).isNotNull();
        }
        assertThat(stats.get(Count.RECORDING_FAILURES)).isEqualTo(1);
    }

    @Test
    void aResultMadeFromDamageGetsNoWholeRecordingFromAJournalThatIsSoundAgain() {
        Recorder recorder = new Recorder(folder, Recorder::createPrivateFile, 10_000, stats);
        Stream<Recorder.Export> exports = Stream.of("No player came back", StoredMatch.DAMAGED)
                .map(why -> new SeatHistory(setup("m")).resultWithoutGame(why, 0, Instant.EPOCH))
                .map(result ->
                        new JournalExport(new JournalReader(1, new byte[0]), new Ending(setup("m"), result, 0, 0)))
                .map(recorder::export);
        assertThat(exports).containsExactly(Recorder.Export.WHOLE, Recorder.Export.CUT_SHORT);
    }

    @Test
    void aRecordingIsNotWholeWhileItsFolderIsAway() throws IOException {
        Path place = Files.createDirectory(folder.resolve("here"));
        Recorder recorder = new Recorder(place, Recorder::createPrivateFile, 10_000, stats);
        JournalWriter recording = open(recorder, setup("m"));
        recorder.writeOut();
        Files.move(place, folder.resolve("away"));
        recording.writeEnd(setup("m"), result());
        CompletableFuture<Boolean> isWhole = recorder.whenClosed(recorder.fileOf(setup("m")));
        IntStream.range(0, 30).forEach(round -> recorder.writeOut());
        assertThat(isWhole).isNotDone();

        Files.move(folder.resolve("away"), place);
        IntStream.range(0, 10).forEach(round -> recorder.writeOut());
        assertThat(isWhole).isCompletedWithValue(true);
    }

    private static WritableByteChannel tornWhile(AtomicBoolean failing, WritableByteChannel file) {
        OutputStream whole = Channels.newOutputStream(file);
        return Channels.newChannel(new FilterOutputStream(whole) {
            @Override
            public void write(byte[] bytes, int from, int length) throws IOException {
                whole.write(bytes, from, failing.get() ? length / 2 : length);
                if (failing.get()) {
                    throw new IOException("Stale file handle");
                }
            }
        });
    }

    @Test
    void aDiskThatHangsNeverHoldsUpATickAndTheRecordingEndsAtAWholeOne() throws Exception {
        CompletableFuture<Void> hanging = new CompletableFuture<>();
        CompletableFuture<Void> recovered = new CompletableFuture<>();
        Recorder recorder = new Recorder(
                folder,
                file -> {
                    hanging.complete(null);
                    recovered.join();
                    return Recorder.createPrivateFile(file);
                },
                5_000,
                stats);
        JournalWriter recording = open(recorder, setup("slow-disk"));
        CompletableFuture<Void> writer = CompletableFuture.runAsync(recorder::writeOut);
        hanging.join();
        IntStream.range(0, 1_000).forEach(tick -> writeTick(recording, tick));
        recording.writeEnd(setup("m"), result());
        assertThat(stats.get(Count.RECORDING_FAILURES)).isEqualTo(1);
        recovered.complete(null);
        writer.join();
        recorder.writeOut();
        assertThat(wholeTicks(recorder.fileOf(setup("slow-disk")))).isBetween(80, 300);
        assertThat(CapturedLog.await("match=\"slow-disk\"")).contains("not keeping up");
        assertThat(recorder.unfinished()).isZero();
    }

    @Test
    void aFullDiskIsReportedOnceAndFreesItsBuffer() {
        Recorder recorder = new Recorder(
                folder,
                file -> Channels.newChannel(new OutputStream() {
                    @Override
                    public void write(int value) throws IOException {
                        throw new IOException("No space left on device");
                    }
                }),
                5_000,
                stats);
        JournalWriter recording = open(recorder, setup("full-disk"));
        for (int tick = 0; tick < 1_000; tick++) {
            writeTick(recording, tick);
            recorder.writeOut();
        }
        recording.writeEnd(setup("m"), result());
        recorder.writeOut();
        assertThat(stats.get(Count.RECORDING_FAILURES)).isEqualTo(1);
        assertThat(CapturedLog.containing("match=\"full-disk\""))
                .satisfiesExactly(
                        first -> assertThat(first).contains("tried again", "No space left"),
                        last -> assertThat(last).contains("cut short"));
        assertThat(recorder.unfinished()).isZero();
    }

    private static int wholeTicks(Path file) throws IOException {
        RecordingReader reader = new RecordingReader(new ByteArrayInputStream(Files.readAllBytes(file)), file);
        int ticks = 0;
        while (reader.nextTick() != null) {
            ticks++;
        }
        assertThat(reader.result()).isNull();
        return ticks;
    }

    private static MatchSetup setup(String matchId) {
        return new MatchSetup(
                matchId,
                "duel",
                "1.0",
                1,
                0,
                new byte[32],
                Rules.of(Duel.rules().build()).settings(),
                List.of(new Entrant(1, 0, Map.of())),
                List.of());
    }

    private static Result result() {
        return new Result(
                "m",
                "duel",
                Outcome.COMPLETED,
                "",
                null,
                0,
                List.of(new Standing(1, 0, 0, QuitReason.NONE)),
                List.of(),
                Map.of(),
                1,
                Instant.EPOCH,
                new byte[32],
                null);
    }

    private static JournalWriter open(Recorder recorder, MatchSetup setup) {
        JournalWriter recording = new JournalWriter(new RecordingFile(recorder::open), 0, 0);
        recording.write(RecordKind.STARTED, setup);
        return recording;
    }

    private static void writeTick(JournalWriter recording, int tick) {
        recording.beginTick();
        recording.endTick(tick, 0, 0, false);
    }
}
