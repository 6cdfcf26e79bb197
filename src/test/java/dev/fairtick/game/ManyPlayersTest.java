package dev.fairtick.game;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.OpponentConnectionStatus;
import dev.fairtick.protocol.OpponentPaused;
import dev.fairtick.protocol.PlayerLeft;
import dev.fairtick.protocol.QuitCode;
import dev.fairtick.support.Duel;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ManyPlayersTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 3, 64})
    void aMatchOfAnySizeCarriesItsRosterAndAllScores(int players) {
        TestMatch<Duel> match = TestMatch.builder(Duel.rules().players(1, 64).build())
                .players(players)
                .start();
        assertThat(match.getPlayer(1).getLast(MatchSuccess.class).rosterLength())
                .isEqualTo(players);
        match.getPlayer(players).send(add(100));
        match.step();
        MatchOver over = match.getPlayer(1).getLast(MatchOver.class);
        assertThat(over.roster(players - 1).userId()).isEqualTo(players);
        assertThat(over.roster(players - 1).score()).isEqualTo(100);
    }

    @Test
    void messagesReachEveryoneATeamOrTheSpectators() {
        GameType<Duel> type = Duel.in("onSpectatorJoined", game -> {
                    game.writeToAll(note(1));
                    game.writeToTeam(7, note(2));
                    game.writeToSpectators(note(3));
                })
                .players(3, 3)
                .build();
        TestMatch<Duel> match = TestMatch.builder(type).teams(7, 8, 7).start();
        TestClient spectator = match.addSpectator();
        match.getPlayer(3).send(note(4));
        match.step();
        assertThat(match.getPlayer(1).getReceived(Note.class))
                .extracting(Note::number)
                .containsExactly(1, 2, 4);
        assertThat(match.getPlayer(2).getReceived(Note.class))
                .extracting(Note::number)
                .containsExactly(1, 4);
        assertThat(match.getPlayer(3).getReceived(Note.class))
                .extracting(Note::number)
                .containsExactly(1, 2);
        assertThat(spectator.getReceived(Note.class)).extracting(Note::number).containsExactly(1, 3, 4);
        assertThat(spectator.getLast(MatchSuccess.class).roster(1).team()).isEqualTo(8);
    }

    @Test
    void aSpectatorCanNeitherActNorPauseAndSeesNoPrivateMessage() {
        TestMatch<Duel> match = TestMatch.builder(Duel.rules().build()).start();
        TestClient spectator = match.addSpectator();
        assertThatIllegalStateException()
                .isThrownBy(() -> spectator.send(note(1)))
                .withMessageContaining("spectator");
        assertThatIllegalStateException()
                .isThrownBy(() -> spectator.request(note(1)))
                .withMessageContaining("spectator");
        spectator.pause();
        spectator.forfeit();
        match.step();
        spectator.drop();
        match.step(Duration.ofMinutes(1));
        assertThat(match.getGame().getPauseTickCounter()).isZero();
        assertThat(match.getPlayer(1).getReceived(Note.class)).isEmpty();
        assertThat(spectator.getReceived(State.class)).isEmpty();
        assertThat(spectator.getLast(MatchSuccess.class).spectator()).isTrue();
        spectator.reconnect();
        match.getPlayer(2).pause();
        match.step();
        assertThat(spectator.getLast(OpponentPaused.class).userId()).isEqualTo(2);
    }

    @Test
    void aGameNeedNotWaitForAnAbsentPlayerButTheirAllowanceStillRuns() {
        TestMatch<Duel> match =
                TestMatch.builder(Duel.rules().pauseOnAbsence(false).build()).start();
        match.getPlayer(1).drop();
        match.step(Duration.ofSeconds(15));
        assertThat(match.getGame().getPauseTickCounter()).isZero();
        assertThat(match.getPlayer(2).getLast(OpponentConnectionStatus.class).userId())
                .isEqualTo(1);
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.ABORTED);
    }

    @Test
    void leavingCanRemoveOnlyThatPlayerWhoDoesNotLearnTheSeed() {
        TestMatch<Duel> match = TestMatch.builder(
                        Duel.rules().players(3, 3).endOnLeave(false).build())
                .start();
        match.getPlayer(2).drop();
        match.step(Duration.ofSeconds(16));
        assertThat(match.getGame().calls).containsExactly("onPlayerLeft 2");
        assertThat(match.getGame().isGamePaused()).isFalse();
        assertThat(match.getPlayer(1).getLast(PlayerLeft.class).quit()).isEqualTo(QuitCode.ALLOWANCE_SPENT);
        match.getPlayer(2).reconnect();
        MatchOver early = match.getPlayer(2).getLast(MatchOver.class);
        assertThat(early.matchContinues()).isTrue();
        assertThat(early.seedLength()).isZero();
        match.getPlayer(3).send(add(100));
        match.step();
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(match.getPlayer(1).getLast(MatchOver.class).abortingPlayer()).isZero();
        match.getPlayer(2).reconnect();
        assertThat(match.getPlayer(2).getLast(MatchOver.class).seedLength()).isEqualTo(32);
    }

    @Test
    void aPlayerCannotFloodTheOthersThroughPassthrough() {
        TestMatch<Duel> match = TestMatch.builder(
                        Duel.rules().passthroughBytesPerSecond(10_000).build())
                .start();
        for (int tick = 0; tick < 100; tick++) {
            match.getPlayer(1).reconnect();
            match.getPlayer(1).send(note(tick, "x".repeat(9_900)));
            match.getPlayer(2).send(note(tick));
            match.step();
        }
        assertThat(match.getPlayer(2).getReceived(Note.class))
                .as("four at once, and one a second")
                .hasSize(13);
        assertThat(match.getPlayer(1).getReceived(Note.class)).hasSize(100);
    }

    @Test
    void aMatchThatEveryoneHasLeftEnds() {
        TestMatch<Duel> match =
                TestMatch.builder(Duel.rules().endOnLeave(false).build()).start();
        match.getPlayer(1).forfeit();
        match.step(3);
        assertThat(match.isOver()).isFalse();
        match.getPlayer(2).forfeit();
        match.step();
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.FORFEITED);
    }
}
