package dev.fairtick.game;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.protocol.Chat;
import dev.fairtick.testing.TestMatch;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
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

    private static final class Asks extends Table {
        static String firstOf(long unused, Collection<String> names) {
            return names.iterator().next();
        }

        Set<String> names() {
            return Collections.unmodifiableSet(Cards.NAMES);
        }

        @Override
        protected void process() {
            said = firstOf(0, names());
        }
    }

    private static final class Nests extends Table {
        record Deck(Map<String, Set<String>> bySuit) {}

        static final Deck DECK = new Deck(Map.of("clubs", Set.of("ace", "king")));

        @Override
        protected void process() {
            DECK.bySuit().getOrDefault("clubs", Set.of()).forEach(name -> said += name);
        }
    }

    private static final class Groups extends Table {
        @Override
        protected void process() {
            Map<Suit, List<Card>> bySuit =
                    Stream.of(new Card(Suit.CLUBS, 1)).collect(Collectors.groupingBy(Card::suit));
            bySuit.values().forEach(cards -> said += cards);
        }
    }

    private static final class Tallies extends Table {
        @Override
        protected void process() {
            Stream.of(new Card(Suit.CLUBS, 1))
                    .collect(Collectors.groupingBy(
                            Card::suit, Collectors.summingInt(card -> card.rank() + said.length())))
                    .forEach((suit, sum) -> said += suit);
        }
    }

    private static final class Gathers extends Table {
        @Override
        protected void process() {
            said = Stream.of(new Card(Suit.CLUBS, 1))
                    .map(card -> card.suit())
                    .collect(Collectors.toSet())
                    .toString();
        }
    }

    private static final class Ties extends Table {
        @Override
        protected void process() {
            said = "" + tricks.entrySet().stream().max(Map.Entry.comparingByValue());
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
                    + Cards.NAMES.stream().sorted().toList() + new TreeSet<>(Cards.NAMES).first()
                    + Stream.of(new Card(Suit.CLUBS, 4))
                            .collect(Collectors.groupingBy(Card::rank))
                            .keySet();
        }
    }

    static Stream<Arguments> walkers() {
        return Stream.of(
                Arguments.of((Supplier<Table>) Deals::new, "Cards.deck walks over Cards.NAMES"),
                Arguments.of((Supplier<Table>) Counts::new, "Counts.process walks over Counts.tricks"),
                Arguments.of((Supplier<Table>) Leads::new, "walks over Leads.hand"),
                Arguments.of((Supplier<Table>) Asks::new, "Asks.firstOf walks over Asks.names"),
                Arguments.of((Supplier<Table>) Nests::new, "Nests.process walks over Deck.bySuit"),
                Arguments.of((Supplier<Table>) Groups::new, "Groups.process walks over Collectors.groupingBy"),
                Arguments.of((Supplier<Table>) Tallies::new, "Tallies.process walks over Collectors.groupingBy"),
                Arguments.of((Supplier<Table>) Gathers::new, "Gathers.process walks over Collectors.toSet"),
                Arguments.of((Supplier<Table>) Ties::new, "Ties.process walks over Ties.tricks"),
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

        assertThat(match.getGame().said).isEqualTo("false123[ace, king, queen]ace[4]");
    }

    private static final class Rules {
        static final GameType<Table> TYPE = GameType.builder(Table::new, Player<Table>::new)
                .on(Chat.class, (player, chat) -> player.getGame().said = String.join(" ", Cards.NAMES))
                .build();
    }
}
