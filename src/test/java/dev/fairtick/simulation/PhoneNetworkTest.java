package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.protocol.OpponentConnectionStatus;
import dev.fairtick.protocol.OpponentPaused;
import dev.fairtick.support.Messages;
import java.net.InetAddress;
import java.time.Duration;
import java.util.IntSummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A phone's network is ordinary. */
class PhoneNetworkTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLateConnectOfAnAbandonedAttemptDoesNotCostTheSeat(boolean throughProxy) {
        Scene scene = Scene.of(rules -> {});
        SimUser phone = scene.shipped(1);
        scene.start(phone, scene.shipped(2));
        phone.route.nextConnectionLateMs = 7_000;
        phone.route.throughProxy = throughProxy;
        phone.reconnect();
        scene.time.pass(30_000);

        assertThat(phone.failure).isNull();
        assertThat(phone.events).endsWith(ConnectionEvent.RESUMED);
        assertThat(scene.host.results).isEmpty();
    }

    @Test
    void inputThatAResumeDeliversCounts() {
        Scene scene = Scene.of(rules -> {});
        SimUser phone = scene.shipped(1);
        scene.start(phone, scene.shipped(2));
        for (int drop = 0; drop < 20; drop++) {
            phone.route.cut(true, true);
            scene.time.pass(15);
            phone.sendNote();
            scene.time.pass(437);
        }

        assertThat(scene.seat(1).handled).hasSize(20);
        assertThat(scene.seat(1).voided).isEmpty();
    }

    @Test
    void aSlowUploadIsNoSilence() {
        Scene scene = Scene.of(rules -> rules.warning(Duration.ofSeconds(2)).maxConnectionWarnings(0));
        SimUser phone = scene.shipped(1);
        scene.start(phone, scene.shipped(2));
        phone.route.upBytesPerSecond = 1_500;
        phone.send(Messages.note(0, "x".repeat(12_000)));
        scene.time.pass(15_000);

        assertThat(scene.seat(1).handled).containsExactly(0);
        assertThat(scene.host.results).isEmpty();
    }

    @Test
    void aClientWhoseOwnThreadStoodStillKeepsItsLink() {
        Scene scene = Scene.of(rules -> {});
        SimUser phone = scene.shipped(1);
        scene.start(phone, scene.shipped(2));
        phone.process.stall(8_000);
        scene.time.pass(12_000);

        assertThat(phone.events).containsExactly(ConnectionEvent.CONNECTED);
    }

    @ParameterizedTest
    @ValueSource(ints = {16 << 10, 1 << 20})
    void aSlowLinkShowsARecentStateHoweverMuchThePathHolds(int pathBytes) {
        Scene scene = Scene.of(rules -> {});
        SimUser slow = scene.shipped(scene.ticket("m", 1, 2).parameter(SimGame.STATE_BYTES, "2000"));
        SimUser fast = scene.shipped(scene.ticket("m", 2, 2).parameter(SimGame.STATE_BYTES, "2000"));
        slow.route.downBytesPerSecond = 30_000;
        slow.route.bufferBytes = pathBytes;
        scene.start(slow, fast);
        scene.games.get("m").scrambles = true;
        IntSummaryStatistics ageMs = new IntSummaryStatistics();
        for (int second = 0; second < 60; second++) {
            scene.time.pass(1_000);
            ageMs.accept((fast.state.tick() - slow.state.tick()) * 30);
        }

        // It falls behind and catches up in turn. With no state left out it would end 33 s behind.
        assertThat(ageMs.getAverage()).isLessThan(4_000);
        assertThat(ageMs.getMax()).isLessThan(7_000);
        assertThat(slow.events).containsExactly(ConnectionEvent.CONNECTED);
        assertThat(scene.server.count(Count.SKIPPED_MESSAGES)).isPositive();
    }

    @Test
    void aPlayersOwnDeadSocketDoesNotFillTheirAddress() {
        Scene scene = Scene.of(rules -> {}, Limits.builder().maxConnectionsPerAddress(1), false);
        SimUser phone = scene.shipped(1);
        scene.start(phone, scene.shipped(2));
        PlainUser neighbour = scene.plain(scene.ticket("other", 1, 2), PlainUser.Style.STREAM, 1);
        neighbour.join();
        phone.route.cut(true, false);
        scene.time.pass(1_500);

        assertThat(phone.events).endsWith(ConnectionEvent.RESUMED);
        assertThat(neighbour.refusals).contains(RejectReason.TOO_MANY_CONNECTIONS);
    }

    @Test
    void aSilentSpectatorGivesWayAndALiveOneDoesNot() {
        Scene scene = Scene.of(rules -> {}, Limits.builder().maxSpectators(1), false);
        SimUser first = scene.shipped(scene.ticket("m", 7, 2).spectator());
        SimUser refused = scene.shipped(scene.ticket("m", 8, 2).spectator());
        SimUser third = scene.shipped(scene.ticket("m", 9, 2).spectator());
        scene.start(scene.shipped(1), scene.shipped(2), first);
        scene.time.pass(10_000);
        refused.join();
        scene.time.pass(1_000);
        first.vanish(false);
        scene.time.pass(5_000);
        third.join();
        scene.time.pass(1_000);

        assertThat(refused.failure).hasMessageContaining("no room for another spectator");
        assertThat(third.state).isNotNull();
    }

    @Test
    void theJavaClientTriesEachAddressAndLooksTheNameUpAgain() {
        Scene scene = Scene.of(rules -> {});
        ShippedUser twoAddresses = scene.shipped(1);
        ShippedUser staleName = scene.shipped(2);
        twoAddresses.addresses = new InetAddress[] {Route.address(900), SimServer.ADDRESS};
        staleName.addresses = new InetAddress[] {Route.address(901)};
        twoAddresses.join();
        staleName.join();
        scene.time.pass(1_000);
        assertThat(twoAddresses.events).containsExactly(ConnectionEvent.CONNECTED);
        staleName.addresses = new InetAddress[] {SimServer.ADDRESS};
        scene.time.pass(5_000);

        assertThat(staleName.state).isNotNull();
    }

    @Test
    void aMessageOverTheLimitIsNotSentAndTheErrorNamesTheSetting() {
        Scene scene = Scene.of(rules -> rules.maxMessageBytes(500));
        SimUser shipped = scene.shipped(1);
        SimUser plain = scene.plain(2);
        scene.start(shipped, plain);

        assertThat(shipped.send(Messages.note(0, "x".repeat(600)))).isFalse();
        plain.send(Messages.note(0, "x".repeat(600)));
        scene.time.pass(1_000);
        assertThat(shipped.failure).isNull();
        assertThat(plain.failure).hasMessageContaining("GameType.maxMessageBytes");
    }

    @Test
    void aResumeThatRacesWithAWelcomeEndsThePause() {
        for (int afterMs = 0; afterMs < 200; afterMs += 7) {
            Scene scene = Scene.of(rules -> {});
            SimUser phone = scene.shipped(1);
            scene.start(phone, scene.shipped(2));
            phone.setPaused(true);
            scene.time.pass(100);
            phone.reconnect();
            scene.time.pass(afterMs);
            phone.setPaused(false);
            scene.time.pass(1_000);

            assertThat(scene.seat(1).isPaused()).as("after %d ms", afterMs).isFalse();
        }
    }

    @Test
    void aClassicOpponentIsNotLockedByAPauseThatStopsNothing() {
        Scene scene = Scene.of(rules -> rules.pauseOnAbsence(false), Limits.builder(), true);
        SimUser pauser = scene.shipped(1);
        SimUser classic = scene.plain(2);
        scene.start(pauser, classic);
        pauser.setPaused(true);
        scene.time.pass(1_000);
        pauser.route.cut(true, true);
        scene.time.pass(1_000);

        assertThat(scene.seat(1).isPaused()).isTrue();
        assertThat(classic.opcodes).doesNotContain((int) OpponentPaused.OPCODE, (int) OpponentConnectionStatus.OPCODE);
    }
}
