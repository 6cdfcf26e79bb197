package dev.fairtick.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.fixture.enums.Card;
import dev.fairtick.fixture.enums.Choice;
import dev.fairtick.fixture.enums.Deal;
import dev.fairtick.fixture.enums.Hand;
import dev.fairtick.fixture.enums.Pile;
import dev.fairtick.fixture.enums.Suit;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.support.Allocation;
import dev.fairtick.support.Frames;
import dev.fairtick.support.Mutator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EnumCheckTest {
    private final MessageType<Deal> type = MessageType.of(Deal.class);
    private final Verifier verifier = new Verifier();
    private String wrong = "";

    @Test
    void listedValuesPassAndNothingIsAllocated() {
        byte[] message = deal();
        assertThat(passes(message)).isTrue();
        assertThat(Allocation.of(() -> type.hasOnlyKnownEnumValues(verifier, message, 0, message.length)))
                .isZero();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "rank",
                "wide",
                "keys",
                "struct in array",
                "array",
                "cards",
                "suits",
                "pile",
                "piles",
                "choice",
                "choices",
                "tag",
                "tags",
                "nested"
            })
    void anUnlistedValueVerifiesButIsFound(String place) {
        wrong = place;
        assertThat(passes(deal())).isFalse();
    }

    @Test
    void noVerifiedMessageMakesItThrow() {
        byte[] sample = deal();
        Mutator mutator = new Mutator(1);
        int passed = 0;
        for (int round = 0; round < 100_000; round++) {
            byte[] input = mutator.mutate(sample);
            if (type.verify(verifier, input, 0, input.length)
                    && type.hasOnlyKnownEnumValues(verifier, input, 0, input.length)) {
                passed++;
                Deal deal = type.read(input);
                assertThat(deal.rank()).isIn(0, 60_000);
                for (int i = 0; i < deal.cardsLength(); i++) {
                    assertThat(deal.cards(i).suit()).isIn(Suit.Joker, Suit.Clubs, Suit.Hearts);
                }
            }
        }
        assertThat(passed).isGreaterThan(1_000);
    }

    private boolean passes(byte[] message) {
        byte[] framed = Frames.join(new byte[3], message, new byte[5]);
        assertThat(type.verify(verifier, framed, 3, message.length)).isTrue();
        return type.hasOnlyKnownEnumValues(verifier, framed, 3, message.length);
    }

    private byte[] deal() {
        MessageBuilder inner = new MessageBuilder();
        MessageBuilder out = new MessageBuilder();
        int nested = out.createByteVector(
                inner.end(Pile.createPile(inner, suit("nested"))).sizedByteArray());
        Deal.startCardsVector(out, 2);
        Card.createCard(out, 99, suit("cards"));
        Card.createCard(out, 99, Suit.Hearts);
        int cards = out.endVector();
        int suits = out.createByteVector(new byte[] {Suit.Clubs, suit("suits")});
        int pile = Pile.createPile(out, suit("pile"));
        int piles = out.createVectorOfTables(
                new int[] {Pile.createPile(out, Suit.Clubs), Pile.createPile(out, suit("piles"))});
        int choice = Pile.createPile(out, suit("choice"));
        int tags = out.createByteVector(new byte[] {Choice.Pile, wrong.equals("tags") ? 2 : Choice.Pile});
        int choices = out.createVectorOfTables(
                new int[] {Pile.createPile(out, suit("choices")), Pile.createPile(out, Suit.Clubs)});
        Deal.startDeal(out);
        Deal.addOpcode(out, Deal.OPCODE);
        Deal.addRank(out, wrong.equals("rank") ? 60_001 : 60_000);
        Deal.addWide(out, wrong.equals("wide") ? (1L << 32) + 7 : 7);
        Deal.addKeys(out, wrong.equals("keys") ? 0x83 : 0x81);
        Deal.addHand(
                out,
                Hand.createHand(out, new int[] {99, 99}, new byte[] {Suit.Hearts, suit("struct in array")}, new byte[] {
                    Suit.Hearts, suit("array")
                }));
        Deal.addCards(out, cards);
        Deal.addSuits(out, suits);
        Deal.addPile(out, pile);
        Deal.addPiles(out, piles);
        Deal.addChoiceType(out, wrong.equals("tag") ? 2 : Choice.Pile);
        Deal.addChoice(out, choice);
        Deal.addChoicesType(out, tags);
        Deal.addChoices(out, choices);
        Deal.addNested(out, nested);
        return out.end(Deal.endDeal(out)).sizedByteArray();
    }

    private byte suit(String place) {
        return wrong.equals(place) ? 3 : Suit.Joker;
    }
}
