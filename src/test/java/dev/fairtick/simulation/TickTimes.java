package dev.fairtick.simulation;

import java.util.NavigableMap;
import java.util.TreeMap;

/** When each tick of a match first ran, by the true time. */
final class TickTimes {
    /** The one that ran the newest tick. */
    SimProcess process;

    private final NavigableMap<Integer, Long> atNs = new TreeMap<>();

    void note(int tick, SimTime time) {
        if (!atNs.containsKey(tick) && time.running != null && !time.running.isDead()) {
            // A crash has taken back any later one, which a stall had skipped to.
            atNs.tailMap(tick).clear();
            atNs.put(tick, time.elapsedNs());
            process = time.running;
        }
    }

    /** -1 before the first. */
    int newest() {
        return atNs.isEmpty() ? -1 : atNs.lastKey();
    }

    /** Of that tick, or of the last before it that ran to its broadcast. */
    long atMs(int tick) {
        return atNs.floorKey(tick) == null ? 0 : atNs.floorEntry(tick).getValue() / SimTime.MS;
    }
}
