package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.support.CapturedLog;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A match survives the loss of its machine, in a fleet of three. */
class FailoverTest {
    private static final long LEASE_MS = Storage.LEASE.toMillis();

    private final Scene scene = Scene.of(
            Storage.DATABASE, rules -> rules.allowance(Duration.ofSeconds(1)).maxReconnects(0));
    private final SimUser first = scene.shipped(1);
    private final SimUser second = scene.shipped(2);

    @Test
    void playersWhoReachTwoServersAtOnceMeetInOneMatch() {
        first.addresses = new InetAddress[] {SimServer.addressOf(0)};
        second.addresses = new InetAddress[] {SimServer.addressOf(1)};
        scene.start(first, second);
        assertThat(scene.count(Count.MATCHES_STARTED)).isEqualTo(1);
        assertThat(scene.servers)
                .filteredOn(server -> !server.core.matches.isEmpty())
                .hasSize(1);
    }

    @Test
    void aClientThatFollowsNoAddressIsRefusedWhileTheOwnerLivesAndServedOnceItIsDead() {
        first.addresses = new InetAddress[] {SimServer.addressOf(0)};
        PlainUser plain = scene.plain(2);
        plain.addresses = new InetAddress[] {SimServer.addressOf(1)};
        first.join();
        scene.time.pass(500);
        plain.join();
        scene.time.pass(1_000);
        assertThat(plain.refusals).containsOnly(RejectReason.MOVED);
        assertThat(plain.failure).isNull();

        first.addresses = scene.addresses();
        scene.server.kill();
        first.process.stall(15_000);
        scene.until(() -> plain.state != null);
        assertThat(scene.ownerOf("m")).isSameAs(scene.servers.get(1));
    }

    @Test
    void aDeadServersMatchIsPlayingAgainSoonAfterItsLease() {
        scene.start(first, second);
        scene.ownerOf("m").kill();
        scene.time.pass(100);
        int lastTick = first.state.tick();
        assertThat(scene.time.passUntil(() -> first.state.tick() > lastTick, LEASE_MS + 1_000))
                .isTrue();
        assertPlaysOn();
    }

    @Test
    void anotherServerDeliversADeadOnesResultAndEndsWhatNobodyComesBackTo() {
        SimUser quitter = scene.shipped(scene.ticket("over", 1, 1));
        List.of(first, second, quitter).forEach(user -> user.addresses = new InetAddress[] {SimServer.ADDRESS});
        scene.start(first, second, quitter);
        scene.host.listener = SimHost.Hook.HANGING;
        quitter.forfeit();
        scene.time.pass(1_000);
        scene.server.losePower();
        scene.host.listener = SimHost.Hook.WELL;

        scene.time.pass(80_000);
        assertThat(scene.host.results)
                .extracting(MatchResult::getOutcome)
                .containsExactly(Outcome.FORFEITED, Outcome.SERVER_SHUTDOWN);
        assertThat(scene.database.hasJournals()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aServerThatComesBackAfterItsLeaseSaysNothingMore(boolean frozen) {
        scene.start(first, second);
        SimServer owner = scene.ownerOf("m");
        first.forfeit();
        scene.time.pass(5);
        if (frozen) {
            owner.process.stall(60_000);
        } else {
            owner.reachesDatabase = false;
        }
        scene.time.pass(59_000);
        assertThat(scene.host.results).hasSize(1);

        owner.reachesDatabase = true;
        scene.time.pass(60_000);
        assertThat(owner.count(Count.LEASES_LOST)).isEqualTo(1);
        assertThat(owner.count(Count.RESULTS_DELIVERED)).isZero();
        assertThat(scene.host.results).hasSize(1);
        assertThat(second.over.forfeitingPlayer()).isEqualTo(1);
        assertThat(owner.core.takesMatches()).isTrue();
    }

    @Test
    void aServerThatCannotBeginANewLeaseSaysWhyAndTriesAgain() {
        scene.start(first, second);
        SimServer owner = scene.ownerOf("m");
        owner.reachesDatabase = false;
        scene.time.pass(59_000);
        owner.reachesDatabase = true;
        scene.until(() -> owner.count(Count.LEASES_LOST) == 1);
        owner.reachesDatabase = false;
        CapturedLog.clear();
        scene.time.pass(15_000);
        assertThat(CapturedLog.containing("The journal cannot be opened")).isNotEmpty();

        owner.reachesDatabase = true;
        scene.until(owner.core::takesMatches);
    }

    @Test
    void aRollingDeployEndsNoMatchAndStallsItForUnderASecond() {
        scene.start(first, second);
        for (int round = 0; round < 4; round++) {
            SimServer owner = scene.ownerOf("m");
            owner.core.loop.drain(scene.time.nanoTime() + 60_000 * SimTime.MS);
            owner.core.loop.drained().thenRun(owner.core.loop::stop);
            int tick = first.state.tick();
            scene.time.pass(3_000);
            assertThat(owner.stopped).isTrue();
            assertThat((first.state.tick() - tick) * 30).isGreaterThan(2_500);
            owner.kill();
            owner.start();
            scene.time.pass(1_000);
        }
        assertPlaysOn();
    }

    @Test
    void matchesStandStillWhileTheDatabaseIsDownAndStayWhereTheyAre() {
        scene.start(first, second);
        scene.database.setDown(true);
        scene.time.pass(100);
        int lastTick = first.state.tick();
        scene.time.pass(30_000);
        long attempts = scene.count(Count.CONNECTIONS_ACCEPTED);
        scene.time.pass(400_000);
        assertThat(scene.count(Count.CONNECTIONS_ACCEPTED))
                .as("no failed attempt tries a client's patience")
                .isEqualTo(attempts);
        assertThat(first.state.tick()).isEqualTo(lastTick);
        scene.database.setDown(false);
        assertPlaysOn();
        assertThat(scene.count(Count.MATCHES_ADOPTED)).isZero();
    }

    @Test
    void aServerAdoptsNoMoreThanItHasRoomFor() {
        for (SimServer small : scene.servers.subList(1, 3)) {
            scene.configure(
                    small,
                    SyncConfig.builder(scene.type(rules -> {}))
                            .limits(Limits.builder().maxMatches(2).build()));
            small.kill();
        }
        List<ShippedUser> users = IntStream.range(0, 6)
                .mapToObj(match -> scene.shipped(scene.ticket("m" + match, 1, 1)))
                .toList();
        scene.start(users.toArray(SimUser[]::new));
        scene.servers.subList(1, 3).forEach(SimServer::start);
        scene.server.kill();
        scene.time.pass(20_000);
        assertThat(scene.servers.subList(1, 3))
                .allSatisfy(small -> assertThat(small.core.matches.list()).hasSize(2));

        users.forEach(SimUser::forfeit);
        scene.time.pass(30_000);
        assertThat(scene.host.results).hasSize(6).allMatch(result -> result.getOutcome() == Outcome.FORFEITED);
    }

    private void assertPlaysOn() {
        scene.time.pass(20_000);
        int tick = first.state.tick();
        scene.time.pass(1_000);
        assertThat(first.state.tick()).isGreaterThan(tick + 30);
        assertThat(first.events).doesNotContain(ConnectionEvent.RESYNCED);
        assertThat(scene.host.results).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"false, true,", "true, true, lost ticks", "false, false, not every player"})
    void aMatchThatMayBeBehindGoesOnOnlyIfAllComeBackAndHaveSeenNoMore(
            boolean losesTicks, boolean bothReturn, String detail) {
        Scene lagging = Scene.of(Storage.DATABASE, rules -> {});
        SimUser second = lagging.shipped(2);
        lagging.start(lagging.shipped(1), second);
        long replicated = lagging.database.latestBatchOf("m");
        lagging.time.pass(1_000);
        lagging.ownerOf("m").kill();
        lagging.database.keepOnlyLogUpTo(losesTicks ? replicated : Long.MAX_VALUE);
        lagging.database.setDown(false);
        second.route.block(bothReturn ? 0 : 200_000, true, true);
        lagging.time.pass(90_000);

        assertThat(lagging.host.results).hasSize(detail == null ? 0 : 1).allSatisfy(result -> {
            assertThat(result.getDetail()).contains(detail);
            assertThat(result.getPlayers()).map(PlayerResult::getQuitReason).containsOnly(QuitReason.NONE);
        });
    }

    @Test
    void norDoesItGoOnForClientsThatStartAfreshAndMayHaveSeenItsEnd() {
        Scene lagging = Scene.of(Storage.DATABASE, rules -> {});
        List<SimUser> before = List.of(lagging.shipped(1), lagging.shipped(2));
        lagging.start(before.get(0), before.get(1));
        lagging.ownerOf("m").kill();
        lagging.database.setDown(false);
        before.forEach(user -> user.vanish(false));
        lagging.shipped(1).join();
        lagging.shipped(2).join();

        assertThat(lagging.result().getDetail()).contains("lost ticks");
    }
}
