package dev.fairtick.game;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.protocol.Chat;
import dev.fairtick.testing.TestMatch;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The kit finds an order that is the same in each of its own replays, and another after a restart. */
class OrderTest {
    private enum Suit {
        CLUBS,
        HEARTS
    }

    private record Card(Suit suit, int rank) {}

    private static final class Cards {
        static final Set<String> NAMES = Set.of("ace", "king", "queen");

        static List<String> deck() {
            return new ArrayList<>(NAMES);
        }
    }

    private static class Table extends Game<Player<Table>> {
        final Map<Suit, Integer> tricks = new HashMap<>(Map.of(Suit.CLUBS, 1, Suit.HEARTS, 2));
        final Set<Card> hand = new HashSet<>(List.of(new Card(Suit.CLUBS, 1), new Card(Suit.CLUBS, 2)));
        String said = "";
    }

    private static final class Deals extends Table {
        @Override
        protected void start() {
            getFairRandom().shuffle(Cards.deck());
        }
    }

    private static final class Counts extends Table {
        @Override
        protected void process() {
            for (Map.Entry<Suit, Integer> trick : tricks.entrySet()) {
                said += trick.getKey();
            }
        }
    }

    private static final class Leads extends Table {
        @Override
        protected void start() {
            after(
                    1_000,
                    () -> said = hand.stream()
                            .filter(card -> card.rank() > 0)
                            .findFirst()
                            .toString());
        }
    }

    private static final class Names extends Table {
        @Override
        protected void process() {
            Map<String, Integer> prices = Map.of("axe", 1, "bow", 2);
            prices.forEach((name, price) -> said += name);
        }
    }

    private static final class LooksUp extends Table {
        final Map<Suit, Integer> ordered = new EnumMap<>(tricks);
        final Map<String, List<String>> byName = new HashMap<>(Map.of("a", List.of(), "b", List.of()));

        @Override
        protected void process() {
            said = "" + Cards.NAMES.contains(new ArrayList<>(byName.keySet()).get(0))
                    + ordered.values().iterator().next()
                    + tricks.getOrDefault(Suit.values()[1], 0)
                    + tricks.values().stream().mapToInt(n -> n).sum()
                    + Cards.NAMES.stream().sorted().toList() + new TreeSet<>(Cards.NAMES).first();
        }
    }

    static Stream<Arguments> walkers() {
        return Stream.of(
                Arguments.of((Supplier<Table>) Deals::new, "Cards.deck walks over Cards.NAMES"),
                Arguments.of((Supplier<Table>) Counts::new, "Counts.process walks over Counts.tricks"),
                Arguments.of((Supplier<Table>) Leads::new, "walks over Leads.hand"),
                Arguments.of((Supplier<Table>) Names::new, "Names.process walks over Map.of"));
    }

    @ParameterizedTest
    @MethodSource("walkers")
    void aWalkOverSuchACollectionIsNamed(Supplier<Table> game, String named) {
        TestMatch<Table> match = TestMatch.builder(
                        GameType.builder(game, Player<Table>::new).build())
                .start();

        assertThatIllegalStateException().isThrownBy(match::checkReplay).withMessageContaining(named);
        assertThatIllegalStateException().isThrownBy(match::crashAndRecover).withMessageContaining(named);
    }

    @Test
    void soIsOneInAHandler() {
        TestMatch<Table> match = TestMatch.builder(Rules.TYPE).start();

        assertThatIllegalStateException().isThrownBy(match::checkReplay).withMessageContaining("Cards.NAMES");
    }

    @Test
    void lookupsAndOrdersThatEveryJvmSharesPass() {
        TestMatch<Table> match = TestMatch.builder(GameType.<Table, Player<Table>>builder(LooksUp::new, Player::new)
                        .build())
                .start();
        match.crashAndRecover();
        match.step();

        assertThat(match.getGame().said).isEqualTo("false123[ace, king, queen]ace");
    }

    private static final class Rules {
        static final GameType<Table> TYPE = GameType.builder(Table::new, Player<Table>::new)
                .on(Chat.class, (player, chat) -> player.getGame().said = String.join(" ", Cards.NAMES))
                .build();
    }
}
