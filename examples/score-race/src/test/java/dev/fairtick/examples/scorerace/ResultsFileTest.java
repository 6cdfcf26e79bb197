package dev.fairtick.examples.scorerace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultsFileTest {
    @Test
    void eachResultGetsALineOfItsOwnEvenAfterHalfOfOne(@TempDir Path folder) throws IOException {
        TestMatch<ScoreRace> match =
                TestMatch.builder(ScoreRace.rules().build()).start();
        match.abort("a \"quoted\"\nreason");
        match.step();
        Path file = Files.writeString(folder.resolve("results"), "{\"torn");
        new ResultsFile(file).onMatchOver(match.getResult());
        assertThat(Files.readAllLines(file))
                .containsExactly(
                        "{\"torn",
                        "{\"matchId\":\"test-match\",\"outcome\":\"HOST_ABORTED\",\"scores\":{\"1\":0,\"2\":0},\"quitReasons\":{\"1\":\"NONE\",\"2\":\"NONE\"},\"detail\":\"a \\\"quoted\\\"\\nreason\"}");
    }
}
