package dev.fairtick.game;

import dev.fairtick.internal.util.Check;
import java.util.Arrays;

/**
 * Finds the things that are near a point, at a cost that follows how many those are. A thing is a number, such as its
 * index in the game's list. The plane has no bounds. For one thread.
 *
 * <pre>{@code
 * grid.put(index, unit.x, unit.y);                    // whenever it moves
 * for (int near : grid.near(player.x, player.y, 300)) // in the player's view
 * }</pre>
 */
public final class Grid {
    private static final int MOST_THINGS = 1 << 24;
    private static final int NONE = -1;

    private final double cellSize;

    /**
     * Each thing's x and then its y, which is NaN where there is none. All else follows from these, whatever came
     * before.
     */
    private double[] places = {};

    /** Cells share buckets. Each bucket is a list of things, linked both ways. */
    private transient int[] firsts = {NONE};

    private transient int[] nexts = {};
    private transient int[] previous = {};
    private transient int[] found = {};

    /** Creates an empty grid. It is quickest with cells of a half to the whole of the usual radius. */
    public Grid(double cellSize) {
        if (!(cellSize > 0) || Double.isInfinite(cellSize)) {
            throw new IllegalArgumentException("A cell's size must be above zero, not " + cellSize);
        }
        this.cellSize = cellSize;
    }

    /** Adds a thing, or moves it. Memory grows with the highest number, so count from 0. */
    public void put(int thing, double x, double y) {
        if (!Double.isFinite(x) || !Double.isFinite(y)) {
            throw new IllegalArgumentException("A thing cannot be at " + x + ", " + y);
        } else if (Check.range("A thing's number", thing, 0, MOST_THINGS - 1) >= nexts.length) {
            grow(Integer.highestOneBit(Math.max(8, thing)) << 1);
        }
        boolean changesCell =
                !has(thing) || cellOf(x) != cellOf(places[2 * thing]) || cellOf(y) != cellOf(places[2 * thing + 1]);
        if (changesCell) {
            remove(thing);
        }
        places[2 * thing] = x;
        places[2 * thing + 1] = y;
        if (changesCell) {
            link(thing);
        }
    }

    /** Removes a thing, if it is there. */
    public void remove(int thing) {
        if (!has(thing)) {
            return;
        } else if (previous[thing] == NONE) {
            firsts[bucketOf(thing)] = nexts[thing];
        } else {
            nexts[previous[thing]] = nexts[thing];
        }
        if (nexts[thing] != NONE) {
            previous[nexts[thing]] = previous[thing];
        }
        places[2 * thing] = Double.NaN;
        places[2 * thing + 1] = Double.NaN;
    }

    /** The things within this distance. They are in ascending order, which keeps a view's deltas small. */
    public int[] near(double x, double y, double radius) {
        long left = cellOf(x - radius);
        long right = cellOf(x + radius);
        long top = cellOf(y - radius);
        long bottom = cellOf(y + radius);
        int count = 0;
        if ((right - left + 1.0) * (bottom - top + 1.0) > nexts.length) {
            for (int thing = 0; thing < nexts.length; thing++) {
                found[count] = thing;
                count += isWithin(thing, x, y, radius) ? 1 : 0;
            }
            return Arrays.copyOf(found, count);
        }
        for (long row = top; row <= bottom && radius >= 0; row++) {
            for (long column = left; column <= right; column++) {
                count = gather((int) column, (int) row, x, y, radius, count);
            }
        }
        Arrays.sort(found, 0, count);
        return Arrays.copyOf(found, count);
    }

    private int gather(int column, int row, double x, double y, double radius, int before) {
        int count = before;
        for (int thing = firsts[bucketOf(column, row)]; thing != NONE; thing = nexts[thing]) {
            if (isWithin(thing, x, y, radius)
                    && cellOf(places[2 * thing]) == column
                    && cellOf(places[2 * thing + 1]) == row) {
                found[count++] = thing;
            }
        }
        return count;
    }

    private boolean isWithin(int thing, double x, double y, double radius) {
        double across = places[2 * thing] - x;
        double down = places[2 * thing + 1] - y;
        return across * across + down * down <= radius * radius && radius >= 0;
    }

    private boolean has(int thing) {
        return thing >= 0 && thing < nexts.length && !Double.isNaN(places[2 * thing]);
    }

    private void link(int thing) {
        int bucket = bucketOf(thing);
        previous[thing] = NONE;
        nexts[thing] = firsts[bucket];
        if (firsts[bucket] != NONE) {
            previous[firsts[bucket]] = thing;
        }
        firsts[bucket] = thing;
    }

    private void grow(int things) {
        places = Arrays.copyOf(places, 2 * things);
        Arrays.fill(places, 2 * nexts.length, places.length, Double.NaN);
        firsts = new int[things];
        Arrays.fill(firsts, NONE);
        nexts = new int[things];
        previous = new int[things];
        found = new int[things];
        for (int thing = 0; thing < things; thing++) {
            if (has(thing)) {
                link(thing);
            }
        }
    }

    private int cellOf(double coordinate) {
        return (int) Math.floor(coordinate / cellSize);
    }

    private int bucketOf(int thing) {
        return bucketOf(cellOf(places[2 * thing]), cellOf(places[2 * thing + 1]));
    }

    private int bucketOf(int column, int row) {
        return (column + row * 0x9E3779B1) & (firsts.length - 1);
    }
}
