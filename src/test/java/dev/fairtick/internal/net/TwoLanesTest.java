package dev.fairtick.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TwoLanesTest {
    @Test
    void theFastLaneGoesFirstButCannotStarveTheOther() {
        TwoLanes<String> queue = new TwoLanes<>();
        List.of("a", "b").forEach(item -> queue.add(item, false));
        IntStream.range(0, 8).forEach(item -> queue.add(Integer.toString(item), true));
        assertThat(Stream.generate(() -> queue.take(false)).limit(10))
                .containsExactly("0", "1", "2", "a", "3", "4", "5", "b", "6", "7");
    }
}
