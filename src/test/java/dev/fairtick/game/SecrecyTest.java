package dev.fairtick.game;

import static dev.fairtick.support.Blank.rules;
import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.chat;
import static dev.fairtick.support.Messages.note;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Deprecating;
import dev.fairtick.fixture.Note;
import dev.fairtick.protocol.Chat;
import dev.fairtick.support.Blank;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No message turns into another, or reaches someone for whom it was not meant. */
class SecrecyTest {
    private static MessageBuilder card(Blank game, int value) {
        return game.out.end(Add.createAdd(game.out, Add.OPCODE, value));
    }

    @Test
    void messagesThatAreBuiltFirstAndWrittenLaterKeepTheirBytes() {
        var match = Blank.start(rules(Map.of("start", game -> {
            MessageBuilder first = card(game, 7);
            MessageBuilder second = card(game, 12);
            game.player(2).write(second);
            game.player(1).write(first);
        })));

        assertThat(match.getPlayer(1).getReceived(Add.class)).map(Add::points).containsExactly(7);
        assertThat(match.getPlayer(2).getReceived(Add.class)).map(Add::points).containsExactly(12);
    }

    @Test
    void oneWhoseBytesAreGoneThrowsWhereverItIsUsed() {
        MessageBuilder out = new MessageBuilder();
        MessageBuilder first = out.end(Add.createAdd(out, Add.OPCODE, 7));
        first.sizedByteArray();
        out.end(Add.createAdd(out, Add.OPCODE, 12));

        assertThatIllegalStateException().isThrownBy(first::sizedByteArray).withMessageContaining("Build it again");
        assertThatIllegalStateException()
                .isThrownBy(() -> Blank.start(rules(Map.of("start", game -> game.writeToAll(first)))))
                .withMessageContaining("Build it again");
    }

    @Test
    void aDamagedMessageReachesNobody() {
        var match = Blank.start(rules().on(Chat.class, (player, chat) -> {
            MessageBuilder out = player.getGame().out;
            int text = out.createString("once");
            out.end(Note.createNote(out, Note.OPCODE, 1, text));
            player.getGame().writeToAll(out.end(Note.createNote(out, Note.OPCODE, 2, text)));
        }));
        match.getPlayer(1).send(chat(0));

        assertThatIllegalStateException().isThrownBy(match::step).withMessageContaining("Create those anew");
        assertThat(match.getPlayer(2).getReceived(Note.class)).isEmpty();
    }

    @Test
    void anInboundMessageAndItsBuffersStayAsTheyWere() {
        List<Note> kept = new ArrayList<>();
        List<ByteBuffer> texts = new ArrayList<>();
        var match = Blank.start(rules().on(Note.class, (player, note) -> {
            kept.add(note);
            texts.add(note.textAsByteBuffer());
        }));
        match.getPlayer(1).send(note(70, "mine"));
        match.step();
        match.getPlayer(2).send(note(40, "ours"));
        match.step();

        assertThat(kept).map(Note::number).containsExactly(70, 40);
        assertThat(texts).map(text -> UTF_8.decode(text).toString()).containsExactly("mine", "ours");
    }

    @Test
    void aMessageThatIsLeftUnfinishedIsDroppedAndNestingThrows() {
        MessageBuilder out = new MessageBuilder();
        Note.startNote(out);
        assertThat(out.end(Add.createAdd(out, Add.OPCODE, 3)).sizedByteArray()).isEqualTo(add(3).sizedByteArray());

        Note.startNote(out);
        assertThatIllegalStateException()
                .isThrownBy(() -> Note.addText(out, out.createString("late")))
                .withMessageContaining("cannot be nested");
    }

    @Test
    void aRosterWithNoTeamsHasNoTeamToWriteTo() {
        GameType<Blank> type = rules(
                        Map.of("start", game -> game.writeToTeam(game.player(1).getTeam(), card(game, 7))))
                .build();

        assertThatIllegalStateException()
                .isThrownBy(TestMatch.builder(type)::start)
                .withMessageContaining("no teams");
        var match = TestMatch.builder(type).teams(0, 1).start();
        assertThat(match.getPlayer(1).getReceived(Add.class)).hasSize(1);
        assertThat(match.getPlayer(2).getReceived(Add.class)).isEmpty();
    }

    @Test
    void whoeverHasWatchedCannotPlayEvenAfterACrash() {
        var match = Blank.start(rules().players(2, 4).open((game, who) -> true, (game, who) -> {}));
        TestClient watcher = match.addSpectator();
        match.step();
        watcher.drop();
        match.crashAndRecover();

        assertThatThrownBy(() -> match.addPlayer(watcher.getUserId(), 0, Map.of()))
                .hasMessageContaining("both play and watch");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyMoveThatCountsIsShownHoweverTheBudgetWasSpent(boolean onChat) {
        var match = Blank.start(rules().on(Chat.class, Player::passthrough).on(Note.class, (player, move) -> {
            player.setScore(player.getScore() + 1);
            player.passthrough(move);
        }));
        for (int tick = 0; tick < 40; tick++) {
            MessageBuilder padded = new MessageBuilder();
            padded.createByteVector(new byte[10_000]);
            if (onChat) {
                match.getPlayer(2).send(padded.end(Chat.createChat(padded, Chat.OPCODE, (short) 0)));
            }
            if (!onChat || tick > 20) {
                match.getPlayer(2).send(note(tick, "x".repeat(15_000)));
            }
            match.step();
        }

        assertThat(match.getGame().player(2).getScore())
                .isBetween(1, 9)
                .isEqualTo(match.getPlayer(1).getReceived(Note.class).size());
        match.checkReplay();
    }

    @Test
    void passthroughKeepsAFieldThatOnlyOldClientsKnow() {
        var match = Blank.start(rules().on(Deprecating.class, Player::passthrough));
        MessageBuilder out = new MessageBuilder();
        match.getPlayer(1).send(out.end(Add.createAdd(out, Deprecating.OPCODE, 77)));
        match.step();

        assertThat(Add.getRootAsAdd(
                                match.getPlayer(2).getLast(Deprecating.class).getByteBuffer())
                        .points())
                .isEqualTo(77);
    }
}
