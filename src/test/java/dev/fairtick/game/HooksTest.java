package dev.fairtick.game;

import static dev.fairtick.support.Messages.add;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.OutcomeCode;
import dev.fairtick.support.Duel;
import dev.fairtick.testing.TestMatch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** When hooks run, and how the host reaches them. */
class HooksTest {
    private final List<String> seen = new ArrayList<>();

    @Test
    void hooksRunInTheDocumentedOrder() {
        TestMatch<Duel> match = TestMatch.builder(
                        Duel.rules((hook, game) -> seen.add(hook)).players(1, 1).build())
                .start();
        assertThat(seen).containsExactly("start", "player.start", "player.process", "process", "broadcast");
        seen.clear();
        match.getPlayer(1).send(add(100));
        CompletableFuture<String> reply = match.sendFromHost("ping");
        match.step();
        assertThat(seen)
                .containsExactly(
                        "onHostMessage", "validate", "on", "player.process", "process", "broadcast", "onGameOver");
        assertThat(reply).isCompletedWithValue("ping at 1");
    }

    @Test
    void nothingCanChangeAMatchAfterAHandlerHasCompletedIt() {
        TestMatch<Duel> match =
                TestMatch.builder(Duel.in("on", Game::setCompleted).build()).start();
        match.getPlayer(1).send(add(1));
        match.getPlayer(2).send(add(1));
        match.step();
        assertThat(match.getResult().getPlayers())
                .extracting(PlayerResult::getScore)
                .containsExactlyInAnyOrder(0, 1);
    }

    @Test
    void theHostsAnswerComesInALaterTick() {
        GameType<Duel> type = Duel.in("start", game -> {
                    game.askHost("rating", answer -> seen.add(answer + "@" + game.getTickCounter()), seen::add);
                    game.askHost("", seen::add, failure -> seen.add("failed: " + failure));
                })
                .build();
        TestMatch<Duel> match = TestMatch.builder(type)
                .hostService(question -> question.substring(1))
                .start();
        assertThat(seen).isEmpty();
        match.step();
        assertThat(seen)
                .containsExactly("ating@1", "failed: The host failed with java.lang.StringIndexOutOfBoundsException");
    }

    @Test
    void anAbortBlamesNobodyButYieldsToAWinThatHasArrived() {
        TestMatch<Duel> aborted = TestMatch.builder(Duel.rules().build()).start();
        aborted.abort("fraud review");
        aborted.step();
        assertThat(aborted.getResult().getDetail()).isEqualTo("fraud review");
        MatchOver over = aborted.getPlayer(1).getLast(MatchOver.class);
        assertThat(over.outcome()).isEqualTo(OutcomeCode.HOST_ABORTED);
        assertThat(over.abortingPlayer()).isZero();

        TestMatch<Duel> won = TestMatch.builder(Duel.rules().build()).start();
        won.getPlayer(1).send(add(100));
        won.abort("too late");
        won.step();
        assertThat(won.getResult().getOutcome()).isEqualTo(Outcome.COMPLETED);
    }

    @Test
    void aGameSeesItsParametersAndTheWorld() {
        GameType<Duel> type = Duel.in(
                        "start",
                        game -> seen.add(game.getWorld().getMatchCount() + " "
                                + game.getWorld().getPlayerCount()))
                .build();
        Duel game = TestMatch.builder(type).parameter("map", "ice").start().getGame();
        assertThat(seen).containsExactly("1 2");
        assertThat(game.getGameParameters())
                .isEqualTo(Map.of("map", "ice"))
                .isEqualTo(game.player(2).getGameParameters());
        assertThat(game.getOtherPlayer(game.player(2)).getMatchId()).isEqualTo(game.getMatchId());
    }
}
