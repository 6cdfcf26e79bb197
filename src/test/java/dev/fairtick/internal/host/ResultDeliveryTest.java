package dev.fairtick.internal.host;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.match.Result;
import dev.fairtick.internal.match.Standing;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.support.CapturedLog;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

class ResultDeliveryTest {
    private final Stats stats = new Stats();
    private final ArrayDeque<Runnable> tasks = new ArrayDeque<>();
    private final List<Long> delays = new ArrayList<>();
    private int calls;
    private boolean closed;

    @Test
    void aListenerThatFailsIsCalledAgainUntilItTakesTheResultOnce() {
        ResultDelivery delivery = deliver("retried", 3);
        runTasks();
        assertThat(calls).isEqualTo(4);
        assertThat(delays).containsExactly(0L, 250L, 500L, 1_000L);
        assertThat(stats.get(Count.RESULTS_DELIVERED)).isEqualTo(1);
        assertThat(delivery.isIdle()).isTrue();
    }

    @Test
    void aResultThatIsGivenUpOnIsLoggedInFull() {
        deliver("hopeless", 99);
        runTasks();
        assertThat(calls).isEqualTo(5);
        assertThat(stats.get(Count.RESULTS_ABANDONED)).isEqualTo(1);
        assertThat(CapturedLog.containing("UNDELIVERED RESULT match=\"hopeless\""))
                .singleElement()
                .asString()
                .contains(
                        "outcome=FORFEITED",
                        "user=7 team=1 score=42 quit=FORFEIT",
                        "seed=" + "00".repeat(32),
                        "database is down");
    }

    @Test
    void whatIsStillPendingAtTheEndIsLoggedAndNotDeliveredAfterwards() {
        deliver("late", 0).giveUpOnAll();
        runTasks();
        assertThat(calls).isZero();
        assertThat(CapturedLog.containing("UNDELIVERED RESULT match=\"late\"")).hasSize(1);
    }

    @Test
    void aResultThatComesAfterTheCloseIsLoggedToo() {
        closed = true;
        assertThat(deliver("stuck", 0).isIdle()).isTrue();
        assertThat(CapturedLog.containing("UNDELIVERED RESULT match=\"stuck\"")).hasSize(1);
    }

    private ResultDelivery deliver(String matchId, int failures) {
        ResultDelivery delivery = new ResultDelivery(
                result -> {
                    if (++calls <= failures) {
                        throw new IOException("database is down");
                    }
                },
                (task, delayMs) -> {
                    if (closed) {
                        throw new RejectedExecutionException();
                    }
                    tasks.add(task);
                    delays.add(delayMs);
                },
                5,
                stats);
        delivery.add(new Result(
                matchId,
                "duel",
                Outcome.FORFEITED,
                "",
                null,
                List.of(new Standing(7, 1, 42, QuitReason.FORFEIT)),
                9,
                Instant.EPOCH,
                new byte[32],
                null));
        return delivery;
    }

    private void runTasks() {
        while (!tasks.isEmpty()) {
            tasks.remove().run();
        }
    }
}
