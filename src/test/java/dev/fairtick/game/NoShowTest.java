package dev.fairtick.game;

import static dev.fairtick.support.Messages.add;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.protocol.MatchOver;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Duel;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NoShowTest {
    @TempDir
    Path folder;

    @Test
    void aRosterCanStartWithoutItsNoShowsWhoAreInTheResult() throws IOException {
        GameType<Duel> type =
                Duel.rules().players(2, 8).startWithoutNoShows(true).build();
        var match = TestMatch.builder(type)
                .players(4)
                .noShows(1, 3)
                .parameter("map", "ice")
                .recordTo(folder.resolve("m"))
                .start();
        match.crashAndRecover();
        assertThat(match.getGame().getPlayers()).map(Player::getUserId).containsExactly(2L, 4L);
        assertThat(match.getGame().getGameParameters()).containsKey("map");
        match.getPlayer(1).reconnect();
        assertThat(match.getPlayer(1).getLast(MatchOver.class).abortingPlayer()).isEqualTo(1);

        match.getPlayer(2).send(add(5));
        match.getPlayer(4).forfeit();
        match.step();
        MatchOver over = match.getPlayer(4).getLast(MatchOver.class);
        assertThat(List.of(over.forfeitingPlayer(), over.abortingPlayer(), (long) over.opponentScore()))
                .containsExactly(4L, 0L, 5L);
        assertThat(match.getResult().getPlayers())
                .map(player -> player.getUserId() + " " + player.getQuitReason())
                .containsExactly("2 NONE", "4 FORFEIT", "1 NO_SHOW", "3 NO_SHOW");
        assertThat(Replay.run(folder.resolve("m"), type).getVerdict()).isEqualTo(Replay.Verdict.CONFIRMED);
    }

    @ParameterizedTest
    @CsvSource({"false, 2", "true, 3"})
    void byDefaultOrWithTooFewANoShowCancelsTheMatch(boolean startWithout, int least) {
        var match = TestMatch.builder(Duel.rules()
                        .players(least, 8)
                        .startWithoutNoShows(startWithout)
                        .build())
                .players(3)
                .noShows(2)
                .start();
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.NEVER_STARTED);
    }
}
