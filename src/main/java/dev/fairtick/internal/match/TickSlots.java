package dev.fairtick.internal.match;

import java.util.HashMap;
import java.util.Map;

/**
 * Chooses where in the tick period each match runs.
 *
 * <p>Slots fill one after another, and evenly once all are full. Packing saves wake-ups and leaves one long gap in each
 * period, in which the core is free for other threads.
 */
public final class TickSlots {
    private static final int MOST_SLOTS = 24;
    private static final long SHORTEST_SLOT_NS = 1_000_000;
    /** What a light game sends in the shortest slot. */
    private static final int PLAYERS_PER_SLOT = 192;

    /** Room for a database's commit and then for the writes that waited for it. */
    private static final long SPREAD_SLOT_NS = 10_000_000;

    private final long originNs;
    private final Map<Long, int[]> playersBySlot = new HashMap<>();

    private final long shortestSlotNs;
    private final int packedPlayers;

    /** Spread slots are few and fill evenly, so that none waits behind another's commit. */
    public TickSlots(long originNs, boolean isSpread) {
        this.originNs = originNs;
        shortestSlotNs = isSpread ? SPREAD_SLOT_NS : SHORTEST_SLOT_NS;
        packedPlayers = isSpread ? 0 : PLAYERS_PER_SLOT;
    }

    Slot take(long tickNs, int players) {
        int slots = (int) Math.max(1, Math.min(MOST_SLOTS, tickNs / shortestSlotNs));
        int[] load = playersBySlot.computeIfAbsent(tickNs, period -> new int[slots]);
        int slot = 0;
        for (int i = 1; i < load.length && load[slot] + players > packedPlayers; i++) {
            if (load[i] < load[slot]) {
                slot = i;
            }
        }
        load[slot] += players;
        long anchorNs = originNs + slot * (tickNs / slots);
        return new Slot(anchorNs, tickNs, load, slot, players);
    }

    /** One match's place. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Slot(long anchorNs, long tickNs, int[] load, int index, int players) {
        long firstAtOrAfter(long nowNs) {
            return nowNs + Math.floorMod(anchorNs - nowNs, tickNs);
        }

        void release() {
            load[index] -= players;
        }
    }
}
