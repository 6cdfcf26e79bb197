package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.client.LobbyClient;
import dev.fairtick.client.LobbyException;
import dev.fairtick.client.LobbyStatus;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.lobby.LobbySummary;
import dev.fairtick.internal.server.ServerCore;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.lobby.MatchSpec;
import dev.fairtick.lobby.NewMatch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** From "Play" to a match, by way of a queue. */
class LobbyQueueTest {
    private static final MatchQueue DUEL = MatchQueue.named("duel");
    private static final MatchQueue GOLD = MatchQueue.named("gold").stake(100);
    private static final MatchQueue LONG = MatchQueue.named("long").gameType("long");

    @ParameterizedTest
    @EnumSource
    void twoWhoAskPlayAndCanAskAgainWithTheirNewRatings(Storage storage) {
        SimLobby lobby = SimLobby.of(storage, GOLD.parameter("map", "moon"));
        LobbyUser first = lobby.user(1).queue("gold");
        LobbyUser second = lobby.user(2).queue("gold");
        LobbyUser.Stay stay = first.playing(1);
        lobby.ratings.put(1L, 1_510.0);
        lobby.scene.until(stay::isDone);

        first.queue("gold");
        second.queue("gold");

        assertThat(lobby.parameters.get(second.playing(2).matchId).get(1L))
                .containsEntry("lobby.rating", "1510")
                .containsEntry("lobby.name", "<b>1")
                .containsEntry("map", "moon");
        assertThat(lobby.seen)
                .extracting(NewMatch::queue, NewMatch::stake)
                .containsExactly(tuple("gold", 100L), tuple("gold", 100L));
        assertThat(lobby.owner().core.stats.lobbyWait.sumSeconds()).isPositive();
    }

    @Test
    void stakesAreNeverMixedAndPlayersSeeHowManyWait() {
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL, GOLD);
        LobbyUser poor = lobby.user(1);
        LobbyUser watcher = lobby.user(3);
        lobby.user(4).queue("gold");
        lobby.user(5).queue("duel");
        lobby.scene.time.pass(60_000);

        assertThat(lobby.seen).isEmpty();
        assertThat(watcher.status.queues())
                .containsExactly(
                        new LobbyStatus.Queue("duel", "duel", 0, 1), new LobbyStatus.Queue("gold", "duel", 100, 1));
        assertThat(poor.refusalOf(client -> client.queue("platinum"))).isEqualTo(LobbyException.Reason.NOT_FOUND);
    }

    @Test
    void aUserHasOnePlaceHoweverOftenAndFromWhereverTheyAsk() {
        SimLobby lobby = SimLobby.of(Storage.DATABASE, DUEL, GOLD);
        LobbyUser phone = lobby.user(1).queue("duel");
        lobby.scene.time.pass(5_000);
        phone.queue("duel");
        assertThat(phone.status.waited()).isGreaterThan(Duration.ofSeconds(5));

        LobbyUser laptop = lobby.user(1).queue("gold");
        lobby.scene.time.pass(10_000);

        assertThat(((RejectedException) phone.failure).getReason()).isEqualTo(RejectReason.REPLACED);
        assertThat(laptop.status.queues())
                .extracting(LobbyStatus.Queue::waiting)
                .containsExactly(0, 1);
        assertThat(lobby.seen).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void aClientThatStartsAfreshIsLedBackToItsMatch(Storage storage) {
        SimLobby lobby = SimLobby.of(storage, LONG);
        LobbyUser first = lobby.user(1).queue("long");
        lobby.user(2).queue("long");
        String matchId = first.playing(1).matchId;
        first.vanish(false);
        if (storage != Storage.NONE) {
            SimServer owner = lobby.owner();
            owner.kill();
            owner.start();
        }

        LobbyUser again = lobby.user(1);

        assertThat(again.playing(1).matchId).isEqualTo(matchId);
        assertThat(again.refusalOf(client -> client.queue("long"))).isEqualTo(LobbyException.Reason.IN_MATCH);
    }

    @Test
    void aHookThatNeverGetsToRunKeepsNoResultBack() {
        SimLobby lobby = SimLobby.of(Storage.NONE, LONG);
        lobby.scene.host.matchHookMs = 1_000_000;
        lobby.user(1).queue("long");
        lobby.user(2).queue("long");
        lobby.scene.time.pass(60_000);

        assertThat(lobby.seen).isEmpty();
        assertThat(lobby.scene.host.results).map(MatchResult::getOutcome).containsOnly(Outcome.HOST_ABORTED);
    }

    @Test
    void aCancelWinsOrReturnsTheMatch() {
        SimLobby lobby = SimLobby.of(Storage.DATABASE, LONG);
        lobby.scene.host.matchHookMs = 2_000;
        LobbyUser early = lobby.user(1).queue("long");
        assertThat(early.await(LobbyClient::cancel)).isEmpty();

        LobbyUser late = lobby.user(2).queue("long");
        lobby.user(3).queue("long");
        lobby.scene.until(() -> late.status.state() == LobbyStatus.State.STARTING);

        assertThat(late.await(LobbyClient::cancel)).contains(late.stays.get(0).client);
        assertThat(early.stays).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void afterANoShowTheOtherGoesBackWithTheirWait(Storage storage) {
        SimLobby lobby = SimLobby.of(storage, GOLD);
        LobbyUser honest = lobby.user(1).queue("gold");
        lobby.scene.time.pass(30_000);
        LobbyUser absent = lobby.user(2);
        absent.showsUp = false;
        absent.queue("gold");

        lobby.scene.until(() -> !honest.stays.isEmpty() && honest.status.state() == LobbyStatus.State.WAITING);
        lobby.scene.time.pass(1_000);

        assertThat(honest.status.waited()).isGreaterThan(Duration.ofSeconds(30));
        assertThat(absent.status.state()).isEqualTo(LobbyStatus.State.IDLE);
        assertThat(lobby.resultOf(honest.stays.get(0).matchId).getPlayer(2).getQuitReason())
                .isEqualTo(QuitReason.NO_SHOW);
    }

    @Test
    void aMatchThatNeverStartsIsNoMeeting() {
        SimLobby lobby = SimLobby.of(Storage.NONE, GOLD.maxMeetingsPerHour(1));
        LobbyUser first = lobby.user(1).queue("gold");
        first.onMatch = stay -> lobby.scene.server.onLoop(
                lobby.seen.get(0).matchId(), match -> match.abort("oops", lobby.scene.server.clock.nanoTime()));
        LobbyUser second = lobby.user(2).queue("gold");
        lobby.scene.until(first.playing(2)::isDone);

        first.queue("gold");
        second.queue("gold");
        lobby.scene.time.pass(600_000);

        assertThat(lobby.seen).hasSize(2);
    }

    @ParameterizedTest
    @EnumSource
    void aRefusedPlayerIsToldAndTheOtherKeepsTheirWait(Storage storage) {
        SimLobby lobby = SimLobby.of(storage, GOLD);
        lobby.broke.add(2L);
        LobbyUser rich = lobby.user(1).queue("gold");
        lobby.scene.time.pass(30_000);
        LobbyUser poor = lobby.user(2).queue("gold");
        lobby.scene.time.pass(2_000);

        assertThat(poor.notices)
                .singleElement()
                .satisfies(notice -> assertThat(notice).hasMessage("No coins"));
        assertThat(poor.status.state()).isEqualTo(LobbyStatus.State.IDLE);
        assertThat(rich.status.waited()).isGreaterThan(Duration.ofSeconds(30));
        assertThat(rich.stays).isEmpty();
        assertThat(lobby.resultOf(lobby.seen.get(0).matchId()).getOutcome()).isEqualTo(Outcome.HOST_ABORTED);
    }

    @Test
    void aHookThatFailsIsTriedAgainSlowlyAndEachTryGetsAResult() {
        SimLobby lobby = SimLobby.of(Storage.FOLDER, GOLD);
        lobby.hookFails = true;
        LobbyUser first = lobby.user(1).queue("gold");
        lobby.user(2).queue("gold");
        lobby.scene.time.pass(60_000);
        assertThat(first.stays).isEmpty();
        assertThat(lobby.seen).hasSizeBetween(5, 20);

        lobby.hookFails = false;
        first.playing(1);
        lobby.scene.time.pass(10_000);

        assertThat(lobby.seen)
                .allSatisfy(
                        match -> assertThat(lobby.resultsOf(match.matchId())).hasSize(1));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noResultOvertakesAHookThatIsLate(boolean isAborted) {
        SimLobby lobby = SimLobby.of(Storage.FOLDER, GOLD);
        List<Integer> resultsByThen = new ArrayList<>();
        LobbyUser first = lobby.user(1).queue("gold");
        lobby.onHook = match -> {
            lobby.onHook = any -> {};
            if (isAborted) {
                ServerCore core = lobby.scene.server.core;
                core.loop.post(() -> core.matches.find(match.matchId()).abort("", lobby.scene.server.clock.nanoTime()));
            }
            // The loop goes on while this thread is stuck.
            SimProcess running = lobby.scene.time.running;
            lobby.scene.time.pass(100_000);
            lobby.scene.time.running = running;
            resultsByThen.add(lobby.resultsOf(match.matchId()).size());
        };
        lobby.user(2).client.queue("gold");
        lobby.scene.until(() -> !resultsByThen.isEmpty());
        Thread.interrupted();

        assertThat(resultsByThen).containsExactly(0);
        assertThat(first.stays)
                .extracting(stay -> stay.matchId)
                .containsExactly(lobby.seen.get(1).matchId());
    }

    @Test
    void withNoRoomAnywhereTheyWaitAndNoStakeIsTaken() {
        SimLobby lobby = new SimLobby(1, Storage.NONE);
        lobby.limits.maxMatches(1);
        lobby.serve(LONG);
        LobbyUser first = lobby.user(1).queue("long");
        lobby.user(2).queue("long");
        LobbyUser third = lobby.user(3).queue("long");
        lobby.user(4).queue("long");
        lobby.scene.time.pass(30_000);
        assertThat(lobby.seen).hasSize(1);

        first.playing(1).client.forfeit();

        assertThat(Long.parseLong(
                        lobby.parameters.get(third.playing(1).matchId).get(3L).get("lobby.waitedMillis")))
                .isGreaterThan(30_000);
    }

    @Test
    void anOfferNeedsEveryoneAndWhoeverAcceptedKeepsTheirWait() {
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL.acceptWithin(Duration.ofSeconds(5)));
        LobbyUser keen = lobby.user(1).queue("duel");
        keen.onStatus = status -> {
            if (status.state() == LobbyStatus.State.OFFERED) {
                keen.client.accept();
            }
        };
        LobbyUser asleep = lobby.user(2).queue("duel");
        lobby.scene.time.pass(6_000);
        assertThat(asleep.notices)
                .extracting(LobbyException::getReason)
                .containsExactly(LobbyException.Reason.NOT_ACCEPTED);
        assertThat(asleep.refusalOf(LobbyClient::accept)).isEqualTo(LobbyException.Reason.NOT_FOUND);

        LobbyUser picky = lobby.user(3).queue("duel");
        lobby.scene.until(() -> picky.status.state() == LobbyStatus.State.OFFERED);
        assertThat(picky.await(LobbyClient::cancel)).isEmpty();
        lobby.scene.time.pass(500);
        assertThat(lobby.seen).isEmpty();
        assertThat(keen.status.waited()).isGreaterThan(Duration.ofSeconds(6));

        picky.queue("duel");
        lobby.scene.until(() -> picky.status.state() == LobbyStatus.State.OFFERED);
        picky.await(LobbyClient::accept);
        assertThat(picky.playing(1).matchId).isEqualTo(keen.playing(1).matchId);
    }

    @Test
    void aPlayerPastTheRoundTripOrWithAnOldClientIsRefusedBeforeAnyStake() {
        SimLobby lobby = new SimLobby(1, Storage.NONE);
        lobby.oldestClient = 3;
        lobby.serve(GOLD.maxRoundTrip(Duration.ofMillis(200)));
        LobbyUser far = lobby.scene.visitor(1);
        far.route.oneWayMs = 150;
        far.version = 3;
        LobbyUser near = lobby.scene.visitor(3);
        near.version = 3;

        assertThat(far.connect().refusalOf(client -> client.queue("gold"))).isEqualTo(LobbyException.Reason.TOO_FAR);
        assertThat(lobby.user(2).refusalOf(client -> client.queue("gold")))
                .isEqualTo(LobbyException.Reason.CLIENT_TOO_OLD);
        assertThat(near.connect().queue("gold").status.state()).isEqualTo(LobbyStatus.State.WAITING);

        near.route.oneWayMs = 150;
        lobby.scene.time.pass(10_000);
        assertThat(near.status.queues().get(0).waiting()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void theFreeSeatsOfAnOpenMatchAreFilledAndALeaverIsFree(Storage storage) {
        SimLobby lobby = SimLobby.of(storage, MatchQueue.named("open").gameType("open"));
        List<LobbyUser> users =
                LongStream.rangeClosed(1, 4).mapToObj(lobby::user).toList();
        List<String> ids = users.stream()
                .map(user -> user.queue("open").playing(1).matchId)
                .toList();
        assertThat(ids.subList(0, 3)).containsOnly(ids.get(0)).doesNotContain(ids.get(3));

        users.get(1).stays.get(0).client.forfeit();
        lobby.scene.until(users.get(1).stays.get(0)::isDone);

        assertThat(users.get(1).queue("open").playing(2).matchId).isEqualTo(ids.get(3));
        assertThat(lobby.scene.host.results).isEmpty();
    }

    @Test
    void anOwnPairingDecidesWhetherFreeSeatsAreFilled() {
        SimLobby lobby = SimLobby.of(
                Storage.NONE,
                MatchQueue.named("own")
                        .gameType("open")
                        .pairing(round -> round.getParties().forEach(party -> round.addMatch(List.of(party)))));
        for (long userId = 1; userId <= 2; userId++) {
            LobbyUser user = lobby.user(userId);
            user.client.queue("own");
            lobby.scene.until(() -> !user.stays.isEmpty());
        }
        assertThat(lobby.accepted).hasSize(2);
    }

    @Test
    void whoeverForfeitsAMatchThatGoesOnCanQueueAgain() {
        SimLobby lobby = SimLobby.of(
                Storage.DATABASE, MatchQueue.named("crowd").gameType("crowd").fewerAfter(Duration.ofSeconds(5)));
        List<LobbyUser> users = LongStream.rangeClosed(1, 3)
                .mapToObj(user -> lobby.user(user).queue("crowd"))
                .toList();
        users.get(0).playing(1).client.forfeit();

        assertThat(users.get(0).queue("crowd").status.state()).isEqualTo(LobbyStatus.State.WAITING);
        assertThat(users.get(1).status.state()).isEqualTo(LobbyStatus.State.IN_MATCH);
    }

    @Test
    void botsFillTheSeatsAfterTheWait() {
        SimLobby lobby = SimLobby.of(
                Storage.NONE, MatchQueue.named("bots").gameType("bots").botsAfter(Duration.ofSeconds(20)));
        LobbyUser alone = lobby.user(1).queue("bots");
        lobby.scene.time.pass(19_000);
        assertThat(alone.stays).isEmpty();

        assertThat(lobby.resultOf(alone.playing(1).matchId).getPlayers())
                .filteredOn(PlayerResult::isBot)
                .hasSize(3);
    }

    @ParameterizedTest
    @EnumSource(names = {"FOLDER", "DATABASE"})
    void aCrashAndThenADeployLoseNobodysPlace(Storage storage) {
        SimLobby lobby = SimLobby.of(storage, DUEL, GOLD);
        LobbyUser waiting = lobby.user(1).queue("duel");
        LobbyUser staking = lobby.user(2).queue("gold");
        lobby.scene.time.pass(20_000);

        SimServer crashed = lobby.owner();
        crashed.kill();
        lobby.scene.time.pass(5_000);
        crashed.start();
        lobby.scene.time.pass(10_000);
        assertThat(staking.status.waited()).isGreaterThan(Duration.ofSeconds(20));
        assertThat(lobby.owner().core.lobby.summary().queues())
                .extracting(LobbySummary.Queue::waiting)
                .containsExactly(1, 1);

        for (SimServer server : lobby.scene.servers) {
            server.core.loop.drain(server.clock.nanoTime() + 5_000 * SimTime.MS);
            server.core.loop.drained().thenRun(server.core.loop::stop);
            lobby.scene.until(() -> server.stopped);
            lobby.scene.configure(
                    server, lobby.config(DUEL, MatchQueue.named("gold").stake(500)));
            server.start();
            lobby.scene.time.pass(5_000);
        }

        assertThat(waiting.status.state()).isEqualTo(LobbyStatus.State.WAITING);
        assertThat(waiting.status.waited()).isGreaterThan(Duration.ofSeconds(35));
        assertThat(staking.status.state())
                .as("nobody plays for more than they asked for")
                .isEqualTo(LobbyStatus.State.IDLE);
    }

    @ParameterizedTest
    @EnumSource(names = {"FOLDER", "DATABASE"})
    void aMatchWhoseHookHadNoTimeToAnswerBeforeACrashIsRefundedBeforeTheNext(Storage storage) {
        SimLobby lobby = SimLobby.of(storage, GOLD);
        LobbyUser first = lobby.user(1).queue("gold");
        SimServer owner = lobby.owner();
        List<Integer> resultsByThen = new ArrayList<>();
        lobby.onHook = match -> {
            lobby.onHook = next -> resultsByThen.add(lobby.scene.host.results.size());
            owner.kill();
        };
        lobby.user(2).client.queue("gold");
        lobby.scene.until(() -> !owner.isUp());
        owner.start();
        lobby.scene.time.pass(12_000);

        assertThat(resultsByThen).containsExactly(1);
        assertThat(first.playing(1).matchId).isEqualTo(lobby.seen.get(1).matchId());
        assertThat(lobby.resultOf(lobby.seen.get(0).matchId()).getPlayers())
                .extracting(PlayerResult::getOutcome, PlayerResult::getQuitReason)
                .containsOnly(tuple(PlayerOutcome.REFUND, QuitReason.NONE));
    }

    @Test
    void aMatchThatTheHostCreatesTakesItsPlayersOutOfTheirQueues() {
        SimLobby lobby = SimLobby.of(Storage.DATABASE, DUEL);
        LobbyUser waiting = lobby.user(1).queue("duel");
        LobbyUser idle = lobby.user(2);

        lobby.scene.servers.forEach(
                server -> lobby.create(server, MatchSpec.of("final").roster(1, 2)));

        assertThat(List.of(waiting.playing(1).matchId, idle.playing(1).matchId)).containsOnly("final");
        assertThat(waiting.status.queues().get(0).waiting()).isZero();
    }

    @Test
    void aPairingThatThrowsCostsOnlyItsRound() {
        boolean[] isBroken = {true};
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL.pairing(round -> {
            round.addByRating(round.getParties());
            Simulation.require(!isBroken[0], "planned");
        }));
        LobbyUser first = lobby.user(1).queue("duel");
        lobby.user(2).queue("duel");
        lobby.scene.time.pass(2_000);
        assertThat(first.stays).isEmpty();

        isBroken[0] = false;

        assertThat(first.playing(1).start.rosterLength()).isEqualTo(2);
    }

    @Test
    void eachBoundHasItsRefusal() {
        SimLobby lobby = new SimLobby(1, Storage.NONE);
        lobby.limits.maxLobbyPlayers(2);
        lobby.serve(DUEL, GOLD);
        LobbyUser hasty = lobby.user(1);
        LobbyUser away = lobby.user(2).queue("gold");
        LobbyUser stranger = lobby.scene.visitor(3);
        stranger.token = "nobody";
        stranger.connect();
        hasty.route.oneWayMs = 0;
        List<CompletableFuture<Void>> answers =
                Stream.generate(() -> hasty.client.queue("duel")).limit(200).toList();
        CompletableFuture<?> cancel = hasty.client.cancel();
        away.vanish(false);
        LobbyUser third = lobby.scene.visitor(4).connect();
        lobby.scene.time.pass(50_000);

        assertThat(((RejectedException) stranger.failure).getReason()).isEqualTo(RejectReason.DENIED);
        assertThat(answers)
                .anyMatch(CompletableFuture::isCompletedExceptionally)
                .allMatch(CompletableFuture::isDone);
        assertThat(cancel).isCompleted();
        assertThat(third.status).isNull();
        assertThat(lobby.scene.server.count(RejectReason.SERVER_FULL)).isPositive();
        lobby.scene.time.pass(20_000);
        assertThat(third.status.queues().get(1).waiting()).isZero();
    }

    @Test
    void requestsInAMatchWaitForItsEndOnlyOnce() {
        SimLobby lobby = SimLobby.of(Storage.NONE, MatchQueue.named("long").gameType("long"));
        LobbyUser hasty = lobby.user(1).queue("long");
        lobby.user(2).queue("long").playing(1);
        List<CompletableFuture<Void>> answers =
                Stream.generate(() -> hasty.client.queue("long")).limit(4).toList();
        lobby.scene.time.pass(5_000);
        assertThat(answers).allMatch(CompletableFuture::isCompletedExceptionally);
    }

    @Test
    void whoeverKeepsDecliningCannotKeepARivalFromOthers() {
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL.acceptWithin(Duration.ofSeconds(60)));
        LobbyUser coy = lobby.user(1);
        lobby.user(2).queue("duel");
        for (int offer = 0; offer < 6; offer++) {
            coy.queue("duel");
            lobby.scene.until(() -> coy.status.state() == LobbyStatus.State.OFFERED);
            coy.await(LobbyClient::cancel);
        }
        coy.queue("duel");
        LobbyUser third = lobby.user(3).queue("duel");
        lobby.scene.time.pass(1_000);
        assertThat(third.status.state()).isEqualTo(LobbyStatus.State.OFFERED);
    }

    @Test
    void aPlayerWhomTheHostNoLongerKnowsAfterAMatchIsOut() {
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL);
        LobbyUser banned = lobby.user(1).queue("duel");
        lobby.user(2).queue("duel");
        banned.playing(1);
        lobby.ratings.put(1L, -1.0);

        lobby.scene.until(() -> banned.failure != null);

        assertThat(banned.stays.get(0).over).isNotNull();
        assertThat(((RejectedException) banned.failure).getReason()).isEqualTo(RejectReason.DENIED);
    }
}
