package dev.fairtick.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HandshakeBudgetTest {
    private static final long MS = 1_000_000;

    private long nowMs;
    private LongPredicate hasRivalAt = ms -> false;
    private final HandshakeBudget budget = new HandshakeBudget(0, new CoreSharing(() -> hasRivalAt.test(nowMs)));

    HandshakeBudgetTest() {
        IntStream.range(0, 100).forEach(i -> budget.spent(-10 * MS, 0));
    }

    /** Ticks fill the start of each 30 ms period, and a step takes 10 ms. Returns when steps began, in ms. */
    private List<Long> stepsOverTwoSeconds(long busyMs, int loadPercent) {
        List<Long> starts = new ArrayList<>();
        for (nowMs = 0; nowMs < 2_000; nowMs++) {
            long place = nowMs % 30;
            if (budget.allows(nowMs * MS, (place < busyMs ? 1 : 30 - place) * MS - nowMs, loadPercent) && nowMs > 30) {
                starts.add(nowMs);
                budget.spent(nowMs * MS, (nowMs + 10) * MS);
                nowMs += 9;
            }
        }
        return starts;
    }

    @Test
    void stepsWaitForTheGapThatTheyFit() {
        assertThat(stepsOverTwoSeconds(14, 30)).hasSizeGreaterThan(60).allMatch(ms -> ms % 30 == 14);
    }

    @Test
    void whereNoneFitsTheyTakeTheLongest() {
        assertThat(stepsOverTwoSeconds(23, 50)).hasSizeGreaterThan(30).allMatch(ms -> ms % 30 >= 23);
    }

    @Test
    void aLoopWithNoGapsStillAdmitsAFew() {
        assertThat(stepsOverTwoSeconds(30, 90)).hasSizeBetween(15, 25);
    }

    @Test
    void soDoesALoopThatIsAlwaysBehind() {
        assertThat(budget.allows(100 * MS, -20 * MS, 100)).isFalse();
        assertThat(budget.allows(200 * MS, -20 * MS, 100)).isTrue();
    }

    @Test
    void aServerWithNoMatchesSignsAtOnce() {
        hasRivalAt = ms -> true;
        assertThat(budget.allows(0, Long.MAX_VALUE, 0)).isTrue();
    }

    @Test
    void aStepWaitsWhileAnotherThreadWantsTheCore() {
        hasRivalAt = ms -> ms >= 300 && ms < 900;
        assertThat(stepsOverTwoSeconds(14, 30)).contains(284L, 914L).noneMatch(hasRivalAt::test);
    }

    @Test
    void butNotIfItFitsAtHalfSpeed() {
        hasRivalAt = ms -> true;
        assertThat(stepsOverTwoSeconds(5, 30)).startsWith(35L, 65L, 95L);
    }

    @Test
    void norLongerThanASecondForARivalThatStays() {
        hasRivalAt = ms -> true;
        assertThat(stepsOverTwoSeconds(14, 30)).hasSizeGreaterThan(30).allMatch(ms -> ms > 1_000);
    }
}
