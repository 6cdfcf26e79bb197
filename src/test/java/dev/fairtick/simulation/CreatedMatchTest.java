package dev.fairtick.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.SyncConfig;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.recovery.HostCalls;
import dev.fairtick.internal.server.ServerCore;
import dev.fairtick.lobby.CreatedMatch;
import dev.fairtick.lobby.MatchSpec;
import dev.fairtick.support.Blank;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A match that the host creates exists before anyone dials, and gets one result. */
class CreatedMatchTest {
    private static final MatchSpec SPEC = MatchSpec.of("m").roster(1, 2);

    private SimLobby lobby;

    @ParameterizedTest
    @EnumSource
    void itsPlayersComeWithTheirTokensAndItsParametersStaySecret(Storage storage) {
        lobby = SimLobby.of(storage);
        CreatedMatch match = await(create(SPEC.parameter("map", "moon").parameter(2, "deck", "hidden-aces")));

        play(match, 1);
        play(match, 2);

        assertThat(lobby.resultOf("m").getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(lobby.parameters.get("m"))
                .isEqualTo(Map.of(1L, Map.of("map", "moon"), 2L, Map.of("map", "moon", "deck", "hidden-aces")));
        assertThat(new String(
                        Base64.getUrlDecoder().decode(match.tokens().get(2L).substring(4)), UTF_8))
                .doesNotContain("hidden");
        assertThat(match.address().isPresent()).isEqualTo(storage == Storage.DATABASE);
        assertThat(match.toString()).doesNotContain(match.tokens().get(1L));
    }

    @Test
    void aRosterThatDoesNotFitItsGameIsRefusedAtOnce() {
        lobby = SimLobby.of(Storage.NONE);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> create(MatchSpec.of("m").roster(1, 2, 3)));
    }

    @ParameterizedTest
    @EnumSource
    void ifNobodyComesAllAreOwedARefund(Storage storage) {
        lobby = SimLobby.of(storage);
        await(create(SPEC.arrivalTimeout(Duration.ofSeconds(100))));
        lobby.scene.time.pass(99_000);
        assertThat(lobby.scene.host.results).isEmpty();

        lobby.scene.time.pass(60_000);

        assertThat(lobby.resultsOf("m")).singleElement().satisfies(result -> {
            assertThat(result.getOutcome()).isEqualTo(Outcome.NEVER_STARTED);
            assertThat(result.getPlayers())
                    .extracting(PlayerResult::getOutcome)
                    .containsExactly(PlayerOutcome.REFUND, PlayerOutcome.REFUND);
        });
    }

    @ParameterizedTest
    @EnumSource(names = {"SYNCED_FOLDER", "DATABASE"})
    void itOutlivesEveryServerAndBlamesNobodyWhoMayHaveBeenKeptOut(Storage storage) {
        lobby = SimLobby.of(storage);
        await(create(SPEC));
        CreatedMatch played = await(create(MatchSpec.of("played").roster(3, 4)));

        lobby.scene.servers.forEach(SimServer::losePower);
        lobby.scene.time.pass(20_000);
        lobby.scene.servers.forEach(SimServer::start);
        play(played, 3);
        play(played, 4);

        assertThat(lobby.resultOf("played").getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(lobby.resultOf("m").getPlayers())
                .extracting(PlayerResult::getQuitReason)
                .containsExactly(QuitReason.NONE, QuitReason.NONE);
    }

    @Test
    void aServerWithNoJournalGivesItsResultWhenItStops() {
        lobby = SimLobby.of(Storage.NONE);
        await(create(SPEC));

        lobby.scene.server.core.loop.stop();

        assertThat(lobby.resultOf("m").getOutcome()).isEqualTo(Outcome.SERVER_SHUTDOWN);
    }

    @ParameterizedTest
    @EnumSource
    void aRepeatIsTheSameMatchAndAUserIsInOnlyOne(Storage storage) {
        lobby = SimLobby.of(storage);
        CompletableFuture<CreatedMatch> atOnce = create(SPEC);
        CreatedMatch match = await(create(SPEC));
        SimServer other = lobby.scene.servers.get(storage.servers() - 1);

        assertThat(await(atOnce)).isEqualTo(match);
        assertThat(await(lobby.create(other, SPEC)).tokens()).isEqualTo(match.tokens());
        assertThatThrownBy(() -> await(lobby.create(other, MatchSpec.of("n").roster(2, 3))))
                .hasMessageContaining("User 2 is in the match \"m\"");
        assertThatThrownBy(() -> await(lobby.create(other, MatchSpec.of("m").roster(3, 4))))
                .hasMessageContaining("another match with the id");

        lobby.resultOf("m");
        lobby.scene.time.pass(1_000);
        assertThatThrownBy(() -> await(lobby.create(other, SPEC))).hasMessageContaining("another match with the id");
        assertThat(await(lobby.create(other, MatchSpec.of("n").roster(2, 3))).tokens())
                .hasSize(2);
        assertThat(lobby.scene.host.results).hasSize(1);
    }

    @Test
    void itGoesOnlyToServersThatAreReadyAndHaveItsVersion() {
        lobby = SimLobby.of(Storage.DATABASE);
        SimServer without = lobby.scene.servers.get(1);
        without.kill();
        lobby.scene.configure(
                without,
                SyncConfig.builder(Blank.rules().name("duel").version("2", 2).build()));
        without.start();
        lobby.scene.server.core.loop.drain(lobby.scene.server.clock.nanoTime() + 600_000 * SimTime.MS);
        lobby.scene.time.pass(3_000);
        SimServer able = lobby.scene.servers.get(2);

        for (int number = 1; number <= 3; number++) {
            CreatedMatch match = await(create(MatchSpec.of("m" + number).roster(2 * number, 2 * number + 1)));
            assertThat(match.address()).contains(able.address.getHostAddress() + ":" + SimServer.PORT);
        }
        able.core.loop.drain(able.clock.nanoTime() + 600_000 * SimTime.MS);
        lobby.scene.time.pass(1_000);

        assertThatThrownBy(() -> await(create(MatchSpec.of("none").roster(8, 9))))
                .hasCauseInstanceOf(RejectedException.class);
        assertThat(lobby.scene.ownerOf("none")).isNull();
    }

    @Test
    void aFleetTakesTurnsAndAPlacedMatchIsNoOutage() {
        lobby = SimLobby.of(Storage.DATABASE);
        Set<SimServer> owners = new HashSet<>();
        for (int number = 1; number <= 3; number++) {
            CreatedMatch match = await(create(MatchSpec.of("m" + number).roster(2 * number, 2 * number + 1)));
            play(match, 2 * number);
            lobby.scene.time.pass(500);
            owners.add(lobby.scene.ownerOf(match.matchId()));
        }

        assertThat(owners).hasSize(3);
        assertThat(lobby.scene.count(Count.MATCHES_RECOVERED)).isZero();
        assertThat(lobby.resultOf("m1").getPlayer(3).getQuitReason()).isEqualTo(QuitReason.NO_SHOW);
    }

    @Test
    void itCanBeCancelledWhereItWasMadeThoughItWasPlacedElsewhere() {
        lobby = SimLobby.of(Storage.DATABASE);
        ServerCore core = lobby.scene.server.core;
        for (int number = 1; number <= 3; number++) {
            String id = await(create(MatchSpec.of("m" + number).roster(2 * number, 2 * number + 1)))
                    .matchId();
            core.loop.post(() -> core.hostCalls.abort(id, "Called off"));
            assertThat(lobby.resultOf(id).getOutcome()).isEqualTo(Outcome.HOST_ABORTED);
        }
    }

    @Test
    void aTokenIsForOneUserAndBeginsNoMatch() {
        lobby = new SimLobby(1, Storage.NONE);
        lobby.limits.maxRememberedMatches(1);
        lobby.serve();
        CreatedMatch match = await(create(SPEC));
        String token = match.tokens().get(1L);
        SimUser thief = join("m", 2, token, null);
        SimUser forger = join(
                "m", 1, token.substring(0, 40) + (token.charAt(40) == 'A' ? 'B' : 'A') + token.substring(41), null);
        SimUser clumsy = join("m", 1, "ftp.?", null);
        lobby.resultOf("m");
        await(create(MatchSpec.of("next").roster(3, 4)));
        lobby.resultOf("next");
        SimUser late = join("m", 1, token, null);
        lobby.scene.time.pass(1_000);

        assertThat(Stream.of(thief, forger, clumsy, late))
                .extracting(user -> ((RejectedException) user.failure).getReason())
                .containsExactly(
                        RejectReason.WRONG_USER,
                        RejectReason.BAD_TICKET,
                        RejectReason.BAD_TICKET,
                        RejectReason.NO_SUCH_MATCH);
    }

    @Test
    void anyServerOfAFleetCanAbortItWhileAnotherRunsIt() {
        playInAFleet();
        SimServer owner = lobby.scene.ownerOf("m");
        HostCalls other = besideTheOwner();

        CompletableFuture<String> reply = other.send("m", "hello");
        CompletableFuture<MatchResult> aborted = other.abort("m", "Called off");
        lobby.scene.time.pass(1_000);

        assertThat(lobby.resultsOf("m")).map(MatchResult::getDetail).containsExactly("Called off");
        assertThatThrownBy(reply::join).hasMessageContaining("it is at " + owner.address.getHostAddress());
        lobby.scene.time.pass(2_000);
        assertThat(aborted).isCompletedWithValueMatching(result -> result.getOutcome() == Outcome.HOST_ABORTED);
    }

    @Test
    void anAbortDoesNotWaitForEverForAnotherServersListener() {
        playInAFleet();
        lobby.scene.host.listener = SimHost.Hook.FAILING;

        CompletableFuture<MatchResult> aborted = besideTheOwner().abort("m", "");
        lobby.scene.time.pass(62_000);

        assertThatThrownBy(() -> aborted.getNow(null)).hasMessageContaining("has yet to settle it");
    }

    @ParameterizedTest
    @EnumSource
    void theNextRoundCanBeMadeWhileTheListenerHasTheResultOfTheLast(Storage storage) {
        lobby = SimLobby.of(storage);
        CreatedMatch first = await(create(SPEC));
        lobby.scene.host.listener = SimHost.Hook.HANGING;
        play(first, 1);
        play(first, 2);
        lobby.scene.until(() -> lobby.scene.ownerOf("m") != null && lobby.parameters.containsKey("m"));
        SimServer owner = lobby.scene.ownerOf("m");
        lobby.scene.until(() -> lobby.scene.ownerOf("m") == null);

        assertThat(await(lobby.create(owner, MatchSpec.of("next").roster(1, 2))).tokens())
                .containsOnlyKeys(1L, 2L);
    }

    @Test
    void onlyTheSameSpecIsARepeat() {
        lobby = SimLobby.of(Storage.NONE);
        MatchSpec three = MatchSpec.of("m").gameType("crowd").roster(1, 2, 3);
        CreatedMatch match = await(create(three));

        for (MatchSpec other : List.of(SPEC.gameType("crowd"), three.gameType("open"), three.parameter("map", "ice"))) {
            assertThatThrownBy(() -> await(create(other))).hasMessageContaining("another match with the id");
        }
        assertThat(await(create(three)).tokens()).isEqualTo(match.tokens());
    }

    @Test
    void eachGetsItsResultHoweverSlowlyItWasStored() {
        lobby = SimLobby.of(Storage.FOLDER);
        lobby.scene.server.storeMs = 1_500;
        for (int number = 1; number <= 8; number++) {
            create(MatchSpec.of("m" + number).roster(2 * number, 2 * number + 1));
            lobby.scene.time.pass(12_000);
        }
        lobby.scene.server.storeMs = 2;
        lobby.scene.time.pass(300_000);

        assertThat(lobby.scene.server.core.matches.all()).isEmpty();
        assertThat(lobby.scene.server.core.stats.tickLateness.sumSeconds()).isLessThan(60);
    }

    private void playInAFleet() {
        lobby = SimLobby.of(Storage.DATABASE);
        CreatedMatch match = await(create(SPEC.gameType("long")));
        play(match, 1);
        play(match, 2);
        lobby.scene.time.pass(5_000);
    }

    private HostCalls besideTheOwner() {
        return lobby.scene.servers.stream()
                .filter(server -> server != lobby.scene.ownerOf("m"))
                .findAny()
                .orElseThrow()
                .core
                .hostCalls;
    }

    private CompletableFuture<CreatedMatch> create(MatchSpec spec) {
        return lobby.create(lobby.scene.server, spec);
    }

    private CreatedMatch await(CompletableFuture<CreatedMatch> created) {
        lobby.scene.until(created::isDone);
        return created.join();
    }

    private void play(CreatedMatch match, long userId) {
        join(
                match.matchId(),
                userId,
                match.tokens().get(userId),
                match.address().orElse(null));
    }

    private SimUser join(String matchId, long userId, String token, String address) {
        SimUser user = lobby.scene.shipped(Ticket.builder(matchId, userId));
        user.token = token;
        Arrays.sort(
                user.addresses,
                Comparator.comparing(any -> !(any.getHostAddress() + ":" + SimServer.PORT).equals(address)));
        user.join();
        return user;
    }
}
