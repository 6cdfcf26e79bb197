package dev.fairtick.game;

import static dev.fairtick.support.Blank.rules;
import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.chat;
import static dev.fairtick.support.Messages.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.fixture.Note;
import dev.fairtick.protocol.Chat;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.support.Blank;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RightResultTest {
    @ParameterizedTest
    @CsvSource({"1 1 2 2, 3 3 1 1", "1 2 1 2, 2 3 4 1", "0 0 0 0, 2 3 4 1", "5 5 5 5, 0 0 0 0", "0 0 1 1, 3 3 1 1"})
    void aPartnerIsNoOpponent(String teams, String opponents) {
        var match = TestMatch.builder(rules().players(4, 4).build())
                .teams(Stream.of(teams.split(" ")).mapToInt(Integer::parseInt).toArray())
                .start();
        LongStream.rangeClosed(1, 4).forEach(user -> match.getPlayer(user).send(add((int) user)));
        match.abort("");
        match.step();

        List<TestClient> players =
                LongStream.rangeClosed(1, 4).mapToObj(match::getPlayer).toList();
        assertThat(players)
                .map(player -> "" + player.getLast(MatchSuccess.class).opponentUserId())
                .containsExactly(opponents.split(" "));
        assertThat(players)
                .map(player -> "" + player.getLast(MatchOver.class).opponentScore())
                .containsExactly(opponents.split(" "));
    }

    @Test
    void aTargetThatStoodStillIsRewoundToWhereItStood() {
        AtomicReference<History> history = new AtomicReference<>();
        var match = Blank.start(rules(Map.of("start", game -> {
                    history.set(new History(game, 1));
                    history.get().set(0, 0);
                }))
                .rewind(Duration.ofMillis(400), Duration.ZERO)
                .on(Chat.class, (player, dash) -> history.get().set(0, 10)));
        match.step(99);
        match.getPlayer(1).send(chat(0));
        match.step();

        assertThat(DoubleStream.of(97, 99, 99.5, 100).map(tick -> history.get().get(0, tick)))
                .containsExactly(0.0, 0.0, 5.0, 10.0);
    }

    @Test
    void aSeedMakesTheGamesRandomDrawAsAnyOtherThroughASnapshotToo() {
        var match = Blank.start(rules(Map.of(
                        "start", game -> game.getRandom().setSeed(412),
                        "process",
                                game -> game.player(1).setScore(game.getRandom().nextInt())))
                .snapshots(game -> new byte[0], (game, saved) -> {}));
        match.step(700);
        match.crashAndRecover();

        assertThat(match.getGame().player(1).getScore())
                .isEqualTo(new Random(412).ints().skip(700).findFirst().orElseThrow());
    }

    @ParameterizedTest
    @ValueSource(strings = {"figure", "winners"})
    void whatGoesOnlyIntoTheResultIsCheckedInARebuild(String what) {
        AtomicInteger impure = new AtomicInteger();
        var match = Blank.start(rules(Map.of("start", game -> {
            if (what.equals("figure")) {
                Scorecard.of(game).set("micros", impure.incrementAndGet());
            } else {
                Scorecard.of(game).setWinners(List.of(game.player(Math.min(2, impure.incrementAndGet()))));
            }
        })));

        assertThatIllegalStateException()
                .isThrownBy(match::crashAndRecover)
                .withMessageContainingAll("at tick 0", "the scorecard went from");
    }

    @Test
    void aQuestionThatACrashRepeatsKeepsItsId() {
        List<String> ids = new ArrayList<>();
        GameType<Blank> type = rules().on(
                        Chat.class, (player, chat) -> player.getGame().askHost("debit 5", paid -> {}, failed -> {}))
                .build();
        for (int seed = 1; seed <= 2; seed++) {
            var match = TestMatch.builder(type)
                    .seed(seed)
                    .hostServiceWithIds((id, question) -> "" + ids.add(id))
                    .start();
            match.getPlayer(1).send(chat(0));
            match.getPlayer(1).send(chat(0));
            match.step();
            match.crashAndRecover();
            match.step(5);
        }

        assertThat(ids.stream()
                        .collect(Collectors.groupingBy(id -> id, Collectors.counting()))
                        .values())
                .containsExactly(2L, 2L, 2L, 2L);
    }

    @Test
    void aMoveIsPlayedOnlyInTheTurnForWhichItWasMade() {
        List<String> played = new ArrayList<>();
        var match = Blank.start(rules(Map.of(
                        "start",
                                game -> {
                                    game.getTurns().start(10);
                                    game.getTurns().giveTo(game.player(1));
                                },
                        "broadcast", game -> game.writeToAll(note(game.getTickCounter()))))
                .onTurn(Chat.class, (player, move) -> {
                    played.add(player.getUserId() + ":" + move.chatId());
                    player.getGame().getTurns().giveTo(player.getGame().player(1));
                }));
        match.getPlayer(1).setLatency(Duration.ofMillis(1_200), Duration.ZERO);
        match.step(8);
        match.getPlayer(1).send(chat(1));
        match.step(3);
        match.getPlayer(2).send(chat(2));
        match.step(8);
        assertThat(played).as("the first came in her next turn").containsExactly("2:2");

        match.getPlayer(1).setLatency(Duration.ZERO, Duration.ZERO);
        match.step(15);
        match.getPlayer(1).send(chat(3));
        match.getPlayer(1).send(chat(4));
        match.step();
        assertThat(played).as("a double tap uses up one turn").containsExactly("2:2", "1:3");
        match.checkReplay();
    }

    @Test
    void aMessageWithinTheGamesLimitIsWithinTheServers() {
        var match = Blank.start(rules().maxMessageBytes(1 << 20)
                .on(Note.class, (player, note) -> player.setScore(note.text().length())));
        match.getPlayer(1).send(note(0, "x".repeat(1_000_000)));
        match.step();

        assertThat(match.getGame().player(1).getScore()).isEqualTo(1_000_000);
    }
}
