package dev.fairtick.internal.roster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InputClockTest {
    private static final long MS = 1_000_000;
    private static final long WAIT_BEGINS_MS = 12_000;
    private static final long STALL_ENDS_MS = 14_000;

    @Test
    void aPingOutOfStepDoesNotMoveLaterInputIntoTheWait() {
        assertThat(voided(List.of(10_100L, 11_000L, 11_900L, 12_800L, 13_700L), atMs -> atMs * 1_000))
                .containsExactly(12_350L, 13_250L);
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 1, 1_000_000, Long.MAX_VALUE / 20_000, -1_000})
    void pingsThatAreNoClockInMicrosecondsLeaveItToThePace(long unitsPerMs) {
        assertThat(voided(List.of(10_900L, 11_800L, 12_700L, 13_600L), atMs -> atMs * unitsPerMs))
                .containsExactly(12_250L, 13_150L);
    }

    /** A keep-alive gets through at 10 s. These others are held up, each with an input that was made 450 ms after it. */
    private static List<Long> voided(List<Long> keepAlivesMs, LongUnaryOperator pingAt) {
        InputClock clock = new InputClock();
        clock.onKeepAlive(pingAt.applyAsLong(10_000), 10_000 * MS);
        clock.onStallEnded();
        List<Long> voided = new ArrayList<>();
        for (long atMs : keepAlivesMs) {
            clock.onKeepAlive(pingAt.applyAsLong(atMs), STALL_ENDS_MS * MS);
            clock.onInput();
            if (clock.datesInput(WAIT_BEGINS_MS * MS, STALL_ENDS_MS * MS, STALL_ENDS_MS * MS)) {
                voided.add(atMs + 450);
            }
        }
        return voided;
    }
}
