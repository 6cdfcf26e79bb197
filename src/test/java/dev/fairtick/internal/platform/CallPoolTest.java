package dev.fairtick.internal.platform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CallPoolTest {
    private final List<Runnable> threads = new ArrayList<>();
    private final CallPool pool = new CallPool(threads::add, 2, 3);

    @Test
    void callsWaitForAPlaceAndTheirQueueIsBounded() {
        IntStream.range(0, 5).forEach(i -> pool.start(() -> {}));

        assertThat(threads).hasSize(2);
        assertThatThrownBy(() -> pool.start(() -> {})).isInstanceOf(RejectedExecutionException.class);
        threads.get(0).run();
        assertThat(threads).hasSize(3);
    }

    @Test
    void anAbandonedCallIsInterruptedAndTheThreadsNextTaskIsNot() {
        AtomicReference<CallPool.Call> call = new AtomicReference<>();
        AtomicBoolean interrupted = new AtomicBoolean();
        call.set(pool.start(() -> {
            call.get().abandon();
            interrupted.set(Thread.currentThread().isInterrupted());
        }));
        threads.get(0).run();

        assertThat(interrupted).isTrue();
        assertThat(Thread.interrupted()).isFalse();
    }

    @Test
    void stuckThreadsAreBoundedAndOneThatComesFreeMakesRoom() {
        for (int i = 0; i < 2 * CallPool.MOST_STUCK; i++) {
            pool.start(() -> {}).abandon();
        }
        assertThat(threads).hasSize(CallPool.MOST_STUCK);
        assertThat(pool.isExhausted()).isTrue();

        threads.get(0).run();
        pool.start(() -> {});
        assertThat(threads).hasSize(CallPool.MOST_STUCK + 1);
    }
}
