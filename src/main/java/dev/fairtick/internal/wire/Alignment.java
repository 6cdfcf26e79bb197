package dev.fairtick.internal.wire;

import java.util.Arrays;

/**
 * Finds which word of a base each word of a target comes from. A shift is the base's index less the target's. It keeps one
 * for as long as that is cheap, and then looks the changed words up in the base. The work is linear in the length.
 */
final class Alignment {
    static final int WINDOW = 32;

    private static final int WORD = Integer.BYTES;

    /** Costs are about bytes of the delta. */
    private static final int CHANGE_COST = 3;

    private static final int SEEK_COST = 4;

    /** A window with fewer changes than this is taken to be in line. */
    private static final int SUSPECT_COST = 8 * CHANGE_COST;

    private static final int MOST_LOOKUPS = 8;
    private static final int NEIGHBOURS = 2;

    private static final int MOST_UNSEARCHED_WINDOWS = 32;

    int targetWords;

    private final int[] currentCosts = new int[WINDOW + 1];
    private final int[] otherCosts = new int[WINDOW + 1];
    private byte[] base = {};
    private byte[] target = {};
    private int baseAt;
    private int targetAt;
    private int baseWords;

    /** By hash, a word's index in the base. Entries left from another base are harmless, since each is checked. */
    private int[] index = {};

    private int indexBits;
    private int reconsiderAt;
    private boolean hasPlan;
    private int plannedShift;
    private int plannedCost;

    /** Where all moves, each window is dear and in line. So after a vain search, those that are no dearer get fewer. */
    private int vainCost;

    private int vainSearches;
    private int unsearched;
    private int mostUnsearched;

    void begin(ByteQueue from, ByteQueue to) {
        base = from.array();
        baseAt = from.head();
        baseWords = from.size() / WORD;
        target = to.array();
        targetAt = to.head();
        targetWords = to.size() / WORD;
        indexBits = 0;
        reconsider();
    }

    void reconsider() {
        reconsiderAt = 0;
        hasPlan = false;
        vainSearches = mostUnsearched = 0;
    }

    boolean hasBase(int word) {
        return word >= 0 && word < baseWords;
    }

    int targetWord(int at) {
        return Bytes.getInt(target, targetAt + WORD * at);
    }

    int difference(int at, int shift) {
        return targetWord(at) - baseWord(at + shift);
    }

    int occurrences(int difference, int from, int words, int shift) {
        int count = 0;
        for (int at = from; at < Math.min(from + words, Math.min(targetWords, baseWords - shift)); at++) {
            count += difference(at, shift) == difference ? 1 : 0;
        }
        return count;
    }

    /** The first word from here on that a copy would not give. */
    int nextChange(int from, int shift) {
        int bytes = WORD * Math.min(targetWords - from, baseWords - from - shift);
        int ours = targetAt + WORD * from;
        int theirs = baseAt + WORD * (from + shift);
        int first = Arrays.mismatch(target, ours, ours + bytes, base, theirs, theirs + bytes);
        return from + (first < 0 ? bytes : first) / WORD;
    }

    /** Up to where the shift that {@link #shiftAt} has just given for this word holds. */
    int endOfSettled(int at, int shift) {
        return Math.max(at + 1, Math.min(reconsiderAt, Math.min(targetWords, baseWords - shift)));
    }

    /** The shift to use from this changed word on. */
    int shiftAt(int at, int shift) {
        if (at < reconsiderAt) {
            return shift;
        } else if (!hasPlan) {
            plan(at, shift);
        }
        if (!hasPlan || at < reconsiderAt) {
            return shift;
        }
        hasPlan = false;
        reconsiderAt = at + 1;
        return hasBase(at + plannedShift) ? plannedShift : shift;
    }

    private void plan(int at, int shift) {
        int words = Math.min(WINDOW, targetWords - at);
        plannedCost = cost(at, words, shift, currentCosts);
        reconsiderAt = at + WINDOW / 4;
        if (plannedCost * WINDOW < SUSPECT_COST * words) {
            return;
        } else if (unsearched < mostUnsearched && plannedCost <= vainCost + vainCost / 4) {
            unsearched++;
            reconsiderAt = at + 2 * WINDOW;
            return;
        }
        search(at, words, shift);
        vainCost = plannedCost;
        unsearched = 0;
        vainSearches = hasPlan ? 0 : vainSearches + 1;
        mostUnsearched = Math.min(MOST_UNSEARCHED_WINDOWS, (1 << Math.min(vainSearches, Short.SIZE)) / 8);
    }

    private void search(int at, int words, int shift) {
        // In a vector of offsets no word stays the same, so none can be looked up.
        for (int by = 1; by <= NEIGHBOURS; by++) {
            consider(at, words, shift + by);
            consider(at, words, shift - by);
        }
        int last = shift;
        for (int i = 0, lookups = 0; i < words && lookups < MOST_LOOKUPS; i++) {
            int found = currentCosts[i + 1] > currentCosts[i] ? find(targetWord(at + i)) : -1;
            if (found >= 0 && found - at - i != last) {
                last = found - at - i;
                lookups++;
                consider(at, words, last);
            }
        }
    }

    private void consider(int at, int words, int shift) {
        int all = cost(at, words, shift, otherCosts);
        for (int split = 0; split < words; split++) {
            int total = currentCosts[split] + SEEK_COST + all - otherCosts[split];
            if (total < plannedCost && hasBase(at + split + shift)) {
                hasPlan = true;
                plannedCost = total;
                plannedShift = shift;
                reconsiderAt = at + split;
            }
        }
    }

    /** Fills in the cost of each beginning of the window, and returns that of the whole. */
    private int cost(int at, int words, int shift, int[] sums) {
        int step = 0;
        int before = 0;
        for (int i = 0; i < words; i++) {
            int cost = WORD;
            if (hasBase(at + i + shift)) {
                int difference = difference(at + i, shift);
                cost = difference == 0 || difference == before ? 0 : difference == step ? 1 : CHANGE_COST;
                step = difference == 0 ? step : difference;
                before = difference;
            }
            sums[i + 1] = sums[i] + cost;
        }
        return sums[words];
    }

    private int find(int word) {
        if (indexBits == 0) {
            indexBits = Integer.SIZE + 1 - Integer.numberOfLeadingZeros(baseWords);
            index = index.length >= 1 << indexBits ? index : new int[1 << indexBits];
            for (int at = 0; at < baseWords; at++) {
                index[hash(baseWord(at))] = at;
            }
        }
        int at = index[hash(word)];
        return at < baseWords && baseWord(at) == word ? at : -1;
    }

    private int hash(int word) {
        return (word * 0x9E3779B1) >>> (Integer.SIZE - indexBits);
    }

    private int baseWord(int at) {
        return Bytes.getInt(base, baseAt + WORD * at);
    }
}
