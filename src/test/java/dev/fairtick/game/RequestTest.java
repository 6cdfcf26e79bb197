package dev.fairtick.game;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.chat;
import static dev.fairtick.support.Messages.note;
import static dev.fairtick.support.Messages.withOpcode;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.fixture.enums.Deal;
import dev.fairtick.fixture.enums.Rank;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.protocol.Chat;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RequestTest {
    private static TestMatch<Duel> start(GameType.Builder<Duel, Duel.Fighter> rules) {
        return TestMatch.builder(rules.build()).hostService(String::toUpperCase).start();
    }

    private static String outcomeOf(CompletableFuture<?> request) {
        return request.handle((answer, failure) -> failure instanceof RefusedException refusal
                        ? refusal.getReason() + " " + refusal.getMessage()
                        : failure != null ? failure.getMessage() : answer instanceof Note note ? note.text() : "taken")
                .getNow("open");
    }

    @Test
    void aHandlerThatKnowsNothingOfRequestsAnswersThem() {
        var match = start(Duel.rules().onTurn(Chat.class, (player, chat) -> {}));
        TestClient one = match.getPlayer(1);
        List<CompletableFuture<?>> requests = new ArrayList<>(List.of(
                one.request(add(5)),
                one.request(chat(1)),
                one.request(withOpcode(999)),
                one.request(add(1), Note.class)));
        one.pause();
        match.step();
        requests.add(one.request(add(5)));
        match.step();

        assertThat(requests)
                .map(RequestTest::outcomeOf)
                .containsExactly(
                        "taken",
                        "OUT_OF_TURN OUT_OF_TURN",
                        "UNHANDLED UNHANDLED",
                        "The game took the request, but its answer is no Note: it wrote none",
                        "PAUSED PAUSED");
        assertThat(one.getLast(State.class).score()).isEqualTo(6);
        match.checkReplay();
    }

    @Test
    void theFirstAnswerCountsAndAPlainSenderGetsItAsAMessage() {
        var match = start(Duel.rules().on(Chat.class, (player, chat) -> {
            if (chat.chatId() == 0) {
                Responder.of(player).refuse("😀".repeat(499) + "!😀");
            }
            Responder.of(player).reply(note(0, "first"));
            Responder.of(player).reply(note(0, "second"));
        }));
        var answered = match.getPlayer(1).request(chat(1), Note.class);
        var refused = match.getPlayer(1).request(chat(0), Note.class);
        match.getPlayer(2).send(chat(1));
        match.getPlayer(2).send(chat(0));
        match.step();

        assertThat(outcomeOf(answered)).isEqualTo("first");
        assertThat(outcomeOf(refused)).isEqualTo("INVALID " + "😀".repeat(499) + "!");
        assertThat(match.getPlayer(1).getReceived(Note.class)).isEmpty();
        assertThat(match.getPlayer(2).getReceived(Note.class))
                .extracting(Note::text)
                .containsExactly("first");
    }

    @Test
    void anAnswerCanComeLaterAndTheEndFailsWhatIsOpen() {
        var match = start(Duel.rules().equalize(Duration.ofMillis(100)).on(Chat.class, (player, chat) -> {
            Responder later = Responder.of(player).defer();
            if (chat.chatId() == 1) {
                player.getGame().askHost("rank", answer -> later.reply(note(0, answer)), later::refuse);
            }
        }));
        match.getPlayer(2).setLatency(Duration.ofMillis(120), Duration.ZERO);
        match.step(40);
        var answered = match.getPlayer(1).request(chat(1), Note.class);
        var forgotten = match.getPlayer(1).request(chat(2));
        match.step(4);
        assertThat(List.of(answered, forgotten)).map(RequestTest::outcomeOf).containsExactly("RANK", "open");

        match.crashAndRecover();
        match.abort("enough");
        match.step();
        assertThat(outcomeOf(forgotten)).contains("ended");
    }

    @Test
    void anAnswerThatWasNotDeferredIsAMistake() {
        var match = start(Duel.rules().on(Chat.class, (player, chat) -> {
            Responder kept = Responder.of(player);
            player.getGame().after(1, () -> kept.refuse(null));
        }));
        match.getPlayer(1).request(chat(1));
        assertThatIllegalStateException().isThrownBy(() -> match.step(2)).withMessageContaining("call defer()");
    }

    @Test
    void aResponderIsForTheSenderInTheirHandler() {
        var match = start(Duel.rules()
                .on(Chat.class, (player, chat) -> Responder.of(player.getGame().getOtherPlayer(player))));
        match.getPlayer(1).send(chat(1));
        assertThatIllegalStateException().isThrownBy(match::step).withMessageContaining("that player's message");
    }

    @Test
    void theTimelineNamesTheOpcodeThatHasNoHandler(@TempDir Path folder) throws IOException {
        GameType<Duel> type = Duel.rules().build();
        var match = TestMatch.builder(type).recordTo(folder.resolve("m")).start();
        match.getPlayer(1).request(withOpcode(999));
        match.abort("enough");
        match.step();

        List<String> timeline = new ArrayList<>();
        Replay.run(folder.resolve("m"), timeline::add, type);
        assertThat(timeline).anyMatch(line -> line.endsWith("user 1: a request with opcode 999, which has no handler"));
    }

    @Test
    void anEnumValueThatTheSchemaLacksIsRefusedWhereAThrowWouldPutOut() {
        var match = start(Duel.rules().on(Deal.class, (player, deal) -> {}));
        List<CompletableFuture<?>> requests = new ArrayList<>();
        for (int rank : new int[] {Rank.High, Rank.High + 1}) {
            MessageBuilder out = new MessageBuilder();
            Deal.startDeal(out);
            Deal.addOpcode(out, Deal.OPCODE);
            Deal.addRank(out, rank);
            requests.add(match.getPlayer(1).request(out.end(Deal.endDeal(out))));
        }
        match.step();

        assertThat(requests).map(RequestTest::outcomeOf).containsExactly("taken", "INVALID INVALID");
    }

    @Test
    void aDamagedMessageInARequestIsRefusedAsAnyOther() {
        var match = start(Duel.rules());
        MessageBuilder out = new MessageBuilder();
        out.end(Note.createNote(out, Note.OPCODE, 1, out.createString(ByteBuffer.wrap(new byte[] {-1}))));
        assertThatThrownBy(() -> match.getPlayer(1).request(out)).hasMessageContaining("not a valid Note");

        var smuggled = match.getPlayer(1).request(withOpcode(ForfeitMatch.OPCODE));
        match.step();
        assertThat(outcomeOf(smuggled)).startsWith("UNHANDLED");
    }

    @ParameterizedTest
    @ValueSource(ints = {16_000, 256 << 10, 1 << 20})
    void aReplyAsLargeAsItsGameAllowsIsNeverDroppedInSilence(int most) {
        MessageBuilder large = Messages.note(0, "x".repeat(most - 48));
        TestMatch<Duel> own = TestMatch.builder(Duel.rules()
                        .maxMessageBytes(most)
                        .on(Chat.class, (player, chat) -> Responder.of(player).reply(large))
                        .build())
                .start();
        CompletableFuture<Note> asked = own.getPlayer(1).request(Messages.chat(1), Note.class);
        own.step(2);
        assertThat(asked).isDone();
        assertThat(asked.isCompletedExceptionally()).isEqualTo(most == 1 << 20);
    }

    @Test
    void aRequestThatCountsInTheTickOfAForfeitIsAnsweredWhoeverIsDrawnFirst() {
        for (int seed = 0; seed < 8; seed++) {
            TestMatch<Duel> own = TestMatch.builder(Duel.rules()
                            .on(
                                    Chat.class,
                                    (player, chat) -> Responder.of(player).reply(Messages.note(7)))
                            .build())
                    .seed(seed)
                    .start();
            CompletableFuture<Note> asked = own.getPlayer(1).request(Messages.chat(1), Note.class);
            own.getPlayer(2).forfeit();
            own.step();
            assertThat(asked.getNow(null).number()).isEqualTo(7);
        }
    }
}
