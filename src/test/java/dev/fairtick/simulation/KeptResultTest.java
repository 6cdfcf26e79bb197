package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.referee.Result;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing that the host does in the ordinary course, and no passing fault of a disk, loses a match or its proof. */
class KeptResultTest {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aJournalKeepsMatchesThroughACloseAndADrainsLimit(boolean drains) {
        Scene scene = Scene.of(Storage.FOLDER, rules -> {});
        SimUser player = scene.shipped(scene.ticket("m", 1, 1).parameter(SimGame.TICKS, "200"));
        scene.start(player);

        if (drains) {
            scene.server.core.loop.drain(scene.time.nanoTime() + 500 * SimTime.MS);
        } else {
            scene.server.core.loop.stop();
        }
        scene.until(() -> scene.server.stopped);
        assertThat(scene.host.results).isEmpty();
        scene.restart();

        assertThat(scene.result().getOutcome()).isEqualTo(Outcome.COMPLETED);
    }

    @Test
    void aResultThatWasSeenSurvivesALossOfPowerAndWaitsForAListener() {
        Scene scene = new Scene(1);
        GameType<SimGame> type = scene.type(rules -> {});
        scene.serve(SyncConfig.builder(type));
        Supplier<SyncConfig.Builder> config = () -> SyncConfig.builder(type)
                .withoutTls()
                .authenticator(login -> CompletableFuture.completedFuture(
                        scene.ticket("m", 1, 1).parameter(SimGame.TICKS, "5").build()))
                .journalTo(Path.of("journal"));
        scene.server.config = config.get().build();
        scene.restart();
        SimUser player = scene.shipped(scene.ticket("m", 1, 1));
        player.join();
        scene.until(() -> player.over != null);

        scene.server.losePower();
        scene.server.start();
        scene.time.pass(60_000);
        assertThat(scene.server.core.takesMatches()).isTrue();
        assertThat(scene.server.core.stats.get(Gauge.RESULTS_AWAITING_LISTENER)).isEqualTo(1);
        scene.server.config = config.get().onMatchOver(scene.host.results::add).build();
        scene.restart();

        assertThat(scene.result().getPlayer(1).getScore()).isEqualTo(player.over.playerScore());
        assertThat(scene.result().getOutcome()).isEqualTo(Outcome.COMPLETED);
    }

    @ParameterizedTest
    @CsvSource({"NONE, 4000", "FOLDER, 4000", "NONE, 60000", "FOLDER, 60000"})
    void aRecordingOutlastsItsFoldersAbsenceAndIsNamedOnlyWhenWhole(Storage storage, int awayMs) throws IOException {
        Scene scene = new Scene(1);
        scene.storage = storage;
        GameType<SimGame> type = scene.type(rules -> {});
        scene.serve(SyncConfig.builder(type));
        scene.host.recordingsAreAway = true;
        scene.time.after(awayMs, () -> scene.host.recordingsAreAway = false);
        scene.shipped(scene.ticket("m", 1, 1).parameter(SimGame.TICKS, "20")).join();

        MatchResult result = scene.result();
        assertThat(scene.time.nowMs()).isLessThan(10_000);
        assertThat(result.getRecording().isPresent()).isEqualTo(awayMs < 8_000);
        scene.time.pass(awayMs);

        Path file = scene.host.files.keySet().iterator().next();
        scene.host.namedSizes.putIfAbsent(file, scene.host.files.get(file).size());
        assertThat(Invariants.replay(scene, type, ((Result) result).with(null, file)))
                .isNotNull();
    }
}
