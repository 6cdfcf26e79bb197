package dev.fairtick.internal.recovery;

import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.store.Bookings;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Ends the bookings of those who have left a created match of this server, or whose match is over. */
public final class Departures {
    /** Players are free once the host has their result, so that they queue with their winnings and their new rating. */
    private static final long LONGEST_WAIT_FOR_HOST_NS = 2_000_000_000L;

    private interface Change {
        void apply(Bookings bookings) throws IOException;
    }

    private record Unsettled(Change end, Set<Long> userIds, long sinceNs) {}

    private final Function<Directory.Call<Boolean>, CompletableFuture<Boolean>> store;
    /** Both are by match. Only the latest change counts. */
    private final Map<String, Change> due = new LinkedHashMap<>();

    private final Map<String, Unsettled> unsettled = new LinkedHashMap<>();
    private boolean isCalling;

    Departures(Function<Directory.Call<Boolean>, CompletableFuture<Boolean>> store) {
        this.store = store;
    }

    /** These users are all who are still in it. */
    public void onRoster(String matchId, List<Long> userIds) {
        due.put(matchId, bookings -> bookings.keepOnly(matchId, userIds));
        flush();
    }

    /** Returns what to run once the host has the result. */
    public Runnable onEnded(Ending ending, long nowNs) {
        Result result = ending.result();
        // With no type, damage has left no way to tell.
        if (!ending.setup().settings().isCreated() && !result.gameType().isEmpty()) {
            return () -> {};
        }
        Set<Long> done = result.players().stream()
                .filter(player -> result.ticks() > 0 || player.getQuitReason() != QuitReason.NONE)
                .map(PlayerResult::getUserId)
                .collect(Collectors.toSet());
        unsettled.put(
                result.matchId(),
                new Unsettled(
                        bookings -> bookings.end(result.matchId(), done),
                        result.players().stream().map(PlayerResult::getUserId).collect(Collectors.toSet()),
                        nowNs));
        return () -> {
            settle(result.matchId());
            flush();
        };
    }

    /**
     * For a host that has the result in its hands, and makes the next round: these users' matches that are over end
     * first.
     */
    public <T> Directory.Call<T> freeing(List<Long> userIds, Directory.Call<T> then) {
        List<Change> first = Stream.concat(
                        due.values().stream(),
                        unsettled.values().stream()
                                .filter(match -> userIds.stream().anyMatch(match.userIds::contains))
                                .map(Unsettled::end))
                .toList();
        return bookings -> {
            for (Change change : first) {
                change.apply(bookings);
            }
            return then.run(bookings);
        };
    }

    /** Call it five times a second. */
    public void sweep(long nowNs) {
        unsettled.entrySet().stream()
                .takeWhile(match -> nowNs - match.getValue().sinceNs >= LONGEST_WAIT_FOR_HOST_NS)
                .map(Map.Entry::getKey)
                .toList()
                .forEach(this::settle);
        flush();
    }

    private void settle(String matchId) {
        Unsettled match = unsettled.remove(matchId);
        if (match != null) {
            due.put(matchId, match.end);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // What fails is due again.
    private void flush() {
        if (isCalling || due.isEmpty()) {
            return;
        }
        Map<String, Change> changes = new LinkedHashMap<>(due);
        due.clear();
        isCalling = true;
        store.apply(bookings -> {
                    for (Change change : changes.values()) {
                        change.apply(bookings);
                    }
                    return true;
                })
                .whenComplete((done, failure) -> {
                    isCalling = false;
                    if (failure == null) {
                        flush();
                    } else {
                        changes.forEach(due::putIfAbsent);
                    }
                });
    }
}
