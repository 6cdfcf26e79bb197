package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.util.Check;
import java.util.Arrays;
import java.util.Objects;

/**
 * A game's own numbers, such as positions, over the last moments of a match, so that a shot can be judged by what its
 * sender saw. It needs {@link GameType.Builder#rewind}, allocates nothing after it is made, and is part of snapshots.
 *
 * <pre>{@code
 * history = new History(this, 2 * getPlayers().size());        // in start()
 * history.set(2 * seat, x);                                    // in broadcast(), what is sent
 * double then = history.tickSeenBy(shooter, shot.seenTick());  // in a handler
 * double targetX = history.get(2 * seat, then);
 * }</pre>
 */
public final class History {
    /** A claim may be this much older than the server makes it. */
    private static final long JITTER_NS = 30_000_000;

    private static final int MOST_NUMBERS = 1 << 24;

    private final MatchPort match;
    private final int count;

    /** A ring of rows, one for each tick in which something was set. */
    private final double[] values;

    private final int[] ticks;
    private int rows;

    /**
     * Creates a history in which every value is NaN. Call it in tick 0, from a {@code start} hook.
     *
     * @param count the number of values, which have the indexes from 0
     */
    public History(Game<?> game, int count) {
        match = game.port();
        match.requireHook("Making a History");
        if (match.settings.get(Setting.REWIND_MS) == 0 || match.tick != 0) {
            throw new IllegalStateException(
                    "Make a History in start(), in a game type that has rewind(limit, drawDelay)");
        }
        // One row beyond the limit to blend with, and one that is being written.
        ticks = new int[(int) match.settings.ticksIn(match.settings.get(Setting.REWIND_MS)) + 2];
        this.count = Check.range("A history's count", count, 1, MOST_NUMBERS / ticks.length);
        values = new double[ticks.length * count];
        Arrays.fill(values, Double.NaN);
        game.running().histories.add(this);
    }

    /** Sets a value as of this tick's end. It holds until it is set again. NaN stands for a thing that is not there. */
    public void set(int index, double value) {
        match.requireHook("History.set");
        if (rows == 0 || ticks[place(rows - 1)] != match.tick) {
            // Or the line to this value would begin where the last was set, and not where it last held.
            if (rows > 0 && ticks[place(rows - 1)] != match.previousTick && !match.settings.isLenient()) {
                addRow(match.previousTick);
            }
            addRow(match.tick);
        }
        values[place(rows - 1) * count + Objects.checkIndex(index, count)] = value;
    }

    /**
     * A value at a moment, such as tick 10.25, on the straight line between the ticks around it. If either is NaN it is
     * the earlier. Before or after all that is kept, it is the nearest.
     */
    public double get(int index, double tick) {
        int row = Math.max(0, rows - 1);
        while (row > Math.max(0, rows - ticks.length) && ticks[place(row)] > tick) {
            row--;
        }
        double before = values[place(row) * count + Objects.checkIndex(index, count)];
        if (row >= rows - 1 || tick <= ticks[place(row)]) {
            return before;
        }
        double after = values[place(row + 1) * count + index];
        double share = (tick - ticks[place(row)]) / (ticks[place(row + 1)] - ticks[place(row)]);
        return Double.isNaN(after) ? before : before + (after - before) * share;
    }

    /** The moment that the sender of this tick's input was looking at, by the server's reckoning, to half a tick. */
    public double tickSeenBy(Player<?> sender) {
        return tickSeenBy(sender, match.tick - inTicks(lagNs(sender)) - 0.5);
    }

    /**
     * The moment that a sender claims, moved to within the limit and what their round trip allows.
     *
     * @param claimedTick from the message: the client's {@code Interpolation} tells it
     */
    public double tickSeenBy(Player<?> sender, double claimedTick) {
        if (Double.isNaN(claimedTick)) {
            return tickSeenBy(sender);
        }
        long reachNs =
                Math.min(match.settings.nanos(Setting.REWIND_MS), lagNs(sender) + match.settings.tickNs() + JITTER_NS);
        return Math.max(Math.max(0, match.tick - inTicks(reachNs)), Math.min(claimedTick, match.tick));
    }

    void transfer(StateTransfer state) {
        rows = state.pass(rows);
        state.passAll(ticks);
        Arrays.setAll(values, i -> Double.longBitsToDouble(state.pass(Double.doubleToRawLongBits(values[i]))));
    }

    private void addRow(int tick) {
        System.arraycopy(values, place(Math.max(0, rows - 1)) * count, values, place(rows) * count, count);
        ticks[place(rows++)] = tick;
    }

    private long lagNs(Player<?> sender) {
        return sender.seat().lagNs() + match.settings.nanos(Setting.DRAW_DELAY_MS);
    }

    private double inTicks(long nanos) {
        return (double) nanos / match.settings.tickNs();
    }

    private int place(int row) {
        return row % ticks.length;
    }
}
