package dev.fairtick.game;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.fixture.Add;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Contest;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EqualizeTest {
    private static final int SETTLED = 100;

    private static TestMatch<Contest> contest(TestMatch.Builder<Contest> builder, int jitterMs, int... roundTripsMs) {
        TestMatch<Contest> match = builder.players(roundTripsMs.length).start();
        for (int user = 1; user <= roundTripsMs.length; user++) {
            TestClient player = match.getPlayer(user);
            player.setLatency(Duration.ofMillis(roundTripsMs[user - 1]), Duration.ofMillis(jitterMs));
            // All react equally fast to one cue, and at every phase of the tick to the next ones.
            player.on(
                    Add.class,
                    cue -> match.after(
                            Duration.ofMillis(200 + cue.points() * 7L % 30),
                            () -> player.send(Messages.add(cue.points()))));
        }
        return match;
    }

    private static TestMatch.Builder<Contest> withCap(int capMs) {
        return TestMatch.builder(Contest.rules(capMs).build());
    }

    @Test
    void withoutItTheNearerPlayerWins() {
        TestMatch<Contest> match = contest(withCap(0), 10, 20, 45, 120);
        match.step(2_000);

        assertThat(match.getGame().winsOf(1, 2, SETTLED)).isGreaterThan(85);
        assertThat(match.getGame().winsOf(1, 3, SETTLED)).isEqualTo(100);
    }

    @ParameterizedTest
    @ValueSource(strings = {"20 45", "20 120", "10 160", "20 170", "167 170", "10 25 40 61 85 110 133 160"})
    void eachOfAnyTwoWinsAboutHalf(String roundTrips) {
        int[] millis =
                Stream.of(roundTrips.split(" ")).mapToInt(Integer::parseInt).toArray();
        TestMatch<Contest> match = contest(withCap(150), 10, millis);
        match.step(4_000);

        for (int user = 1; user < millis.length; user++) {
            for (int other = user + 1; other <= millis.length; other++) {
                assertThat(match.getGame().winsOf(user, other, SETTLED))
                        .as(user + " against " + other)
                        .isBetween(45.0, 55.0);
            }
        }
    }

    @Test
    void aPlayerBeyondTheCapLeavesTheOthersEqual() {
        TestMatch<Contest> match = contest(withCap(150), 10, 10, 100, 900);
        match.step(3_000);

        assertThat(match.getGame().winsOf(1, 2, SETTLED)).isBetween(45.0, 55.0);
    }

    @Test
    void equalPlayersPayNoDelay() {
        TestMatch<Contest> match = contest(withCap(150), 10, 80, 80);
        match.step(2_000);
        match.abort("enough");
        match.step();

        assertThat(match.getResult().getPlayers())
                .allSatisfy(
                        player -> assertThat(player.getLatency().orElseThrow().getMeanDelay())
                                .isLessThan(Duration.ofMillis(1)));
    }

    @Test
    void theFirstInputAfterACrashIsHeldToo() {
        TestMatch<Contest> match = contest(withCap(150), 0, 20, 150);
        match.step(200);
        match.crashAndRecover();
        int round = match.getGame().rounds.size() - 1;
        match.getPlayer(1).send(Messages.add(round));

        match.step(4);
        assertThat(match.getGame().rounds.get(round)).isEmpty();
        match.step(2);
        assertThat(match.getGame().rounds.get(round)).containsExactly(1L);
    }

    @Test
    void itFollowsAChangeOfRouteThroughACrashAndTheResultShowsIt(@TempDir Path folder) throws IOException {
        TestMatch<Contest> match = contest(withCap(150).recordTo(folder.resolve("match")), 0, 20, 60);
        match.step(500);
        match.crashAndRecover();
        match.step(500);
        match.getPlayer(1).setLatency(Duration.ofMillis(160), Duration.ZERO);
        match.step(Duration.ofSeconds(3));
        int changed = match.getGame().rounds.size();
        match.step(900);
        match.abort("enough");
        match.step();

        assertThat(match.getGame().winsOf(1, 2, changed)).isBetween(45.0, 55.0);
        Latency first = match.getResult().getPlayer(1).getLatency().orElseThrow();
        Latency second = match.getResult().getPlayer(2).getLatency().orElseThrow();
        assertThat(first.getLongestRoundTrip()).contains(Duration.ofMillis(160));
        assertThat(first.getMeanDelay()).isBetween(Duration.ofMillis(18), Duration.ofMillis(23));
        assertThat(second.getMeanRoundTrip().orElseThrow()).isBetween(Duration.ofMillis(57), Duration.ofMillis(60));
        assertThat(second.getLongestDelay()).isEqualTo(Duration.ofMillis(100));
        Replay replay = Replay.run(folder.resolve("match"), Contest.rules(150).build());
        assertThat(replay.getVerdict()).isEqualTo(Replay.Verdict.CONFIRMED);
        assertThat(replay.getResult().orElseThrow().getPlayers())
                .isEqualTo(match.getResult().getPlayers());
    }

    @ParameterizedTest
    @ValueSource(strings = {"pause", "forfeit", "drop"})
    void nothingJumpsTheQueue(String how) {
        var match = TestMatch.builder(Duel.rules()
                        .tick(Contest.TICK)
                        .equalize(Duration.ofMillis(150))
                        .build())
                .start();
        match.getPlayer(2).setLatency(Duration.ofMillis(140), Duration.ZERO);
        match.step(SETTLED);
        TestClient near = match.getPlayer(1);
        near.send(Messages.add(1));
        Map.<String, Runnable>of("pause", near::pause, "forfeit", near::forfeit, "drop", near::drop)
                .get(how)
                .run();

        match.step(4);
        assertThat(match.getGame().player(1).getScore()).isZero();
        assertThat(match.isOver() || match.getGame().isGamePaused()).isFalse();
        match.step();
        assertThat(match.isOver() || match.getGame().isGamePaused()).isTrue();
    }
}
