package dev.fairtick.internal.spi;

import java.util.List;

/** One seat's round trip and hold as the match was last told them, and their sums over its ticks. In microseconds. */
public final class SeatLatency {
    int roundTrip = -1;
    int hold;

    private int shortest = -1;
    private int longest = -1;
    private int longestHold;
    private long roundTrips;
    private long holds;
    private int measuredTicks;
    private int ticks;

    void passTick() {
        ticks++;
        holds += hold;
        longestHold = Math.max(longestHold, hold);
        if (roundTrip >= 0) {
            shortest = measuredTicks++ == 0 ? roundTrip : Math.min(shortest, roundTrip);
            longest = Math.max(longest, roundTrip);
            roundTrips += roundTrip;
        }
    }

    public List<Integer> figures() {
        int mean = measuredTicks == 0 ? -1 : (int) (roundTrips / measuredTicks);
        return List.of(shortest, mean, longest, (int) (holds / Math.max(1, ticks)), longestHold);
    }

    void transfer(StateTransfer state) {
        roundTrip = state.pass(roundTrip);
        hold = state.pass(hold);
        shortest = state.pass(shortest);
        longest = state.pass(longest);
        longestHold = state.pass(longestHold);
        roundTrips = state.pass(roundTrips);
        holds = state.pass(holds);
        measuredTicks = state.pass(measuredTicks);
        ticks = state.pass(ticks);
    }
}
