package dev.fairtick.game;

import static dev.fairtick.support.Blank.rules;
import static dev.fairtick.support.Messages.add;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.PlayerJoined;
import dev.fairtick.protocol.PlayerLeft;
import dev.fairtick.support.Blank;
import dev.fairtick.testing.TestMatch;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LeavingTest {
    private static GameType.Builder<Blank, Blank.Member> open(Map<String, Consumer<Blank>> hooks) {
        return rules(hooks).players(2, 3).open((game, who) -> true, (game, who) -> {});
    }

    @ParameterizedTest
    @CsvSource({"0, -40, -40", "0, 40, 0", "-5, -40, -40", "-5, 40, -5", "99, 3, 99"})
    void onlyAPositiveForfeitScoreCanRaiseAScore(int forfeitScore, int before, int after) {
        var match = Blank.start(rules().forfeitScore(forfeitScore));
        match.getPlayer(2).send(add(before));
        match.getPlayer(2).forfeit();
        match.step();

        assertThat(match.getResult().getPlayer(2).getScore()).isEqualTo(after);
    }

    @ParameterizedTest
    @ValueSource(strings = {"start", "onGameOver"})
    void aLeaverIsNoWinnerWheneverTheyWereNamed(String hook) {
        var match = Blank.start(rules(Map.of(hook, game -> Scorecard.of(game).setWinners(game.getPlayers()))));
        match.getPlayer(2).forfeit();
        match.step();

        assertThat(match.getResult().getWinners()).containsExactly(1L);
        assertThat(match.getPlayer(1).getLast(MatchOver.class).roster(1).won()).isFalse();
    }

    @Test
    void aLeaverIsNeitherConnectedNorPausedAndThePenaltyOfTheirHookCounts() {
        var match =
                Blank.start(rules(Map.of("onPlayerLeft", game -> game.player(2).setScore(-7)))
                        .endOnLeave(false));
        match.getPlayer(2).pause();
        match.getPlayer(2).forfeit();
        match.step();

        Player<?> leaver = match.getGame().player(2);
        assertThat(leaver.getConnectionStatus()).isEqualTo(ConnectionStatus.DISCONNECTED);
        assertThat(leaver.isPaused()).isFalse();
        assertThat(leaver.getScore()).isEqualTo(-7);
    }

    @Test
    void theOthersHearOfALeaverWhoseSeatIsTakenAtOnceEvenIfTheyWereAway() {
        var match = TestMatch.builder(open(Map.of("broadcast", game -> {
                            if (game.getTickCounter() == 2) {
                                game.player(3).forfeit();
                            }
                        }))
                        .build())
                .players(3)
                .start();
        match.getPlayer(2).drop();
        match.step(2);
        match.addPlayer();
        match.step(100);
        match.getPlayer(2).reconnect();
        match.step();

        for (long user = 1; user <= 2; user++) {
            assertThat(match.getPlayer(user).getReceived(PlayerLeft.class))
                    .map(PlayerLeft::userId)
                    .containsExactly(3L);
            assertThat(match.getPlayer(user).getReceived(PlayerJoined.class))
                    .map(PlayerJoined::userId)
                    .containsExactly(4L);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void diallingAgainShowsNoScoreOfAnother(boolean noShow) {
        var match = noShow
                ? TestMatch.builder(
                                rules().players(2, 3).startWithoutNoShows(true).build())
                        .players(3)
                        .noShows(3)
                        .start()
                : TestMatch.builder(open(Map.of()).build()).players(3).start();
        if (!noShow) {
            match.getPlayer(3).forfeit();
            match.step();
            match.addPlayer();
        }
        match.getPlayer(1).send(add(77));
        match.step();

        match.getPlayer(3).clearReceived();
        match.getPlayer(3).reconnect();

        MatchOver told = match.getPlayer(3).getLast(MatchOver.class);
        assertThat(told.matchContinues()).isTrue();
        assertThat(told.opponentScore()).isZero();
        assertThat(IntStream.range(0, told.rosterLength())
                        .map(i -> told.roster(i).score()))
                .containsOnly(0);
    }

    @Test
    void pointsStayWithTheirTeam() {
        var match = TestMatch.builder(open(Map.of()).build()).teams(1, 2, 1).start();
        match.getPlayer(3).send(add(5));
        match.getPlayer(3).forfeit();
        match.step();

        assertThatThrownBy(() -> match.addPlayer(3, 2, Map.of())).hasMessageContaining("cannot come back on another");
        match.addPlayer(3, 1, Map.of());
        match.step();
        assertThat(match.getGame().player(3).getScore()).isEqualTo(5);
    }
}
