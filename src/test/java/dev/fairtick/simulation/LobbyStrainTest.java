package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.client.LobbyClient;
import dev.fairtick.client.LobbyException;
import dev.fairtick.client.LobbyStatus;
import dev.fairtick.client.SyncClient;
import dev.fairtick.internal.control.LobbyAction;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.lobby.NewMatch;
import dev.fairtick.support.CapturedLog;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The lobby when it is crowded, drained, stuck or deployed anew. */
class LobbyStrainTest {
    private static final MatchQueue DUEL = MatchQueue.named("duel");

    @Test
    void aDrainingServerHandsItsLobbyOverAtOnceAndShowsItAsEmpty() {
        SimLobby lobby = SimLobby.of(Storage.DATABASE, DUEL);
        LobbyUser waiting = lobby.user(1).queue("duel");
        SimServer old = lobby.owner();
        lobby.scene.time.pass(1_000);
        assertThat(old.core.stats.get(Gauge.LOBBY_WAITING)).isOne();

        old.core.loop.drain(old.clock.nanoTime() + 600_000 * SimTime.MS);
        lobby.scene.time.pass(5_000);

        assertThat(lobby.owner()).isNotSameAs(old);
        assertThat(old.core.stats.get(Gauge.LOBBY_WAITING)).isZero();
        assertThat(lobby.user(2).queue("duel").playing(1).matchId).isEqualTo(waiting.playing(1).matchId);
    }

    @Test
    void aPairingThatHangsCostsOnlyItsRound() {
        SimLobby lobby = new SimLobby(1, Storage.NONE);
        List<Integer> matchesByThen = new ArrayList<>();
        AtomicBoolean hasHung = new AtomicBoolean();
        lobby.serve(DUEL.pairing(round -> {
            if (round.getParties().size() == 2 && !hasHung.getAndSet(true)) {
                // The loop goes on while this thread is stuck.
                SimProcess running = lobby.scene.time.running;
                lobby.scene.time.pass(30_000);
                lobby.scene.time.running = running;
                matchesByThen.add(lobby.seen.size());
            }
            round.addByRating(round.getParties());
        }));
        lobby.user(1).queue("duel");
        lobby.user(2).client.queue("duel");
        lobby.scene.until(() -> !matchesByThen.isEmpty());
        Thread.interrupted();
        lobby.scene.time.pass(5_000);

        assertThat(matchesByThen).containsExactly(1);
        assertThat(lobby.seen).hasSize(1);
    }

    @Test
    void aCancelThatWinsWhileOtherMatchesAreMadeCostsNoStake() {
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL);
        lobby.scene.host.matchHookMs = 3_000;
        List<LobbyUser> users =
                LongStream.rangeClosed(1, 160).mapToObj(lobby::user).toList();
        users.forEach(user -> user.client.queue("duel"));
        lobby.scene.time.pass(1_500);
        List<CompletableFuture<Optional<SyncClient>>> cancels =
                users.stream().map(user -> user.client.cancel()).toList();
        lobby.scene.time.pass(30_000);

        List<Long> gone = users.stream()
                .filter(user -> cancels.get((int) user.userId - 1).join().isEmpty())
                .map(user -> user.userId)
                .toList();
        assertThat(gone).hasSizeBetween(2, users.size() - 2);
        assertThat(lobby.seen)
                .flatMap(NewMatch::players)
                .map(LobbyPlayer::getUserId)
                .doesNotContainAnyElementsOf(gone);
    }

    @Test
    void aNewcomerNeedNotWaitForASweep() {
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL);
        for (long userId = 1; userId <= 10; userId++) {
            LobbyUser user = lobby.scene.visitor(userId);
            user.route.oneWayMs = 1;
            user.connect();
            lobby.scene.time.pass(70);
            assertThat(user.status).as("user %d", userId).isNotNull();
        }
    }

    @Test
    void aRoomRemembersOnlyItsLast64Kicks() {
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL);
        LobbyUser owner = lobby.user(1);
        String code = owner.await(client -> client.createRoom("", "")).code();
        List<LobbyUser> kicked = LongStream.range(2, 67).mapToObj(lobby::user).toList();
        for (LobbyUser user : kicked) {
            user.await(client -> client.joinRoom(code));
            owner.await(client -> client.kick(user.userId));
            lobby.scene.time.pass(200);
        }
        assertThat(kicked.get(1).refusalOf(client -> client.joinRoom(code))).isEqualTo(LobbyException.Reason.KICKED);
        assertThat(kicked.get(0).await(client -> client.joinRoom(code)).members())
                .hasSize(2);
    }

    @Test
    void aDeployThatTakesRoomsAwayBringsNoneBack() {
        SimLobby lobby = SimLobby.of(Storage.FOLDER, DUEL);
        LobbyUser owner = lobby.user(1);
        owner.await(client -> client.createRoom("", ""));
        lobby.scene.server.kill();
        lobby.hasRooms = false;
        lobby.scene.configure(lobby.scene.server, lobby.config(DUEL));
        lobby.scene.server.start();
        lobby.scene.time.pass(10_000);

        assertThat(owner.events).endsWith(ConnectionEvent.RESYNCED);
        assertThat(owner.status.room()).isEmpty();
    }

    @Test
    void aSecondRequestMustWaitForTheReplyToTheFirst() {
        Scene scene = SimLobby.of(Storage.NONE, DUEL.maxRoundTrip(Duration.ofMillis(1))).scene;
        RawVisitor hasty = new RawVisitor(scene, 1, new byte[0]);

        // The first waits until the round trip is known.
        hasty.send(RawVisitor.request(1, LobbyAction.QUEUE, "duel", 0));
        hasty.send(RawVisitor.request(2, LobbyAction.CANCEL, "", 0));
        scene.time.pass(10_000);

        assertThat(hasty.failure).hasMessageContaining("must wait for the reply to the last");
    }

    @Test
    void aFaultOfTheLibraryBeginsTheLobbyAgainAndCostsNoPlace() {
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL);
        LobbyUser waiting = lobby.user(1).queue("duel");
        lobby.scene.time.pass(4_000);
        SimProcess process = lobby.scene.server.process;
        var usual = process.taskMs;
        process.taskMs = threads -> {
            if (threads.equals("pairing")) {
                process.taskMs = usual;
                throw new SimGame.Planned();
            }
            return 0;
        };
        lobby.scene.time.pass(5_000);

        assertThat(lobby.scene.count(Count.LOBBY_FAILURES)).isOne();
        assertThat(CapturedLog.containing("The library failed in the lobby")).isNotEmpty();
        assertThat(waiting.events).endsWith(ConnectionEvent.RESYNCED);
        assertThat(waiting.status.waited()).isGreaterThan(Duration.ofSeconds(3));
        assertThat(lobby.user(2).queue("duel").playing(1).matchId).isEqualTo(waiting.playing(1).matchId);
    }

    @Test
    void whoeverDropsAfterAcceptingAndBeforeTheirMatchIsMadeCostsNoStake() {
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL.gameType("long").acceptWithin(Duration.ofSeconds(5)));
        lobby.scene.host.matchHookMs = 3_000;
        List<LobbyUser> users =
                LongStream.rangeClosed(1, 80).mapToObj(lobby::user).toList();
        users.forEach(user -> user.client.queue("duel"));
        lobby.scene.until(() -> users.stream().allMatch(user -> user.status.state() == LobbyStatus.State.OFFERED));
        users.forEach(user -> user.client.accept());
        lobby.scene.time.pass(1_000);

        // Some matches have yet to be made, and whoever drops now has no offer to come back to.
        LobbyUser gone = users.stream()
                .filter(user -> lobby.scene.server.core.matches.all().stream()
                        .allMatch(match -> match.roster().player(user.userId) == null))
                .findFirst()
                .orElseThrow();
        gone.vanish(true);
        lobby.scene.time.pass(10_000);

        assertThat(lobby.seen)
                .hasSize(39)
                .flatMap(NewMatch::players)
                .map(LobbyPlayer::getUserId)
                .doesNotContain(gone.userId);
    }

    @Test
    void whoeverHasAcceptedAndGoneIsNotStaked() {
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL.acceptWithin(Duration.ofSeconds(20)));
        LobbyUser gone = lobby.user(1).queue("duel");
        LobbyUser slow = lobby.user(2).queue("duel");
        lobby.scene.until(() -> gone.status.state() == LobbyStatus.State.OFFERED);
        gone.await(LobbyClient::accept);
        gone.vanish(true);
        lobby.scene.time.pass(2_000);
        slow.await(LobbyClient::accept);
        lobby.scene.time.pass(2_000);

        assertThat(lobby.seen).isEmpty();
        assertThat(slow.status.state()).isEqualTo(LobbyStatus.State.WAITING);
    }

    @Test
    void whoeverDodgesOffersByARoomAndANewClientRestsToo() {
        SimLobby lobby = SimLobby.of(Storage.NONE, DUEL.acceptWithin(Duration.ofSeconds(20)));
        lobby.user(2).queue("duel");
        long waitedMs = 0;
        for (int offer = 0; offer < 6; offer++) {
            LobbyUser coy = lobby.user(1).queue("duel");
            long sinceMs = lobby.scene.time.nowMs();
            lobby.scene.until(() -> coy.status.state() == LobbyStatus.State.OFFERED);
            waitedMs = lobby.scene.time.nowMs() - sinceMs;
            coy.await(client -> client.createRoom("", ""));
            coy.await(LobbyClient::leaveRoom);
            coy.vanish(true);
            lobby.scene.time.pass(100);
        }

        assertThat(waitedMs).isGreaterThan(1_000);
    }

    @ParameterizedTest
    @CsvSource({"duel, 1000, WAITING", "long, 1000, IDLE", "duel, 70000, IDLE"})
    void aStampGivesNoPlaceForAnotherGameOrAfterALongAbsence(String gameType, int awayMs, LobbyStatus.State state) {
        SimLobby lobby = SimLobby.of(Storage.FOLDER, DUEL);
        LobbyUser sleeper = lobby.user(1).queue("duel");
        lobby.user(2);
        sleeper.process.stall(awayMs);
        lobby.scene.server.kill();
        lobby.scene.configure(lobby.scene.server, lobby.config(DUEL.gameType(gameType)));
        lobby.scene.server.start();
        lobby.scene.time.pass(awayMs + 10_000);

        assertThat(sleeper.status.state()).isEqualTo(state);
    }

    @Test
    void allGetTheirNewRatingsThoughManyMatchesEndAtOnceAndTheHostIsSlow() {
        SimLobby lobby = new SimLobby(1, Storage.NONE);
        lobby.limits.maxConcurrentLogins(4);
        lobby.serve(DUEL);
        List<LobbyUser> users =
                LongStream.rangeClosed(1, 60).mapToObj(lobby::user).toList();
        users.forEach(user -> user.client.queue("duel"));
        users.forEach(user -> user.playing(1));
        lobby.scene.host.authenticationMs = 400;
        users.forEach(user -> lobby.ratings.put(user.userId, -1.0));
        lobby.scene.time.pass(30_000);

        assertThat(users).allMatch(user -> user.failure != null);
    }

    @Test
    void aPlayersOwnParameterComesBeforeTheQueues() {
        SimLobby lobby =
                SimLobby.of(Storage.NONE, DUEL.parameter("deck", "plain").parameter("map", "moon"));
        lobby.user(1).queue("duel");
        String matchId = lobby.user(2).queue("duel").playing(1).matchId;

        assertThat(lobby.parameters.get(matchId).get(2L))
                .containsEntry("deck", "own")
                .containsEntry("map", "moon");
    }
}
