package dev.fairtick.game;

import static dev.fairtick.game.PlayerOutcome.LOST;
import static dev.fairtick.game.PlayerOutcome.REFUND;
import static dev.fairtick.game.PlayerOutcome.WON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.PlayerOutcomeCode;
import dev.fairtick.support.Blank;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Squad;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TeamsTest {
    private static TestMatch<Squad> twoAgainstTwo() {
        return TestMatch.builder(Squad.rules().realTime(20).teams(2, 2).build()).start();
    }

    private static List<PlayerOutcome> outcomesOf(TestMatch<?> match) {
        match.step();
        return match.getResult().getPlayers().stream()
                .map(PlayerResult::getOutcome)
                .toList();
    }

    @Test
    void aRealTimeGameWaitsForNobodyAndEndsWithItsLastSide() {
        TestMatch<Squad> match = TestMatch.builder(
                        Squad.rules().realTime(20).players(3, 3).build())
                .start();
        match.getPlayer(1).drop();
        match.step(Duration.ofSeconds(16));
        assertThat(match.getGame().getPauseTickCounter()).isZero();
        assertThat(match.getGame().log).containsExactly("left 1");
        match.getPlayer(2).forfeit();

        assertThat(outcomesOf(match)).containsExactly(LOST, LOST, WON);
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.FORFEITED);
    }

    @Test
    void whatTheStudioHasSetStaysInWhicheverOrder() {
        TestMatch<Squad> match = TestMatch.builder(
                        Squad.rules().pauseOnAbsence(true).realTime(20).build())
                .start();
        match.getPlayer(1).pause();
        match.step(3);

        assertThat(match.getGame().isGamePaused()).isTrue();
    }

    @Test
    void aLeaversPointsStayWithTheirTeamButTheyDoNotWin() {
        TestMatch<Squad> match = twoAgainstTwo();
        match.getPlayer(1).send(Messages.note(5));
        match.getPlayer(2).send(Messages.note(2));
        match.getPlayer(4).send(Messages.note(2));
        match.getPlayer(1).forfeit();
        match.step();
        match.sendFromHost("end");

        assertThat(outcomesOf(match)).containsExactly(LOST, LOST, WON, LOST);
        assertThat(match.getResult().getTeamScores()).isEqualTo(Map.of(1, 5L, 2, 4L));
        assertThat(match.getPlayer(3).getLast(MatchOver.class).roster(2).outcome())
                .isEqualTo(PlayerOutcomeCode.WON);
        assertThat(match.getPlayer(4).getLast(MatchSuccess.class))
                .returns(3, MatchSuccess::seat)
                .returns(2, MatchSuccess::team);
        assertThat(match.addSpectator().getLast(MatchOver.class).roster(0).outcome())
                .isEqualTo(PlayerOutcomeCode.LOST);
        match.checkReplay();
    }

    @Test
    void aTeamThatHasLeftLosesWhateverItsScore() {
        TestMatch<Squad> match = twoAgainstTwo();
        match.getPlayer(1).send(Messages.note(5));
        match.getPlayer(1).forfeit();
        match.getPlayer(3).forfeit();

        assertThat(outcomesOf(match)).containsExactly(LOST, WON, LOST, WON);
    }

    @Test
    void whereOneLeaverEndsTheMatchTheirTeamLoses() {
        TestMatch<Squad> match =
                TestMatch.builder(Squad.rules().teams(2, 2).build()).start();
        match.getPlayer(2).drop();
        match.step(Duration.ofSeconds(20));

        assertThat(outcomesOf(match)).containsExactly(WON, LOST, WON, LOST);
    }

    @ParameterizedTest
    @CsvSource({"0, 3, 2, 1, WON, LOST, LOST", "0, 3, 3, 1, DREW, DREW, LOST", "99, 3, 2, 1, LOST, LOST, WON"})
    void withNoNamedWinnerTheBestScoreWins(
            int forfeitScore,
            int first,
            int second,
            int third,
            PlayerOutcome one,
            PlayerOutcome two,
            PlayerOutcome three) {
        TestMatch<Squad> match = TestMatch.builder(
                        Squad.rules().players(3, 3).forfeitScore(forfeitScore).build())
                .start();
        match.getPlayer(1).send(Messages.note(first));
        match.getPlayer(2).send(Messages.note(second));
        match.getPlayer(3).send(Messages.note(third));
        match.step();
        match.sendFromHost("end");

        assertThat(outcomesOf(match)).containsExactly(one, two, three);
    }

    @ParameterizedTest
    @CsvSource({"1, WON, LOST", "2, DREW, DREW"})
    void namedWinnersGoBeforeScores(int named, PlayerOutcome one, PlayerOutcome two) {
        TestMatch<Blank> match = Blank.start(Blank.rules(Map.of("start", game -> {
            game.player(2).setScore(9);
            Scorecard.of(game).setWinners(game.getPlayers().subList(0, named));
            game.setCompleted();
        })));

        assertThat(outcomesOf(match)).containsExactly(one, two);
    }

    @Test
    void allAreOwedARefundIfTheMatchIsVoidOrAllLeave() {
        TestMatch<Squad> aborted = twoAgainstTwo();
        aborted.getPlayer(1).forfeit();
        aborted.abort("review");
        TestMatch<Squad> deserted = TestMatch.builder(Squad.rules().build()).start();
        deserted.getPlayer(1).forfeit();
        deserted.getPlayer(2).forfeit();

        assertThat(outcomesOf(aborted)).containsOnly(REFUND);
        assertThat(outcomesOf(deserted)).containsOnly(REFUND);
    }

    @Test
    void aRosterMustFitTheTeams() {
        for (int[] teams : new int[][] {{1, 1, 1, 2}, {0, 0, 0, 0}, {1, 1, 2, 3}, {1, 1}}) {
            assertThatThrownBy(TestMatch.builder(
                                    Squad.rules().teams(2, 2).players(2, 4).build())
                            .teams(teams)::start)
                    .isInstanceOf(RejectedException.class)
                    .hasMessageContaining("the teams 1 to 2, each of 1 to 2");
        }
        assertThatIllegalStateException().isThrownBy(Squad.rules().teams(2, 2).players(2, 3)::build);
    }

    @Test
    void aMatchDoesNotStartWithAWholeTeamAbsent() {
        GameType<Squad> type = Squad.rules()
                .teams(2, 2)
                .players(2, 4)
                .startWithoutNoShows(true)
                .build();
        TestMatch<Squad> match =
                TestMatch.builder(type).players(4).noShows(2, 4).start();

        assertThat(outcomesOf(match)).containsOnly(REFUND);
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.NEVER_STARTED);
        assertThat(TestMatch.builder(type).players(4).noShows(1, 4).start().isOver())
                .isFalse();
    }

    @Test
    void aNewcomerJoinsTheSmallestTeamAndNoneThatIsFull() {
        TestMatch<Squad> match = TestMatch.builder(Squad.rules()
                        .teams(2, 2)
                        .players(2, 4)
                        .open((game, applicant) -> true, (game, newcomer) -> {})
                        .build())
                .start();
        match.addPlayer(3, 1, Map.of());
        assertThatThrownBy(() -> match.addPlayer(9, 1, Map.of())).hasMessageContaining("Team 1 is full");
        match.addPlayer();
        match.step();

        assertThat(match.getGame().getPlayers()).map(Player::getTeam).containsExactly(1, 2, 1, 2);
    }
}
