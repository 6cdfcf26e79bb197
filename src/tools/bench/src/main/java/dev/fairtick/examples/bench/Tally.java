package dev.fairtick.examples.bench;

import java.util.DoubleSummaryStatistics;
import java.util.Locale;

/** How often each seat's answer came before each other's. */
final class Tally {
    private final int[][] wins;

    Tally(int seats) {
        wins = new int[seats][seats];
    }

    /** Takes an answer, with a bit for each seat that has answered the same cue before it. */
    synchronized void add(int seat, int earlierSeats) {
        for (int other = 0; other < wins.length; other++) {
            wins[other][seat] += earlierSeats >> other & 1;
        }
    }

    /** The lower seat's share of the rounds that both answered; with more than two seats, its range over all pairs. */
    @Override
    public synchronized String toString() {
        DoubleSummaryStatistics shares = new DoubleSummaryStatistics();
        int fewestRounds = Integer.MAX_VALUE;
        for (int seat = 0; seat < wins.length; seat++) {
            for (int other = seat + 1; other < wins.length; other++) {
                int rounds = wins[seat][other] + wins[other][seat];
                fewestRounds = Math.min(fewestRounds, rounds);
                shares.accept(100.0 * wins[seat][other] / rounds);
            }
        }
        String range = percent(shares.getMin()) + (wins.length == 2 ? "" : "-" + percent(shares.getMax()));
        return fewestRounds == 0 ? "no rounds" : range + "% of " + fewestRounds;
    }

    private static String percent(double share) {
        return String.format(Locale.ROOT, "%.1f", share);
    }
}
