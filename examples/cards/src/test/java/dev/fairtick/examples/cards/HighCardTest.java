package dev.fairtick.examples.cards;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.examples.cards.messages.Board;
import dev.fairtick.examples.cards.messages.Hand;
import dev.fairtick.examples.cards.messages.LastTrick;
import dev.fairtick.examples.cards.messages.Lay;
import dev.fairtick.examples.cards.messages.Refused;
import dev.fairtick.examples.cards.messages.Review;
import dev.fairtick.game.FairRandom;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HighCardTest {
    private final MessageBuilder out = new MessageBuilder();
    private final TestMatch<HighCard> match = TestMatch.builder(HighCard.TYPE)
            .teams(1, 1, 2, 2)
            .seed(5)
            .hostService(question -> "10")
            .start();

    @BeforeEach
    void deal() {
        match.step();
    }

    @Test
    void aHandReachesOnlyItsTeam() {
        TestClient spectator = match.addSpectator();
        match.step(Duration.ofSeconds(20));
        assertThat(match.getPlayer(3).getReceived(Hand.class))
                .extracting(Hand::userId)
                .containsOnly(3L, 4L);
        assertThat(spectator.getReceived(Hand.class)).isEmpty();
        assertThat(spectator.getLast(Board.class).cardsLength()).isEqualTo(1);
    }

    @Test
    void aCardOutOfTurnOrNotHeldIsRefused() {
        CardPlayer first = match.getGame().getTurns().getCurrent();
        CardPlayer second = match.getGame().getTurns().getOrder().get(1);
        lay(second, second.hand.first());
        lay(first, second.hand.first());
        assertThat(List.of(first, second))
                .allSatisfy(
                        player -> assertThat(match.getPlayer(player.getUserId()).getReceived(Refused.class))
                                .hasSize(1));
        assertThat(match.getPlayer(1).getLast(Board.class).cardsLength()).isZero();
    }

    @Test
    void aRequestSaysWhyACardWasRefusedAndShowsTheLastTrick() {
        List<CardPlayer> order = match.getGame().getTurns().getOrder();
        TestClient first = match.getPlayer(order.get(0).getUserId());
        List<CompletableFuture<?>> refused = List.of(
                match.getPlayer(order.get(1).getUserId())
                        .request(Lay.of(out, order.get(1).hand.first())),
                first.request(Lay.of(out, 99)),
                first.request(Review.of(out), LastTrick.class));
        match.step();
        assertThat(refused)
                .map(future -> future.handle((answer, why) -> why.getMessage()).join())
                .containsExactly("It is not your turn", "You do not hold that card", "No trick has been taken yet");

        order.forEach(player -> lay(player, player.hand.last()));
        CompletableFuture<LastTrick> last = first.request(Review.of(out), LastTrick.class);
        match.step();
        assertThat(last.join().takenBy())
                .isEqualTo(match.getGame().getTurns().getCurrent().getUserId());
    }

    @Test
    void onARosterWithNoTeamsEachSeesOnlyTheirOwnHand() {
        var alone = TestMatch.builder(HighCard.TYPE).players(3).start();
        alone.step(2);

        assertThat(alone.getPlayer(2).getReceived(Hand.class)).map(Hand::userId).containsExactly(2L);
    }

    @Test
    void theHighestCardScoresForItsTeamAndLeads() {
        CardPlayer best =
                Collections.max(match.getGame().getPlayers(), Comparator.comparing(player -> player.hand.last()));
        match.getGame().getTurns().getOrder().forEach(player -> lay(player, player.hand.last()));
        assertThat(match.getGame().getPlayers())
                .allMatch(player -> player.getScore() == (player.getTeam() == best.getTeam() ? 10 : 0));
        assertThat(match.getPlayer(1).getLast(Board.class).turnOf()).isEqualTo(best.getUserId());
    }

    @Test
    void aPlayerWhoComesBackGetsTheirHandAgain() {
        match.getPlayer(1).drop();
        match.getPlayer(1).clearReceived();
        match.getPlayer(1).reconnect();
        match.step();
        assertThat(match.getPlayer(1).getLast(Hand.class).cardsLength()).isEqualTo(HighCard.HAND);
    }

    @Test
    void timeOutsPlayAMatchToItsEndAndTheSeedProvesTheDeal() {
        List<Integer> dealt = List.copyOf(match.getGame().getPlayers().get(0).hand);
        match.step(Duration.ofMinutes(6));
        assertThat(match.getResult().getPlayer(1).getScore()
                        + match.getResult().getPlayer(3).getScore())
                .isEqualTo(50);
        List<Integer> deck =
                new ArrayList<>(IntStream.rangeClosed(1, HighCard.DECK).boxed().toList());
        FairRandom.ofGame(match.getResult().getSeed()).shuffle(deck);
        assertThat(deck.subList(0, HighCard.HAND)).containsExactlyInAnyOrderElementsOf(dealt);
    }

    private void lay(CardPlayer player, int card) {
        match.getPlayer(player.getUserId()).send(Lay.of(out, card));
        match.step();
    }
}
