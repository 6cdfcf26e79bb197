package dev.fairtick.game;

import static dev.fairtick.game.PlayerOutcome.LOST;
import static dev.fairtick.game.PlayerOutcome.WON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.fixture.Move;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.protocol.BotChanged;
import dev.fairtick.protocol.Chat;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.PlayerLeft;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Squad;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BotsTest {
    private static TestMatch<Squad> start(GameType.Builder<Squad, Squad.Walker> rules, int players) {
        return TestMatch.builder(rules.build()).players(players).start();
    }

    private static Squad.Walker seat(TestMatch<Squad> match, int seat) {
        return match.getGame().getPlayers().get(seat);
    }

    private static MatchResult end(TestMatch<Squad> match) {
        match.sendFromHost("end");
        match.step();
        match.checkReplay();
        return match.getResult();
    }

    @Test
    void theirSeatsDoNotDisputeTheGamesParameters() {
        TestMatch<Squad> match = TestMatch.builder(Squad.withBots().build())
                .players(1)
                .parameter("map", "dunes")
                .start();
        assertThat(match.getGame().getGameParameters()).containsEntry("map", "dunes");
    }

    @Test
    void eachHasRandomNumbersOfItsOwn() {
        List<Long> draws = new ArrayList<>();
        start(
                        Squad.withViews()
                                .realTime(20)
                                .teams(2, 2)
                                .bots(
                                        State.class,
                                        (bot, view) -> draws.add(bot.getRandom().nextLong())),
                        1)
                .step();
        assertThat(draws).hasSizeGreaterThan(2).doesNotHaveDuplicates();
    }

    @Test
    void theyFillTheEmptySeatsAndAllAreToldWhoTheyAre() {
        TestMatch<Squad> match = start(Squad.withBots(), 1);
        match.step(19);
        MatchResult result = end(match);

        assertThat(result.getPlayers()).map(PlayerResult::getUserId).containsExactly(1L, -2L, -3L, -4L);
        assertThat(result.getPlayers()).map(PlayerResult::isBot).containsExactly(false, true, true, true);
        assertThat(result.getPlayers()).map(PlayerResult::getOutcome).containsExactly(LOST, WON, LOST, WON);
        assertThat(result.getPlayer(-2))
                .returns(19, PlayerResult::getScore)
                .returns(Duration.ofSeconds(1), PlayerResult::getBotTime);
        assertThat(match.getPlayer(1).getLast(MatchSuccess.class).roster(1).bot())
                .isTrue();
        assertThat(match.getPlayer(1).getLast(MatchOver.class).roster(1).botMillis())
                .isEqualTo(1_000);
    }

    @Test
    void oneKeepsTheSeatOfAPlayerWhoIsAwayPastTheirAllowanceAndGivesItBack() {
        TestMatch<Squad> match = start(Squad.withBots(), 4);
        match.getPlayer(1).drop();
        match.step(Duration.ofSeconds(30));
        match.crashAndRecover();
        assertThat(seat(match, 0)).returns(true, Player::isBotPlaying).returns(599, Player::getScore);
        match.getPlayer(1).reconnect();
        match.step(5);
        match.getPlayer(1).send(Messages.note(1));
        match.step();
        MatchResult result = end(match);

        assertThat(result.getPlayer(1))
                .returns(600, PlayerResult::getScore)
                .returns(WON, PlayerResult::getOutcome)
                .returns(false, PlayerResult::isBot)
                .returns(Duration.ofSeconds(30), PlayerResult::getBotTime);
        assertThat(match.getPlayer(2).getReceived(BotChanged.class))
                .map(BotChanged::playing)
                .containsExactly(true, false);
    }

    @Test
    void whoeverIsStillAwayAtTheEndOrHasForfeitedLosesThoughTheirBotPlaysOn() {
        TestMatch<Squad> match = start(Squad.withBots(), 4);
        match.getPlayer(1).drop();
        match.step(10);
        match.getPlayer(2).forfeit();
        match.step(Duration.ofSeconds(20));
        assertThat(seat(match, 1).processed).isEqualTo(411);
        assertThat(match.getGame().log).isEmpty();
        MatchResult result = end(match);

        assertThat(result.getPlayers()).map(PlayerResult::getOutcome).containsExactly(LOST, LOST, WON, LOST);
        assertThat(result.getPlayer(1).getQuitReason()).isEqualTo(QuitReason.ALLOWANCE_SPENT);
        assertThat(result.getPlayer(2).getScore()).isEqualTo(399);
    }

    @Test
    void botsAloneDoNotKeepATeamInTheMatch() {
        TestMatch<Squad> match = start(Squad.withBots(), 2);
        match.getPlayer(1).drop();
        match.step(Duration.ofSeconds(16));

        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.FORFEITED);
        assertThat(match.getResult().getPlayers()).map(PlayerResult::getOutcome).containsExactly(LOST, WON, LOST, WON);
    }

    @Test
    void nobodyPlaysBesideTheirOwnBot() {
        TestMatch<Squad> match = start(Squad.withBots(), 4);
        match.getPlayer(1).pause();
        match.getPlayer(1).send(Messages.note(100));
        match.step(3);

        assertThat(seat(match, 0).getScore()).isEqualTo(2);
    }

    @Test
    void theStepsOfAUserWhoIsAwayTakeNothingFromTheirBot() {
        TestMatch<Squad> match = start(Squad.withBots(), 4);
        match.getPlayer(1).pause();
        match.step();
        for (int tick = 0; tick < 50; tick++) {
            List.of(1, 2, 3).forEach(step -> match.getPlayer(1).send(Messages.add(step)));
            match.step();
        }

        assertThat(seat(match, 0)).returns(50, Player::getScore).returns(50, walker -> walker.place);
    }

    @Test
    void norByComingBackForAMomentOfEachTick() {
        TestMatch<Squad> match = start(Squad.withBots(), 4);
        TestClient cheat = match.getPlayer(1);
        cheat.pause();
        match.step();
        for (int tick = 0; tick < 10; tick++) {
            cheat.resume();
            cheat.send(Messages.note(100));
            cheat.pause();
            match.step();
        }

        assertThat(seat(match, 0).getScore()).isEqualTo(1_000);
    }

    @Test
    void theyDecideNothingWhileAllUsersAreCutOff() {
        TestMatch<Squad> match = start(
                Squad.withViews()
                        .on(Move.class, (walker, move) -> walker.getGame().setCompleted())
                        .bots(State.class, (bot, view) -> {
                            if (view.tick() > 200) {
                                bot.send(Move.of(bot.getBuilder(), 0));
                            }
                        }),
                2);
        match.getPlayer(1).fallSilent();
        match.getPlayer(2).fallSilent();
        match.step(Duration.ofMinutes(1));

        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.SERVER_SHUTDOWN);
    }

    @Test
    void aTeamWhoseUsersHaveAllLeftCannotWin() {
        TestMatch<Squad> match = start(Squad.withBots().teams(3, 2), 3);
        match.getPlayer(1).forfeit();
        match.step(100);
        match.getPlayer(2).send(Messages.note(1));
        match.step();

        assertThat(end(match).getPlayers())
                .map(PlayerResult::getOutcome)
                .containsExactly(LOST, WON, LOST, LOST, WON, LOST);
    }

    @Test
    void noUserAnswersForATimerThatTheirBotHasSet() {
        TestMatch<Squad> match = start(
                Squad.withBots()
                        .on(
                                Move.class,
                                (walker, move) -> walker.getGame().after(10, () -> {
                                    throw new IllegalStateException("late");
                                }))
                        .bots(State.class, (bot, view) -> bot.send(Move.of(bot.getBuilder(), 0))),
                4);
        match.getPlayer(1).drop();
        match.step(2);
        match.getPlayer(1).reconnect();
        assertThatIllegalStateException().isThrownBy(() -> match.step(20)).withMessageContaining("late");
        MatchResult result = end(match);

        assertThat(result.getPlayer(1).getQuitReason()).isEqualTo(QuitReason.NONE);
        assertThat(result.getErrorSender()).hasValue(-1);
    }

    @Test
    void theOutcomeIsThatOfTheLeavingWhichEndsTheMatch() {
        TestMatch<Squad> match = start(Squad.withViews().teams(2, 2).bots(State.class, (bot, view) -> {}), 4);
        match.getPlayer(1).forfeit();
        match.step(5);
        match.getPlayer(2).drop();
        match.getPlayer(4).drop();
        match.step(Duration.ofSeconds(20));

        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.ABORTED);
    }

    @Test
    void theyJoinNoTeamsThatOnlyTicketsName() {
        GameType<Squad> type = Squad.withViews()
                .players(2, 4)
                .bots(State.class, (bot, view) -> {})
                .build();

        assertThatThrownBy(() -> TestMatch.builder(type).teams(1, 2).start())
                .hasMessageContaining("call teams(count, size)");
    }

    @Test
    void oneThatGivesWayKeepsItsScoreWhateverALeaverGets() {
        TestMatch<Squad> match =
                start(Squad.withBots().forfeitScore(0).open((game, applicant) -> true, (game, newcomer) -> {}), 1);
        match.step(20);
        match.addPlayer(8, 2, Map.of());
        match.step();

        assertThat(end(match).getPlayer(-2).getScore()).isEqualTo(20);
    }

    @Test
    void theirStaleStepsAreNotRecordedAsTheUsers(@TempDir Path folder) throws IOException {
        GameType<Squad> type = Squad.withBots()
                .bots(State.class, (bot, view) -> List.of(1, 2).forEach(step -> bot.send(Messages.add(step))))
                .build();
        TestMatch<Squad> match = TestMatch.builder(type)
                .players(4)
                .recordTo(folder.resolve("m.ftr"))
                .start();
        match.getPlayer(1).drop();
        match.step(60);
        end(match);
        List<String> timeline = new ArrayList<>();
        Replay.run(folder.resolve("m.ftr"), timeline::add, type);

        assertThat(String.join("\n", timeline)).contains("(by a bot)").doesNotContain("stale");
    }

    @Test
    void aLeaverLearnsNoScoreThatTheViewsHide() {
        TestMatch<Squad> match = start(Squad.withBots(), 4);
        match.getPlayer(2).send(Messages.note(77));
        match.step();
        match.getPlayer(1).forfeit();
        match.step();

        MatchOver over = match.getPlayer(1).getLast(MatchOver.class);
        assertThat(List.of(over.opponentScore(), over.roster(1).score())).containsOnly(0);
    }

    @Test
    void aTypeThatSaysSoGoesOnWithOneSide() {
        TestMatch<Squad> match = start(Squad.rules().realTime(20).endOnLeave(false), 2);
        match.getPlayer(1).forfeit();
        match.step();

        assertThat(match.isOver()).isFalse();
    }

    @Test
    void theySeeOnlyTheirSeatsViewAndMeetTheSamePaceAndTurns() {
        List<Integer> seen = new ArrayList<>();
        TestMatch<Squad> match = start(
                Squad.rules()
                        .view(State.class, (squad, walker, out) -> squad.view(walker.getSeat(), out))
                        .onTurn(Move.class, (walker, move) -> walker.setScore(99))
                        .bots(State.class, (bot, view) -> {
                            seen.add(view.score());
                            bot.send(Move.of(bot.getBuilder(), 0));
                            for (int i = 0; i < 9; i++) {
                                bot.send(Messages.add(1));
                            }
                        }),
                1);
        match.step(50);

        assertThat(seen).hasSize(50).containsOnly(1);
        assertThat(seat(match, 1)).returns(51, walker -> walker.place).returns(0, Player::getScore);
    }

    @Test
    void aBotsFaultPutsNobodyOutAndVoidsNothing() {
        TestMatch<Squad> match = start(
                Squad.withViews().realTime(20).players(3, 3).bots(State.class, (bot, view) -> {
                    if (view.tick() == 1) {
                        throw new IllegalArgumentException("lost");
                    }
                    bot.send(Chat.of(bot.getBuilder(), (short) 1));
                }),
                3);
        match.getPlayer(1).drop();
        match.step();
        assertThatIllegalStateException().isThrownBy(match::step).withMessageContaining("the bot of seat 0");
        assertThatIllegalStateException().isThrownBy(match::step).withMessageContaining("no chat");
        assertThat(seat(match, 0).isBotPlaying()).isTrue();
        match.getPlayer(1).reconnect();
        match.step();

        assertThat(end(match).getPlayer(1).getQuitReason()).isEqualTo(QuitReason.NONE);
    }

    @Test
    void whereTheGameWaitsABotTakesOverOnlyOnceThePlayerIsOut() {
        TestMatch<Squad> match = start(Squad.withBots().pauseOnAbsence(true), 3);
        match.getPlayer(1).drop();
        match.step(Duration.ofSeconds(14));
        assertThat(match.getGame().getPlayers()).map(Player::getScore).containsExactly(0, 0, 0, 1);
        match.step(Duration.ofSeconds(2));

        assertThat(seat(match, 0).getScore()).isPositive();
        assertThat(end(match).getPlayer(1).getOutcome()).isEqualTo(LOST);
    }

    @Test
    void inAnOpenMatchOneOfTheNewcomersTeamGivesWay() {
        TestMatch<Squad> match = start(Squad.withBots().open((game, applicant) -> true, (game, newcomer) -> {}), 1);
        match.step(3);
        assertThatThrownBy(() -> match.addPlayer(-2, 2, Map.of())).hasMessageContaining("bots");
        TestClient newcomer = match.addPlayer(7, 1, Map.of());
        match.step(2);
        match.crashAndRecover();
        match.step();

        assertThat(match.getGame().getPlayers()).map(Player::getUserId).containsExactly(1L, -2L, 7L, -4L);
        assertThat(match.getGame().log).containsExactly("left -3");
        assertThat(match.getPlayer(1).getLast(PlayerLeft.class).userId()).isEqualTo(-3);
        assertThat(newcomer.getLast(MatchSuccess.class).seat()).isEqualTo(2);
        assertThat(end(match).getTeamScores()).isEqualTo(Map.of(1, 3L, 2, 12L));
    }

    @Test
    void visitorsCannotTakeTheirLeadFromThem() {
        TestMatch<Squad> match = start(Squad.withBots().open((game, applicant) -> true, (game, newcomer) -> {}), 1);
        match.step(20);
        List<TestClient> visitors = List.of(match.addPlayer(8, 2, Map.of()), match.addPlayer(9, 2, Map.of()));
        match.step();
        visitors.forEach(TestClient::forfeit);
        match.step();

        assertThat(end(match).getPlayer(1).getOutcome()).isEqualTo(LOST);
    }

    @Test
    void aTeamThatPullsItsPlugsTogetherGetsNoRefund() {
        TestMatch<Squad> match =
                TestMatch.builder(Squad.withBots().build()).teams(1, 1).start();
        match.getPlayer(1).drop();
        match.getPlayer(2).drop();
        match.step(Duration.ofMinutes(1));

        assertThat(match.getResult().getPlayers()).map(PlayerResult::getOutcome).containsExactly(LOST, LOST, WON, WON);
    }

    @Test
    void aRecordingReplaysWhateverHasBecomeOfItsBots() throws IOException {
        Path fixture = Path.of("src/test/resources/bots-v3.ftr");
        GameType<Squad> changed = Squad.withBots()
                .bots(State.class, (bot, view) -> bot.send(Note.of(bot.getBuilder(), 7, 0)))
                .build();
        List<String> timeline = new ArrayList<>();
        Replay replay = Replay.run(fixture, timeline::add, changed);

        assertThat(replay.getVerdict()).isEqualTo(Replay.Verdict.CONFIRMED);
        assertThat(replay.getResult().orElseThrow().getPlayer(1).getBotTime()).isEqualTo(Duration.ofMillis(450));
        assertThat(String.join("\n", timeline)).contains("(by a bot)", "(a stale step)");
    }
}
