package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.support.Messages;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a player can try against the server, and what it gets. */
class AbuseTest {
    @Test
    void reconnectingRefillsNoLimit() {
        Scene scene = Scene.of(rules -> {}, Limits.builder().messageRate(10, 300), false);
        SimUser flooder = scene.plain(1);
        scene.start(flooder, scene.shipped(2));
        for (int round = 0; round < 10; round++) {
            flooder.reconnect();
            scene.time.pass(100);
            IntStream.range(0, 250).forEach(i -> flooder.sendNote());
            scene.time.pass(100);
        }

        assertThat(scene.seat(1).handled).hasSizeBetween(250, 330);
    }

    @Test
    void aPlayerWhoBloatsTheRecordingIsPutOutAndItStaysWhole() {
        Scene scene = Scene.of(rules -> {}, Limits.builder().maxRecordedBytesPerPlayer(50_000), false);
        SimUser bloater = scene.shipped(1);
        scene.start(bloater, scene.shipped(2));
        bloater.every(100, () -> bloater.send(Messages.note(0, "x".repeat(5_000))));

        MatchResult result = scene.result();
        scene.time.pass(1_000);
        assertThat(result.getPlayers())
                .extracting(PlayerResult::getQuitReason)
                .containsExactly(QuitReason.BAD_INPUT, QuitReason.NONE);
        assertThat(scene.host.files.get(result.getRecording().orElseThrow()).size())
                .isBetween(45_000, 55_000);
    }

    @Test
    void aRebuildFromASnapshotGivesNobodyMoreOfTheRecording() {
        Scene scene = new Scene(1);
        scene.storage = Storage.FOLDER;
        scene.serve(SyncConfig.builder(scene.type(rules -> rules.snapshots(SimGame::save, SimGame::restore)))
                .limits(Limits.builder().maxRecordedBytesPerPlayer(15_000).build()));
        SimUser bloater = scene.shipped(1);
        scene.start(bloater, scene.shipped(2));
        bloater.send(Messages.note(0, "x".repeat(8_000)));
        scene.time.pass(70_000);
        scene.restart();
        scene.time.pass(5_000);
        assertThat(scene.restores).isOne();
        assertThat(scene.host.results).isEmpty();

        bloater.send(Messages.note(0, "x".repeat(8_000)));
        scene.time.pass(1_000);
        assertThat(scene.host.results)
                .singleElement()
                .matches(result -> result.getPlayer(1).getQuitReason() == QuitReason.BAD_INPUT);
    }

    @Test
    void clientsThatHoardMemoryLoseItAndTheOthersPlayOn() {
        Scene scene = Scene.of(
                rules -> rules.allowance(Duration.ofHours(1)), Limits.builder().maxBufferedBytes(64 << 10), false);
        SimUser[] honest = {scene.shipped(1), scene.shipped(2)};
        scene.start(honest);
        PlainUser[] hoarders = IntStream.range(0, 8)
                .mapToObj(match -> scene.plain(scene.ticket("h" + match, 1, 1), PlainUser.Style.STREAM))
                .toArray(PlainUser[]::new);
        scene.start(hoarders);
        for (PlainUser hoarder : hoarders) {
            hoarder.alive = false;
            hoarder.sendUnfinished(15_000);
        }
        scene.time.pass(2_000);

        assertThat(scene.server.core.stats.get(RejectReason.TOO_SLOW)).isBetween(3L, 7L);
        assertThat(honest).allMatch(user -> user.events.size() == 1);
    }

    @Test
    void aLosersTicketGetsNoSecondResultFromARestartedServer() {
        Scene scene = Scene.of(rules -> rules.fillTimeout(Duration.ofSeconds(1)));
        SimUser loser = scene.shipped(2);
        SimUser again = scene.plain(2);
        scene.start(scene.shipped(1), loser);
        loser.forfeit();
        scene.result();
        scene.server.kill();
        scene.server.start();
        again.join();
        scene.time.pass(30_000);

        assertThat(scene.host.results).hasSize(1);
        assertThat(again.failure).hasMessageContaining("older than this server");
    }

    @Test
    void clientsDoNotStartALostMatchAgain() {
        Scene scene = Scene.of(rules -> {});
        SimUser[] users = {scene.shipped(1), scene.shipped(2)};
        scene.start(users);
        scene.server.kill();
        scene.server.start();
        scene.time.pass(10_000);

        assertThat(users)
                .allSatisfy(user -> assertThat(user.failure).hasMessageContaining("will not be started again"));
        assertThat(scene.server.core.matches.isEmpty()).isTrue();
    }

    @Test
    void aSpectatorStartsNoClock() {
        Scene scene = Scene.of(rules -> rules.fillTimeout(Duration.ofSeconds(1)));
        SimUser spectator = scene.shipped(scene.ticket("m", 9, 2).spectator());
        spectator.join();
        scene.time.pass(60_000);
        scene.start(scene.shipped(1), scene.shipped(2));

        assertThat(scene.host.results).isEmpty();
        assertThat(spectator.state).isNotNull();
    }

    @Test
    void aFloodOfHandshakesHasADeadlineAndShutsOutNoReconnect() {
        Scene scene = Scene.of(
                rules -> rules.allowance(Duration.ofSeconds(3)),
                Limits.builder().handshakeTimeout(Duration.ofSeconds(3)),
                true);
        SimUser phone = scene.shipped(1);
        scene.start(phone, scene.shipped(2));
        scene.host.handshakeStepMs = 150;
        for (int i = 0; i < 80; i++) {
            scene.plain(scene.ticket("flood" + i, 1, 2), PlainUser.Style.CLASSIC, 500)
                    .join();
        }
        scene.time.pass(500);
        phone.reconnect();
        scene.time.pass(2_000);
        assertThat(phone.events).endsWith(ConnectionEvent.RESUMED);
        scene.time.pass(2_000);

        assertThat(scene.server.core.stats.get(RejectReason.SERVER_FULL)).isPositive();
        assertThat(scene.host.results).isEmpty();
    }

    @Test
    void forgedLoginsInAPlayersNameCostThemNoExcuse() {
        Scene scene = Scene.of(rules -> rules.allowance(Duration.ofSeconds(2)));
        PlainUser victim = scene.plain(1);
        scene.start(victim, scene.shipped(2));
        for (int forgery = 0; forgery < 20; forgery++) {
            PlainUser forger = scene.plain(1);
            forger.token = "forged";
            forger.join();
            scene.time.pass(200);
        }
        scene.host.authenticator = SimHost.Hook.SILENT;
        victim.token = scene.host.sign(victim.ticket);
        victim.reconnect();
        scene.time.pass(60_000);
        assertThat(scene.host.results).isEmpty();
    }

    @Test
    void anAbortGivesTicketsFromBeforeARestartNoResultEither() {
        Scene scene = Scene.of(rules -> {});
        SimUser stale = scene.plain(1);
        scene.time.pass(1_000);
        scene.restart();
        stale.join();
        scene.time.pass(1_000);
        scene.server.onLoop("m", match -> match.abort("tidying up", scene.time.nanoTime()));
        scene.time.pass(1_000);
        assertThat(stale.failure).hasMessageContaining("older than this server");
        assertThat(scene.host.results).isEmpty();
    }
}
