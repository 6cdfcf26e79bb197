package dev.fairtick.internal.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.support.CapturedLog;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ResultDeliveryTest {
    private final ArrayDeque<Runnable> tasks = new ArrayDeque<>();
    private final List<MatchResult> taken = new ArrayList<>();
    private final Stats stats = new Stats();
    private final ResultDelivery delivery =
            new ResultDelivery(taken::add, tasks::add, (task, delayMs) -> tasks.add(task), () -> 0, 3, stats);

    @Test
    void whatIsStillPendingAtTheEndIsLoggedAndNotDeliveredAfterwards() {
        delivery.deliver(result("pending-at-close"), CompletableFuture.completedFuture(false), () -> true, () -> {});
        delivery.giveUpOnAll(true);
        tasks.forEach(Runnable::run);

        assertThat(CapturedLog.containing("UNDELIVERED RESULT match=\"pending-at-close\""))
                .hasSize(1);
        assertThat(taken).isEmpty();
        assertThat(delivery.undelivered()).isZero();
    }

    @Test
    void aResultThatComesAfterTheCloseIsLoggedToo() {
        delivery.giveUpOnAll(true);
        delivery.deliver(result("after-close"), CompletableFuture.completedFuture(false), () -> true, () -> {});

        assertThat(CapturedLog.containing("UNDELIVERED RESULT match=\"after-close\""))
                .hasSize(1);
        assertThat(stats.get(Count.RESULTS_ABANDONED)).isEqualTo(1);
    }

    private static Result result(String matchId) {
        return new Result(
                matchId,
                "game",
                Outcome.COMPLETED,
                "",
                null,
                0,
                List.of(),
                List.of(),
                Map.of(),
                1,
                Instant.EPOCH,
                new byte[32],
                null);
    }
}
