package dev.fairtick.game;

import static dev.fairtick.support.Blank.rules;
import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.chat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.fixture.Note;
import dev.fairtick.protocol.Chat;
import dev.fairtick.support.Blank;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PauseTest {
    private static void gain(Player<?> player) {
        player.setScore(player.getScore() + 1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"own pause", "other's pause", "other's drop", "other's silence", "game's pause"})
    void nobodyScoresInAPause(String cause) {
        var match = Blank.start(rules().on(Chat.class, (player, chat) -> player.pauseGame()));
        switch (cause) {
            case "own pause" -> match.getPlayer(1).pause();
            case "other's pause" -> match.getPlayer(2).pause();
            case "other's drop" -> match.getPlayer(2).drop();
            case "other's silence" -> match.getPlayer(2).fallSilent();
            default -> match.getPlayer(1).send(chat(0));
        }
        match.step(45);

        match.getPlayer(1).send(add(1));
        CompletableFuture<Void> request = match.getPlayer(1).request(add(1));
        match.step();

        assertThat(match.getGame().player(1).getScore()).isZero();
        assertThatThrownBy(request::join)
                .cause()
                .isInstanceOfSatisfying(
                        RefusedException.class,
                        refusal -> assertThat(refusal.getReason()).isEqualTo(RefusedException.Reason.PAUSED));
        match.checkReplay();
    }

    @Test
    void processRunsOnceInEachGameTickWhateverAPlayerDoes() {
        AtomicInteger broadcasts = new AtomicInteger();
        var match = Blank.start(rules(Map.of(
                "process", game -> gain(game.player(1)),
                "process 2", game -> gain(game.player(2)),
                "broadcast", game -> broadcasts.incrementAndGet())));
        for (int tick = 0; tick < 100; tick++) {
            match.getPlayer(1).send(add(0));
            if (tick % 5 == 0) {
                match.getPlayer(1).pause();
            } else if (tick % 5 == 3) {
                match.getPlayer(1).resume();
            }
            match.step();
        }

        Blank game = match.getGame();
        assertThat(game.getPauseTickCounter()).isEqualTo(40);
        assertThat(game.getPlayers()).map(Player::getScore).containsOnly(game.getGameTickCounter());
        assertThat(broadcasts).hasValue(101);
    }

    @Test
    void aWinByInputThatStillCountsDoesNotWaitForTheResume() {
        var match = Blank.start(rules(Map.of("process", game -> {
            if (!game.isGamePaused() && game.player(1).getScore() >= 100) {
                game.setCompleted();
            }
        })));
        match.getPlayer(1).setLatency(Duration.ofMillis(500), Duration.ZERO);
        match.step(30);

        match.getPlayer(1).send(add(100));
        match.getPlayer(2).pause();
        match.step(3);

        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.COMPLETED);
        match.checkReplay();
    }

    @Test
    void aHandlerAndTheProcessHooksCanOptIn() {
        var match = Blank.start(rules(Map.of("process", game -> gain(game.player(2))))
                .on(Chat.class, Player::passthrough)
                .alsoInPauses(Chat.class)
                .processInPauses(true));
        match.getPlayer(1).pause();
        match.step(5);

        match.getPlayer(2).send(chat(7));
        match.step();

        assertThat(match.getPlayer(1).getLast(Chat.class).chatId()).isEqualTo((short) 7);
        assertThat(match.getGame().player(2).getScore()).isEqualTo(7);
        assertThat(match.getGame().getGameTickCounter()).isEqualTo(1);
        assertThatIllegalArgumentException()
                .isThrownBy(rules().alsoInPauses(Note.class)::build)
                .withMessageContaining("has no handler");
    }

    @ParameterizedTest
    @ValueSource(strings = {"drop", "silence", "both", "apart"})
    void playersWhoAreCutOffTogetherPayNothingAndCanGoOn(String how) {
        var match = Blank.start(rules().maxReconnects(1).maxConnectionWarnings(0));
        match.getPlayer(1).drop();
        match.step(120);
        match.getPlayer(1).reconnect();
        match.step(20);

        cutOff(match, how);
        match.step(400);
        match.getPlayer(2).reconnect();
        match.step(20);
        match.getPlayer(1).reconnect();
        match.step(100);

        assertThat(match.isOver()).isFalse();
        assertThat(match.getGame().isGamePaused()).isFalse();
        match.checkReplay();
    }

    @ParameterizedTest
    @ValueSource(strings = {"drop", "silence", "both", "apart"})
    void ifNoneOfThemReturnsNobodyIsBlamedOrWins(String how) {
        var match = Blank.start(rules(Map.of(
                        "onPlayerLeft",
                        Blank::setCompleted,
                        "onGameOver",
                        game -> Scorecard.of(game).setWinners(game.getPlayers())))
                .endOnLeave(how.equals("drop")));
        match.getPlayer(1).send(add(50));
        match.step();

        cutOff(match, how);
        match.step(600);

        MatchResult result = match.getResult();
        assertThat(result.getOutcome()).isEqualTo(Outcome.SERVER_SHUTDOWN);
        assertThat(result.getDetail()).contains("lost their links together");
        assertThat(result.getWinners()).isEmpty();
        assertThat(result.getPlayers()).map(PlayerResult::getQuitReason).containsOnly(QuitReason.NONE);
        assertThat(result.getPlayer(1).getScore()).isEqualTo(50);
        match.checkReplay();
    }

    @Test
    void anOpenMatchThatAllDesertKeepsItsScores() {
        var match = Blank.start(rules().open((game, who) -> true, (game, who) -> {}));
        cutOff(match, "apart");
        match.step(600);

        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(match.getResult().getPlayers())
                .map(PlayerResult::getQuitReason)
                .containsOnly(QuitReason.NONE);
    }

    @Test
    void oneWhoHasLongBeenAwayIsNotSavedByTheOthersDrop() {
        var match = Blank.start(rules());
        match.getPlayer(1).drop();
        match.step(100);
        match.getPlayer(2).drop();
        match.step(100);

        assertThat(match.getResult().getPlayer(1).getQuitReason()).isEqualTo(QuitReason.ALLOWANCE_SPENT);
    }

    @Test
    void oneWhoDoesNotComeBackWithTheOthersIsBlamedAsEver() {
        var match = Blank.start(rules());
        cutOff(match, "drop");
        match.step(100);
        match.getPlayer(2).reconnect();
        match.step(210);

        assertThat(match.getResult().getPlayer(1).getQuitReason()).isEqualTo(QuitReason.ALLOWANCE_SPENT);
    }

    private static void cutOff(TestMatch<Blank> match, String how) {
        if (how.equals("silence")) {
            match.getPlayer(1).fallSilent();
            match.step(9);
        } else {
            match.getPlayer(1).drop();
            match.step(how.equals("apart") ? 1 : 0);
        }
        if (how.equals("silence") || how.equals("both")) {
            match.getPlayer(2).fallSilent();
        } else {
            match.getPlayer(2).drop();
        }
    }
}
