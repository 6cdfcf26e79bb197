package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.PlayerReconnected;
import dev.fairtick.support.CapturedLog;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A match survives the death of its server's process. */
class RecoveryTest {
    @ParameterizedTest
    @EnumSource(names = {"FOLDER", "SYNCED_FOLDER"})
    void aMatchGoesOnFromWhatWasSeenAndALongOutageCostsNothing(Storage storage) throws IOException {
        Scene scene = new Scene(1);
        GameType<SimGame> type = scene.type(
                rules -> rules.maxReconnects(0).maxConnectionWarnings(0).allowance(Duration.ZERO));
        scene.storage = storage;
        scene.host.hasTls = true;
        scene.serve(SyncConfig.builder(type));
        SimUser resuming = scene.shipped(scene.ticket("m", 1, 2).parameter(SimGame.TICKS, "200"));
        SimUser classic = scene.plain(scene.ticket("m", 2, 2).parameter(SimGame.TICKS, "200"), PlainUser.Style.CLASSIC);
        SimUser spectator = scene.shipped(scene.ticket("m", 9, 2).spectator());
        scene.start(resuming, classic, spectator);
        resuming.every(100, resuming::sendNote);

        scene.time.pass(1_000);
        if (storage == Storage.FOLDER) {
            scene.server.kill();
        } else {
            scene.server.losePower();
        }
        scene.time.pass(120_000);
        int sentByRestart = resuming.sentAtMs.size();
        scene.server.start();
        MatchResult result = scene.result();
        scene.time.pass(1_000);

        assertThat(result.getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(List.of(resuming, spectator))
                .allSatisfy(user -> assertThat(user.events)
                        .containsExactly(ConnectionEvent.CONNECTED, ConnectionEvent.LOST, ConnectionEvent.RESUMED));
        assertThat(classic.opcodes).containsOnlyOnce((int) MatchSuccess.OPCODE).contains((int)
                PlayerReconnected.OPCODE);
        SimGame replayed = Invariants.replay(scene, type, result);
        assertThat(replayed.told)
                .containsAll(resuming.seen)
                .containsAll(classic.seen)
                .containsAll(spectator.seen);
        assertThat(replayed.seatOf(1).handled)
                .hasSizeGreaterThan(sentByRestart)
                .isSorted()
                .doesNotHaveDuplicates();
        assertThat(result.getTicks()).as("no tick was skipped or paused").isEqualTo(201);
    }

    @Test
    void aNetworkThatFailsForAllWhileOneIsYetToComeBackCostsNobody() {
        Scene scene = Scene.of(Storage.FOLDER, rules -> rules.allowance(Duration.ofSeconds(1)));
        SimUser early = scene.shipped(1);
        SimUser late = scene.shipped(2);
        scene.start(early, late);

        late.route.block(40_000, true, true);
        scene.restart();
        scene.time.pass(20_000);
        early.route.block(20_000, true, true);
        scene.time.pass(30_000);

        assertThat(scene.host.results).isEmpty();
        assertThat(late.events).endsWith(ConnectionEvent.RESUMED);
    }

    @Test
    void afterTheGraceTheUsualRulesApply() {
        Scene scene = Scene.of(Storage.FOLDER, rules -> rules.allowance(Duration.ofSeconds(5)));
        SimUser leaver = scene.shipped(1);
        scene.start(leaver, scene.shipped(2));
        scene.server.kill();
        leaver.vanish(false);
        scene.server.start();

        scene.time.pass(34_000);
        assertThat(scene.host.results).isEmpty();
        assertThat(scene.result().getPlayers())
                .extracting(PlayerResult::getQuitReason)
                .containsExactly(QuitReason.ALLOWANCE_SPENT, QuitReason.NONE);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aMatchToWhichNobodyReturnsBlamesNobody(int present) {
        Scene scene = Scene.of(Storage.FOLDER, rules -> {});
        List<ShippedUser> users =
                LongStream.rangeClosed(1, present).mapToObj(scene::shipped).toList();
        users.forEach(SimUser::join);
        scene.time.pass(2_000);
        scene.server.kill();
        users.forEach(user -> user.vanish(false));
        scene.server.start();

        assertThat(scene.result().getOutcome())
                .isEqualTo(present == 2 ? Outcome.SERVER_SHUTDOWN : Outcome.NEVER_STARTED);
        assertThat(scene.result().getPlayers())
                .hasSize(2)
                .allMatch(player -> player.getQuitReason() == QuitReason.NONE);
    }

    @Test
    void aWaitingMatchKeepsItsSeatsAlsoForATicketThatHasExpired() {
        Scene scene = Scene.of(Storage.FOLDER, rules -> {});
        SimUser early = scene.shipped(
                scene.ticket("m", 1, 2).expiresAt(Instant.ofEpochMilli(scene.time.epochMillis() + 5_000)));
        early.join();
        scene.time.pass(1_000);
        scene.server.kill();
        scene.time.pass(60_000);
        scene.server.start();
        scene.start(scene.shipped(2));
        assertThat(early.state).isNotNull();
    }

    @Test
    void anOpenQuestionIsAskedAgain() {
        Scene scene = Scene.of(Storage.FOLDER, rules -> {});
        scene.host.hostService = SimHost.Hook.SILENT;
        scene.start(scene.shipped(1), scene.shipped(2));
        scene.server.kill();
        scene.host.hostService = SimHost.Hook.WELL;
        scene.server.start();
        scene.time.pass(3_000);
        assertThat(scene.host.heard.get("m")).anyMatch(question -> question.startsWith("? 17 "));
    }

    @Test
    void aResultOutlastsRestartsAndItsTicketsStartNothing() {
        Scene scene = Scene.of(Storage.FOLDER, rules -> {});
        SimUser loser = scene.shipped(1);
        List<SimUser> again = List.of(scene.plain(1), scene.plain(2));
        scene.start(loser, scene.shipped(2));
        scene.host.listener = SimHost.Hook.FAILING;
        loser.forfeit();
        for (int restart = 0; restart < 4; restart++) {
            scene.time.pass(200_000);
            scene.restart();
        }
        scene.host.listener = SimHost.Hook.WELL;
        assertThat(scene.result().getOutcome()).isEqualTo(Outcome.FORFEITED);
        assertThat(scene.result().getPlayer(2).getScore()).isEqualTo(loser.over.opponentScore());

        scene.time.pass(60_000);
        assertThat(scene.server.disk.names()).containsOnly("format", "finished", "bookings");
        scene.restart();
        again.forEach(SimUser::join);
        scene.time.pass(60_000);
        assertThat(again)
                .allSatisfy(user -> assertThat(user.over.forfeitingPlayer()).isEqualTo(1));
        assertThat(scene.host.results).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource(names = {"WELL", "HANGING"})
    void aDeploySuspendsInTwoSecondsAndOldMatchesFinishOnOldRules(SimHost.Hook listener) {
        Scene scene = Scene.of(Storage.FOLDER, rules -> {});
        SimUser old = scene.shipped(1);
        SimUser quitter = scene.shipped(scene.ticket("over", 1, 1));
        scene.start(old, scene.shipped(2), quitter);
        scene.host.listener = listener;
        quitter.forfeit();
        scene.time.pass(500);
        scene.server.core.loop.suspend();
        assertThat(scene.time.passUntil(() -> scene.server.stopped, 2_000)).isTrue();

        scene.host.listener = SimHost.Hook.WELL;
        scene.configure(
                scene.server,
                SyncConfig.builder(scene.type(rules -> rules.version("2.0", 2)), scene.type(rules -> {})));
        scene.restart();
        SimUser newcomer = scene.shipped(scene.ticket("new", 1, 1));
        scene.start(newcomer);
        scene.time.pass(2_000);
        assertThat(old.events).endsWith(ConnectionEvent.RESUMED);
        assertThat(scene.games.get("m").getVersion()).isEqualTo("1.0");
        assertThat(newcomer.start.serverVersion()).isEqualTo("2.0");
        assertThat(scene.host.results).extracting(MatchResult::getMatchId).containsExactly("over");
    }

    @Test
    void aLongMatchIsRebuiltFromASnapshotWithoutLoss() {
        Scene scene = Scene.of(Storage.FOLDER, rules -> rules.snapshots(SimGame::save, SimGame::restore));
        SimUser user = scene.shipped(1);
        scene.start(user, scene.shipped(2));
        user.every(100, user::sendNote);
        scene.time.pass(300_000);
        scene.restart();
        scene.time.pass(3_000);
        assertThat(scene.restores).isEqualTo(1);
        assertThat(scene.seat(1).handled).as("what the rebuilt game was given").hasSizeBetween(300, 700);
        assertThat(user.events).endsWith(ConnectionEvent.RESUMED);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void snapshotsWaitForAPlayerWhoIsAwayForLong(boolean withEarlierCrash) {
        Scene scene = Scene.of(
                Storage.FOLDER,
                rules -> rules.allowance(Duration.ofMinutes(5)).snapshots(SimGame::save, SimGame::restore));
        SimUser user = scene.shipped(1);
        scene.start(user, scene.shipped(2));
        scene.time.pass(45_000);
        user.process.stall(140_000);
        user.route.cut(false, true);
        scene.time.pass(25_000);
        if (withEarlierCrash) {
            scene.restart();
        }
        scene.time.pass(105_000);
        scene.restart();
        scene.time.pass(15_000);
        assertThat(user.events)
                .containsExactly(ConnectionEvent.CONNECTED, ConnectionEvent.LOST, ConnectionEvent.RESUMED);

        scene.time.pass(100_000);
        user.sendNote();
        scene.time.pass(70_000);
        scene.restart();
        scene.time.pass(3_000);
        assertThat(scene.seat(1).handled)
                .as("what is played again, once snapshots have gone on")
                .isEmpty();
    }

    @Test
    void aSnapshotThatMissesAFieldCostsOnlyTime() {
        Scene scene = Scene.of(Storage.FOLDER, rules -> rules.snapshots(game -> new byte[0], (game, saved) -> {}));
        SimUser user = scene.shipped(1);
        scene.start(user, scene.shipped(2));
        scene.time.pass(100_000);
        CapturedLog.clear();
        scene.restart();
        scene.time.pass(3_000);
        assertThat(CapturedLog.containing("snapshot does not work")).hasSize(1);
        assertThat(user.events).endsWith(ConnectionEvent.RESUMED);
    }

    @Test
    void aFullDiskStopsTheClockAtNobodysCostAndTakesNoMatch() {
        Scene scene = Scene.of(
                Storage.FOLDER, rules -> rules.allowance(Duration.ofMillis(100)).maxConnectionWarnings(0));
        SimUser user = scene.shipped(1);
        scene.start(user, scene.shipped(2));
        scene.server.disk.full = true;
        scene.time.pass(100);
        int lastTick = user.state.tick();
        user.every(1_000, user::sendNote);
        PlainUser newcomer = scene.plain(scene.ticket("new", 1, 1), PlainUser.Style.STREAM);
        newcomer.join();

        scene.time.pass(200_000);
        assertThat(user.state.tick()).isEqualTo(lastTick);
        assertThat(scene.server.core.loop.heartbeatNs()).isGreaterThan(scene.time.nanoTime() - 300 * SimTime.MS);
        assertThat(scene.server.core.takesMatches()).isFalse();
        assertThat(newcomer.refusals).containsOnly(RejectReason.SERVER_FULL);

        scene.server.disk.full = false;
        scene.time.pass(10_000);
        assertThat(user.events).containsExactly(ConnectionEvent.CONNECTED);
        assertThat(scene.seat(1).handled).hasSizeGreaterThan(205);
        assertThat(newcomer.state).isNotNull();
        assertThat(scene.host.results).isEmpty();
    }

    @Test
    void aTicketFromBeforeTheRestartIsGivenTheGrace() {
        Scene scene = Scene.of(Storage.FOLDER, rules -> rules.fillTimeout(Duration.ofSeconds(1)));
        SimUser quick = scene.shipped(1);
        SimUser backingOff = scene.shipped(2);
        scene.time.pass(1_000);
        scene.restart();
        quick.join();
        scene.time.pass(10_000);
        scene.start(backingOff);
        assertThat(scene.host.results).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTicketThatExpiresInTheOutageMakesNoNoShow(boolean matchWasWaiting) {
        Scene scene = Scene.of(Storage.FOLDER, rules -> {});
        SimUser other = scene.shipped(1);
        SimUser keptOut = scene.shipped(
                scene.ticket("m", 2, 2).expiresAt(Instant.ofEpochMilli(scene.time.epochMillis() + 6_000)));
        scene.time.after(matchWasWaiting ? 0 : 25_000, other::join);
        scene.time.pass(1_000);
        scene.server.kill();
        keptOut.join();
        scene.time.pass(20_000);
        scene.server.start();
        scene.time.pass(120_000);
        assertThat(keptOut.state != null).isEqualTo(matchWasWaiting);
        assertThat(scene.host.results)
                .hasSize(matchWasWaiting ? 0 : 1)
                .flatMap(MatchResult::getPlayers)
                .allMatch(player -> player.getQuitReason() == QuitReason.NONE);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aForfeitDuringTheWaitCannotBeTakenBackByLeaving(boolean endOnLeave) {
        Scene scene = Scene.of(Storage.FOLDER, rules -> rules.endOnLeave(endOnLeave));
        SimUser quitter = scene.shipped(1);
        SimUser away = scene.shipped(2);
        scene.start(quitter, away);
        scene.server.kill();
        away.vanish(false);
        scene.server.start();
        scene.time.pass(3_000);
        quitter.forfeit();
        scene.time.pass(50);
        quitter.vanish(true);
        assertThat(scene.result().getPlayer(1).getQuitReason()).isEqualTo(QuitReason.FORFEIT);
    }
}
