package dev.fairtick.internal.roster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.referee.Event;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class InputQueueTest {
    @Test
    void whatWaitsBehindAHeldEventCountsTowardsTheLimit() {
        InputQueue queue = new InputQueue(1_000);
        queue.hold(10, null, Event.DISCONNECTED, new byte[0], 0, 0);
        IntStream.range(0, 200).forEach(login -> queue.add(Event.RESUMED));
        queue.release(9, null, null);
        assertThat(List.of(queue.hasDue(), queue.isFull())).containsExactly(false, true);
        queue.release(10, null, null);
        assertThat(queue.event()).isEqualTo(Event.DISCONNECTED);
    }
}
