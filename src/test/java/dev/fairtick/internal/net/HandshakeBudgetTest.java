package dev.fairtick.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HandshakeBudgetTest {
    private static final long MS = 1_000_000;

    private final HandshakeBudget budget = new HandshakeBudget(0);

    /** Ticks fill the start of each 30 ms period, and a step takes 10 ms. Returns the steps' places in the period. */
    private List<Long> stepsOverTwoSeconds(long busyMs, int loadPercent) {
        IntStream.range(0, 100).forEach(i -> budget.spent(-10 * MS, 0, 10 * MS));
        List<Long> places = new ArrayList<>();
        for (long ms = 0; ms < 2_000; ms++) {
            long place = ms % 30;
            if (budget.allows(ms * MS, (place < busyMs ? 1 : 30 - place) * MS - ms, loadPercent) && ms > 30) {
                places.add(place);
                budget.spent(ms * MS, (ms + 10) * MS, 0);
                ms += 9;
            }
        }
        return places;
    }

    @Test
    void stepsWaitForTheGapThatTheyFit() {
        assertThat(stepsOverTwoSeconds(14, 30)).hasSizeGreaterThan(60).containsOnly(14L);
    }

    @Test
    void whereNoneFitsTheyTakeTheLongest() {
        assertThat(stepsOverTwoSeconds(23, 50)).hasSizeGreaterThan(30).allMatch(place -> place >= 23);
    }

    @Test
    void aStepThatRanFarTooLongIsFollowedByARest() {
        stepsOverTwoSeconds(14, 30);
        budget.spent(3_000 * MS, 3_030 * MS, 16 * MS);
        assertThat(budget.allows(3_100 * MS, 1_000 * MS, 30)).isFalse();
        assertThat(budget.allows(3_300 * MS, 1_000 * MS, 30)).isTrue();
        budget.spent(3_300 * MS, 3_322 * MS, 16 * MS);
        assertThat(budget.allows(3_323 * MS, 1_000 * MS, 30)).isTrue();
    }

    @Test
    void aLoopWithNoGapsStillAdmitsAFew() {
        assertThat(stepsOverTwoSeconds(30, 90)).hasSizeBetween(15, 25);
    }
}
