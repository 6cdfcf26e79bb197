package dev.fairtick.game;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.fixture.Note;
import dev.fairtick.protocol.OpponentConnectionStatus;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What many players or a long match cost. */
class KitGrowthTest {
    @Test
    void whenAllComeBackOneByOneEachHearsOfEveryAbsenceOnce() {
        var match = TestMatch.builder(Duel.rules()
                        .players(16, 16)
                        .ticksPerSecond(100)
                        .pauseOnAbsence(false)
                        .build())
                .start();
        LongStream.rangeClosed(2, 16).forEach(user -> match.getPlayer(user).drop());
        match.step();
        LongStream.rangeClosed(2, 16).forEach(user -> {
            match.getPlayer(user).reconnect();
            match.step();
        });

        assertThat(match.getPlayer(1).getReceived(OpponentConnectionStatus.class))
                .hasSize(15);
        assertThat(match.getPlayer(14).getReceived(OpponentConnectionStatus.class))
                .map(OpponentConnectionStatus::userId)
                .containsExactly(15L, 16L);
    }

    @Test
    void theKitKeepsAMessageToAllOnce() {
        var match = TestMatch.builder(Duel.in("process", game -> game.writeToAll(Messages.note(1)))
                        .build())
                .start();

        assertThat(match.getPlayer(1).getLast(Note.class).getByteBuffer().array())
                .isSameAs(match.getPlayer(2).getLast(Note.class).getByteBuffer().array());
    }

    @Test
    void snapshotsWithManyLeaversAreRare() {
        AtomicInteger snapshots = new AtomicInteger();
        var match = TestMatch.builder(Duel.rules()
                        .players(1, 64)
                        .tick(Duration.ofSeconds(1))
                        .open((game, applicant) -> true, (game, newcomer) -> {})
                        .snapshots(game -> new byte[snapshots.incrementAndGet()], (game, saved) -> {})
                        .build())
                .start();
        for (int round = 0; round < 10; round++) {
            List<TestClient> some = Stream.generate(match::addPlayer).limit(50).toList();
            match.step();
            some.forEach(TestClient::forfeit);
            match.step();
        }
        match.step(600);

        assertThat(snapshots).hasValue(1);
    }
}
