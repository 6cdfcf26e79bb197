package dev.fairtick.game;

import static dev.fairtick.support.Blank.rules;
import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.chat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.tuple;

import dev.fairtick.protocol.Chat;
import dev.fairtick.support.Blank;
import dev.fairtick.testing.TestMatch;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ThrowTest {
    private static final RuntimeException BUG = new ArithmeticException("planned");

    private static void fail(Object anything) {
        throw BUG;
    }

    /** Steps until the game throws, which the kit reports though the match may stand. */
    private static MatchResult resultAfterThrow(TestMatch<Blank> match) {
        assertThatIllegalStateException().isThrownBy(() -> match.step(50)).withMessageContaining("The game threw");
        match.checkReplay();
        return match.getResult();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "handler",
                "timer",
                "timer of a timer",
                "answer",
                "failure",
                "process",
                "reconnect",
                "turn",
                "allocation"
            })
    void aThrowOnALosersBehalfCostsOnlyThem(String where) {
        GameType<Blank> type = rules(Map.of(
                        "reconnect 2", ThrowTest::fail,
                        "onTurnTimeout", ThrowTest::fail,
                        "process 2", game -> Objects.checkIndex(game.player(2).secret, 1)))
                .on(Chat.class, (player, chat) -> {
                    Blank game = player.getGame();
                    switch (where) {
                        case "handler" -> fail(game);
                        case "timer" -> game.after(3, () -> fail(game));
                        case "timer of a timer" -> game.after(1, () -> game.every(2, () -> fail(game)));
                        case "answer", "failure" -> game.askHost(where, ThrowTest::fail, ThrowTest::fail);
                        case "process" -> player.secret = 99;
                        case "turn" -> {
                            game.getTurns().start(5);
                            game.getTurns().giveTo(player);
                        }
                        case "allocation" -> player.secret = new long[Integer.MAX_VALUE - chat.chatId()].length;
                        default -> {}
                    }
                })
                .build();
        var match = TestMatch.builder(type)
                .hostService(question ->
                        Objects.requireNonNull(Map.of("answer", "yes").get(question)))
                .start();
        match.getPlayer(1).send(add(30));
        match.getPlayer(2).send(chat(0));
        if (where.equals("reconnect")) {
            match.getPlayer(2).reconnect();
        }

        MatchResult result = resultAfterThrow(match);

        assertThat(result.getOutcome()).isEqualTo(Outcome.ABORTED);
        assertThat(result.getPlayers())
                .extracting(PlayerResult::getScore, PlayerResult::getQuitReason)
                .containsExactly(tuple(30, QuitReason.NONE), tuple(0, QuitReason.BAD_INPUT));
        assertThat(result.getError()).isPresent();
        assertThat(result.getErrorSender()).hasValue(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"handler", "broadcast", "onGameOver"})
    void aDecidedMatchStandsWithItsWinnersAndTheError(String where) {
        Consumer<Blank> maybeFail = game -> Objects.checkIndex(game.player(1).secret, 1);
        var match = Blank.start(rules(Map.of(
                        "broadcast", where.equals("broadcast") ? maybeFail : game -> {}, "onGameOver", game -> {
                            Scorecard.of(game).setWinners(List.of(game.player(1)));
                            (where.equals("onGameOver") ? maybeFail : (Consumer<Blank>) unused -> {}).accept(game);
                        }))
                .on(Chat.class, (player, chat) -> {
                    player.secret = 1;
                    player.getGame().setCompleted();
                    if (where.equals("handler")) {
                        fail(player);
                    }
                }));
        match.getPlayer(1).send(chat(0));

        MatchResult result = resultAfterThrow(match);

        assertThat(result.getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(result.getWinners()).containsExactly(1L);
        assertThat(result.getError()).isPresent();
    }

    @ParameterizedTest
    @ValueSource(strings = {"own timer", "process", "every player's process", "an idle player's process"})
    void aThrowThatNoPlayerCausedBlamesNobody(String where) {
        Consumer<Blank> late = game -> Objects.checkIndex(game.getTickCounter(), 5);
        var match = Blank.start(rules(
                switch (where) {
                    case "own timer" -> Map.of("start", game -> game.after(5, () -> fail(game)));
                    case "process" -> Map.of("process", late);
                    case "every player's process" -> Map.of("process 1", late, "process 2", late);
                    default -> Map.of("process 2", late);
                }));
        match.getPlayer(1).send(add(1));
        if (!where.contains("idle")) {
            match.getPlayer(2).send(add(1));
        }

        MatchResult result = resultAfterThrow(match);

        assertThat(result.getOutcome()).isEqualTo(Outcome.GAME_ERROR);
        assertThat(result.getPlayers()).map(PlayerResult::getQuitReason).containsOnly(QuitReason.NONE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"onPlayerLeft", "onSpectatorJoined", "onSpectator", "newcomer"})
    void norDoesComingOrGoingVoidAMatch(String where) {
        var match = Blank.start(rules(Map.of(where, ThrowTest::fail))
                .players(2, 3)
                .onSpectator((game, spectator) -> Objects.checkIndex(where.equals("onSpectator") ? 1 : 0, 1))
                .open((game, who) -> true, (game, who) -> fail(game)));
        switch (where) {
            case "onPlayerLeft" -> match.getPlayer(2).forfeit();
            case "newcomer" -> match.addPlayer();
            default -> match.addSpectator();
        }
        assertThatIllegalStateException().isThrownBy(match::step).withMessageContaining("The game threw");

        match.getPlayer(1).send(add(1));
        match.step(5);

        assertThat(match.isOver()).isFalse();
        assertThat(match.getGame().player(1).getScore()).isEqualTo(1);
        match.checkReplay();
    }

    @Test
    void aScorecardThatOnePlayerHasFilledPutsOutNoOther() {
        var match = Blank.start(rules(Map.of())
                .on(
                        Chat.class,
                        (player, chat) -> IntStream.range(0, chat.chatId())
                                .forEach(i -> Scorecard.of(player.getGame()).set(player.getUserId() + "-" + i, 1))));
        match.getPlayer(2).send(chat(4_096));
        match.step();
        match.getPlayer(1).send(chat(10));
        match.step();
        match.getPlayer(2).send(chat(4_097));

        assertThat(resultAfterThrow(match).getPlayers())
                .map(PlayerResult::getQuitReason)
                .containsExactly(QuitReason.NONE, QuitReason.BAD_INPUT);
        assertThat(match.getResult().getFigures()).hasSize(4_106);
    }
}
