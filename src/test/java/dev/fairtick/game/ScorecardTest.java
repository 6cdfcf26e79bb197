package dev.fairtick.game;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.fixture.Note;
import dev.fairtick.protocol.Chat;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScorecardTest {
    private static GameType<Duel> type(long rounds) {
        return Duel.rules((hook, game) -> {
                    if (hook.equals("on")) {
                        Scorecard.of(game).add(game.player(1), "moves", 1);
                    } else if (hook.equals("onGameOver")) {
                        Scorecard.of(game).set("rounds\n", rounds);
                        Scorecard.of(game).setWinners(List.of(game.player(2)));
                    }
                })
                .build();
    }

    @Test
    void winnersAndFiguresReachTheResultTheClientsAndTheReplay(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("m");
        var match = TestMatch.builder(type(Long.MAX_VALUE)).recordTo(file).start();
        match.getPlayer(1).send(add(1));
        match.getPlayer(1).send(add(99));
        match.step();

        for (MatchResult result : List.of(
                match.getResult(),
                Replay.run(file, type(Long.MAX_VALUE)).getResult().orElseThrow())) {
            assertThat(result.getWinners()).containsExactly(2L);
            assertThat(result.getFigures()).isEqualTo(Map.of("rounds\n", Long.MAX_VALUE));
            assertThat(result.getPlayers())
                    .extracting(PlayerResult::getFigures)
                    .containsExactly(Map.of("moves", 2L), Map.of());
            assertThat(result.toString()).contains("winners=[2]", "moves=2").doesNotContain("\n");
        }
        MatchOver over = match.getPlayer(1).getLast(MatchOver.class);
        assertThat(List.of(over.roster(0).won(), over.roster(1).won())).containsExactly(false, true);
        assertThat(Replay.run(file, type(1)).getVerdict()).isEqualTo(Replay.Verdict.DIFFERS);
    }

    @Test
    void aMatchThatIsCutShortHasNoWinners() {
        var match = TestMatch.builder(type(3)).start();
        match.abort("fraud review");
        match.step();
        assertThat(match.getResult().getWinners()).isEmpty();
        assertThat(match.getResult().getFigures()).containsValue(3L);
    }

    @Test
    void aSnapshotKeepsTheWinners() {
        var match = TestMatch.builder(Duel.in("on", game -> Scorecard.of(game).setWinners(List.of(game.player(2))))
                        .snapshots(game -> new byte[0], (game, saved) -> {})
                        .build())
                .start();

        match.getPlayer(1).send(add(1));
        match.step(Duration.ofSeconds(61));
        match.crashAndRecover();
        match.getPlayer(1).forfeit();
        match.step();

        assertThat(match.getResult().getWinners()).containsExactly(2L);
    }

    @Test
    void everyFigureUpToTheBoundIsInTheResultAndOneMoreThrows(@TempDir Path place) throws IOException {
        IntFunction<GameType<Duel>> setting = count -> Duel.in(
                        "start",
                        game -> IntStream.range(0, count)
                                .forEach(i -> Scorecard.of(game).set("n" + i, i)))
                .build();
        var match = TestMatch.builder(setting.apply(4_096))
                .recordTo(place.resolve("match"))
                .start();
        match.getPlayer(1).send(add(100));
        match.step();

        assertThat(Replay.run(place.resolve("match"), setting.apply(4_096))
                        .getResult()
                        .orElseThrow()
                        .getFigures())
                .hasSize(4_096)
                .containsEntry("n4095", 4_095L)
                .isEqualTo(match.getResult().getFigures());
        assertThatIllegalStateException()
                .isThrownBy(TestMatch.builder(setting.apply(4_097))::start)
                .withMessageContaining("4096 figures");
    }

    @Test
    void aNameThatNoResultCanHoldCostsOnlyThePlayerWhoChoseIt() {
        var match = TestMatch.builder(Duel.rules()
                        .on(
                                Chat.class,
                                (player, chat) ->
                                        Scorecard.of(player.getGame()).add(player, "x".repeat(chat.chatId()), 1))
                        .build())
                .start();
        IntStream.rangeClosed(1, 200).forEach(length -> match.getPlayer(1).send(Messages.chat(length)));
        assertThatIllegalStateException().isThrownBy(match::step).withMessageContaining("1 to 128 characters");

        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.ABORTED);
        assertThat(match.getResult().getPlayer(1).getQuitReason()).isEqualTo(QuitReason.BAD_INPUT);
        assertThat(match.getResult().getPlayer(1).getFigures()).hasSize(128);
    }

    @Test
    void eachNewSpectatorIsWrittenToAlone() {
        List<NewSpectator> kept = new ArrayList<>();
        var match = TestMatch.builder(Duel.rules()
                        .onSpectator((game, spectator) -> {
                            kept.add(spectator);
                            spectator.write(note((int) spectator.getUserId()));
                        })
                        .build())
                .start();
        List<TestClient> spectators = List.of(match.addSpectator(), match.addSpectator());
        match.step(2);
        spectators.get(1).reconnect();
        match.step(2);

        assertThat(spectators.get(0).getReceived(Note.class))
                .extracting(Note::number)
                .containsExactly(3);
        assertThat(spectators.get(1).getReceived(Note.class))
                .extracting(Note::number)
                .containsExactly(4, 4);
        assertThatIllegalStateException()
                .isThrownBy(() -> kept.get(0).write(note(0)))
                .withMessageContaining("only inside its hook");
        match.crashAndRecover();
    }
}
