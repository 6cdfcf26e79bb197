package dev.fairtick.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LoadMeterTest {
    private static final long SECOND = 1_000_000_000;

    private LoadMeter meter = new LoadMeter(90, 0);
    private long nowNs;
    private int seated;

    private void second(double percent, boolean newcomersWait) {
        meter.worked((long) (percent * SECOND / 100));
        nowNs += SECOND;
        meter.roll(nowNs, seated, newcomersWait);
    }

    /** A crowd without end, of whom all that the meter allows come in at once. */
    private void secondOfACrowd(double percentEach) {
        seated += meter.isOverloaded() ? 0 : Math.max(0, meter.room(seated));
        second(seated * percentEach, true);
    }

    @Test
    void aCrowdFillsTheServerToItsLimitAndNoFurtherAndThenIsRefused() {
        for (double percentEach : new double[] {0.001, 0.02, 0.3, 0.9}) {
            meter = new LoadMeter(90, nowNs);
            seated = 0;
            for (int i = 0; i < 20; i++) {
                secondOfACrowd(percentEach);
            }
            assertThat(seated * percentEach).isBetween(86.0, 91.0);
            assertThat(meter.isOverloaded()).isTrue();
        }
    }

    @Test
    void aDipLetsInOnlyWhatFits() {
        seated = 1_000;
        second(92, true);
        assertThat(meter.room(seated)).isNotPositive();
        second(88, true);
        assertThat(meter.room(seated)).isEqualTo(23);
    }

    @Test
    void aFewBusySecondsRefuseNobody() {
        seated = 1_000;
        for (int i = 0; i < 30; i++) {
            second(i % 10 == 9 ? 60 : 100, true);
            assertThat(meter.isOverloaded()).isFalse();
        }
    }

    @Test
    void aFullServerStaysSoUntilItsLoadHasClearlyFallen() {
        seated = 1_000;
        for (int i = 0; i < 10; i++) {
            second(95, false);
        }
        second(88, false);
        assertThat(meter.isOverloaded()).isTrue();
        second(80, false);
        assertThat(meter.isOverloaded()).isFalse();
        second(88, false);
        assertThat(meter.room(seated)).isPositive();
    }

    @Test
    void aLimitOfAHundredIsOff() {
        meter = new LoadMeter(100, 0);
        for (int i = 0; i < 20; i++) {
            second(100, true);
            assertThat(meter.room(1_000_000)).isPositive();
            assertThat(meter.isOverloaded()).isFalse();
        }
    }
}
