package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.fixture.Add;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Messages;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The server's own trouble is never a player's fault. */
class ServerTroubleTest {
    @ParameterizedTest
    @ValueSource(ints = {1_000, 3_500, 40_000})
    void aStallCostsNoReconnectWarningOrAllowance(int millis) {
        Scene scene = Scene.of(
                rules -> rules.maxReconnects(0).maxConnectionWarnings(0).allowance(Duration.ofMillis(300)),
                Limits.builder(),
                true);
        SimUser[] users = {scene.shipped(1), scene.plain(2)};
        scene.start(users);
        scene.server.process.stall(millis);
        scene.time.pass(millis + 20_000);

        assertThat(scene.host.results).isEmpty();
        assertThat(scene.server.count(Count.STALLS)).isEqualTo(1);
        assertThat(users).allMatch(user -> user.state.tick() > (millis + 19_000) / 30);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 300})
    void whatADeadLinkDeliversAfterABlackoutDoesNotEndItsPlayersGrace(int laterMs) {
        Scene scene = Scene.of(rules -> rules.warning(Duration.ofSeconds(2)).allowance(Duration.ofSeconds(1)));
        PlainUser first = scene.plain(1);
        PlainUser second = scene.plain(2);
        scene.start(first, second);
        first.route.block(8_000, true, true);
        second.route.block(8_000 + laterMs, true, true);
        scene.time.pass(1_000);
        second.alive = false;
        second.drop();
        scene.time.pass(11_000);
        second.alive = true;
        scene.time.pass(10_000);

        assertThat(scene.host.results).isEmpty();
        assertThat(scene.seat(2).isConnected()).isTrue();
    }

    @Test
    void aBlackoutOutlastsAllButOneOfItsPlayers() {
        Scene scene = Scene.of(rules -> rules.warning(Duration.ofSeconds(2))
                .allowance(Duration.ofSeconds(1))
                .endOnLeave(false));
        SimUser[] users = {scene.shipped(1), scene.shipped(2)};
        scene.start(users);
        List.of(users).forEach(user -> user.route.block(15_000, true, true));
        scene.time.pass(3_000);
        scene.server.onLoop("m", match -> match.roster().players.get(1).report(Event.FORFEIT));
        scene.time.pass(20_000);

        assertThat(scene.host.results).isEmpty();
        assertThat(scene.seat(1).isConnected()).isTrue();
        assertThat(scene.seat(2).isConnected()).isFalse();
    }

    @Test
    void aStallMakesNoPunctualPlayerANoShow() {
        Scene scene = Scene.of(rules -> rules.fillTimeout(Duration.ofSeconds(2)));
        SimUser late = scene.shipped(2);
        scene.shipped(1).join();
        scene.time.pass(500);
        scene.server.process.stall(10_000);
        late.join();
        scene.time.pass(15_000);

        assertThat(scene.host.results).isEmpty();
        assertThat(late.state).isNotNull();
    }

    @ParameterizedTest
    @EnumSource(names = {"FAILING", "SILENT", "HANGING"})
    void aSeatedPlayerComesBackWithoutTheAuthenticator(SimHost.Hook outage) {
        Scene scene = Scene.of(rules -> rules.allowance(Duration.ofMillis(500)));
        SimUser leader = scene.shipped(1);
        scene.start(leader, scene.shipped(2));
        scene.host.authenticator = outage;
        leader.reconnect();
        scene.time.pass(1_000);

        assertThat(leader.events).endsWith(ConnectionEvent.RESUMED);
        scene.time.pass(20_000);
        assertThat(scene.host.results).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"FAILING", "SILENT", "HANGING"})
    void theTimeInWhichANewTokenCannotBeCheckedCostsNothing(SimHost.Hook outage) {
        Scene scene = Scene.of(rules -> rules.allowance(Duration.ofSeconds(2)));
        PlainUser leader = scene.plain(1);
        scene.start(leader, scene.shipped(2));
        scene.host.authenticator = outage;
        leader.token = scene.host.sign(leader.ticket);
        leader.reconnect();
        scene.time.pass(30_000);
        scene.host.authenticator = SimHost.Hook.WELL;
        scene.time.pass(10_000);

        assertThat(scene.host.results).isEmpty();
        assertThat(scene.seat(1).isConnected()).isTrue();
    }

    @Test
    void aLoginThatWasKeptOutBeforeItsMatchExistedIsNoNoShow() {
        Scene scene = Scene.of(rules -> rules.fillTimeout(Duration.ofSeconds(1)));
        SimUser early = scene.shipped(1);
        scene.host.authenticator = SimHost.Hook.SILENT;
        early.join();
        scene.time.pass(500);
        scene.host.authenticator = SimHost.Hook.WELL;
        scene.shipped(2).join();
        scene.time.pass(10_000);

        assertThat(scene.host.results).isEmpty();
        assertThat(early.state).isNotNull();
    }

    @ParameterizedTest
    @ValueSource(ints = {2_500, 6_000})
    void theTimeThatOnePlayerIsKeptOutIsLeftForAnotherWhoDrops(int millis) {
        Scene scene = Scene.of(rules -> rules.fillTimeout(Duration.ofSeconds(3)));
        PlainUser punctual = scene.plain(1);
        punctual.join();
        scene.time.pass(100);
        scene.host.authenticator = SimHost.Hook.FAILING;
        scene.plain(2).join();
        scene.time.pass(millis);
        punctual.alive = false;
        punctual.drop();
        scene.time.pass(50);
        scene.host.authenticator = SimHost.Hook.WELL;
        scene.time.pass(1_500);
        punctual.alive = true;
        scene.time.pass(5_000);

        assertThat(scene.host.results).isEmpty();
        assertThat(punctual.state).isNotNull();
    }

    @Test
    void aGameThatWritesMoreThanCanBeQueuedIsNotPlayedBlind() {
        Scene scene = Scene.of(
                rules -> rules.on(
                        Add.class,
                        (seat, add) -> seat.getGame()
                                .every(
                                        1,
                                        () -> IntStream.range(0, 10)
                                                .forEach(part -> seat.write(Messages.note(part, "x".repeat(15_000)))))),
                Limits.builder().maxQueuedOutputBytes(64 << 10),
                false);
        SimUser first = scene.shipped(1);
        scene.start(first, scene.shipped(2));
        first.send(Messages.add(1));

        assertThat(scene.result().getOutcome()).isEqualTo(Outcome.SERVER_SHUTDOWN);
        assertThat(scene.result().getDetail()).contains("maxQueuedOutputBytes");
    }

    @Test
    void theLimitOnAnAddressKeepsOutNobodyForWhomAMatchWaits() {
        Scene scene = Scene.of(rules -> {}, Limits.builder().maxConnectionsPerAddress(1), false);
        SimUser second = scene.plain(scene.ticket("m", 2, 2), PlainUser.Style.STREAM, 1);
        scene.plain(scene.ticket("m", 1, 2), PlainUser.Style.STREAM, 1).join();
        scene.time.pass(1_000);
        second.join();
        scene.time.pass(3_000);

        assertThat(second.state).isNotNull();
    }

    @Test
    void anOutageOfHooksThatHangEndsWithItsCause() {
        Scene scene = Scene.of(rules -> {}, Limits.builder().maxConcurrentLogins(2), false);
        scene.start(scene.shipped(1), scene.shipped(2));
        scene.host.authenticator = SimHost.Hook.HANGING;
        scene.host.hostService = SimHost.Hook.HANGING;
        List<SimUser> newcomers = LongStream.of(1, 2)
                .<SimUser>mapToObj(user -> scene.shipped(scene.ticket("next", user, 2)))
                .toList();
        newcomers.forEach(SimUser::join);
        scene.time.pass(60_000);
        scene.host.authenticator = SimHost.Hook.WELL;
        scene.host.hostService = SimHost.Hook.WELL;
        scene.time.pass(12_000);
        int answers = scene.games.get("m").answers;
        scene.time.pass(3_000);

        assertThat(newcomers).allMatch(user -> user.state != null);
        assertThat(scene.games.get("m").answers).isGreaterThan(answers);
    }

    @ParameterizedTest
    @EnumSource(names = {"FAILING", "HANGING"})
    void aResultWaitsForAListenerInTroubleWhileTheServerWarnsAndIsNotReady(SimHost.Hook outage) {
        CapturedLog.clear();
        Scene scene = forfeitedWhile(outage, Limits.builder());
        scene.time.pass(15_000);
        assertThat(scene.server.core.takesMatches()).isFalse();
        assertThat(CapturedLog.containing("has not taken a result")).isNotEmpty();
        scene.time.pass(585_000);
        assertThat(scene.server.core.stats.get(Gauge.RESULTS_SET_ASIDE)).isEqualTo(1);
        scene.host.listener = SimHost.Hook.WELL;

        assertThat(scene.result().getOutcome()).isEqualTo(Outcome.FORFEITED);
        scene.time.pass(60_000);
        assertThat(scene.host.results).hasSize(1);
        assertThat(scene.server.core.takesMatches()).isTrue();
        assertThat(scene.server.count(Count.RESULTS_ABANDONED)).isZero();
    }

    @Test
    void aResultThatIsGivenUpOnIsLoggedInFull() {
        CapturedLog.clear();
        Scene scene = forfeitedWhile(SimHost.Hook.FAILING, Limits.builder().maxResultAttempts(3));
        scene.time.pass(5_000);

        assertThat(CapturedLog.containing("UNDELIVERED RESULT"))
                .singleElement()
                .asString()
                .contains("match=\"m\"", "quit=FORFEIT", "seed=");
        assertThat(scene.server.count(Count.RESULT_RETRIES)).isEqualTo(2);
        assertThat(scene.server.core.takesMatches()).isFalse();
    }

    private static Scene forfeitedWhile(SimHost.Hook outage, Limits.Builder limits) {
        Scene scene = Scene.of(rules -> {}, limits, false);
        SimUser quitter = scene.shipped(1);
        scene.start(quitter, scene.shipped(2));
        scene.host.listener = outage;
        quitter.forfeit();
        return scene;
    }

    @Test
    void inputThatAStallHeldUpBreaksNoRateLimit() {
        Scene scene = Scene.of(rules -> {}, Limits.builder().messageRate(30, 40), false);
        SimUser busy = scene.shipped(1);
        scene.start(busy, scene.shipped(2));
        busy.every(50, busy::sendNote);
        scene.server.process.stall(20_000);
        scene.time.pass(40_000);
        assertThat(scene.server.core.stats.get(RejectReason.RATE_LIMITED)).isZero();
        assertThat(scene.seat(1).handled).hasSizeGreaterThan(780);
    }
}
