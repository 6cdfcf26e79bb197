package dev.fairtick.replay;

import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.testing.KeptRecordings;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeptRecordingsTest {
    @Test
    void onlyABuildThatPlaysThemAllAlikePasses(@TempDir Path folder) throws IOException {
        assertThatIllegalStateException()
                .isThrownBy(() -> KeptRecordings.check(folder, Duel.rules().build()))
                .withMessageContaining("no .ftr file");
        for (int ticks : new int[] {2, 20}) {
            var match = TestMatch.builder(Duel.rules().build())
                    .recordTo(folder.resolve(ticks + ".ftr"))
                    .start();
            match.step(ticks);
            match.getPlayer(1).send(Messages.add(100));
            match.step();
        }

        KeptRecordings.check(
                folder, Duel.rules().version("2", 2).build(), Duel.rules().build());
        assertThatIllegalStateException()
                .isThrownBy(() -> KeptRecordings.check(
                        folder, Duel.rules().version("2", 2).build()))
                .withMessageContainingAll("2 of 2", "needs that code");
        assertThatIllegalStateException()
                .isThrownBy(() -> KeptRecordings.check(
                        folder,
                        Duel.in("process", game -> game.player(2).setScore(game.getTickCounter() / 10))
                                .build()))
                .withMessageContainingAll("1 of 2", "20.ftr", "tick 10");
    }
}
