package dev.fairtick.game;

import static dev.fairtick.support.Messages.chat;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.fairtick.protocol.Chat;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.support.Duel;
import dev.fairtick.testing.TestMatch;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FairnessTest {
    private static final byte[] VECTOR_SEED =
            HexFormat.of().parseHex("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f");

    private final List<Long> senders = new ArrayList<>();
    private final List<Integer> numbers = new ArrayList<>();

    private TestMatch<Duel> start(int players, long seed) {
        GameType<Duel> type = Duel.rules()
                .players(1, 64)
                .on(Chat.class, (player, chat) -> {
                    senders.add(player.getUserId());
                    numbers.add((int) chat.chatId());
                })
                .build();
        return TestMatch.builder(type).players(players).seed(seed).start();
    }

    /** Player 1 always arrives first and floods; player 2 acts only in every second tick. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3, 5, 8})
    void ofEveryPairEachGoesFirstHalfTheTime(int players) {
        TestMatch<Duel> match = start(players, players);
        Random random = new Random(players);
        int[][] first = new int[players + 1][players + 1];
        for (int tick = 0; tick < 8_000; tick++) {
            for (int user = 1; user <= players; user++) {
                int count = user == 1 ? 5 : user == 2 ? tick % 2 : random.nextInt(3);
                for (int i = 0; i < count; i++) {
                    match.getPlayer(user).send(chat(i));
                }
                match.getPlayer(user).clearReceived();
            }
            senders.clear();
            match.step();
            List<Long> order = senders.stream().distinct().toList();
            for (int i = 0; i < order.size(); i++) {
                for (long later : order.subList(i + 1, order.size())) {
                    first[order.get(i).intValue()][(int) later]++;
                }
            }
        }
        for (int a = 1; a <= players; a++) {
            for (int b = a + 1; b <= players; b++) {
                int both = first[a][b] + first[b][a];
                assertThat(both).isGreaterThan(2_000);
                assertThat((double) first[a][b] / both)
                        .as("%d before %d", a, b)
                        .isCloseTo(0.5, within(2 / Math.sqrt(both)));
            }
        }
    }

    @Test
    void anyMessageOfOnePlayerComesBeforeAnyOfAnotherHalfTheTimeWhateverElseTheySend() {
        TestMatch<Duel> match = start(3, 1);
        int[][] before = new int[6][2];
        for (int tick = 0; tick < 4_000; tick++) {
            IntStream.range(0, 6).forEach(i -> match.getPlayer(1).send(chat(i)));
            match.getPlayer(2).resume();
            IntStream.range(10, 12).forEach(i -> match.getPlayer(2).send(chat(i)));
            match.getPlayer(3).send(chat(20));
            numbers.clear();
            match.step();
            assertThat(numbers).containsSubsequence(0, 1, 2, 3, 4, 5).containsSubsequence(10, 11);
            for (int pair = 0; pair < 12; pair++) {
                before[pair / 2][pair % 2] += numbers.indexOf(pair / 2) < numbers.indexOf(10 + pair % 2) ? 1 : 0;
            }
        }

        assertThat(Arrays.stream(before).flatMapToInt(Arrays::stream)).allMatch(count -> Math.abs(count - 2_000) < 130);
    }

    @Test
    void theOrderOfArrivalChangesNothing() {
        for (int seed = 0; seed < 30; seed++) {
            assertThat(orderAfterArrival(seed, 1, 2, 3)).isEqualTo(orderAfterArrival(seed, 3, 2, 1));
        }
    }

    @Test
    void everyPlayerDrawsTheSameSequenceHoweverTheDrawsInterleave() {
        Random interleaving = new Random(5);
        Map<Integer, List<Integer>> draws = new HashMap<>();
        GameType<Duel> type = Duel.in("process", game -> {
                    int who = interleaving.nextInt(5);
                    int draw = who == 0
                            ? game.getFairRandom().nextInt(1000)
                            : who == 4
                                    ? game.getRandom().nextInt(1000)
                                    : game.player(who).nextInt(1000);
                    draws.computeIfAbsent(who, key -> new ArrayList<>()).add(draw);
                })
                .players(3, 3)
                .build();
        TestMatch<Duel> match = TestMatch.builder(type).seed(9).start();
        match.step(1_000);
        match.abort("done");
        match.step();
        byte[] seed = match.getResult().getSeed();
        for (int user = 1; user <= 3; user++) {
            assertThat(draws.get(user))
                    .hasSizeGreaterThan(100)
                    .isEqualTo(take(FairRandom.ofPlayer(seed), draws.get(user).size()));
        }
        assertThat(draws.get(0))
                .isEqualTo(take(FairRandom.ofGame(seed), draws.get(0).size()));
        assertThat(Stream.of(0, 1, 4).map(who -> draws.get(who).subList(0, 50))).doesNotHaveDuplicates();
    }

    @Test
    void playersGetTheSeedsHashFirstAndTheSeedLast() throws Exception {
        TestMatch<Duel> match = start(2, 77);
        match.getPlayer(1).forfeit();
        match.step();
        ByteBuffer seed = match.getPlayer(2).getLast(MatchOver.class).seedAsByteBuffer();
        assertThat(seed).isEqualTo(ByteBuffer.wrap(match.getResult().getSeed()));
        assertThat(match.getPlayer(2).getLast(MatchSuccess.class).seedHashAsByteBuffer())
                .isEqualTo(ByteBuffer.wrap(MessageDigest.getInstance("SHA-256")
                        .digest(match.getResult().getSeed())));
    }

    /** The values are those of docs/reference/fairness.md, worked out from its description with Python's hashlib. */
    @Test
    void theGeneratorMatchesItsTestVectors() {
        FairRandom game = FairRandom.ofGame(VECTOR_SEED);
        assertThat(Stream.generate(() -> game.nextInt(52)).limit(10))
                .containsExactly(13, 19, 3, 2, 42, 43, 33, 0, 42, 21);
        FairRandom player = FairRandom.ofPlayer(VECTOR_SEED);
        assertThat(Stream.generate(() -> player.nextInt(1, 7)).limit(10)).containsExactly(2, 2, 4, 4, 3, 3, 2, 1, 2, 3);
        FairRandom wide = FairRandom.ofGame(VECTOR_SEED);
        assertThat(Stream.generate(() -> wide.nextInt(1_500_000_000)).limit(4))
                .containsExactly(23932605, 766407123, 1148124799, 561764174);
        assertThat(FairRandom.ofGame(VECTOR_SEED).nextLong()).isEqualTo(0x5ad55dbd8716a0d3L);
        assertThat(FairRandom.ofGame(VECTOR_SEED).nextDouble()).isEqualTo(0.3548182094301304);
        List<Integer> deck = new ArrayList<>(List.of(0, 1, 2, 3, 4, 5, 6, 7));
        FairRandom.ofGame(VECTOR_SEED).shuffle(deck);
        assertThat(deck).containsExactly(3, 7, 0, 2, 4, 6, 1, 5);
    }

    @Test
    void aBoundThatDoesNotDivideTheWordIsNotBiased() {
        FairRandom random = FairRandom.ofGame(VECTOR_SEED);
        long low = Stream.generate(() -> random.nextInt(Integer.MIN_VALUE, 1 << 30))
                .limit(30_000)
                .filter(n -> n < -(1 << 30))
                .count();
        assertThat(low / 30_000.0).isCloseTo(1 / 3.0, within(0.015));
    }

    private List<Long> orderAfterArrival(int seed, int... arrival) {
        TestMatch<Duel> match = start(3, seed);
        for (int user : arrival) {
            match.getPlayer(user).send(chat(0));
        }
        senders.clear();
        match.step();
        return List.copyOf(senders);
    }

    private static List<Integer> take(FairRandom random, int count) {
        return Stream.generate(() -> random.nextInt(1000)).limit(count).toList();
    }
}
