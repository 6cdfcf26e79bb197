package dev.fairtick.examples.replay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.examples.scorerace.ScoreRace;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayCommandTest {
    @Test
    void onlyAWholeRecordingExitsWithZero(@TempDir Path folder) throws IOException {
        ReplayCommand command = new ReplayCommand();
        command.file = folder.resolve("match.ftr");
        var match = TestMatch.builder(
                        ScoreRace.rules().tick(Duration.ofMillis(30)).build())
                .recordTo(command.file)
                .start();
        match.getPlayer(1).forfeit();
        match.step();
        assertThat(command.call()).isZero();
        byte[] whole = Files.readAllBytes(command.file);
        Files.write(command.file, Arrays.copyOf(whole, whole.length - 1));
        assertThat(command.call()).isEqualTo(1);
    }
}
