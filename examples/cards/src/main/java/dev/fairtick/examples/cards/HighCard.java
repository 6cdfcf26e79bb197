package dev.fairtick.examples.cards;

import dev.fairtick.examples.cards.messages.Board;
import dev.fairtick.examples.cards.messages.Hand;
import dev.fairtick.examples.cards.messages.LastTrick;
import dev.fairtick.examples.cards.messages.Lay;
import dev.fairtick.examples.cards.messages.Refused;
import dev.fairtick.examples.cards.messages.Review;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.MessageHandler;
import dev.fairtick.game.Player;
import dev.fairtick.game.Responder;
import dev.fairtick.game.Scorecard;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Two to four players get five hidden cards each and lay one in turn. The highest card takes the trick, scores for its
 * team and leads the next. Partners see each other's hands. The host says what a trick is worth.
 */
public final class HighCard extends Game<CardPlayer> {
    public static final GameType<HighCard> TYPE = GameType.builder(HighCard::new, CardPlayer::new)
            .name("cards")
            .players(2, 4)
            .onTurn(Lay.class, new LayHandler())
            .on(Review.class, (player, review) -> player.getGame().review(player))
            .build();

    static final String TRICK_VALUE = "trick-value";
    static final int DECK = 40;
    static final int HAND = 5;

    private final MessageBuilder out = new MessageBuilder();
    private final TreeMap<Integer, CardPlayer> trick = new TreeMap<>();
    private Set<Integer> lastTrick = Set.of();
    private long lastTaker;
    private int trickValue;

    @Override
    protected void start() {
        askHost(TRICK_VALUE, answer -> deal(Integer.parseInt(answer)), failure -> deal(1));
    }

    @Override
    protected void onTurnTimeout(CardPlayer player) {
        lay(player, player.hand.first());
    }

    @Override
    protected void onSpectatorJoined() {
        writeToSpectators(board());
    }

    @Override
    protected void onGameOver() {
        List<CardPlayer> stayed =
                getPlayers().stream().filter(player -> !player.hasLeft()).toList();
        int best = stayed.stream().mapToInt(Player::getScore).max().orElse(0);
        Scorecard.of(this)
                .setWinners(stayed.stream()
                        .filter(player -> player.getScore() == best)
                        .toList());
    }

    /** With no broadcast hook, the match costs next to nothing while a player thinks. */
    void show() {
        for (CardPlayer player : getPlayers()) {
            MessageBuilder hand = Hand.of(out, player.getUserId(), cards(player.hand));
            sideOf(player).forEach(partner -> partner.write(hand));
        }
        writeToAll(board());
    }

    private void review(CardPlayer player) {
        if (lastTrick.isEmpty()) {
            Responder.of(player).refuse("No trick has been taken yet");
        } else {
            Responder.of(player).reply(LastTrick.of(out, cards(lastTrick), lastTaker));
        }
    }

    private void deal(int value) {
        trickValue = value;
        List<Integer> deck =
                new ArrayList<>(IntStream.rangeClosed(1, DECK).boxed().toList());
        getFairRandom().shuffle(deck);
        for (int seat = 0; seat < getPlayers().size(); seat++) {
            getPlayers().get(seat).hand.addAll(deck.subList(seat * HAND, (seat + 1) * HAND));
        }
        getTurns().start(toTicks(Duration.ofSeconds(15)));
        show();
    }

    private void lay(CardPlayer player, int card) {
        player.hand.remove(card);
        trick.put(card, player);
        if (trick.size() < getPlayers().size()) {
            getTurns().next();
        } else {
            takeTrick();
        }
        show();
    }

    private void takeTrick() {
        CardPlayer winner = trick.lastEntry().getValue();
        lastTrick = new TreeSet<>(trick.keySet());
        lastTaker = winner.getUserId();
        Scorecard.of(this).add(winner, "tricks", 1);
        trick.clear();
        sideOf(winner).stream()
                .filter(partner -> !partner.hasLeft())
                .forEach(partner -> partner.setScore(partner.getScore() + trickValue));
        if (winner.hand.isEmpty()) {
            getTurns().stop();
            setCompleted();
        } else {
            getTurns().giveTo(winner);
        }
    }

    /** On a roster with no teams, each plays alone. */
    private List<CardPlayer> sideOf(CardPlayer player) {
        return getPlayers().stream()
                .filter(other -> other == player || (other.getTeam() != 0 && other.getTeam() == player.getTeam()))
                .toList();
    }

    private MessageBuilder board() {
        long turnOf = getPlayers().stream()
                .filter(getTurns()::isTurnOf)
                .mapToLong(Player::getUserId)
                .findAny()
                .orElse(0);
        int scores = Board.createScoresVector(
                out, getPlayers().stream().mapToInt(Player::getScore).toArray());
        return Board.of(out, turnOf, getTurns().getTicksLeft(), cards(trick.keySet()), scores);
    }

    private int cards(Set<Integer> cards) {
        ByteBuffer bytes = ByteBuffer.allocate(cards.size());
        cards.forEach(card -> bytes.put(card.byteValue()));
        return out.createByteVector(bytes.array());
    }

    private static final class LayHandler implements MessageHandler<CardPlayer, Lay> {
        @Override
        public boolean validate(CardPlayer player, Lay lay) {
            // A pause refuses it anyway, but a recording from before that rule relies on this.
            return !player.getGame().isGamePaused() && player.hand.contains(lay.card());
        }

        @Override
        public void on(CardPlayer player, Lay lay) {
            player.getGame().lay(player, lay.card());
        }

        @Override
        public void onRefused(CardPlayer player, Lay lay) {
            Responder.of(player).refuse(whyNot(player));
            MessageBuilder out = player.getGame().out;
            player.write(Refused.of(out, lay.card()));
        }

        private static String whyNot(CardPlayer player) {
            if (!player.getGame().getTurns().isTurnOf(player)) {
                return "It is not your turn";
            }
            return player.getGame().isGamePaused() ? "The game is paused" : "You do not hold that card";
        }
    }
}
