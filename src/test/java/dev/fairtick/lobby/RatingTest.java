package dev.fairtick.lobby;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Scorecard;
import dev.fairtick.support.Blank;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Squad;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The figures are those of openskill.py 6.2.0, for PlackettLuce(mu=1500, sigma=350, beta=175, tau=3.5). */
class RatingTest {
    @Test
    void aDuelOfNewcomers() {
        assertRatings(
                played(rules(), 1, 0),
                List.of(Rating.NEWCOMER, Rating.NEWCOMER),
                1610.6864,
                338.7679,
                1389.3136,
                338.7679);
    }

    @Test
    void anUpsetMovesTheUnsureRatingMore() {
        assertRatings(
                played(rules(), 0, 1),
                List.of(new Rating(1700, 80), new Rating(1400, 200)),
                1686.0501,
                79.9576,
                1487.0473,
                195.3481);
    }

    @Test
    void aDraw() {
        assertRatings(
                played(rules(), 1, 1),
                List.of(new Rating(1700, 80), new Rating(1400, 200)),
                1695.8207,
                79.9576,
                1426.0786,
                195.3481);
    }

    @Test
    void twoTeams() {
        assertRatings(
                played(rules().teams(2, 2), 1, 0, 1, 0),
                List.of(new Rating(1600, 100), new Rating(1550, 60), new Rating(1300, 300), new Rating(1500, 350)),
                1610.6361,
                99.8088,
                1546.1627,
                60.0406,
                1395.6204,
                293.1463,
                1369.8547,
                337.6836);
    }

    @Test
    void aFreeForAll() {
        assertRatings(
                played(rules().players(4, 4), 2, 4, 3, 1),
                List.of(new Rating(1800, 90), new Rating(1500, 350), new Rating(1350, 150), new Rating(1600, 120)),
                1793.4688,
                89.9154,
                1679.1464,
                341.8841,
                1376.5419,
                149.5575,
                1573.5367,
                119.6172);
    }

    @Test
    void aForfeitLosesWhateverTheScore() {
        TestMatch<Blank> match = TestMatch.builder(rules().build()).start();
        match.getPlayer(1).send(Messages.add(9));
        match.step();
        match.getPlayer(1).forfeit();
        match.step(100);
        assertThat(Rating.after(match.getResult(), user -> Rating.NEWCOMER)
                        .get(1L)
                        .value())
                .isCloseTo(1389.3136, within(1e-4));
    }

    @Test
    void losersTieWhereTheNamedWinnerHasScoredLeast() {
        Map<Long, Rating> after = Rating.after(
                played(
                        Blank.rules(Map.of(
                                        "onGameOver",
                                        game -> Scorecard.of(game)
                                                .setWinners(game.getPlayers().subList(0, 1))))
                                .maxDuration(Duration.ofSeconds(1))
                                .players(3, 3),
                        0,
                        9,
                        1),
                user -> Rating.NEWCOMER);

        assertThat(after.get(2L)).isEqualTo(after.get(3L));
    }

    @Test
    void aTeamWhoseUserHasLeftIsLastHoweverWellItsBotsDid() {
        TestMatch<Squad> match = TestMatch.builder(Squad.withBots().teams(4, 2).build())
                .players(4)
                .start();
        match.getPlayer(1).forfeit();
        match.getPlayer(2).send(Messages.note(9));
        match.getPlayer(3).send(Messages.note(5));
        match.step(100);
        match.sendFromHost("end");
        match.step();
        Map<Long, Rating> after = Rating.after(match.getResult(), user -> Rating.NEWCOMER);

        assertThat(Stream.of(1L, 4L, 3L, 2L).map(user -> after.get(user).value()))
                .isSorted()
                .doesNotHaveDuplicates();
    }

    private static GameType.Builder<Blank, Blank.Member> rules() {
        return Blank.rules(Map.of()).maxDuration(Duration.ofSeconds(1));
    }

    private static MatchResult played(GameType.Builder<Blank, Blank.Member> rules, int... scores) {
        TestMatch<Blank> match =
                TestMatch.builder(rules.build()).players(scores.length).start();

        for (int seat = 0; seat < scores.length; seat++) {
            match.getPlayer(seat + 1).send(Messages.add(scores[seat]));
        }
        match.step(Duration.ofSeconds(2));
        return match.getResult();
    }

    private static void assertRatings(MatchResult result, List<Rating> before, double... valuesAndDeviations) {
        Map<Long, Rating> after = new TreeMap<>(Rating.after(result, user -> before.get((int) user - 1)));
        assertThat(after.values().stream()
                        .flatMap(rating -> Stream.of(rating.value(), rating.deviation()))
                        .mapToDouble(any -> any)
                        .toArray())
                .containsExactly(valuesAndDeviations, within(1e-4));
    }
}
