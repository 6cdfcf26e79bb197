package dev.fairtick.game;

import static dev.fairtick.support.Messages.chat;
import static dev.fairtick.support.Messages.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.fixture.Note;
import dev.fairtick.protocol.Chat;
import dev.fairtick.testing.TestMatch;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SnapshotCheckTest {
    private enum Suit {
        HEARTS,
        SPADES
    }

    private record Card(Suit suit, int rank) {}

    private static final class Node {
        Node next = this;
        double weight;
    }

    /** No field shows in a message or a score, so only the check of the fields can miss one. */
    static final class Vault extends Game<Player<Vault>> {
        final MessageBuilder out = new MessageBuilder();
        final int[][] grid = new int[2][2];
        final Map<Player<Vault>, List<Card>> hands = new HashMap<>();
        final Set<String> words = new HashSet<>();
        final BitSet flags = new BitSet();
        final Random dice = new Random(1);
        final List<Node> nodes = List.of(new Node(), new Node());
        Node target = nodes.get(0);
        Player<Vault> leader;
        Optional<Suit> trumps = Optional.empty();
        transient int scratch;
        transient Runnable bump;
        int saved = -1;

        @Override
        protected void start() {
            int[] captured = {0};
            bump = () -> captured[0]++;
            after(10_000, () -> getPlayers().get(0).setScore(captured[0]));
        }

        void change(int which) {
            saved = which;
            Player<Vault> first = getPlayers().get(0);
            List.<Runnable>of(
                            () -> grid[1][0] = 4,
                            () -> hands.put(first, List.of(new Card(Suit.SPADES, 1))),
                            () -> words.add("word"),
                            () -> flags.set(70),
                            dice::nextInt,
                            () -> nodes.get(1).weight = 0.5,
                            () -> target = nodes.get(1),
                            () -> leader = first,
                            () -> trumps = Optional.of(Suit.HEARTS),
                            bump)
                    .get(which)
                    .run();
        }
    }

    static final class Tally {
        Player<Vault> player;
        int notes;

        void on(Note note) {
            notes++;
        }
    }

    private static TestMatch<Vault> aMinuteAfter(MessageBuilder input, boolean restoresAll) {
        var match = TestMatch.builder(GameType.builder(Vault::new, Player<Vault>::new)
                        .on(Chat.class, (player, chat) -> {
                            player.getGame().scratch++;
                            player.getGame().change(chat.chatId());
                        })
                        .handlers(Tally.class)
                        .snapshots(game -> new byte[] {(byte) game.saved}, (game, bytes) -> {
                            game.saved = bytes[0];
                            if (restoresAll) {
                                game.change(bytes[0]);
                            }
                        })
                        .build())
                .start();
        match.getPlayer(1).send(input);
        match.step(700);
        return match;
    }

    @ParameterizedTest
    @CsvSource({
        "0, grid",
        "1, hands",
        "2, words",
        "3, flags",
        "4, dice",
        "5, nodes",
        "6, target",
        "7, leader",
        "8, trumps",
        "9, a timer of tick 0"
    })
    void aFieldThatTheHooksForgetIsNamedAndOneThatTheyRestorePasses(int change, String name) {
        assertThatIllegalStateException()
                .isThrownBy(aMinuteAfter(chat(change), false)::crashAndRecover)
                .withMessageContainingAll(name, "is not what it was");

        TestMatch<Vault> whole = aMinuteAfter(chat(change), true);
        whole.crashAndRecover();
        assertThat(whole.getGame().scratch)
                .as("it was rebuilt from the snapshot")
                .isZero();
    }

    @Test
    void soIsOneOfAHandlersClass() {
        assertThatIllegalStateException()
                .isThrownBy(aMinuteAfter(note(0), false)::crashAndRecover)
                .withMessageContaining("Tally.notes of seat 0");
    }
}
