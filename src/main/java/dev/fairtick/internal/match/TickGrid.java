package dev.fairtick.internal.match;

import org.jspecify.annotations.Nullable;

/** When one match's ticks are due. A late tick does not move the later ones. */
final class TickGrid {
    static final int LAST_TICK = Integer.MAX_VALUE - 1;

    private final TickSlots slots;
    private final long tickNs;
    private TickSlots.@Nullable Slot slot;
    private long startNs;
    private int nextTick;

    TickGrid(TickSlots slots, long tickNs) {
        this.slots = slots;
        this.tickNs = tickNs;
    }

    long tickNs() {
        return tickNs;
    }

    int nextTick() {
        return nextTick;
    }

    long nextDueNs() {
        return startNs + nextTick * tickNs;
    }

    /** Returns when the next tick is due. */
    long takeSlot(int players, long nowNs) {
        slot = slots.take(tickNs, players);
        startNs = slot.firstAtOrAfter(nowNs) - nextTick * tickNs;
        return nextDueNs();
    }

    void releaseSlot() {
        if (slot != null) {
            slot.release();
            slot = null;
        }
    }

    /** A first tick keeps its number even after a stall. */
    void begin(long nowNs) {
        startNs += (nowNs - nextDueNs()) / tickNs * tickNs;
    }

    void continueAt(int tick) {
        nextTick = tick;
    }

    /** Returns the number of the tick to run now, past any whose time has gone by. */
    int advance(long nowNs) {
        int tick = (int) Math.min(LAST_TICK, Math.max(nextTick, (nowNs - startNs) / tickNs));
        nextTick = tick + 1;
        return tick;
    }
}
