package dev.fairtick.internal.login;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TwoLanesTest {
    private final TwoLanes<String> queue = new TwoLanes<>();

    @Test
    void theFastLaneGoesFirstButCannotStarveTheOther() {
        List.of("a", "b").forEach(item -> queue.add(item, false, "here"));
        IntStream.range(0, 8).forEach(item -> queue.add(Integer.toString(item), true, "here"));

        assertThat(Stream.generate(() -> queue.take(false)).limit(10))
                .containsExactly("0", "1", "2", "a", "3", "4", "5", "b", "6", "7");
    }

    @Test
    void aFloodFromOneSourceDelaysAnotherByOneTurn() {
        IntStream.range(0, 1_000).forEach(item -> queue.add("flood " + item, false, "there"));
        queue.add("phone", false, "here");

        assertThat(Stream.generate(() -> queue.take(false)).limit(3)).containsExactly("flood 0", "phone", "flood 1");
        assertThat(queue.oldest()).isEqualTo("flood 2");
    }
}
