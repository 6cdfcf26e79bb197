package dev.fairtick.game;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.chat;
import static dev.fairtick.support.Messages.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.protocol.Chat;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.PlayerJoined;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Duel;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OpenMatchTest {
    private static final Map<String, String> UNWELCOME = Map.of("unwelcome", "");

    @TempDir
    Path folder;

    private static GameType.Builder<Duel, Duel.Fighter> open(GameType.Builder<Duel, Duel.Fighter> rules) {
        return rules.players(2, 3)
                .open(
                        (game, applicant) -> !applicant.getGameParameters().containsKey("unwelcome"),
                        (game, newcomer) ->
                                newcomer.write(note(game.getPlayers().size(), "state")));
    }

    private static List<Long> seated(TestMatch<Duel> match) {
        return match.getGame().getPlayers().stream().map(Player::getUserId).toList();
    }

    private static void assertRefused(Runnable join, RejectReason reason) {
        assertThatExceptionOfType(RejectedException.class)
                .isThrownBy(join::run)
                .extracting(RejectedException::getReason)
                .isEqualTo(reason);
    }

    @Test
    void aNewcomerGetsTheStartAndTheStateAndTheOthersAreTold() {
        var match = TestMatch.builder(open(Duel.rules()).build())
                .parameter("map", "ice")
                .start();
        TestClient spectator = match.addSpectator();
        match.step(5);
        TestClient third = match.addPlayer(7, 2, Map.of("map", "sand"));
        match.step();

        assertThat(third.getLast(MatchSuccess.class).roster(2).team()).isEqualTo(2);
        assertThat(third.getLast(Note.class).number()).isEqualTo(3);
        assertThat(third.getReceived(State.class)).extracting(State::tick).containsExactly(6);
        assertThat(third.getReceived(PlayerJoined.class)).isEmpty();
        assertThat(List.of(match.getPlayer(1), spectator))
                .allMatch(other -> other.getLast(PlayerJoined.class).userId() == 7);
        assertThat(match.getGame().getGameParameters()).isEqualTo(Map.of("map", "ice"));
        assertRefused(match::addPlayer, RejectReason.NO_SEAT);
        match.checkReplay();
    }

    @Test
    void theGameMayTurnAnApplicantAwayWhoseTicketIsThenSpent() {
        var match = TestMatch.builder(open(Duel.rules()).build()).start();
        TestClient unwelcome = match.addPlayer(3, 0, UNWELCOME);
        match.step();
        match.crashAndRecover();

        assertThat(unwelcome.getRejection()).contains(RejectReason.DENIED);
        assertThat(unwelcome.getReceived(MatchSuccess.class)).isEmpty();
        assertRefused(unwelcome::reconnect, RejectReason.DENIED);
        match.addPlayer(3, 0, Map.of());
        match.step();
        assertThat(seated(match)).containsExactly(1L, 2L, 3L);
    }

    @Test
    void aRecordingTellsWhoWasTurnedAwayFromWhoJoined() throws IOException {
        GameType<Duel> type = open(Duel.rules()).build();
        var match = TestMatch.builder(type).recordTo(folder.resolve("m")).start();
        match.addPlayer(3, 0, UNWELCOME);
        match.step();
        match.addPlayer(4, 0, Map.of());
        match.step();
        match.abort("enough");
        match.step();

        List<String> timeline = new ArrayList<>();
        Replay.run(folder.resolve("m"), timeline::add, type);
        assertThat(String.join("\n", timeline)).containsSubsequence("user 3: turned away", "user 4: joined");
    }

    @Test
    void aNewcomersHoldIsReportedEvenIfItIsTheLeavers() {
        var match = TestMatch.builder(
                        open(Duel.rules()).equalize(Duration.ofMillis(100)).build())
                .start();
        match.getPlayer(2).setLatency(Duration.ofMillis(80), Duration.ZERO);
        match.step(Duration.ofSeconds(5));
        for (int stay = 0; stay < 2; stay++) {
            TestClient guest = match.addPlayer();
            match.step(2);
            guest.forfeit();
            match.step(3);
        }
        match.abort("enough");
        match.step();

        assertThat(List.of(3L, 4L))
                .allSatisfy(guest -> assertThat(match.getResult()
                                .getPlayer(guest)
                                .getLatency()
                                .orElseThrow()
                                .getLongestDelay())
                        .isGreaterThan(Duration.ofMillis(70)));
    }

    @Test
    void aMatchWithTooManyFiguresTakesNoMoreNewcomers() {
        var match = TestMatch.builder(Duel.rules()
                        .players(2, 3)
                        .open(
                                (game, applicant) -> true,
                                (game, newcomer) -> IntStream.range(0, 32)
                                        .forEach(i -> Scorecard.of(game).set(newcomer, "n" + i, i)))
                        .build())
                .start();
        for (int figures = 0; figures <= 20_000; figures += 32) {
            TestClient guest = match.addPlayer();
            match.step();
            guest.forfeit();
            match.step();
        }

        assertRefused(match::addPlayer, RejectReason.NO_SEAT);
    }

    @Test
    void norDoesOneWithTooManyTimersUntilTheyHaveRun() {
        var match = TestMatch.builder(open(Duel.in(
                                "on", game -> IntStream.rangeClosed(0, 250_000).forEach(i -> game.after(2, () -> {}))))
                        .build())
                .start();
        match.getPlayer(1).send(add(1));
        match.step();
        assertRefused(match::addPlayer, RejectReason.NO_SEAT);

        match.step(3);
        match.addPlayer(9, 0, Map.of());
        match.step();
        assertThat(seated(match)).containsExactly(1L, 2L, 9L);
    }

    @Test
    void aTickThatDiffersNamesTheNewcomerAndNotTheLeaver() {
        AtomicInteger shared = new AtomicInteger();
        var match = TestMatch.builder(open(Duel.rules())
                        .on(Chat.class, (player, chat) -> player.write(note(shared.incrementAndGet())))
                        .build())
                .start();
        match.getPlayer(1).forfeit();
        match.step();
        TestClient next = match.addPlayer();
        match.step();
        next.send(chat(0));
        match.step();

        assertThatIllegalStateException()
                .isThrownBy(match::checkReplay)
                .withMessageContaining("the message to user 3 went");
    }

    @Test
    void aLeaversSeatGoesToAnotherAndBothAreInTheResult() throws IOException {
        GameType<Duel> type = open(Duel.rules()).build();
        var match = TestMatch.builder(type).recordTo(folder.resolve("m")).start();
        match.getPlayer(1).send(add(40));
        match.getPlayer(1).forfeit();
        match.step();
        match.addPlayer();
        match.step();
        assertThat(seated(match)).containsExactly(3L, 2L);

        match.getPlayer(1).clearReceived();
        match.getPlayer(1).reconnect();
        MatchOver dismissal = match.getPlayer(1).getLast(MatchOver.class);
        assertThat(List.of(dismissal.playerScore(), dismissal.seedLength())).containsExactly(40, 0);

        match.getPlayer(2).forfeit();
        match.getPlayer(3).forfeit();
        match.step();
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(match.getResult().getPlayers())
                .map(player -> player.getUserId() + " " + player.getScore())
                .containsExactly("3 0", "2 0", "1 40");
        List<String> timeline = new ArrayList<>();
        assertThat(Replay.run(folder.resolve("m"), timeline::add, type)
                        .getResult()
                        .orElseThrow()
                        .getPlayers())
                .isEqualTo(match.getResult().getPlayers());
        assertThat(String.join("\n", timeline))
                .containsSubsequence("user 1: forfeit", "user 3: joined on team 0", "user 3: forfeit");
    }

    @Test
    void everyoneDrawsTheSameSequenceAndNobodyStartsItAgainByComingBack() {
        Map<Long, List<Integer>> draws = new TreeMap<>();
        var match = TestMatch.builder(open(Duel.rules())
                        .on(
                                Chat.class,
                                (player, chat) -> draws.computeIfAbsent(player.getUserId(), user -> new ArrayList<>())
                                        .add(player.nextInt(1_000_000)))
                        .build())
                .start();
        match.getPlayer(1).send(chat(0));
        match.getPlayer(1).send(add(9));
        match.getPlayer(1).forfeit();
        match.step();
        match.addPlayer();
        match.addPlayer(1, 0, Map.of());
        match.step();
        LongStream.of(1, 2, 2, 3, 3).forEach(user -> match.getPlayer(user).send(chat(0)));
        match.step();

        assertThat(draws.values()).hasSize(3).containsOnly(draws.get(2L));
        assertThat(match.getGame().getPlayers()).extracting(Player::getScore).containsExactly(0, 0, 9);
    }

    @Test
    void aNewcomerGoesFirstHalfTheTime() {
        List<Long> senders = new ArrayList<>();
        var match = TestMatch.builder(open(Duel.rules())
                        .on(Chat.class, (player, chat) -> senders.add(player.getUserId()))
                        .build())
                .start();
        match.addPlayer();
        match.step();
        for (int tick = 0; tick < 2_000; tick++) {
            LongStream.of(1, 3).forEach(user -> match.getPlayer(user).send(chat(0)));
            match.step();
        }
        assertThat(IntStream.range(0, 2_000)
                        .filter(tick -> senders.get(2 * tick) == 3)
                        .count())
                .isBetween(920L, 1_080L);
    }

    @Test
    void nothingMeantForALeaverReachesTheNextInTheirSeat() {
        var match = TestMatch.builder(open(Duel.in(
                                "start", game -> game.getTurns().start(0)))
                        .on(Chat.class, (player, chat) -> {
                            Responder later = Responder.of(player).defer();
                            player.getGame().after(5, () -> {
                                player.write(note(99));
                                later.reply(note(99));
                                player.setScore(99);
                                player.getGame().getTurns().giveTo(player);
                            });
                        })
                        .build())
                .start();
        match.getPlayer(1).send(chat(0));
        match.getPlayer(1).forfeit();
        match.step();
        TestClient next = match.addPlayer();
        assertThatIllegalStateException().isThrownBy(() -> match.step(10)).withMessageContaining("hasLeft()");

        assertThat(next.getReceived(Note.class)).extracting(Note::number).containsExactly(2);
        assertThat(next.getLast(State.class).score()).isZero();
        assertThat(match.getGame().getTurns().getOrder())
                .extracting(Player::getUserId)
                .containsExactlyInAnyOrder(2L, 3L);
    }

    @Test
    void aLeaversPendingTimersCountAgainstThemAndNotTheNextInTheirSeat() {
        var match = TestMatch.builder(open(Duel.rules())
                        .on(
                                Chat.class,
                                (player, chat) -> IntStream.range(0, 10_000)
                                        .forEach(i -> player.getGame().after(5, () -> {})))
                        .build())
                .start();
        match.getPlayer(1).send(chat(0));
        match.getPlayer(1).forfeit();
        match.step();
        List<TestClient> both = List.of(match.addPlayer(), match.addPlayer(1, 0, Map.of()));
        match.step();
        both.forEach(client -> client.send(add(5)));
        match.step();
        assertThat(both).map(client -> client.getLast(State.class).score()).containsExactly(5, 0);
    }

    @Test
    void theClientOfAnEarlierStayCannotTakeTheNextOne() {
        var match = TestMatch.builder(open(Duel.rules()).build()).start();
        TestClient earlier = match.getPlayer(1);
        earlier.drop();
        match.step(Duration.ofSeconds(16));
        TestClient later = match.addPlayer(1, 0, Map.of());
        assertRefused(earlier::reconnect, RejectReason.REPLACED);
        match.step();
        match.crashAndRecover();
        assertRefused(earlier::reconnect, RejectReason.REPLACED);
        later.send(add(5));
        match.step();
        assertThat(later.getLast(State.class).score()).isEqualTo(5);
    }

    @Test
    void theHookForALeaverHasTheLastWordOnTheirScore() {
        var match = TestMatch.builder(open(Duel.rules((hook, game) -> {
                            if (game.player(1).hasLeft()) {
                                game.player(1).setScore(hook.equals("onPlayerLeft") ? -4 : 50);
                            }
                        }))
                        .build())
                .start();
        match.getPlayer(1).forfeit();
        assertThatIllegalStateException().isThrownBy(match::step).withMessageContaining("final after onPlayerLeft");

        assertThat(List.of(
                        match.getPlayer(1).getLast(MatchOver.class).playerScore(),
                        match.getGame().player(1).getScore()))
                .containsOnly(-4);
    }

    @Test
    void aThrowOverAnApplicantCanCostOnlyThem() {
        var match = TestMatch.builder(Duel.rules()
                        .players(2, 3)
                        .open((game, applicant) -> 1 / applicant.getTeam() > 0, (game, newcomer) -> {})
                        .build())
                .start();
        TestClient thrower = match.addPlayer();
        assertThatIllegalStateException().isThrownBy(match::step);
        match.step();
        TestClient quitter = match.addPlayer();
        quitter.forfeit();
        match.step();
        assertThat(List.of(thrower, quitter))
                .map(client -> client.getRejection().orElseThrow())
                .containsExactly(RejectReason.DENIED, RejectReason.NO_SEAT);
        assertThat(match.isOver()).isFalse();
    }

    @Test
    void anApplicantWhoHasDroppedIsNotSeatedAndGivesWay() {
        var match = TestMatch.builder(open(Duel.rules()).build()).start();
        match.addPlayer().drop();
        match.step(3);
        assertThat(seated(match)).containsExactly(1L, 2L);
        match.addPlayer();
        match.step();
        match.crashAndRecover();
        assertThat(seated(match)).containsExactly(1L, 2L, 4L);
    }

    @Test
    void theFirstHookCanOnlyReadTheApplicant() {
        var match = TestMatch.builder(Duel.rules()
                        .players(2, 3)
                        .open(
                                (game, applicant) -> {
                                    applicant.write(note(1));
                                    return true;
                                },
                                (game, newcomer) -> {})
                        .build())
                .start();
        match.addPlayer();
        assertThatIllegalStateException().isThrownBy(match::step).withMessageContaining("act in the second");
    }

    @Test
    void aFixedRosterTakesNobodyElse() {
        var match = TestMatch.builder(Duel.rules().players(2, 3).build()).start();
        assertRefused(match::addPlayer, RejectReason.WRONG_MATCH);
    }

    @Test
    void itOutlivesCrashesFromSnapshotsWhilePlayersComeAndGo() {
        var match = TestMatch.builder(open(Duel.in(
                                "process",
                                game -> game.getPlayers().forEach(player -> {
                                    player.setScore(player.hasLeft() ? player.getScore() : player.nextInt(90));
                                    Scorecard.of(game).add(player, "ticks", 1);
                                })))
                        .rewind(Duration.ofMillis(300), Duration.ZERO)
                        .snapshots(game -> new byte[0], (game, saved) -> {})
                        .build())
                .start();
        for (int round = 0; round < 200; round++) {
            match.addPlayer(3 + round % 7, 0, Map.of());
            match.step(5);
            match.getPlayer(round == 9 ? 1 : 3 + round % 7).forfeit();
            match.getPlayer(3 + round % 7).forfeit();
            match.step(2);
            if (round % 50 == 49) {
                match.crashAndRecover();
            }
        }
        match.abort("enough");
        match.step();

        assertThat(match.getResult().getPlayers()).hasSize(9);
        assertThat(match.getResult().getPlayer(3).getFigures().get("ticks")).isGreaterThanOrEqualTo(29 * 5);
        match.checkReplay();
    }
}
