package dev.fairtick.internal.pairing;

import dev.fairtick.internal.util.Limit;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** Who has been whose rival in one queue in the last hour. */
final class Meetings {
    private static final long KEPT_NS = 3_600_000_000_000L;
    private static final int MOST_FOR_ONE = 256;
    /** Of all users, with 8 more for each. The users who have played longest ago go first. */
    private static final int MOST = Limit.fitting(1_000_000, 512);

    /** One user's rivals, each followed by the time, the oldest first. Immutable. */
    static final class History {
        private static final History NONE = new History(new long[0]);

        private final long[] rivalsAndTimes;

        private History(long[] rivalsAndTimes) {
            this.rivalsAndTimes = rivalsAndTimes;
        }

        int count(long rival, long nowNs) {
            int count = 0;
            for (int at = 0; at < rivalsAndTimes.length; at += 2) {
                count += rivalsAndTimes[at] == rival && nowNs - rivalsAndTimes[at + 1] < KEPT_NS ? 1 : 0;
            }
            return count;
        }

        private int weight() {
            return rivalsAndTimes.length == 0 ? 0 : rivalsAndTimes.length / 2 + 8;
        }
    }

    private final Map<Long, History> byUser = new LinkedHashMap<>();
    private int weight;

    History of(long userId) {
        return byUser.getOrDefault(userId, History.NONE);
    }

    void add(long userId, long[] rivals, long nowNs) {
        long[] before = of(userId).rivalsAndTimes;
        int from = Math.max(0, before.length + 2 * (rivals.length - MOST_FOR_ONE));
        while (from < before.length && nowNs - before[from + 1] >= KEPT_NS) {
            from += 2;
        }
        long[] after = Arrays.copyOfRange(before, from, before.length + 2 * rivals.length);
        for (int i = 0, at = before.length - from; i < rivals.length; i++) {
            after[at++] = rivals[i];
            after[at++] = nowNs;
        }
        put(userId, after);
        for (Iterator<History> oldestFirst = byUser.values().iterator(); weight > MOST; oldestFirst.remove()) {
            weight -= oldestFirst.next().weight();
        }
    }

    /** Takes back the user's last match. */
    void undo(long userId) {
        long[] before = of(userId).rivalsAndTimes;
        int end = before.length;
        while (end > 0 && before[end - 1] == before[before.length - 1]) {
            end -= 2;
        }
        put(userId, Arrays.copyOf(before, end));
    }

    private void put(long userId, long[] rivalsAndTimes) {
        History history = new History(rivalsAndTimes);
        weight += history.weight()
                - Objects.requireNonNullElse(byUser.remove(userId), History.NONE)
                        .weight();
        if (rivalsAndTimes.length > 0) {
            byUser.put(userId, history);
        }
    }
}
