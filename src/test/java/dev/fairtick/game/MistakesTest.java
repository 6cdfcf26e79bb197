package dev.fairtick.game;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Duel;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Mistakes that a server survives in silence, and that the test kit must not. */
class MistakesTest {
    private final MessageBuilder out = new MessageBuilder();

    private void assertCaught(String advice, Consumer<Duel> broadcast) {
        assertThatIllegalStateException()
                .isThrownBy(
                        () -> TestMatch.builder(Duel.in("broadcast", broadcast).build())
                                .start())
                .withMessageContaining(advice);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 8, 12, 300})
    void anOffsetFromBeforeTheLastEndIsCaught(int length) {
        assertCaught("Create those anew", game -> {
            int text = out.createString("x".repeat(length));
            game.player(1).write(out.end(Note.createNote(out, Note.OPCODE, 1, text)));
            game.player(2).write(out.end(Note.createNote(out, Note.OPCODE, 2, text)));
        });
    }

    @Test
    void anotherTablesOpcodeIsCaught() {
        assertCaught("opcode of another table", game -> game.writeToAll(out.end(Add.createAdd(out, State.OPCODE, 1))));
    }

    @Test
    void anImpureGameIsToldWhatDifferedAndForWhom(@TempDir Path folder) throws IOException {
        AtomicInteger shared = new AtomicInteger();
        GameType<Duel> impure = Duel.in("process", game -> {
                    if (game.getTickCounter() == 3) {
                        game.player(2).write(out.end(Note.createNote(out, Note.OPCODE, shared.incrementAndGet(), 0)));
                    }
                })
                .build();
        var match = TestMatch.builder(impure).recordTo(folder.resolve("match")).start();
        match.step(2);
        match.checkReplay();
        match.step(2);
        match.abort("enough");
        match.step();

        assertThatIllegalStateException()
                .isThrownBy(match::checkReplay)
                .withMessageContainingAll(
                        "at tick 3", "the message to user 2 went from 1 to 3 in Note.number", "wall clock");
        assertThat(Replay.run(folder.resolve("match"), impure).toString())
                .contains("tick 3", "the message to user 2 went from 6 to 5 in Note.number", "wall clock");
    }

    @ParameterizedTest
    @ValueSource(ints = {30, 60, 64})
    void aRateOfTicksKeepsTimeExactly(int rate, @TempDir Path folder) throws IOException {
        GameType<Duel> type = Duel.rules()
                .tick(Duration.ofSeconds(1).dividedBy(rate))
                .allowance(Duration.ofSeconds(10))
                .build();
        var match = TestMatch.builder(type).recordTo(folder.resolve("match")).start();
        assertThat(match.getGame().toTicks(Duration.ofHours(1))).isEqualTo(3_600 * rate);
        MatchSuccess start = match.getPlayer(1).getLast(MatchSuccess.class);
        assertThat(start.tickRate()).isEqualTo(Math.round(1_000f / rate));
        assertThat(start.tickNanos()).isEqualTo((int) Math.ceil(1e9 / rate));

        match.getPlayer(1).pause();
        match.step(Duration.ofMinutes(1));

        assertThat(match.getResult().getTicks()).isEqualTo(1 + 10 * rate);
        assertThat(Replay.run(folder.resolve("match"), type).getVerdict()).isEqualTo(Replay.Verdict.CONFIRMED);
    }

    @Test
    void aBuilderMayBeCopiedFromAndThenWrittenItself() {
        MessageBuilder out = new MessageBuilder();
        TestMatch<Duel> match = TestMatch.builder(Duel.in("start", game -> {
                            out.end(Add.createAdd(out, Add.OPCODE, 7));
                            out.sizedByteArray();
                            game.player(1).write(out);
                        })
                        .build())
                .start();

        assertThat(match.getPlayer(1).getLast(Add.class).points()).isEqualTo(7);
    }
}
