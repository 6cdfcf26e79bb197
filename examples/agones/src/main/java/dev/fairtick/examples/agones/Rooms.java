package dev.fairtick.examples.agones;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Which match holds which of this server's slots, so that each is given back once.
 *
 * <p>A counter alone cannot say whose players never came, and updates of it can be merged. So each allocation also adds
 * its match's id to a list, and this class goes by the ids.
 */
final class Rooms {
    private enum Stage {
        /** Allocated, and no player has been seen. */
        EXPECTED,
        PLAYING,
        OVER,
        GIVEN_BACK
    }

    private record Room(Stage stage, long sinceNs) {}

    /** Longer than any late repeat of an old list. */
    private static final long REMEMBERED_NS = TimeUnit.MINUTES.toNanos(5);

    private final Map<String, Room> rooms = new HashMap<>();
    /** The others were adopted from another server, and hold no slot. */
    private final Set<String> withSlot = new HashSet<>();

    private final long joinWindowNs;

    /** The window must be at least the tickets' life. */
    Rooms(Duration joinWindow) {
        joinWindowNs = joinWindow.toNanos();
    }

    /** Returns whether that is news. */
    synchronized boolean allocated(String matchId, long nowNs) {
        rooms.putIfAbsent(matchId, new Room(Stage.EXPECTED, nowNs));
        return withSlot.add(matchId);
    }

    /** A match can be here before the list shows it, and can leave for another server with no result here. */
    synchronized void playing(Set<String> matchIds, long nowNs) {
        matchIds.forEach(matchId -> advance(matchId, Stage.PLAYING, nowNs));
        rooms.replaceAll((id, room) ->
                room.stage() == Stage.PLAYING && !matchIds.contains(id) ? new Room(Stage.OVER, nowNs) : room);
    }

    synchronized void over(String matchId, long nowNs) {
        advance(matchId, Stage.OVER, nowNs);
    }

    synchronized void givenBack(String matchId, long nowNs) {
        advance(matchId, Stage.GIVEN_BACK, nowNs);
    }

    /** The matches that are over, or whose players can no longer come. */
    synchronized List<String> toGiveBack(long nowNs) {
        rooms.entrySet()
                .removeIf(room ->
                        room.getValue().stage() == (withSlot.contains(room.getKey()) ? Stage.GIVEN_BACK : Stage.OVER)
                                && nowNs - room.getValue().sinceNs() > REMEMBERED_NS);
        withSlot.retainAll(rooms.keySet());
        rooms.replaceAll((id, room) -> room.stage() == Stage.EXPECTED && nowNs - room.sinceNs() > joinWindowNs
                ? new Room(Stage.OVER, nowNs)
                : room);
        return rooms.entrySet().stream()
                .filter(entry -> entry.getValue().stage() == Stage.OVER && withSlot.contains(entry.getKey()))
                .map(Map.Entry::getKey)
                .toList();
    }

    synchronized boolean expectsAnyone() {
        return rooms.values().stream().anyMatch(room -> room.stage() == Stage.EXPECTED);
    }

    private void advance(String matchId, Stage stage, long nowNs) {
        rooms.merge(matchId, new Room(stage, nowNs), (old, next) -> old.stage().compareTo(stage) < 0 ? next : old);
    }
}
