package dev.fairtick.examples.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class LatenessTest {
    @Test
    void theOffsetOfTheClocksAndTheWaitForTheTickAreLeftOut() {
        Lateness inputs = new Lateness();
        LongStream.of(-990, -1_000, -971, -970, -935).forEach(inputs::add);
        assertThat(inputs.inMissedTicks(30)).containsExactly(0L, 0L, 0L, 30L, 60L);
    }

    @Test
    void oneInAHundredIsAboveThe99thPercentile() {
        assertThat(Lateness.p99Ms(LongStream.rangeClosed(1, 200).map(ms -> ms * 1_000_000)))
                .isEqualTo(198);
    }
}
