package dev.fairtick.internal.platform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CallPoolTest {
    private final List<Runnable> threads = new ArrayList<>();
    private final List<Object> outcomes = new ArrayList<>();
    private final CallPool pool = new CallPool(threads::add, 2, 3);

    @Test
    void callsWaitForAPlaceAndTheirQueueIsBounded() {
        IntStream.range(0, 5).forEach(i -> start(10, () -> CompletableFuture.completedFuture("answer")));
        assertThat(threads).hasSize(2);
        assertThatThrownBy(() -> start(10, CompletableFuture::new)).isInstanceOf(RejectedExecutionException.class);
        threads.get(0).run();
        assertThat(threads).hasSize(3);
        assertThat(outcomes).containsExactly("answer");
    }

    @Test
    void aCallThatHasReturnedIsLateIfItsAnswerIsAndHasOneOutcome() {
        CompletableFuture<String> answer = new CompletableFuture<>();
        start(10, () -> answer);
        threads.get(0).run();
        pool.expire(9);
        assertThat(outcomes).isEmpty();
        pool.expire(10);
        answer.complete("too late");
        assertThat(outcomes).containsExactly(CallPool.Late.class);
    }

    @Test
    void aLateCallIsInterruptedAndTheThreadsNextTaskIsNot() {
        AtomicBoolean interrupted = new AtomicBoolean();
        start(10, () -> {
            pool.expire(10);
            interrupted.set(Thread.currentThread().isInterrupted());
            throw new InterruptedException();
        });
        threads.get(0).run();
        assertThat(interrupted).isTrue();
        assertThat(Thread.interrupted()).isFalse();
        assertThat(outcomes).containsExactly(CallPool.Late.class);
    }

    @Test
    void stuckThreadsAreBoundedAndOneThatComesFreeMakesRoom() {
        for (int i = 0; i < 2 * CallPool.MOST_STUCK; i++) {
            start(i, CompletableFuture::new);
            pool.expire(i);
        }
        assertThat(threads).hasSize(CallPool.MOST_STUCK);
        assertThat(pool.isExhausted()).isTrue();

        threads.get(0).run();
        start(Long.MAX_VALUE, CompletableFuture::new);
        assertThat(threads).hasSize(CallPool.MOST_STUCK + 1);
    }

    private void start(long deadlineNs, Callable<CompletionStage<String>> task) {
        pool.start(task, deadlineNs, (value, failure) -> outcomes.add(failure == null ? value : failure.getClass()));
    }
}
