package dev.fairtick.internal.match;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Matches by deadline: a binary heap in which a match can move or leave without a search or an allocation. */
public final class Schedule {
    /**
     * In the order of their coming, but for gaps that were filled. The collector copies them in that order, so those
     * that are due together run in it too, and the processor can fetch ahead.
     */
    private Match[] matches = new Match[16];

    /** Indexes into the matches, so that sifting touches none of them. */
    private int[] heap = new int[16];

    /** By place in the heap. */
    private long[] deadlines = new long[16];

    /** Each match's place in the heap. */
    private int[] places = new int[16];

    private int size;

    public @Nullable Match first() {
        return size == 0 ? null : matches[heap[0]];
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
        if (match.scheduleIndex < 0) {
            add(match);
        }
        settle(match.scheduleIndex, places[match.scheduleIndex]);
    }

    void remove(Match match) {
        int index = match.scheduleIndex;
        if (index < 0) {
            return;
        }
        if (heap[--size] != index) {
            settle(heap[size], places[index]);
        }
        if (index < size) {
            matches[index] = matches[size];
            matches[index].scheduleIndex = index;
            settle(index, places[size]);
        }
        Arrays.fill(matches, size, size + 1, null);
    }

    private void add(Match match) {
        if (size == matches.length) {
            matches = Arrays.copyOf(matches, 2 * size);
            heap = Arrays.copyOf(heap, 2 * size);
            deadlines = Arrays.copyOf(deadlines, 2 * size);
            places = Arrays.copyOf(places, 2 * size);
        }
        match.scheduleIndex = size;
        matches[size] = match;
        places[size] = size++;
    }

    private void settle(int index, int hole) {
        int at = hole;
        // A nanosecond for each breaks the ties.
        long deadline = matches[index].dueNs + index;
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
        heap[at] = index;
        deadlines[at] = deadline;
        places[index] = at;
    }

    /** Moves an entry into the hole, and returns the new hole. */
    private int fill(int hole, int from) {
        heap[hole] = heap[from];
        deadlines[hole] = deadlines[from];
        places[heap[hole]] = hole;
        return from;
    }
}
