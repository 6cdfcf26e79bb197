package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.client.LobbyClient;
import dev.fairtick.client.LobbyException;
import dev.fairtick.client.LobbyStatus;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.lobby.NewMatch;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Friends meet in a room, and play each other or queue as a party. */
class LobbyRoomTest {
    private static final MatchQueue TEAMS = MatchQueue.named("2v2").gameType("2v2");

    private SimLobby lobby = SimLobby.of(Storage.NONE, TEAMS, MatchQueue.named("duel"));

    @Test
    void fourPickTeamsGetReadyPlayAndPlayAgain() {
        List<LobbyUser> users = room("2v2", 4);
        assertThat(users.get(3).room().members())
                .extracting(LobbyStatus.Member::team)
                .containsExactly(1, 2, 1, 2);
        users.get(0).await(LobbyClient::ready);
        users.get(1).await(client -> client.pickTeam(1));
        assertThat(users.get(1).room().members()).noneMatch(LobbyStatus.Member::ready);
        assertThat(users.get(0).refusalOf(LobbyClient::ready))
                .as("three against one")
                .isEqualTo(LobbyException.Reason.INVALID);
        users.get(2).await(client -> client.pickTeam(2));

        for (int match = 1; match <= 2; match++) {
            users.forEach(user -> user.await(LobbyClient::ready));
            assertThat(lobby.resultOf(users.get(0).playing(match).matchId).getPlayers())
                    .extracting(PlayerResult::getTeam)
                    .containsExactly(1, 1, 2, 2);
        }
        lobby.scene.time.pass(10_000);

        assertThat(lobby.seen).extracting(NewMatch::queue).containsExactly("", "");
        assertThat(users.get(0).refusalOf(client -> client.pickTeam(3))).isEqualTo(LobbyException.Reason.INVALID);
    }

    @Test
    void aPartyQueuesOnlyOnceAllHaveAskedAndStaysOnOneTeam() {
        List<LobbyUser> friends = room("2v2", 2);
        friends.get(0).queue("2v2");
        lobby.user(8).queue("2v2");
        lobby.user(9).queue("2v2");
        lobby.scene.time.pass(10_000);
        assertThat(lobby.seen).isEmpty();
        assertThat(friends.get(1).room().members().get(0).queue()).isEqualTo("2v2");
        assertThat(friends.get(1).refusalOf(client -> client.queue("duel"))).isEqualTo(LobbyException.Reason.FULL);

        MatchResult result = lobby.resultOf(friends.get(1).queue("2v2").playing(1).matchId);

        assertThat(result.getPlayer(1).getTeam()).isEqualTo(result.getPlayer(2).getTeam());
    }

    @Test
    void onlyPublicRoomsWithASeatAreListedAndEmptyOnesGo() {
        LobbyUser owner = lobby.user(1);
        LobbyUser guest = lobby.user(2);
        String secret = guest.await(client -> client.createRoom("", "")).code();
        LobbyStatus.Room room = owner.await(client -> client.createRoom("", " <i>Fun\u202e\n" + "!".repeat(200)));
        assertThat(room.title()).isEqualTo("<i>Fun" + "!".repeat(54));
        assertThat(owner.await(client -> client.createRoom("duel", room.title()))
                        .code())
                .as("a repeat")
                .isEqualTo(room.code());
        assertThat(guest.await(LobbyClient::listRooms))
                .containsExactly(new LobbyStatus.Listing(room.code(), room.title(), "duel", 1, 2));

        String typed = (room.code().substring(0, 4) + " - " + room.code().substring(4))
                .toLowerCase(Locale.ROOT)
                .replace('0', 'o')
                .replace('1', 'l');
        guest.await(client -> client.joinRoom(typed));

        LobbyUser third = lobby.user(3);
        assertThat(third.await(LobbyClient::listRooms)).isEmpty();
        assertThat(third.refusalOf(client -> client.joinRoom(room.code()))).isEqualTo(LobbyException.Reason.FULL);
        assertThat(third.refusalOf(client -> client.joinRoom(secret))).isEqualTo(LobbyException.Reason.NOT_FOUND);
        owner.await(LobbyClient::leaveRoom);
        guest.vanish(false);
        lobby.scene.time.pass(70_000);
        assertThat(lobby.owner().core.lobby.summary().roomCount()).isZero();
    }

    @Test
    void codesCannotBeFoundByTrying() {
        String code = room("duel", 1).get(0).room().code();
        for (int guess = 0; guess < 5; guess++) {
            LobbyUser again = lobby.user(2);
            assertThat(again.refusalOf(client -> client.joinRoom("AAAAAAAA")))
                    .isEqualTo(LobbyException.Reason.NOT_FOUND);
            again.vanish(true);
        }
        LobbyUser guesser = lobby.user(2);
        assertThat(guesser.refusalOf(client -> client.joinRoom(code))).isEqualTo(LobbyException.Reason.RATE_LIMITED);

        List<CompletableFuture<LobbyStatus.Room>> fromOneAddress = LongStream.range(100, 200)
                .mapToObj(userId ->
                        new LobbyUser(lobby.scene, userId, 999).connect().client.joinRoom("AAAAAAAA"))
                .toList();
        lobby.scene.time.pass(11_000);

        assertThat(fromOneAddress.stream()
                        .map(answer -> answer.handle((room, failure) -> failure.getMessage())
                                .join()))
                .filteredOn(message -> message.contains("No room"))
                .hasSizeBetween(60, 62);
        assertThat(guesser.await(client -> client.joinRoom(code)).members()).hasSize(2);
    }

    @Test
    void onlyTheOwnerCanPutSomeoneOutAndThatIsForGood() {
        List<LobbyUser> users = room("2v2", 3);
        String code = users.get(0).room().code();
        assertThat(users.get(1).refusalOf(client -> client.kick(1))).isEqualTo(LobbyException.Reason.DENIED);
        users.get(1).await(LobbyClient::ready);

        users.get(0).await(client -> client.kick(3));

        assertThat(users.get(2).refusalOf(client -> client.joinRoom(code))).isEqualTo(LobbyException.Reason.KICKED);
        assertThat(users.get(2).notices).hasSize(1);
        assertThat(users.get(0).room().members()).hasSize(2).noneMatch(LobbyStatus.Member::ready);
    }

    @Test
    void aKickAndAPlaceOutlastAnOutageOfAnyLength() {
        lobby = SimLobby.of(Storage.FOLDER, TEAMS);
        List<LobbyUser> users = room("2v2", 2);
        String code = users.get(0).room().code();
        users.get(1).route.block(5_000, true, true);
        users.get(0).await(client -> client.kick(2));
        users.get(0).route.block(310_000, true, true);
        lobby.scene.server.kill();
        lobby.scene.time.pass(300_000);
        lobby.scene.server.start();
        lobby.scene.time.pass(30_000);

        assertThat(users.get(0).room().members())
                .extracting(LobbyStatus.Member::userId)
                .containsExactly(1L);
        assertThat(users.get(1).refusalOf(client -> client.joinRoom(code))).isEqualTo(LobbyException.Reason.KICKED);
    }

    @Test
    void aSeatOfWhichOnlyItsHolderKnowsIsNotTakenJustAfterACrash() {
        lobby = SimLobby.of(Storage.FOLDER, TEAMS);
        LobbyUser owner = room("duel", 1).get(0);
        String code = owner.room().code();
        LobbyUser friend = lobby.user(2);
        owner.route.block(500, true, true);
        owner.route.cut(true, true);
        friend.await(client -> client.joinRoom(code));
        lobby.scene.server.kill();
        friend.route.block(2_000, true, true);
        lobby.scene.server.start();
        lobby.scene.until(() -> owner.events.contains(ConnectionEvent.RESYNCED));
        assertThat(owner.room().members()).hasSize(1);

        assertThat(lobby.user(3).refusalOf(client -> client.joinRoom(code))).isEqualTo(LobbyException.Reason.FULL);
    }

    @Test
    void aPartyInAQueueTakesNoStrangerAndIsToldWhenItBreaksUp() {
        List<LobbyUser> friends = room("2v2", 2);
        friends.forEach(friend -> friend.queue("2v2"));
        String code = friends.get(0).room().code();
        assertThat(lobby.user(3).refusalOf(client -> client.joinRoom(code))).isEqualTo(LobbyException.Reason.FULL);

        friends.get(1).await(LobbyClient::leaveRoom);
        lobby.scene.time.pass(1_000);

        assertThat(friends.get(0).notices)
                .extracting(LobbyException::getReason)
                .containsExactly(LobbyException.Reason.ROOM_CHANGED);
    }

    @Test
    void aRoomSurvivesAReloadAndDoesNotStartWithoutWhoeverIsAway() {
        List<LobbyUser> users = room("duel", 2);
        users.get(0).await(LobbyClient::ready);
        users.get(0).vanish(true);
        users.get(1).await(LobbyClient::ready);
        lobby.scene.time.pass(30_000);
        assertThat(lobby.seen).isEmpty();

        LobbyUser reloaded = lobby.user(1);

        assertThat(reloaded.room().code()).isEqualTo(users.get(1).room().code());
        assertThat(reloaded.playing(1).matchId).isEqualTo(users.get(1).playing(1).matchId);
    }

    @ParameterizedTest
    @EnumSource(names = {"FOLDER", "DATABASE"})
    void aRoomSurvivesACrashEvenForAMemberWhoReloadsMeanwhile(Storage storage) {
        lobby = SimLobby.of(storage, TEAMS);
        List<LobbyUser> users = room("crowd", 3);
        users.get(0).await(LobbyClient::ready);
        users.get(1).await(LobbyClient::ready);
        lobby.scene.time.pass(1_000);
        LobbyStatus.Room before = users.get(0).room();

        SimServer owner = lobby.owner();
        owner.kill();
        users.get(2).vanish(false);
        owner.start();
        lobby.scene.time.pass(20_000);
        LobbyUser reloaded = lobby.user(3);

        assertThat(lobby.seen).isEmpty();
        assertThat(reloaded.room()).isEqualTo(before);
    }

    @Test
    void aStampThatTheSameLobbyGaveOutBringsNothingBack() {
        LobbyUser user = room("duel", 1).get(0);
        user.route.block(100_000, true, true);

        lobby.scene.time.pass(120_000);

        assertThat(user.events).endsWith(ConnectionEvent.RESYNCED);
        assertThat(user.status.room()).isEmpty();
    }

    private List<LobbyUser> room(String gameType, int members) {
        List<LobbyUser> users =
                LongStream.rangeClosed(1, members).mapToObj(lobby::user).toList();
        String code =
                users.get(0).await(client -> client.createRoom(gameType, "")).code();
        users.forEach(user -> user.await(client -> client.joinRoom(code)));
        return users;
    }
}
