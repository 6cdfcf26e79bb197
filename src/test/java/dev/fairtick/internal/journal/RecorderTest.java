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
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecorderTest {
    private final Stats stats = new Stats();

    @TempDir
    Path folder;

    @Test
    void aFileGrowsAsTheMatchGoesAndStaysInItsFolderWhateverTheId() throws IOException {
        Recorder recorder = new Recorder(folder, Recorder::createPrivateFile, 10_000, stats);
        RecordingWriter recording = recorder.open(setup("../../etc/x"));
        recording.endTick(0, 0);
        recorder.writeOut();
        Path file = recorder.fileOf(setup("../../etc/x"));
        assertThat(file).hasParent(folder);
        assertThat(wholeTicks(file)).isEqualTo(1);
        assertThat(recorder.unfinished()).isEqualTo(1);
        recording.end(result());
        recorder.writeOut();
        assertThat(recorder.unfinished()).isZero();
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
        RecordingWriter recording = recorder.open(setup("slow-disk"));
        CompletableFuture<Void> writer = CompletableFuture.runAsync(recorder::writeOut);
        hanging.join();
        IntStream.range(0, 1_000).forEach(tick -> recording.endTick(tick, 0));
        recording.end(result());
        assertThat(stats.get(Count.RECORDING_FAILURES)).isEqualTo(1);
        recovered.complete(null);
        writer.join();
        recorder.writeOut();
        assertThat(wholeTicks(recorder.fileOf(setup("slow-disk")))).isBetween(100, 300);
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
        RecordingWriter recording = recorder.open(setup("full-disk"));
        for (int tick = 0; tick < 1_000; tick++) {
            recording.endTick(tick, 0);
            recorder.writeOut();
        }
        recording.end(result());
        recorder.writeOut();
        assertThat(stats.get(Count.RECORDING_FAILURES)).isEqualTo(1);
        assertThat(CapturedLog.containing("match=\"full-disk\""))
                .singleElement()
                .asString()
                .contains("No space left");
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
}
