package dev.fairtick.examples.firstgame;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.examples.firstgame.messages.Click;
import dev.fairtick.examples.firstgame.messages.Score;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ClickRaceTest {
    @Test
    void clicksCountUntilTimeIsUp() {
        var match = TestMatch.builder(ClickRace.TYPE).start();
        var out = new MessageBuilder();
        match.getPlayer(1).send(Click.of(out));
        match.step(Duration.ofSeconds(10));
        assertThat(match.getPlayer(1).getLast(Score.class).points()).isEqualTo(1);
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.COMPLETED);
    }

    @Test
    void theReadmeShowsThisGameWholeInFortyLines() throws IOException {
        String game = Files.readString(Path.of("src/main/java/dev/fairtick/examples/firstgame/ClickRace.java"));
        assertThat(game.lines()).hasSizeLessThanOrEqualTo(40);
        assertThat(Files.readString(Path.of("../../README.md")))
                .contains(game, Files.readString(Path.of("src/main/fbs/click_race.fbs")));
    }
}
