package dev.fairtick.examples.bench;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TallyTest {
    @Test
    void onlyRoundsThatBothAnsweredCount() {
        Tally tally = new Tally(2);
        play(tally, 0);
        assertThat(tally).hasToString("no rounds");
        play(tally, 0, 1);
        play(tally, 0, 1);
        play(tally, 1, 0);
        assertThat(tally).hasToString("66.7% of 3");
    }

    @Test
    void moreSeatsShowTheRangeOverAllPairs() {
        Tally tally = new Tally(3);
        play(tally, 0, 1, 2);
        play(tally, 0, 2, 1);
        assertThat(tally).hasToString("50.0-100.0% of 2");
    }

    private static void play(Tally tally, int... order) {
        int earlier = 0;
        for (int seat : order) {
            tally.add(seat, earlier);
            earlier |= 1 << seat;
        }
    }
}
