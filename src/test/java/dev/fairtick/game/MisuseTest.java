package dev.fairtick.game;

import static dev.fairtick.support.Messages.add;
import static dev.fairtick.support.Messages.note;
import static dev.fairtick.support.Messages.withOpcode;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.fixture.Leaf;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.clashing.Twin;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.Rejected;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.OutcomeCode;
import dev.fairtick.support.Duel;
import dev.fairtick.testing.TestClient;
import dev.fairtick.testing.TestMatch;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.assertj.core.api.AbstractThrowableAssert;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A studio's mistakes, and what it is told. */
class MisuseTest {
    @Test
    void registeringABadOpcodeNamesTheCause() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Duel.rules().on(AppResumed.class, (p, m) -> {}))
                .withMessageContaining("AppResumed has opcode 5, which is reserved");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Duel.rules().on(Rejected.class, (p, m) -> {}))
                .withMessageContaining("opcode 32000, which is reserved");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Duel.rules().on(Twin.class, (p, m) -> {}))
                .withMessageContaining("Twin has opcode 13, which is already registered for Add");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Duel.rules().on(Leaf.class, (p, m) -> {}))
                .withMessageContaining("Leaf is not a message");
    }

    @Test
    void settingsOutOfRangeNameTheirRange() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Duel.rules().tick(Duration.ZERO))
                .withMessageContaining("from 1 to 1000 ms");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Duel.rules().tick(Duration.ofNanos(999_999)))
                .withMessageContaining("tick must be from 1 to 1000 ms");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Duel.rules().players(2, 65))
                .withMessageContaining("from 2 to 64");
    }

    @Test
    void writingABadMessageNamesTheCause() {
        MessageBuilder noOpcode = new MessageBuilder();
        Note.startNote(noOpcode);
        Note.addNumber(noOpcode, 1);
        noOpcode.end(Note.endNote(noOpcode));
        failureOf(game -> game.player(1).write(noOpcode)).hasMessageContaining("has no opcode");
        failureOf(game -> game.writeToAll(withOpcode(11))).hasMessageContaining("opcode 11, which is reserved");
        failureOf(game -> game.writeToAll(note(1, "x".repeat(16_000))))
                .hasMessageContaining("too large")
                .hasMessageContaining("classic framing");
        failureOf(game -> game.player(1).write(new MessageBuilder())).hasMessageContaining("not finished");
        failureOf(game -> game.player(1).passthrough(new Note())).hasMessageContaining("handling now");
    }

    @Test
    void aCallFromTheWrongThreadOrTimeSaysWhatToDo() {
        failureOf(game -> CompletableFuture.runAsync(game::setCompleted).join())
                .hasMessageContaining("only inside a hook")
                .hasMessageContaining("sendToMatch");
        Duel between = TestMatch.builder(Duel.rules().build()).start().getGame();
        assertThatIllegalStateException()
                .isThrownBy(() -> between.player(1).write(add(1)))
                .withMessageContaining("only inside a hook");
        assertThatIllegalStateException()
                .isThrownBy(() -> between.getFairRandom().nextInt(2))
                .withMessageContaining("only inside a hook");
        failureOf(game -> between.player(1).setScore(1)).hasMessageContaining("of its own match");
        assertThatIllegalStateException()
                .isThrownBy(() -> new Duel.Fighter().getUserId())
                .withMessageContaining("constructor to start()");
    }

    @Test
    void theKitSaysWhyAServerWouldNotHandleAMessage() {
        TestClient player = TestMatch.builder(Duel.rules().build()).start().getPlayer(1);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> player.send(withOpcode(14)))
                .withMessageContaining("no handler for opcode 14");
        MessageBuilder out = new MessageBuilder();
        out.end(Note.createNote(out, Note.OPCODE, 1, out.createString(ByteBuffer.wrap(new byte[] {-1}))));
        assertThatThrownBy(() -> player.send(out)).hasMessageContaining("not a valid Note: the field 'text'");
    }

    @Test
    void aSupplierThatReturnsTheSamePlayerTwiceIsCaught() {
        Player<Empty> shared = new Player<>();
        GameType<Empty> type = GameType.builder(Empty::new, () -> shared).build();
        assertThatThrownBy(() -> TestMatch.builder(type).start()).cause().hasMessageContaining("must create a new one");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "validate",
                "on",
                "player.process",
                "process",
                "broadcast",
                "reconnect",
                "onHostMessage",
                "onSpectatorJoined"
            })
    void anExceptionFromAnyHookBeforeTheEndVoidsAMatchThatPutsNobodyOut(String hook) {
        AtomicBoolean armed = new AtomicBoolean();
        Error bug = new StackOverflowError();
        TestMatch<Duel> match = TestMatch.builder(Duel.in(hook, game -> {
                            if (armed.get()) {
                                throw bug;
                            }
                        })
                        .putOutOnThrow(false)
                        .build())
                .start();
        armed.set(true);
        match.addSpectator();
        CompletableFuture<String> reply = match.sendFromHost("hello");
        match.getPlayer(1).reconnect();
        match.getPlayer(1).send(add(1));
        assertThatIllegalStateException().isThrownBy(match::step).withCause(bug);
        assertThat(reply).isDone();
        assertThat(match.getResult().getOutcome()).isEqualTo(Outcome.GAME_ERROR);
        assertThat(match.getResult().getError()).containsSame(bug);
        MatchOver over = match.getPlayer(2).getLast(MatchOver.class);
        assertThat(over.outcome()).isEqualTo(OutcomeCode.GAME_ERROR);
        assertThat(over.abortingPlayer() | over.forfeitingPlayer()).isZero();
    }

    @Test
    void theResultOfAFailedHandlerNamesTheSender() {
        TestMatch<Duel> match =
                TestMatch.builder(Duel.in("on", game -> game.player(9)).build()).start();
        match.getPlayer(2).send(add(1));
        assertThatIllegalStateException()
                .isThrownBy(match::step)
                .withMessageContaining("the handler of Add from user 2 at tick 1");
    }

    @Test
    void aBuilderIsReusableWithoutClearingAndLeavesOutAbsentStrings() {
        MessageBuilder out = new MessageBuilder();
        out.end(Note.createNote(out, Note.OPCODE, 1, out.createSharedString("first")));
        byte[] second = out.end(Note.createNote(out, Note.OPCODE, 2, out.createSharedString("first")))
                .sizedByteArray();
        assertThat(second).isEqualTo(note(2, "first").sizedByteArray());
        assertThat(Note.getRootAsNote(ByteBuffer.wrap(
                                out.end(Note.createNote(out, Note.OPCODE, 3, 0)).sizedByteArray()))
                        .text())
                .isNull();
    }

    private static AbstractThrowableAssert<?, ?> failureOf(Consumer<Duel> mistake) {
        return assertThatThrownBy(() ->
                        TestMatch.builder(Duel.in("start", mistake).build()).start())
                .cause();
    }

    private static final class Empty extends Game<Player<Empty>> {}
}
