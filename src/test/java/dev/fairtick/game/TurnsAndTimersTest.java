package dev.fairtick.game;

import static dev.fairtick.support.Messages.chat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.protocol.Chat;
import dev.fairtick.support.Duel;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TurnsAndTimersTest {
    private final GameType<Duel> turnBased = Duel.in(
                    "start", game -> game.getTurns().start(game.toTicks(Duration.ofMillis(950))))
            .players(3, 3)
            .endOnLeave(false)
            .onTurn(Chat.class, (player, chat) -> player.getGame().getTurns().next())
            .build();

    @Test
    void theOrderComesFromTheSeed() {
        assertThat(IntStream.range(0, 60)
                        .mapToObj(seed ->
                                order(TestMatch.builder(turnBased).seed(seed).start()))
                        .distinct())
                .hasSize(6);
    }

    @Test
    void inputOutOfTurnIsRefused() {
        TestMatch<Duel> match = TestMatch.builder(turnBased).start();
        List<Long> order = order(match);
        match.getPlayer(order.get(1)).send(chat(0));
        match.step();
        assertThat(current(match)).isEqualTo(order.get(0));
        match.getPlayer(order.get(0)).send(chat(0));
        match.getPlayer(order.get(0)).send(chat(0));
        match.step();
        assertThat(current(match)).isEqualTo(order.get(1));
    }

    @Test
    void theTurnClockStopsDuringAPauseAndThenTimesOut() {
        TestMatch<Duel> match = TestMatch.builder(turnBased).start();
        List<Long> order = order(match);
        match.step(4);
        match.getPlayer(1).pause();
        match.step(50);
        assertThat(match.getGame().getTurns().getTicksLeft()).isEqualTo(5);
        match.getPlayer(1).resume();
        match.step(5);
        assertThat(match.getGame().calls).isEmpty();
        match.step();
        assertThat(match.getGame().calls).containsExactly("onTurnTimeout " + order.get(0));
        assertThat(current(match)).isEqualTo(order.get(1));
    }

    @Test
    void aPlayerWhoLeavesLosesTheTurnAndIsSkipped() {
        TestMatch<Duel> match = TestMatch.builder(turnBased).start();
        List<Long> order = order(match);
        match.getPlayer(order.get(0)).forfeit();
        match.step();
        assertThat(current(match)).isEqualTo(order.get(1));
        match.step(20);
        assertThat(current(match)).isEqualTo(order.get(1));
    }

    @Test
    void aTimeOutHookCanDecideTheNextTurnItself() {
        GameType<Duel> type = Duel.rules((hook, game) -> {
                    if (hook.equals("start")) {
                        game.getTurns().start(2);
                        game.getTurns().giveTo(game.player(2));
                    } else if (hook.equals("onTurnTimeout")) {
                        game.getTurns().stop();
                    }
                })
                .build();
        TestMatch<Duel> match = TestMatch.builder(type).start();
        match.step(10);
        assertThat(match.getGame().calls).containsExactly("onTurnTimeout 2");
        assertThat(match.getGame().getPlayers()).noneMatch(match.getGame().getTurns()::isTurnOf);
    }

    @Test
    void timersCountGameTicksRepeatAndCancel() {
        List<String> fired = new ArrayList<>();
        TestMatch<Duel> match = TestMatch.builder(Duel.in("start", game -> {
                            Timer repeating = game.every(2, () -> fired.add("every@" + game.getGameTickCounter()));
                            game.after(4, () -> fired.add("once@" + game.getGameTickCounter()));
                            game.after(7, repeating::cancel);
                            game.after(3, () -> fired.add("cancelled")).cancel();
                        })
                        .build())
                .start();
        match.step(2);
        match.getPlayer(1).pause();
        match.step(30);
        assertThat(fired).containsExactly("every@2");
        match.getPlayer(1).resume();
        match.step(30);
        assertThat(fired).containsExactly("every@2", "every@4", "once@4", "every@6");
    }

    private static List<Long> order(TestMatch<Duel> match) {
        return match.getGame().getTurns().getOrder().stream()
                .map(Player::getUserId)
                .toList();
    }

    private static long current(TestMatch<Duel> match) {
        return match.getGame().getTurns().getCurrent().getUserId();
    }
}
