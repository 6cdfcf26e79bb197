package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.Ticket;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.wire.Delta;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Mutator;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Datagrams and deltas through the whole stack. Each user fails by itself on a message that is lost, doubled or late. */
class DatagramTest {
    private static final int ANY_SIZE = Integer.MAX_VALUE;

    private final Scene scene = new Scene(1);
    private ShippedUser player;
    private SimUser other;

    private void start(int stateBytes, Limits.Builder limits, Consumer<Route> network) {
        scene.serve(SyncConfig.builder(scene.type(rules -> {}))
                .limits(limits.build())
                .datagrams(true));
        player = scene.shipped(scene.ticket("m", 1, 2).parameter(SimGame.STATE_BYTES, Integer.toString(stateBytes)));
        other = scene.plain(
                scene.ticket("m", 2, 2).parameter(SimGame.STATE_BYTES, Integer.toString(stateBytes)),
                PlainUser.Style.STREAM);
        player.route.oneWayMs = 40;
        network.accept(player.route);
        scene.start(player, other);
        player.every(100, player::sendNote);
        player.stateAtMs.clear();
    }

    private void start(Consumer<Route> network) {
        start(0, Limits.builder(), network);
    }

    private long freezesOver(int millis) {
        List<Long> at = player.stateAtMs;
        return IntStream.range(1, at.size())
                .filter(i -> at.get(i) - at.get(i - 1) > millis)
                .count();
    }

    private void assertUndisturbed() {
        int sent = player.sentAtMs.size();
        scene.time.pass(3_000);
        assertThat(player.events).containsExactly(ConnectionEvent.CONNECTED);
        assertThat(scene.seat(1).handled)
                .startsWith(IntStream.range(0, sent).boxed().toArray(Integer[]::new));
        assertThat(scene.games.get("m").getPauseTickCounter()).isZero();
    }

    @Test
    void aClientWhosePathThrowsResumesOnTcpAndStaysThere() {
        start(route -> {});
        scene.until(player.client::usesDatagrams);
        player.poller.datagrams.throwsOnSend = true;
        scene.time.pass(30_000);

        assertThat(player.events)
                .containsExactly(ConnectionEvent.CONNECTED, ConnectionEvent.LOST, ConnectionEvent.RESUMED);
        assertThat(player.client.usesDatagrams()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"0.02, 0, 2", "0.02, 4000, 2", "0.1, 0, 30"})
    void aLossCostsATickAndNoRoundTrip(double loss, int stateBytes, int mostFreezes) {
        start(stateBytes, Limits.builder(), route -> route.loss = loss);
        scene.time.pass(300_000);

        assertThat(player.client.usesDatagrams()).isTrue();
        assertThat(freezesOver(100)).as("in five minutes").isLessThanOrEqualTo(mostFreezes);
        assertUndisturbed();
    }

    @Test
    void largeMessagesComeThroughLossDuplicationAndReordering() {
        start(route -> {
            route.loss = 0.1;
            route.duplication = 0.2;
            route.jitterMs = 60;
        });
        player.every(1_500, () -> {
            player.send(Messages.note(player.sentAtMs.size(), "x".repeat(9_000)));
            player.sentAtMs.add(scene.time.nowMs());
        });
        scene.time.pass(60_000);

        assertThat(scene.count(Count.RECEIVED_DATAGRAMS)).isGreaterThan(1_000);
        assertThat(scene.count(Count.JUNK_DATAGRAMS)).as("the second copies").isGreaterThan(200);
        assertUndisturbed();
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "0, " + ANY_SIZE, ANY_SIZE + ", 0", "50, 50"})
    void aPathThatStopsWorkingIsLeftForTcpAndTakenAgainLater(int up, int down) {
        start(route -> {});
        player.route.largestDatagramUp = up;
        player.route.largestDatagramDown = down;
        scene.time.pass(30_000);
        assertThat(freezesOver(1_200)).isZero();
        assertThat(freezesOver(100)).isLessThanOrEqualTo(1);

        player.route.largestDatagramUp = ANY_SIZE;
        player.route.largestDatagramDown = ANY_SIZE;
        scene.time.pass(10_000);
        assertThat(player.client.usesDatagrams()).isTrue();
        assertThat(scene.server.core.stats.get(Gauge.DATAGRAM_CONNECTIONS)).isOne();
        assertUndisturbed();
    }

    @Test
    void aPathThatNeverWorkedCostsNothing() {
        start(route -> route.largestDatagramUp = 1_000);
        scene.time.pass(10_000);

        assertThat(player.client.usesDatagrams()).isFalse();
        assertThat(freezesOver(40) + scene.count(Count.SENT_DATAGRAMS)).isZero();
        assertUndisturbed();
    }

    @ParameterizedTest
    @CsvSource({"false, false", "true, false", "false, true", "true, true"})
    void aNewAddressCostsNoReconnectThoughTcpDies(boolean clientLearns, boolean serverLearns) {
        start(route -> {});
        player.route.datagramPort++;
        player.route.cut(clientLearns, serverLearns);
        scene.time.pass(40_000);

        assertThat(freezesOver(400)).isZero();
        assertUndisturbed();
        player.forfeit();
        scene.until(() -> player.over != null);
    }

    @Test
    void tcpMayDieUnnoticedAtAnyMomentOfTheMove() {
        for (int cutAtMs = 100; cutAtMs < 600; cutAtMs += 20) {
            Scene moving = new Scene(1);
            moving.serve(SyncConfig.builder(moving.type(rules -> {})).datagrams(true));
            ShippedUser user = moving.shipped(1);
            user.route.oneWayMs = 40;
            moving.plain(2).join();
            user.join();
            user.every(100, user::sendNote);
            moving.time.pass(cutAtMs);
            user.route.cut(false, false);
            moving.time.pass(2_000);
            if (user.state != null && user.state.tick() < 20) {
                assertThat(moving.seat(1).handled)
                        .as("what a deaf client plays, cut at %d ms", cutAtMs)
                        .hasSizeLessThan(7);
            }
            moving.time.pass(2_300);

            assertThat(moving.seat(1).handled)
                    .as("cut at %d ms", cutAtMs)
                    .hasSizeGreaterThan(user.sentAtMs.size() - 3)
                    .isNotEmpty();
            assertThat(moving.games.get("m").getTickCounter() - user.state.tick())
                    .isLessThan(5);
        }
    }

    @Test
    void whenBothWaysAreGoneTheClientResumes() {
        start(route -> {});
        player.route.cut(true, true);
        scene.time.pass(1_000);
        player.route.largestDatagramUp = player.route.largestDatagramDown = 0;
        scene.time.pass(8_000);

        assertThat(player.events)
                .containsExactly(ConnectionEvent.CONNECTED, ConnectionEvent.LOST, ConnectionEvent.RESUMED);
        assertThat(scene.seat(1).handled).hasSizeGreaterThan(85).isSorted().doesNotHaveDuplicates();
    }

    @Test
    void datagramsUnderAForgedAddressDrawLessThanTheyCarry() {
        start(route -> {});
        InetSocketAddress victim = new InetSocketAddress(Route.address(9_999), 53);
        AtomicInteger carried = new AtomicInteger();
        player.route.tap = bytes -> {
            carried.addAndGet(bytes.length);
            scene.server.poller.datagrams.arrive(bytes, victim);
        };
        scene.time.pass(10_000);

        assertThat(scene.server.poller.datagrams.strayBytes).isPositive().isLessThan(carried.get());
        assertUndisturbed();
    }

    @Test
    void replaysForgeriesAndAFloodOfJunkHarmNobody() {
        List<byte[]> seen = new ArrayList<>();
        start(route -> route.tap = seen::add);
        scene.time.pass(3_000);
        Mutator mutator = new Mutator(1);
        for (int round = 0; round < 100; round++) {
            for (int i = 0; i < 3_000; i++) {
                byte[] genuine = seen.get(i % 30);
                scene.server.poller.datagrams.arrive(
                        i % 2 == 0 ? genuine : mutator.mutate(genuine), player.route.datagramAddress());
            }
            scene.time.pass(50);
        }

        assertThat(scene.count(Count.JUNK_DATAGRAMS))
                .as("those of 300,000 that were looked at")
                .isBetween(50_000L, 120_000L);
        assertUndisturbed();
    }

    @Test
    void oneRateLimitCoversBothWays() {
        start(0, Limits.builder().messageRate(50, 100), route -> {});
        IntStream.range(0, 200).forEach(i -> player.sendNote());
        scene.time.pass(500);

        assertThat(scene.server.core.stats.get(RejectReason.RATE_LIMITED)).isPositive();
    }

    @Test
    void aCongestedLinkIsNotFloodedAndGetsFreshStates() {
        start(8_000, Limits.builder(), route -> route.bufferBytes = 2_000);
        scene.games.get("m").scrambles = true;
        player.route.downBytesPerSecond = 40_000;
        scene.time.pass(10_000);
        long before = player.route.datagramBytesDown;
        scene.time.pass(20_000);

        assertThat(player.route.datagramBytesDown - before)
                .as("of 5.3 MB that the game wrote")
                .isLessThan(20 * 60_000);
        assertThat(scene.games.get("m").getTickCounter() - player.state.tick()).isLessThan(100);
    }

    @ParameterizedTest
    @CsvSource({"4000, 75", "8000, 90", "8000, 110", "12000, 50", "15000, 40", "15000, 75"})
    void aHeavyGameLosesNothingByDatagrams(int stateBytes, int oneWayMs) {
        start(stateBytes, Limits.builder(), route -> route.oneWayMs = oneWayMs);
        scene.games.get("m").scrambles = true;
        scene.time.pass(5_000);
        player.stateAtMs.clear();
        long ticksBefore = scene.count(Count.TICKS);
        scene.time.pass(15_000);

        assertThat((long) player.stateAtMs.size()).isGreaterThan(scene.count(Count.TICKS) - ticksBefore - 5);
        assertUndisturbed();
    }

    @Test
    void aMessageForManyIsEncodedOnceAndOlderClientsGetItWhole() {
        scene.serve(SyncConfig.builder(scene.type(rules -> {})));
        List<SimUser> users = new ArrayList<>();
        for (long user = 1; user <= 5; user++) {
            Ticket.Builder ticket = scene.ticket("m", user, 5).parameter(SimGame.STATE_BYTES, "4000");
            users.add(user == 5 ? scene.plain(ticket, PlainUser.Style.STREAM) : scene.shipped(ticket));
        }
        users.add(scene.shipped(
                scene.ticket("m", 9, 5).parameter(SimGame.STATE_BYTES, "4000").spectator()));
        scene.start(users.toArray(SimUser[]::new));
        scene.time.pass(10_000);

        long ticks = scene.count(Count.TICKS);
        assertThat(scene.count(Count.DELTAS_ENCODED)).isBetween(ticks - 2, ticks);
        assertThat(scene.count(Count.SENT_BYTES) / ticks)
                .as("one whole state and five deltas")
                .isBetween(4_000L, 5_000L);
        assertThat(users)
                .allSatisfy(
                        user -> assertThat(user.state.getByteBuffer().limit()).isGreaterThan(3_900));
    }

    @Test
    void aDamagedDeltaCostsAResumeAndNoMessage() {
        start(4_000, Limits.builder(), route -> route.largestDatagramUp = 0);
        player.route.damage = bytes -> {
            if (Delta.isDelta(bytes, 4, bytes.length - 4)) {
                bytes[4 + 8 + 3] ^= 1;
            }
        };
        scene.time.pass(5_000);

        assertThat(player.events)
                .containsExactly(ConnectionEvent.CONNECTED, ConnectionEvent.LOST, ConnectionEvent.RESUMED);
        assertThat(CapturedLog.containing("A delta is damaged")).isNotEmpty();
        assertThat(scene.games.get("m").getTickCounter() - player.state.tick()).isLessThan(3);
    }
}
