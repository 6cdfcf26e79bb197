package dev.fairtick.game;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.flatbuffers.Table;
import dev.fairtick.fixture.Note;
import dev.fairtick.protocol.Chat;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a modified client can try against the rules, and what it gets. */
class CheatingTest {
    private static final MessageBuilder OUT = new MessageBuilder();

    @TempDir
    Path folder;

    @Test
    void flickeringAPauseVoidsNoInputOfTheOpponentAndPaysNothing() {
        TestMatch<Duel> match = start(Duel.rules().tick(Duration.ofMillis(30)).maxAppPauses(1));
        SplittableRandom random = new SplittableRandom(1);
        int[] sent = new int[2];
        for (int tick = 0; tick < 150; tick++) {
            if (tick % 2 == 0) {
                match.getPlayer(1).send(Messages.add(1));
                match.getPlayer(1).pause();
                sent[0]++;
            } else {
                match.getPlayer(1).resume();
            }
            if (random.nextBoolean()) {
                match.getPlayer(2).send(Messages.add(1));
                sent[1]++;
            }
            match.step();
        }

        assertThat(match.getGame().player(2).getScore()).isEqualTo(sent[1]);
        assertThat(match.getGame().player(1).getScore()).isLessThanOrEqualTo(sent[0]);
    }

    @ParameterizedTest
    @ValueSource(strings = {"player.process", "process", "broadcast", "onGameOver", "onTurnTimeout"})
    void aForfeitStandsWhateverThrowsAfterIt(String thrower) {
        TestMatch<Duel> match = start(Duel.rules((hook, game) -> {
            if (hook.equals("start")) {
                game.getTurns().start(1);
            } else if (hook.equals(thrower) && game.isForfeited()) {
                throw new IllegalStateException("planned");
            }
        }));
        match.getPlayer(1).forfeit();
        catchThrowable(match::step);

        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.FORFEITED);
        assertThat(match.getPlayer(2).getLast(MatchOver.class).forfeitingPlayer())
                .isEqualTo(1);
    }

    @Test
    void aTurnGivenToSomeoneWhoHasLeftPassesOn() {
        TestMatch<Duel> match = start(Duel.in("onPlayerLeft", game -> {
                    game.getTurns().start(0);
                    game.getTurns().giveTo(game.player(1));
                })
                .endOnLeave(false));
        match.getPlayer(1).forfeit();
        match.step();

        assertThat(match.getGame().getTurns().getCurrent().getUserId()).isEqualTo(2);
    }

    @Test
    void questionsPastAPlayersLimitFailAndTheOpponentsAreAnswered() {
        List<String> answers = new ArrayList<>();
        GameType<Duel> type = Duel.rules()
                .on(
                        Chat.class,
                        (player, chat) -> player.getGame()
                                .askHost(
                                        "?",
                                        answer -> answers.add("yes " + player.getUserId()),
                                        why -> answers.add("no " + player.getUserId())))
                .build();
        TestMatch<Duel> match =
                TestMatch.builder(type).hostService(question -> "ok").start();
        IntStream.range(0, 200).forEach(i -> match.getPlayer(1).send(Messages.chat(1)));
        match.getPlayer(2).send(Messages.chat(1));
        match.step(2);

        assertThat(match.isOver()).isFalse();
        assertThat(answers).hasSize(201).contains("yes 2").doesNotContain("no 2");
    }

    @Test
    void aPlayerWithTooManyTimersIsRefusedAndTheMatchGoesOn() {
        TestMatch<Duel> match = start(
                Duel.rules().on(Chat.class, (player, chat) -> player.getGame().after(1_000, () -> {})));
        for (int tick = 0; tick < 250; tick++) {
            IntStream.range(0, 50).forEach(i -> match.getPlayer(1).send(Messages.chat(1)));
            match.step();
        }
        match.getPlayer(1).send(Messages.add(5));
        match.getPlayer(2).send(Messages.add(100));
        match.step();

        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(match.getResult().getPlayers())
                .extracting(PlayerResult::getScore)
                .containsExactly(0, 100);
    }

    @Test
    void anEchoThatIsTooLargePutsOutItsSender() {
        TestMatch<Duel> match = start(Duel.rules()
                .maxMessageBytes(200)
                .insecureUnverified(Say.class)
                .on(
                        Say.class,
                        (player, say) -> player.getGame()
                                .writeToAll(Messages.note(1, say.text().repeat(2)))));
        match.getPlayer(1).send(say("x".repeat(150)));
        match.step();

        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.ABORTED);
        assertThat(match.getResult().getPlayer(1).getQuitReason()).isEqualTo(QuitReason.BAD_INPUT);
    }

    @ParameterizedTest
    @CsvSource({"15000, 1, ABORTED, BAD_INPUT", "1, 15000, SERVER_SHUTDOWN, NONE"})
    void aStateThatCanReachNobodyEndsTheMatch(int sentChars, int repeats, Outcome outcome, QuitReason senders) {
        StringBuilder state = new StringBuilder();
        TestMatch<Duel> match = start(Duel.in("broadcast", game -> game.writeToAll(Messages.note(1, state.toString())))
                .insecureUnverified(Say.class)
                .on(Say.class, (player, say) -> state.append(say.text().repeat(repeats))));
        for (int tick = 0; tick < 30 && !match.isOver(); tick++) {
            match.getPlayer(1).send(say("x".repeat(sentChars)));
            match.getPlayer(2).send(Messages.add(1));
            match.step();
        }

        assertThat(match.getResult().getOutcome()).isEqualTo(outcome);
        assertThat(match.getResult().getPlayers())
                .map(PlayerResult::getQuitReason)
                .containsExactly(senders, QuitReason.NONE);
    }

    @ParameterizedTest
    @CsvSource({"true, 1, 3, BAD_INPUT", "true, 20, 1, BAD_INPUT", "false, 1, 3, NONE", "false, 20, 1, NONE"})
    void whoeverGrowsAStateBySmallInputsIsPutOutAndNobodyIfItGrowsByItself(
            boolean byInput, int inputs, int othersEvery, QuitReason senders) {
        StringBuilder state = new StringBuilder();
        TestMatch<Duel> match = start(Duel.in(
                        "broadcast",
                        game -> game.writeToAll(Messages.note(
                                1,
                                state.append(byInput ? "" : "x".repeat(2_000)).toString())))
                .on(Chat.class, (player, chat) -> state.append(byInput ? "x".repeat(chat.chatId()) : "")));
        match.step(2);
        for (int tick = 0; !match.isOver(); tick++) {
            for (int sent = 0; sent < inputs; sent++) {
                match.getPlayer(1).send(Messages.chat(2_000 / inputs));
            }
            if (tick % othersEvery == 0) {
                match.getPlayer(2).send(Messages.chat(0));
            }
            match.step();
        }

        assertThat(match.getResult().getPlayers())
                .map(PlayerResult::getQuitReason)
                .containsExactly(senders, QuitReason.NONE);
    }

    @Test
    void nobodyIsPutOutForTextThatTheStateDoesNotHold() {
        StringBuilder state = new StringBuilder();
        TestMatch<Duel> match = start(Duel.in("broadcast", game -> game.writeToAll(Messages.note(1, state.toString())))
                .insecureUnverified(Say.class)
                .on(Say.class, (player, say) -> state.append(player.getUserId() == 1 ? "" : "y".repeat(15_000))));
        for (int tick = 0; tick < 30 && !match.isOver(); tick++) {
            match.getPlayer(1).send(say("x".repeat(15_000)));
            match.getPlayer(2).send(say("y"));
            match.step();
        }

        assertThat(match.getResult().getPlayers())
                .map(PlayerResult::getQuitReason)
                .containsOnly(QuitReason.NONE);
    }

    @Test
    void aThrowCanPutOutItsSenderWhomTheResultNames() throws IOException {
        GameType<Duel> type = Duel.rules()
                .on(Chat.class, (player, chat) -> player.setScore(1 / chat.chatId()))
                .build();
        Path file = folder.resolve("thrown.ftr");
        TestMatch<Duel> match = TestMatch.builder(type).recordTo(file).start();
        match.getPlayer(2).send(Messages.chat(0));
        match.getPlayer(1).send(Messages.add(7));
        assertThatIllegalStateException().isThrownBy(match::step).withCauseInstanceOf(ArithmeticException.class);
        MatchResult result = match.getResult();
        assertThat(result.getOutcome()).isEqualTo(Outcome.ABORTED);
        assertThat(result.getErrorSender()).hasValue(2);
        assertThat(result.getPlayer(2).getQuitReason()).isEqualTo(QuitReason.BAD_INPUT);
        assertThat(result.getPlayer(1).getScore()).isEqualTo(7);
        assertThat(Replay.run(file, type).getResult().orElseThrow().getErrorSender())
                .hasValue(2);
    }

    @Test
    void aMatchCanHaveALongestDurationThatAPauseDoesNotUseUp() {
        TestMatch<Duel> match = start(Duel.rules().maxDuration(Duration.ofSeconds(3)));
        match.getPlayer(1).send(Messages.add(9));
        match.getPlayer(1).pause();
        match.step(Duration.ofSeconds(5));
        assertThat(match.isOver()).isFalse();
        match.getPlayer(1).resume();
        match.step(Duration.ofSeconds(3));

        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(match.getResult().getPlayer(1).getScore()).isEqualTo(9);
    }

    @Test
    void aLeaderCannotPauseAMatchUntilItsTimeIsUp() {
        TestMatch<Duel> match =
                start(Duel.rules().maxDuration(Duration.ofSeconds(60)).cumulativeAllowance(false));
        match.getPlayer(1).send(Messages.add(9));
        while (!match.isOver()) {
            match.getPlayer(1).resume();
            match.step(12);
            match.getPlayer(1).pause();
            match.step(140);
        }

        assertThat(match.getResult().getPlayer(1).getQuitReason()).isEqualTo(QuitReason.ALLOWANCE_SPENT);
    }

    @Test
    void aShortMatchThatAllAreCutOffFromIsNotCompleted() {
        TestMatch<Duel> match = start(Duel.rules().maxDuration(Duration.ofSeconds(5)));
        match.getPlayer(1).drop();
        match.getPlayer(2).drop();
        match.step(Duration.ofMinutes(1));

        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.SERVER_SHUTDOWN);
    }

    @Test
    void aClassWithNoSchemaIsRefusedUnlessItIsLetInByName() {
        assertThatIllegalArgumentException()
                .isThrownBy(Duel.rules().on(Say.class, (player, say) -> {})::build)
                .withMessageContaining("insecureUnverified(Say.class)");
    }

    @Test
    void aForgedLengthReadsNothingOfAnotherMessage() {
        List<String> seen = new ArrayList<>();
        TestMatch<Duel> match =
                start(Duel.rules().insecureUnverified(Say.class).on(Say.class, (player, say) -> seen.add(say.text())));
        match.getPlayer(2).send(say("........my sealed bid is 4711........"));
        match.step();
        MessageBuilder forged = say("hi");
        forged.dataBuffer().putInt(forged.dataBuffer().capacity() - 8, 34);
        match.getPlayer(1).send(forged);
        catchThrowable(match::step);

        assertThat(seen).filteredOn(text -> text.contains("4711")).hasSize(1);
    }

    @Test
    void passthroughLeavesOutAFieldThatTheServerDoesNotKnow() {
        TestMatch<Duel> match = start(Duel.rules());
        OUT.startTable(4);
        OUT.addInt(3, 0x7fff_0000, 0);
        OUT.addInt(1, 5, 0);
        OUT.addShort(0, Note.OPCODE, 0);
        match.getPlayer(1).send(OUT.end(OUT.endTable()));
        match.step();

        Note forwarded = match.getPlayer(2).getLast(Note.class);
        ByteBuffer bytes = forwarded.getByteBuffer();
        int table = bytes.getInt(0);
        int vtable = table - bytes.getInt(table);
        assertThat(forwarded.number()).isEqualTo(5);
        assertThat(bytes.getShort(vtable) <= 10 || bytes.getShort(vtable + 10) == 0)
                .isTrue();
    }

    private static TestMatch<Duel> start(GameType.Builder<Duel, Duel.Fighter> rules) {
        return TestMatch.builder(rules.build()).start();
    }

    private static MessageBuilder say(String text) {
        int offset = OUT.createString(text);
        OUT.startTable(2);
        OUT.addOffset(1, offset, 0);
        OUT.addShort(0, (short) 20, 0);
        return OUT.end(OUT.endTable());
    }

    /** As flatc generates it, with no schema beside it. */
    public static final class Say extends Table {
        public short opcode() {
            int at = __offset(4);
            return at != 0 ? bb.getShort(at + bb_pos) : 20;
        }

        String text() {
            return __string(__offset(6) + bb_pos);
        }

        public void __init(int position, ByteBuffer bytes) {
            __reset(position, bytes);
        }
    }
}
