package dev.fairtick.examples.scorerace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.examples.scorerace.messages.PlayerInput;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.protocol.Chat;
import dev.fairtick.testing.TestMatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ScoreRaceTest {
    private final TestMatch<ScoreRace> match =
            TestMatch.builder(ScoreRace.rules().build()).start();
    private final MessageBuilder out = new MessageBuilder();

    @Test
    void onlyValidPointsCount() {
        IntStream.of(6, -1, Integer.MIN_VALUE, 4).forEach(this::add);
        match.step();
        assertThat(match.getPlayer(2).getLast(GameState.class).opponentScore()).isEqualTo(4);
    }

    @Test
    void aPausedPlayerCanNeitherScoreNorChat() {
        match.getPlayer(1).pause();
        match.step();
        add(5);
        match.getPlayer(1).send(Chat.of(out, (short) 1));
        match.getPlayer(2).send(out);
        match.step();
        assertThat(match.getPlayer(1).getLast(GameState.class).playerScore()).isZero();
        assertThat(match.getPlayer(1).getReceived(Chat.class)).hasSize(1);
        assertThat(match.getPlayer(2).getReceived(Chat.class)).isEmpty();
    }

    @Test
    void aHundredPointsEndTheMatch() {
        IntStream.range(0, 25).forEach(i -> add(5));
        match.step();
        assertThat(match.getResult().getPlayer(1).getScore()).isEqualTo(100);
    }

    private void add(int points) {
        match.getPlayer(1).send(PlayerInput.of(out, points));
    }
}
