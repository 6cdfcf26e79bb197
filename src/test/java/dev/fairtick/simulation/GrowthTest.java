package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.fixture.Add;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.protocol.Chat;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Messages;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Memory and the journal grow no faster than their job. */
class GrowthTest {
    private static final int STATE_BYTES = 15_000;

    private static SimUser[] play(Scene scene, String matchId, int players) {
        SimUser[] users = LongStream.rangeClosed(1, players)
                .mapToObj(user -> scene.shipped(
                        scene.ticket(matchId, user, players).parameter(SimGame.STATE_BYTES, "" + STATE_BYTES)))
                .toArray(SimUser[]::new);
        Arrays.stream(users).forEach(SimUser::join);
        scene.time.pass(1_500);
        return users;
    }

    @Test
    void aStateIsKeptOnceAndAFullBudgetRefusesNewcomersAndCutsNobodyOff() {
        Scene scene = Scene.of(
                rules -> rules.tick(Duration.ofMillis(250)), Limits.builder().maxBufferedBytes(6 * STATE_BYTES), false);
        List<SimUser> users = IntStream.range(0, 7)
                .mapToObj(match -> play(scene, "m" + match, 5))
                .flatMap(Arrays::stream)
                .toList();

        assertThat(users)
                .filteredOn(user -> user.state != null)
                .hasSizeBetween(20, 25)
                .allMatch(user -> user.events.equals(List.of(ConnectionEvent.CONNECTED)));
        assertThat(scene.server.core.takesMatches()).isFalse();
        assertThat(CapturedLog.containing("has nearly used up maxBufferedBytes"))
                .isNotEmpty();
    }

    @Test
    void largeInputsThatComeTogetherTakeTurnsAndNoneIsLost() {
        int[] taken = {0};
        Scene scene = Scene.of(
                rules ->
                        rules.maxMessageBytes(1 << 20).pauseOnAbsence(false).on(Chat.class, (seat, chat) -> taken[0]++),
                Limits.builder().maxBufferedBytes(3 << 20),
                false);
        List<SimUser> users = IntStream.range(0, 4)
                .mapToObj(match -> play(scene, "m" + match, 2))
                .flatMap(Arrays::stream)
                .toList();
        for (SimUser user : users) {
            MessageBuilder out = new MessageBuilder();
            out.createByteVector(new byte[900_000]);
            user.route.oneWayMs = 0;
            user.route.bufferBytes = 1 << 20;
            user.send(Chat.of(out, (short) 1));
        }
        scene.time.pass(14_000);

        assertThat(scene.server.count(RejectReason.TOO_SLOW)).isPositive();
        assertThat(taken[0]).isEqualTo(users.size());
    }

    @Test
    void aMessageAsLargeAsTheOutputQueueReachesItsReader() {
        Scene scene = Scene.of(
                rules -> rules.maxMessageBytes(64 << 10)
                        .on(
                                Add.class,
                                (seat, add) ->
                                        seat.write(Messages.note(seat.notesWritten++, "x".repeat((64 << 10) - 64)))),
                Limits.builder().maxQueuedOutputBytes(64 << 10),
                false);
        SimUser reader = scene.shipped(1);
        scene.start(reader, scene.shipped(2));
        reader.send(Messages.add(1));
        scene.time.pass(2_000);

        assertThat(reader.events).containsExactly(ConnectionEvent.CONNECTED);
        assertThat(scene.server.core.stats.get(Count.SENT_BYTES)).isGreaterThan(64 << 10);
    }

    @Test
    void deltasThatSaveNothingAreSeldomTried() {
        Scene scene = Scene.of(rules -> {});
        play(scene, "m", 1);
        scene.games.get("m").scrambles = true;
        long before = scene.count(Count.DELTAS_ENCODED);
        scene.time.pass(9_000);
        long whileScrambled = scene.count(Count.DELTAS_ENCODED) - before;
        scene.games.get("m").scrambles = false;
        scene.time.pass(3_000);

        assertThat(whileScrambled).isBetween(5L, 20L);
        assertThat(scene.count(Count.DELTAS_ENCODED) - before - whileScrambled).isGreaterThan(30);
    }
}
