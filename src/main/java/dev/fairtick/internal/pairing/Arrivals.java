package dev.fairtick.internal.pairing;

import java.util.Arrays;

/** Who has lately come to a queue. From that follows how soon another like a newcomer will. */
final class Arrivals {
    private static final int KEPT = 128;
    /** The pace is taken from so few, that it follows a rush at once. */
    private static final int LATEST = 16;

    private static final int NEIGHBOURS = 8;
    /** So that nobody can fake a crowd by leaving and coming back. */
    private static final long SAME_ARRIVAL_NS = 30_000_000_000L;

    private final long[] userIds = new long[KEPT];
    private final long[] timesNs = new long[KEPT];
    private final double[] ratings = new double[KEPT];
    private final double[] nearest = new double[NEIGHBOURS];
    private int count;
    private int next;

    void add(long userId, double rating, long nowNs) {
        for (int i = 0; i < count; i++) {
            if (userIds[i] == userId && nowNs - timesNs[i] < SAME_ARRIVAL_NS) {
                return;
            }
        }
        userIds[next] = userId;
        timesNs[next] = nowNs;
        ratings[next] = rating;
        next = (next + 1) % KEPT;
        count = Math.min(KEPT, count + 1);
    }

    /** The seconds until someone comes within a range of ratings around this one, times the width of that range. */
    double scarcity(double rating, long nowNs) {
        if (count == 0) {
            return 0;
        }
        int neighbours = Math.min(NEIGHBOURS, count);
        Arrays.fill(nearest, Double.MAX_VALUE);
        for (int i = 0; i < count; i++) {
            double distance = Math.abs(ratings[i] - rating);
            int at = neighbours - 1;
            if (distance < nearest[at]) {
                for (; at > 0 && nearest[at - 1] > distance; at--) {
                    nearest[at] = nearest[at - 1];
                }
                nearest[at] = distance;
            }
        }
        int latest = Math.min(LATEST, count);
        double secondsBetween = (nowNs - timesNs[Math.floorMod(next - latest, KEPT)]) / 1e9 / latest;
        return secondsBetween * 2 * nearest[neighbours - 1] * count / neighbours;
    }
}
