package dev.fairtick.internal.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.tuple;

import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What goes wrong around one match, through no fault of its game or players. */
class FaultTest {
    private final GameType<Duel> type = Duel.rules().build();
    private final Rig rig = new Rig(Bounds.DEFAULTS, type);
    private final ByteArrayOutputStream recorded = new ByteArrayOutputStream();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void endsThatMatchAloneAsOfItsLastWholeTickAndBlamesNobody(boolean isInAHandler, @TempDir Path folder)
            throws IOException {
        rig.expectsFaults = true;
        List<FakeLink> bystanders = List.of(rig.join("other", 1), rig.join("other", 2));
        rig.recording = recorded::write;
        FakeLink first = rig.join("m", 1);
        FakeLink second = rig.join("m", 2);
        rig.pass(200);
        second.say(Messages.add(5), rig.nowNs);
        rig.pass(200);

        first.broken = true;
        second.say(Messages.add(30), rig.nowNs);
        if (isInAHandler) {
            second.say(Messages.note(1), rig.nowNs);
        }
        rig.pass(200);

        assertThat(rig.faults).singleElement().isInstanceOf(ArithmeticException.class);
        assertThat(rig.stats.get(Count.MATCH_FAULTS)).isOne();
        assertThat(rig.results).singleElement().satisfies(result -> {
            assertThat(result.getOutcome()).isEqualTo(Outcome.SERVER_SHUTDOWN);
            assertThat(result.getDetail()).contains("ArithmeticException");
            assertThat(result.getErrorSender()).isEmpty();
            assertThat(result.getPlayers())
                    .extracting(PlayerResult::getScore, PlayerResult::getQuitReason)
                    .containsExactly(tuple(0, QuitReason.NONE), tuple(5, QuitReason.NONE));
        });
        assertThat(second.all(MatchOver.class)).hasSize(1);
        Path file = Files.write(folder.resolve("m.ftr"), recorded.toByteArray());
        assertThat(Replay.run(file, type).getVerdict()).isEqualTo(Replay.Verdict.CONFIRMED);

        bystanders.get(0).say(Messages.add(100), rig.nowNs);
        rig.pass(200);
        assertThat(rig.results).last().extracting(MatchResult::getOutcome).isEqualTo(Outcome.COMPLETED);
    }

    @Test
    void aMoveThatThePhasesDoNotAllowIsRefused() {
        rig.join("m", 1);
        Match match = rig.matches.find("m");
        match.suspend(rig.nowNs);
        assertThatIllegalStateException()
                .isThrownBy(() -> match.suspend(rig.nowNs))
                .withMessageContaining("from SUSPENDED to SUSPENDED");
    }

    @Test
    void anAbortOutlastsAnOutageFromWhichNobodyReturns() {
        rig.join("m", 1);
        rig.join("m", 2);
        rig.pass(200);
        Match match = rig.matches.find("m");
        CompletableFuture<MatchResult> result = match.abort("why", rig.nowNs);
        match.sendEveryoneAway(rig.nowNs);
        rig.pass(1_000);
        assertThat(result.getNow(null).getOutcome()).isEqualTo(Outcome.HOST_ABORTED);
    }
}
