package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.fixture.Add;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.Outages;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Messages;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Neither a bad build nor a long outage costs a player anything. */
class DeployTest {
    private final Scene scene = new Scene(1);
    private ShippedUser first;
    private ShippedUser second;

    /** The bonus is a change to the rules that shows in the first second. */
    private GameType<SimGame> type(int version, int bonus) {
        return scene.type(rules -> rules.version("v", version)
                .tick(Duration.ofMillis(200))
                .snapshots(SimGame::save, SimGame::restore)
                .on(Add.class, (seat, add) -> seat.setScore(seat.getScore() + bonus)));
    }

    private SyncConfig.Builder rules(int version, int bonus) {
        return SyncConfig.builder(type(version, bonus));
    }

    private void play(Storage storage, int patienceMs) {
        scene.storage = storage;
        scene.serve(rules(1, 0));
        first = scene.shipped(1);
        second = scene.shipped(2);
        first.patienceMs = patienceMs;
        scene.start(first, second);
        first.send(Messages.add(1));
        scene.time.pass(1_000);
    }

    private void deploy(int version, int bonus) {
        scene.servers.forEach(server -> server.core.loop.suspend());
        scene.until(() -> scene.servers.stream().allMatch(server -> server.stopped));
        scene.servers.forEach(server -> replace(server, version, bonus));
    }

    /** Every server but the match's own gets changed rules under the same version. */
    private SimServer deployBesideTheOwner() {
        SimServer owner = scene.ownerOf("m");
        scene.servers.stream().filter(server -> server != owner).forEach(server -> replace(server, 1, 5));
        scene.time.pass(7_000);
        return owner;
    }

    private void replace(SimServer server, int version, int bonus) {
        server.kill();
        server.build = 31L * (version - 1) + bonus;
        scene.configure(server, rules(version, bonus));
        server.start();
    }

    private long parked() {
        return scene.servers.stream()
                .mapToLong(server -> server.core.stats.get(Gauge.MATCHES_PARKED))
                .sum();
    }

    private void assertPlaysOn() {
        int tick = first.state.gameTick();
        scene.time.pass(60_000);
        assertThat(first.state.gameTick()).isGreaterThan(tick + 200);
        assertThat(first.events).doesNotContain(ConnectionEvent.RESYNCED);
        assertThat(scene.host.results).isEmpty();
        assertThat(parked()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"FOLDER, 2, 0", "FOLDER, 1, 5", "DATABASE, 2, 0", "DATABASE, 1, 5"})
    void aRollbackResumesWhatABuildCouldNotRebuildLongAfterAClientWouldHaveGivenUp(
            Storage storage, int version, int bonus) {
        play(storage, 30_000);
        CapturedLog.clear();
        deploy(version, bonus);
        scene.time.pass(300_000);
        assertThat(parked()).isEqualTo(1);
        assertThat(CapturedLog.containing("is parked until")).hasSizeBetween(1, scene.servers.size());
        assertThat(scene.servers).allMatch(server -> server.core.takesMatches());

        deploy(1, 0);
        assertPlaysOn();
    }

    @Test
    void aDrainPlaysOutAMatchThatItsPeersCannotRebuild() {
        play(Storage.DATABASE, 30_000);
        SimServer owner = deployBesideTheOwner();
        owner.core.loop.drain(owner.clock.nanoTime() + 100_000 * SimTime.MS);
        assertPlaysOn();
        assertThat(scene.ownerOf("m")).isSameAs(owner);
        assertThat(owner.count(Count.MATCHES_HANDED_OVER)).isEqualTo(1);
        assertThat(owner.core.loop.drained()).isNotDone();

        scene.time.pass(55_000);
        assertThat(owner.core.loop.drained()).as("past its limit").isDone();
        deploy(1, 0);
        assertPlaysOn();
    }

    @Test
    void aDrainTakesBackAMatchWhosePeersHaveDied() {
        play(Storage.DATABASE, 30_000);
        SimServer owner = scene.ownerOf("m");
        owner.core.loop.drain(owner.clock.nanoTime() + 100_000 * SimTime.MS);
        // Before a peer can have taken it.
        while (owner.count(Count.MATCHES_HANDED_OVER) == 0) {
            scene.time.pass(1);
        }
        scene.servers.stream().filter(server -> server != owner).forEach(SimServer::kill);
        assertPlaysOn();
        assertThat(scene.ownerOf("m")).isSameAs(owner);
    }

    @Test
    void aParkedMatchGoesToTheFirstServerThatIsRolledBack() {
        play(Storage.DATABASE, 30_000);
        deploy(1, 5);
        scene.time.pass(100_000);
        SimServer idle = scene.servers.stream()
                .filter(server -> server.core.stats.get(Gauge.MATCHES_PARKED) == 0)
                .findFirst()
                .orElseThrow();
        replace(idle, 1, 0);
        assertPlaysOn();
        assertThat(scene.ownerOf("m")).isSameAs(idle);
    }

    @Test
    void theTimeOfAParkedMatchRunsAcrossRestarts() {
        play(Storage.FOLDER, 30_000);
        deploy(1, 5);
        scene.time.pass(500_000);
        deploy(1, 6);
        scene.time.pass(390_000);
        assertThat(scene.host.results).isEmpty();
        scene.time.pass(15_000);

        assertThat(scene.host.results).map(MatchResult::getOutcome).containsExactly(Outcome.SERVER_SHUTDOWN);
        assertThat(scene.result().getPlayers()).map(PlayerResult::getQuitReason).containsOnly(QuitReason.NONE);
        assertThat(first.over).isNotNull();
        assertThat(parked()).isZero();
    }

    @Test
    void changedRulesDoNotTakeOverFromASnapshot() {
        play(Storage.FOLDER, 30_000);
        scene.time.pass(100_000);
        deploy(1, 5);
        scene.time.pass(10_000);
        assertThat(parked()).isEqualTo(1);

        deploy(1, 0);
        assertPlaysOn();
        assertThat(scene.restores).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"8000, 12000, SERVER_SHUTDOWN", "60000, 12000, ABORTED", "1, 3000, ABORTED"})
    void aPlayerIsBlamedForStayingAwayOnlyIfTheirClientOutlastedTheOutage(
            int patienceMs, int outageMs, Outcome outcome) {
        play(Storage.FOLDER, patienceMs);
        // An earlier outage is no part of this one.
        if (patienceMs == 60_000) {
            scene.server.kill();
            scene.time.pass(55_000);
            scene.server.start();
            scene.time.pass(10_000);
        }
        scene.server.kill();
        first.vanish(false);
        scene.time.pass(outageMs);
        scene.server.start();

        assertThat(scene.result().getOutcome()).isEqualTo(outcome);
        assertThat(scene.result().getPlayer(1).getQuitReason())
                .isEqualTo(outcome == Outcome.ABORTED ? QuitReason.ALLOWANCE_SPENT : QuitReason.NONE);
    }

    @Test
    void aResultThatTheListenerAlwaysRefusesKeepsNoServerUnreadyOrFromDraining() {
        scene.storage = Storage.FOLDER;
        scene.serve(rules(1, 0));
        scene.host.refusedMatch = "bad";
        scene.shipped(scene.ticket("bad", 1, 1).parameter(SimGame.TICKS, "1")).join();
        for (int life = 0; life < 2; life++) {
            scene.time.pass(15_000);
            assertThat(scene.server.core.takesMatches())
                    .as("it may be the listener")
                    .isFalse();
            scene.time.pass(10_000);
            assertThat(scene.server.core.takesMatches()).isTrue();
            assertThat(scene.server.core.isOutputDone()).isTrue();
            assertThat(scene.server.core.stats.get(Gauge.RESULTS_SET_ASIDE)).isEqualTo(1);
            deploy(1, 0);
        }
        scene.shipped(scene.ticket("good", 1, 1).parameter(SimGame.TICKS, "1")).join();
        scene.time.pass(12_000);
        assertThat(scene.server.core.takesMatches())
                .as("the listener takes others")
                .isTrue();

        scene.host.refusedMatch = "";
        scene.time.pass(31_000);
        assertThat(scene.host.results).map(MatchResult::getMatchId).containsExactly("good", "bad");
        assertThat(scene.server.core.stats.get(Gauge.RESULTS_SET_ASIDE)).isZero();
    }

    @Test
    void aJournalOfManyChunksIsRebuiltAndBecomesAWholeRecording() throws IOException {
        scene.storage = Storage.FOLDER;
        GameType<SimGame> type =
                scene.type(rules -> rules.on(Add.class, (seat, add) -> seat.setScore(seat.getScore() + 1)));
        scene.serve(SyncConfig.builder(type));
        first = scene.shipped(1);
        scene.start(first, scene.shipped(2));
        for (int sent = 0; sent < 250; sent++) {
            MessageBuilder out = new MessageBuilder();
            out.createByteVector(new byte[15_000]);
            first.send(out.end(Add.createAdd(out, Add.OPCODE, 1)));
            scene.time.pass(150);
        }
        scene.restart();
        scene.time.pass(5_000);
        scene.server.onLoop("m", match -> match.abort("enough", scene.time.nanoTime()));

        assertThat(scene.result().getOutcome()).isEqualTo(Outcome.HOST_ABORTED);
        assertThat(scene.host
                        .files
                        .get(scene.result().getRecording().orElseThrow())
                        .size())
                .isGreaterThan(3 << 20);
        Invariants.replay(scene, type, scene.result());
    }

    @ParameterizedTest
    @EnumSource(names = {"FOLDER", "DATABASE"})
    void aRecordingSaysWhenWhyAndForHowLongItsMatchStoodStill(Storage storage) throws IOException {
        play(storage, 60_000);
        int firstStop = first.state.tick();
        deploy(2, 0);
        scene.time.pass(40_000);
        deploy(1, 0);
        scene.time.pass(20_000);
        scene.servers.forEach(SimServer::kill);
        scene.time.pass(10_000);
        scene.servers.forEach(SimServer::start);
        scene.time.pass(20_000);
        first.forfeit();

        Path file = scene.result().getRecording().orElseThrow();
        RecordingReader reader = Invariants.open(scene, file);
        while (reader.nextTick() != null) {
            assertThat(reader.result()).isNull();
        }
        assertThat(reader.outages())
                .satisfiesExactly(
                        deploy -> {
                            assertThat(deploy.cause()).isEqualTo(Outages.Cause.HANDED_OVER);
                            assertThat(deploy.tick()).isBetween(firstStop, firstStop + 2);
                            assertThat(deploy.lengthMs()).isBetween(40_000L, 47_000L);
                            assertThat(deploy.parkedMs()).isBetween(34_000L, deploy.lengthMs());
                        },
                        crash -> {
                            assertThat(crash.cause()).isEqualTo(Outages.Cause.CRASH);
                            assertThat(crash.lengthMs()).isBetween(10_000L, 17_000L);
                            assertThat(crash.parkedMs()).isZero();
                        });
    }

    @ParameterizedTest
    @EnumSource(names = {"FOLDER", "DATABASE"})
    void theHostCanEndAParkedMatch(Storage storage) throws IOException {
        play(storage, 30_000);
        deploy(2, 0);
        scene.until(() -> parked() == 1);
        scene.time.pass(20_000);

        List<CompletableFuture<MatchResult>> results = scene.servers.stream()
                .flatMap(server -> Stream.ofNullable(server.core.recovery.abortParked("m", "no rollback")))
                .toList();
        scene.time.pass(2_000);

        assertThat(scene.result().getOutcome()).isEqualTo(Outcome.HOST_ABORTED);
        assertThat(scene.result().getDetail()).isEqualTo("no rollback");
        assertThat(results)
                .singleElement()
                .satisfies(result -> assertThat(result).isCompletedWithValue(scene.result()));
        Invariants.replay(scene, type(1, 0), scene.result());
        assertThat(parked()).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"STARTED", "ENDED"})
    void aJournalOfALaterReleaseIsParkedAndNoRefundReplacesItsResult(RecordKind kind)
            throws ReflectiveOperationException {
        play(Storage.FOLDER, 30_000);
        Field journal = Match.class.getDeclaredField("journal");
        journal.setAccessible(true);
        ((JournalWriter) journal.get(scene.server.core.matches.find("m"))).write(kind, new byte[] {1, 2, 3});
        scene.time.pass(1_000);
        scene.restart();
        scene.time.pass(600_000);
        assertThat(parked()).isOne();

        scene.server.core.hostCalls.abortAll("");
        scene.time.pass(600_000);
        assertThat(scene.host.results).hasSize(kind == RecordKind.ENDED ? 0 : 1);
    }

    @Test
    void aDrainEndsOnAServerThatHasLostItsDatabase() {
        play(Storage.DATABASE, 60_000);
        SimServer owner = scene.ownerOf("m");
        owner.reachesDatabase = false;
        owner.core.loop.drain(owner.clock.nanoTime() + 10_000 * SimTime.MS);
        scene.time.pass(25_000);

        assertThat(owner.stopped).isTrue();
        assertPlaysOn();
    }

    @Test
    void abortingAllReachesThoseThatAreYetToBeRebuilt() {
        play(Storage.FOLDER, 60_000);
        scene.restart();
        List<CompletableFuture<List<MatchResult>>> aborts = new ArrayList<>();
        scene.afterCycle = server -> {
            if (aborts.isEmpty() && server.core.recovery.unrebuilt() > 0) {
                aborts.add(server.core.hostCalls.abortAll("closing"));
            }
        };
        scene.time.pass(3_000);

        assertThat(aborts.get(0).getNow(List.of())).map(MatchResult::getDetail).containsExactly("closing");
    }

    @Test
    void aForfeitDecidesNothingWhileTheJournalMayLackTheEnd() {
        play(Storage.DATABASE, 60_000);
        scene.ownerOf("m").kill();
        scene.database.setDown(false);
        second.route.block(200_000, true, true);
        scene.time.pass(10_000);
        first.forfeit();

        assertThat(scene.result().getOutcome()).isEqualTo(Outcome.SERVER_SHUTDOWN);
    }

    @Test
    void resultsWhoseRecordingsCannotBeWrittenCountAsQueuedAndOneTriesForAll() {
        scene.storage = Storage.FOLDER;
        scene.serve(rules(1, 0).limits(Limits.builder().maxQueuedResults(3).build()));
        scene.host.recordingsAreAway = true;
        for (int number = 0; number < 3; number++) {
            scene.shipped(scene.ticket("m" + number, 1, 1).parameter(SimGame.TICKS, "5"))
                    .join();
        }
        scene.time.pass(60_000);
        assertThat(scene.host.results).hasSize(3);
        assertThat(scene.server.core.takesMatches()).isFalse();
        assertThat(scene.count(Count.RECORDING_FAILURES)).isLessThan(70);

        scene.host.recordingsAreAway = false;
        scene.time.pass(1_500);
        assertThat(scene.server.core.isOutputDone()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 100, 200, 300, 400, 600})
    void anAbortFollowsAMatchThatIsBeingHandedOver(int afterMs) {
        play(Storage.DATABASE, 60_000);
        SimServer owner = scene.ownerOf("m");
        owner.storeMs = 200;
        Match match = owner.core.matches.find("m");
        owner.core.loop.drain(owner.clock.nanoTime() + 60_000 * SimTime.MS);
        scene.until(match::isLeaving);
        scene.time.pass(afterMs);
        CompletableFuture<MatchResult> aborted = owner.core.hostCalls.abort("m", "");
        scene.time.pass(15_000);

        assertThat(aborted).isCompletedWithValueMatching(result -> result.getOutcome() == Outcome.HOST_ABORTED);
    }
}
