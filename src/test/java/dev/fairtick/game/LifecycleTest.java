package dev.fairtick.game;

import static dev.fairtick.support.Messages.add;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.fixture.State;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.OpponentConnectionStatus;
import dev.fairtick.protocol.OpponentPaused;
import dev.fairtick.protocol.OpponentResumed;
import dev.fairtick.protocol.PlayerReconnected;
import dev.fairtick.support.Duel;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class LifecycleTest {
    private TestMatch<Duel> match;
    private TestClient one;
    private TestClient two;

    private void start(GameType.Builder<Duel, Duel.Fighter> rules) {
        match = TestMatch.builder(rules.build()).start();
        one = match.getPlayer(1);
        two = match.getPlayer(2);
    }

    @Test
    void matchSuccessDescribesTheMatchAndTicksCountFromZero() {
        start(Duel.rules().tick(ofMillis(30)).version("2.1", 7));
        MatchSuccess success = one.getLast(MatchSuccess.class);
        assertThat(success.registeredMatchId()).isEqualTo(match.getGame().getMatchId());
        assertThat(success.tickRate()).isEqualTo(30);
        assertThat(success.opponentUserId()).isEqualTo(2);
        assertThat(success.serverVersion())
                .isEqualTo("2.1")
                .isEqualTo(match.getGame().getVersion());
        assertThat((int) success.serverVersionCode())
                .isEqualTo(7)
                .isEqualTo(match.getGame().getVersionNumber());
        assertThat(two.getLast(MatchSuccess.class).opponentUserId()).isEqualTo(1);
        assertThat(one.getReceived(State.class)).extracting(State::tick).containsExactly(0);
    }

    @Test
    void theLastBroadcastShowsTheWinAndMatchOverComesOnce() {
        start(Duel.rules());
        one.send(add(100));
        two.send(add(3));
        match.step(5);
        assertThat(one.getLast(State.class).score()).isEqualTo(100);
        assertThat(two.getReceived(MatchOver.class)).singleElement().satisfies(over -> {
            assertThat(over.playerScore()).isEqualTo(3);
            assertThat(over.opponentScore()).isEqualTo(100);
            assertThat(over.abortingPlayer() | over.forfeitingPlayer()).isZero();
        });
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(match.getGame().calls).containsExactly("onGameOver");
    }

    @Test
    void aPauseStopsOnlyTheGameClockAndCountsDownOncePerSecond() {
        start(Duel.rules());
        one.pause();
        one.fallSilent();
        match.step(ofSeconds(6));
        assertThat(two.getReceived(OpponentPaused.class))
                .extracting(p -> (int) p.timeRemaining())
                .containsExactly(15, 14, 13, 12, 11, 10, 9);
        assertThat(two.getReceived(OpponentConnectionStatus.class)).isEmpty();
        assertThat(one.getReceived(OpponentPaused.class)).isEmpty();
        assertThat(two.getLast(State.class).tick()).isEqualTo(60);
        assertThat(match.getGame().getGameTickCounter()).isEqualTo(1);
        assertThat(match.getGame().getPauseTickCounter()).isEqualTo(60);
        one.resume();
        match.step(2);
        assertThat(two.getReceived(OpponentResumed.class)).hasSize(1);
        assertThat(match.getGame().getGameTickCounter()).isEqualTo(3);
    }

    @Test
    void nobodyCanActInsideTheirOwnPause() {
        start(Duel.rules());
        one.pause();
        match.step();
        one.resume();
        one.send(add(5));
        one.pause();
        match.step();
        assertThat(match.getGame().player(1).getScore()).isZero();
        assertThat(match.getGame().calls).containsExactly("onRefused 1");
    }

    @Test
    void aPauseDoesNotVoidTheInputOfItsOwnTick() {
        for (int seed = 0; seed < 20; seed++) {
            TestMatch<Duel> duel =
                    TestMatch.builder(Duel.rules().build()).seed(seed).start();
            duel.getPlayer(1).pause();
            duel.getPlayer(2).send(add(5));
            duel.step();
            assertThat(duel.getGame().player(2).getScore()).isEqualTo(5);
        }
    }

    @Test
    void silenceIsCountedFromTheLastMessageAndItsEndUnlocksTheOpponent() {
        start(Duel.rules());
        one.fallSilent();
        match.step(39);
        assertThat(match.getGame().isGamePaused()).isFalse();
        match.step();
        assertThat(match.getGame().isGamePaused()).isTrue();
        assertThat(match.getGame().player(1).getConnectionStatus()).isEqualTo(ConnectionStatus.WARNING);
        assertThat(two.getLast(OpponentConnectionStatus.class).status()).isEqualTo((short) 1);
        assertThat(two.getLast(OpponentConnectionStatus.class).timeRemaining()).isEqualTo((short) 11);
        one.send(add(0));
        match.step();
        assertThat(two.getLast(OpponentConnectionStatus.class).status()).isZero();
        assertThat(two.getReceived(OpponentResumed.class)).hasSize(1);
        assertThat(match.getGame().isGamePaused()).isFalse();
    }

    @Test
    void aClosedSocketPausesAtOnceAndItsLastMessagesCount() {
        start(Duel.rules());
        one.send(add(4));
        one.drop();
        match.step();
        assertThat(match.getGame().player(1).getScore()).isEqualTo(4);
        assertThat(match.getGame().player(1).getConnectionStatus()).isEqualTo(ConnectionStatus.DISCONNECTED);
        assertThat(two.getLast(OpponentConnectionStatus.class).status()).isEqualTo((short) 2);
        assertThat(match.getGame().isGamePaused()).isTrue();
    }

    @Test
    void aReconnectKeepsThePlayerEndsItsPauseAndSendsNoSecondMatchSuccess() {
        start(Duel.rules());
        Duel.Fighter before = match.getGame().player(1);
        one.pause();
        match.step();
        one.reconnect();
        match.step();
        assertThat(match.getGame().player(1)).isSameAs(before);
        assertThat(before.isPaused()).isFalse();
        assertThat(match.getGame().calls).containsExactly("reconnect 1");
        assertThat(one.getLast(PlayerReconnected.class).playerReconnectedUserId())
                .isEqualTo(1);
        assertThat(two.getLast(PlayerReconnected.class).playerReconnectedUserId())
                .isEqualTo(1);
        assertThat(one.getReceived(MatchSuccess.class)).hasSize(1);
    }

    @Test
    void someoneWhoReturnsHearsAtOnceThatTheOtherIsStillAway() {
        start(Duel.rules());
        one.drop();
        two.pause();
        match.step(2);
        one.reconnect();
        match.step();
        assertThat(one.getReceived(OpponentPaused.class)).hasSize(1);
        assertThat(match.getGame().isGamePaused()).isTrue();
    }

    @Test
    void pausesAndAbsencesShareOneAllowanceAndRunningOutIsAnAbort() {
        start(Duel.rules().forfeitScore(-1));
        one.send(add(40));
        pauseFor(100);
        match.step(50);
        one.drop();
        match.step(49);
        assertThat(match.isOver()).isFalse();
        match.step();
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.ABORTED);
        assertThat(match.getResult().getPlayer(1).getQuitReason()).isEqualTo(QuitReason.ALLOWANCE_SPENT);
        assertThat(match.getResult().getPlayer(1).getScore()).isEqualTo(-1);
        assertThat(two.getLast(MatchOver.class).abortingPlayer()).isEqualTo(1);
    }

    @Test
    void runningOutCanBeAForfeit() {
        start(Duel.rules().abortOnDisconnect(false));
        one.drop();
        match.step(ofSeconds(15));
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.FORFEITED);
        assertThat(two.getLast(MatchOver.class).forfeitingPlayer()).isEqualTo(1);
        assertThat(two.getLast(MatchOver.class).abortingPlayer()).isZero();
        assertThat(match.getGame().isForfeited()).isTrue();
    }

    @Test
    void twoWhoRunOutTogetherAreBothToBlame() {
        start(Duel.rules());
        one.pause();
        two.pause();
        match.step(ofSeconds(15));
        assertThat(match.getResult().getPlayers())
                .extracting(PlayerResult::getQuitReason)
                .containsOnly(QuitReason.ALLOWANCE_SPENT);
        assertThat(two.getLast(MatchOver.class).abortingPlayer()).isEqualTo(2);
    }

    @Test
    void anAllowanceThatIsNotCumulativeRefillsUnlessThePauseFollowsAtOnce() {
        start(Duel.rules().cumulativeAllowance(false));
        pauseFor(100);
        match.step(20);
        pauseFor(100);
        assertThat(match.isOver()).isFalse();
        match.step(5);
        one.pause();
        match.step(50);
        assertThat(match.isOver()).isTrue();
    }

    @Test
    void pausesInQuickSuccessionCountAsOne() {
        start(Duel.rules().maxAppPauses(1));
        pauseFor(2);
        match.step(5);
        pauseFor(2);
        match.step(11);
        assertThat(match.isOver()).isFalse();
        one.pause();
        match.step();
        assertThat(match.getResult().getPlayer(1).getQuitReason()).isEqualTo(QuitReason.TOO_MANY_PAUSES);
    }

    @Test
    void reconnectsCanBeLimited() {
        start(Duel.rules().maxReconnects(1));
        assertSecondTimeEndsIt(TestClient::reconnect, QuitReason.TOO_MANY_RECONNECTS);
    }

    @Test
    void warningsCanBeLimited() {
        start(Duel.rules().maxConnectionWarnings(1));
        assertSecondTimeEndsIt(
                client -> {
                    client.send(add(0));
                    client.fallSilent();
                    match.step(41);
                },
                QuitReason.TOO_MANY_WARNINGS);
    }

    @Test
    void aForfeitSetsTheForfeitScoreAndALatecomerHearsOfIt() {
        start(Duel.rules());
        one.send(add(4));
        two.send(add(2));
        two.drop();
        one.forfeit();
        one.send(add(100));
        match.step();
        assertThat(match.getGame().isForfeited()).isTrue();
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.FORFEITED);
        assertThat(match.getResult().getPlayers())
                .extracting(PlayerResult::getScore)
                .containsExactly(0, 2);
        two.reconnect();
        assertThat(two.getLast(MatchOver.class).forfeitingPlayer()).isEqualTo(1);
    }

    @Test
    void aGameCanPauseResumeAndForfeitItsPlayers() {
        start(Duel.in("process", game -> {
                    switch (game.getTickCounter()) {
                        case 1 -> game.player(1).pauseGame();
                        case 4 -> game.player(1).resumeGame();
                        case 6 -> game.player(2).forfeit();
                        default -> {}
                    }
                })
                .processInPauses(true));
        match.step(10);
        assertThat(match.getGame().getPauseTickCounter()).isEqualTo(3);
        assertThat(two.getReceived(OpponentResumed.class)).hasSize(1);
        assertThat(one.getLast(MatchOver.class).forfeitingPlayer()).isEqualTo(2);
    }

    private void assertSecondTimeEndsIt(Consumer<TestClient> offence, QuitReason reason) {
        offence.accept(one);
        match.step();
        assertThat(match.isOver()).isFalse();
        offence.accept(one);
        match.step();
        assertThat(match.getResult().getPlayer(1).getQuitReason()).isEqualTo(reason);
    }

    private void pauseFor(int ticks) {
        one.pause();
        match.step(ticks);
        one.resume();
    }
}
