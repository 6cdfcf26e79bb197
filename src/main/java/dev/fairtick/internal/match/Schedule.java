package dev.fairtick.internal.match;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Matches by deadline: a binary heap in which a match can move or leave without a search or an allocation. */
public final class Schedule {
    /**
     * Matches that are due together run in the order in which their sockets were opened. That tends to be their order in
     * memory, which the processor can fetch ahead. It moves a match by this many nanoseconds at most.
     */
    private static final int TIE_BREAKS = 10_000;

    private Match[] matches = new Match[16];
    /** A copy of each deadline, so that sifting compares without touching the matches. */
    private long[] deadlines = new long[16];

    private int size;

    public @Nullable Match first() {
        return size == 0 ? null : matches[0];
    }

    public int size() {
        return size;
    }

    /** In no particular order. */
    public Match get(int index) {
        return matches[index];
    }

    /** It adds a match that is not in it. */
    void move(Match match, long dueNs) {
        match.dueNs = dueNs;
        if (match.scheduleIndex < 0 && size == matches.length) {
            matches = Arrays.copyOf(matches, 2 * size);
            deadlines = Arrays.copyOf(deadlines, 2 * size);
        }
        settle(match, match.scheduleIndex < 0 ? size++ : match.scheduleIndex);
    }

    void remove(Match match) {
        if (match.scheduleIndex < 0) {
            return;
        }
        Match last = matches[--size];
        Arrays.fill(matches, size, size + 1, null);
        if (last != match) {
            settle(last, match.scheduleIndex);
        }
    }

    private void settle(Match match, int hole) {
        int at = hole;
        long deadline = match.dueNs + match.socketNumber % TIE_BREAKS;
        while (at > 0 && deadline - deadlines[(at - 1) / 2] < 0) {
            at = fill(at, (at - 1) / 2);
        }
        for (int child = 2 * at + 1; child < size; child = 2 * at + 1) {
            if (child + 1 < size && deadlines[child + 1] - deadlines[child] < 0) {
                child++;
            }
            if (deadlines[child] - deadline >= 0) {
                break;
            }
            at = fill(at, child);
        }
        matches[at] = match;
        deadlines[at] = deadline;
        match.scheduleIndex = at;
    }

    /** Moves an entry into the hole, and returns the new hole. */
    private int fill(int hole, int from) {
        matches[hole] = matches[from];
        deadlines[hole] = deadlines[from];
        matches[hole].scheduleIndex = hole;
        return from;
    }
}
