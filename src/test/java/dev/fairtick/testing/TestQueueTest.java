package dev.fairtick.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.game.GameType;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.lobby.Party;
import dev.fairtick.support.Blank;
import dev.fairtick.support.Duel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TestQueueTest {
    private static final Duration MINUTE = Duration.ofMinutes(1);
    private static final MatchQueue PLAIN = MatchQueue.named("q");

    @Test
    void aWideGapWaitsLongerThanANarrowOneAndTheNearestIsTaken() {
        TestQueue queue = duels(PLAIN);
        LongStream.of(1_000, 1_500, 1_510, 1_700).forEach(rating -> queue.add(rated(rating)));
        List<TestQueue.Paired> made = queue.step(Duration.ofMinutes(10));
        assertThat(made)
                .map(TestQueueTest::idsOf)
                .containsExactly(List.of(Set.of(1_500L, 1_510L)), List.of(Set.of(1_000L, 1_700L)));
        assertThat(made.get(1).time()).isGreaterThan(made.get(0).time().plusSeconds(10));
    }

    @Test
    void aLimitOnTheGapHoldsHoweverLongTheyWait() {
        TestQueue queue = duels(PLAIN.maxRatingGap(100));
        queue.add(rated(1_500));
        queue.add(rated(1_601));
        assertThat(queue.step(Duration.ofHours(1))).isEmpty();
        assertThat(queue.cancel(1_601)).isTrue();
        assertThat(queue.getWaiting()).isEqualTo(1);
    }

    @Test
    void teamsAreAsEvenAsTheirPartiesAllow() {
        GameType<Blank> type = Blank.rules(Map.of()).teams(2, 2).build();
        TestQueue singles = TestQueue.of(PLAIN.fewerAfter(MINUTE), type);
        LongStream.of(1_500, 1_501, 1_502, 1_503).forEach(rating -> singles.add(rated(rating)));
        assertThat(idsOf(singles.step(MINUTE).get(0)))
                .containsExactlyInAnyOrder(Set.of(1_500L, 1_503L), Set.of(1_501L, 1_502L));

        singles.add(rated(1_500), rated(1_501));
        LongStream.of(1_502, 1_503).forEach(rating -> singles.add(rated(rating)));
        assertThat(idsOf(singles.step(MINUTE).get(0))).contains(Set.of(1_500L, 1_501L));
    }

    @Test
    void twoMeetForStakesThreeTimesAnHour() {
        TestQueue queue = duels(PLAIN.stake(1));
        List<Integer> made = new ArrayList<>();
        for (int time = 0; time < 4; time++) {
            queue.add(rated(1_500));
            queue.add(rated(1_501));
            made.add(queue.step(MINUTE).size());
        }
        assertThat(made).containsExactly(1, 1, 1, 0);
        assertThat(queue.step(Duration.ofHours(1))).hasSize(1);
    }

    @Test
    void anOwnPairingChoosesButCannotBreakTheRules() {
        List<Boolean> taken = new ArrayList<>();
        TestQueue queue = duels(PLAIN.pairing(round -> {
            List<Party> all = round.getParties();
            taken.add(round.addMatch(all));
            taken.add(round.addMatch(List.of(all.get(0), all.get(0))));
            taken.add(round.addMatch(List.of(all.get(0), all.get(2))));
            taken.add(round.addMatch(List.of(all.get(0), all.get(1))));
        }));
        LongStream.of(1_500, 1_501, 3_000).forEach(rating -> queue.add(rated(rating)));
        assertThat(queue.step(Duration.ZERO))
                .map(TestQueueTest::idsOf)
                .containsExactly(List.of(Set.of(1_500L, 3_000L)));
        assertThat(taken).containsExactly(false, false, true, false);
    }

    @Test
    void whatCannotWorkIsRefusedAtOnce() {
        GameType<Blank> open = Blank.rules(Map.of())
                .players(1, 3)
                .open((game, applicant) -> true, (game, newcomer) -> {})
                .build();
        assertThatIllegalStateException()
                .isThrownBy(() -> duels(PLAIN.botsAfter(MINUTE)))
                .withMessageContaining("no bots");
        assertThatIllegalStateException()
                .isThrownBy(() -> TestQueue.of(PLAIN.stake(1), open))
                .withMessageContaining("has a stake");
        assertThatIllegalStateException()
                .isThrownBy(() -> Lobby.forGuests()
                        .queue(PLAIN.stake(1))
                        .onMatchMade(match -> {})
                        .build())
                .withMessageContaining("own users");
        assertThatIllegalStateException()
                .isThrownBy(() ->
                        Lobby.builder(token -> rated(1)).queue(PLAIN.stake(1)).build())
                .withMessageContaining("onMatchMade");
        assertThatIllegalArgumentException().isThrownBy(() -> duels(PLAIN).add(rated(1), rated(2)));
    }

    @Test
    void anOwnPairingCanNameTheTeams() {
        TestQueue queue = TestQueue.of(
                PLAIN.maxParty(1).pairing(round -> {
                    List<Party> all = round.getParties();
                    if (all.size() == round.getSeats()) {
                        round.addTeams(List.of(all.subList(0, 2), all.subList(2, 4)));
                    }
                }),
                Blank.rules(Map.of()).teams(2, 2).build());
        LongStream.of(1, 2, 3, 4).forEach(rating -> queue.add(rated(rating)));

        assertThat(idsOf(queue.step(MINUTE).get(0))).containsExactly(Set.of(1L, 2L), Set.of(3L, 4L));
        assertThatIllegalArgumentException().isThrownBy(() -> queue.add(rated(5), rated(6)));
    }

    @Test
    void theMoreASecondIsWorthTheSoonerAWideGapIsTaken() {
        List<Duration> waits = Stream.of(5, 50)
                .map(points -> {
                    TestQueue queue = duels(PLAIN.pointsPerSecond(points));
                    LongStream.of(1_000, 2_000).forEach(rating -> queue.add(rated(rating)));
                    return queue.step(Duration.ofHours(1)).get(0).time();
                })
                .toList();

        assertThat(waits.get(1)).isLessThan(waits.get(0).dividedBy(5));
    }

    private static TestQueue duels(MatchQueue queue) {
        return TestQueue.of(queue, Duel.rules().build());
    }

    /** The user id is the rating. */
    private static LobbyPlayer rated(long rating) {
        return LobbyPlayer.of(rating, "").rating((double) rating);
    }

    private static List<Set<Long>> idsOf(TestQueue.Paired match) {
        return match.teams().stream()
                .map(team -> team.stream().map(LobbyPlayer::getUserId).collect(Collectors.toSet()))
                .toList();
    }
}
