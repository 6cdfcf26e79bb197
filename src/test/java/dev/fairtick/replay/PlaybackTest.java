package dev.fairtick.replay;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.chat;
import static dev.fairtick.support.Messages.note;
import static dev.fairtick.support.Messages.withOpcode;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.GameType;
import dev.fairtick.game.Player;
import dev.fairtick.game.Responder;
import dev.fairtick.game.Scorecard;
import dev.fairtick.protocol.Chat;
import dev.fairtick.support.Duel;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlaybackTest {
    /** It may never change, or the fixture would not replay. */
    static final GameType<Duel> TYPE = Duel.in("onGameOver", game -> {
                Scorecard.of(game).setWinners(List.of(game.getPlayers().get(0)));
                Scorecard.of(game)
                        .set(
                                game.getPlayers().get(0),
                                "draw",
                                game.getPlayers().get(0).nextInt(1_000));
            })
            .players(1, 2)
            .open((game, applicant) -> applicant.getTeam() == 0, (game, newcomer) -> newcomer.write(note(1)))
            .onSpectator((game, spectator) -> spectator.write(note(2)))
            .on(Chat.class, (player, chat) -> Responder.of(player).reply(note(3)))
            .pauseOnAbsence(true)
            .build();

    private static final Path FIXTURE = Path.of("src/test/resources/open-v2.ftr");

    @TempDir
    Path folder;

    static Path record(Path file) {
        var match = TestMatch.builder(TYPE).players(2).recordTo(file).start();
        match.getPlayer(1).request(chat(0));
        match.getPlayer(1).forfeit();
        match.step();
        match.addPlayer(5, 1, Map.of());
        match.addSpectator();
        match.getPlayer(2).pause();
        match.step();
        match.addPlayer(7, 0, Map.of("skin", "red"));
        match.getPlayer(2).send(add(1));
        match.getPlayer(2).request(withOpcode(999));
        match.getPlayer(2).resume();
        match.step();
        match.getPlayer(7).send(add(100));
        match.step();
        return file;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void eachTickShowsItsGameAndItsMessagesInOrder(boolean stored) throws IOException {
        List<String> seen = new ArrayList<>();
        try (Playback<Duel> playback = Playback.open(stored ? FIXTURE : record(folder.resolve("m")), TYPE)) {
            assertThatIllegalStateException().isThrownBy(playback::getGame);
            while (playback.step()) {
                assertThat(playback.getReplay()).isEmpty();
                seen.add("tick " + playback.getTick() + " "
                        + playback.getGame().getPlayers().stream()
                                .map(Player::getUserId)
                                .toList());
                playback.getMessages().stream()
                        .filter(message -> message.as(State.class).isEmpty())
                        .forEach(message -> seen.add(message.getKind() + " " + message.getUserId()
                                + message.as(Note.class)
                                        .map(note -> " note " + note.number())
                                        .orElse("")));
            }
            assertThat(playback.step()).isFalse();
            assertThat(playback.getReplay().orElseThrow().toString())
                    .startsWith("CONFIRMED: COMPLETED")
                    .contains("winners=[7]", "draw=");
        }
        assertThat(seen)
                .containsExactly(
                        "tick 0 [1, 2]",
                        "tick 1 [1, 2]",
                        "INPUT 1",
                        "TO_PLAYER 1 note 3",
                        "tick 2 [1, 2]",
                        "TO_SPECTATOR 6 note 2",
                        "tick 3 [7, 2]",
                        "TO_PLAYER 7 note 1",
                        "REFUSED_INPUT 2",
                        "tick 4 [7, 2]",
                        "INPUT 7");
    }

    @Test
    void inputThatComesAfterTheWinningMoveIsShownAsLate() throws IOException {
        GameType<Duel> type = Duel.in("on", Duel::setCompleted).build();
        Path file = folder.resolve("m");
        var match = TestMatch.builder(type).recordTo(file).start();
        match.getPlayer(1).send(add(1));
        match.getPlayer(1).send(add(2));
        match.getPlayer(1).forfeit();
        match.step();

        try (Playback<Duel> playback = Playback.open(file, type)) {
            assertThat(List.of(playback.step(), playback.step())).containsOnly(true);
            assertThat(playback.getMessages())
                    .map(PlayedMessage::getKind)
                    .startsWith(PlayedMessage.Kind.INPUT, PlayedMessage.Kind.LATE_INPUT);
        }
        List<String> timeline = new ArrayList<>();
        Replay.run(file, timeline::add, type);
        assertThat(timeline)
                .filteredOn(line -> line.endsWith(" (too late)"))
                .satisfiesExactly(
                        line -> assertThat(line).contains("points=2"),
                        line -> assertThat(line).contains("forfeit"));
    }

    @Test
    void itThrowsAtTheTickThatDiffersWithThatTickInView() throws IOException {
        GameType<Duel> changed = Duel.rules()
                .on(Chat.class, (player, chat) -> Responder.of(player).reply(note(4)))
                .build();
        try (Playback<Duel> playback = Playback.open(FIXTURE, changed)) {
            assertThat(playback.step()).isTrue();
            assertThatIOException()
                    .isThrownBy(playback::step)
                    .withMessageContainingAll("does not play on this code", "tick 1");
            assertThat(playback.getTick()).isEqualTo(1);
            assertThat(playback.getMessages()
                            .get(1)
                            .as(Note.class)
                            .orElseThrow()
                            .number())
                    .isEqualTo(4);
            assertThat(playback.getReplay().orElseThrow().getVerdict()).isEqualTo(Replay.Verdict.DIFFERS);
        }
    }

    @Test
    void itSeeksBothWaysAndThroughQuietTicks() throws IOException {
        Path file = folder.resolve("quiet");
        GameType<Duel> type = Duel.rules().build();
        var match = TestMatch.builder(type).recordTo(file).start();
        for (int round = 0; round < 10; round++) {
            match.step(9);
            match.getPlayer(1).send(add(10));
            match.step();
        }

        try (Playback<Duel> playback = Playback.open(file, type)) {
            for (int tick : new int[] {55, 20, 20, 0, 99}) {
                assertThat(playback.seek(tick)).isTrue();
                assertThat(playback.getTick()).isEqualTo(tick);
                assertThat(playback.getGame().player(1).getScore()).isEqualTo(tick / 10 * 10);
            }
            assertThat(playback.seek(101)).isFalse();
            assertThat(playback.getReplay().orElseThrow().getVerdict()).isEqualTo(Replay.Verdict.CONFIRMED);
            assertThat(playback.seek(100)).isTrue();
        }
    }
}
