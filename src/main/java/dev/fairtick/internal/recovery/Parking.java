package dev.fairtick.internal.recovery;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.store.Checkpoints;
import dev.fairtick.internal.store.Piece;
import dev.fairtick.internal.store.StoreCalls;
import dev.fairtick.internal.util.Text;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * The matches that this server cannot rebuild. Each goes to another that has yet to try, or else waits for a rollback, and
 * ends only when its time is up.
 */
final class Parking {
    private static final long REMIND_MS = 60_000;

    /**
     * The ending has the time at which it is due. A result that it has already is one that only a later release can
     * read.
     */
    private record Parked(Ending ending, boolean hasResult, Consumer<Ending> end) {}

    private final Map<OwnedMatch, Parked> parked = new LinkedHashMap<>();

    /** Those that have been offered to the fleet once, and so have their journals written in full. */
    private final Set<OwnedMatch> offered = new HashSet<>();

    private final OwnedMatches ownedMatches;
    private final StoreCalls calls;
    private final Checkpoints checkpoints;
    private final boolean isShared;
    private final Stats stats;
    private final LoopLog log;
    private boolean offering;
    private long remindedMillis;

    Parking(RecoveryServices services, OwnedMatches ownedMatches, StoreCalls calls, Checkpoints checkpoints) {
        isShared = services.terms().isShared();
        stats = services.stats();
        log = services.log();
        this.ownedMatches = ownedMatches;
        this.calls = calls;
        this.checkpoints = checkpoints;
    }

    void add(OwnedMatch owned, String why, Ending ending, boolean hasResult, Consumer<Ending> end) {
        parked.put(owned, new Parked(ending, hasResult, end));
        owned.isParked = true;
        stats.set(Gauge.MATCHES_PARKED, parked.size());
        log.line(
                Level.ERROR,
                Parked.class,
                () -> "A match cannot be rebuilt, and is parked until "
                        + ending.result().endedAt()
                        + ". Roll back, or keep the old game type, to let it go on match=" + Text.quote(owned.matchId)
                        + ": " + why);
    }

    /** It ends at the next sweep that finds it still here. Null if no such match is parked. */
    @Nullable
    CompletableFuture<MatchResult> abort(String matchId, String reason, long nowMillis) {
        OwnedMatch owned = ownedMatches.find(matchId);
        Parked place = parked.get(owned);
        if (owned == null || place == null) {
            return null;
        } else if (place.hasResult()) {
            return CompletableFuture.failedFuture(
                    new NoSuchElementException("The match is over, with a result that only a later release can read"));
        }
        parked.put(owned, new Parked(place.ending().aborted(reason, nowMillis), false, place.end()));
        return owned.unplayed;
    }

    void sweep(long nowMillis) {
        // While an offer is open, any of them may be another's already.
        if (!offering) {
            parked.entrySet().removeIf(entry -> endIfDue(entry.getKey(), entry.getValue(), nowMillis));
            offer();
        }
        stats.set(Gauge.MATCHES_PARKED, parked.size());
        if (parked.isEmpty()) {
            remindedMillis = nowMillis;
        } else if (Math.abs(nowMillis - remindedMillis) >= REMIND_MS) {
            remindedMillis = nowMillis;
            int count = parked.size();
            log.line(
                    Level.ERROR,
                    Parking.class,
                    () -> count + " matches are parked, and end unless a build that can rebuild them takes over");
        }
    }

    private boolean endIfDue(OwnedMatch owned, Parked place, long nowMillis) {
        Ending ending = place.ending();
        boolean isDue = (ending.result().outcome() == Outcome.HOST_ABORTED
                        || nowMillis >= ending.result().endedAt().toEpochMilli())
                && (!isShared || offered.remove(owned));
        if (isDue) {
            owned.isParked = false;
            place.end().accept(ending);
        }
        return isDue;
    }

    private void offer() {
        List<OwnedMatch> all =
                parked.keySet().stream().filter(OwnedMatch::isStored).toList();
        if (!isShared || all.isEmpty()) {
            return;
        }
        Set<Long> keys = all.stream().map(owned -> owned.key).collect(Collectors.toSet());
        Set<Long> unwritten =
                all.stream().filter(offered::add).map(owned -> owned.key).collect(Collectors.toSet());
        Supplier<List<Piece>> tails = checkpoints.piecesOf(unwritten, 0);
        offering = true;
        calls.insist(
                store -> {
                    if (!unwritten.isEmpty()) {
                        store.write(tails.get());
                    }
                    return store.refuse(keys);
                },
                kept -> {
                    offering = false;
                    all.stream().filter(owned -> !kept.contains(owned.key)).forEach(owned -> {
                        parked.remove(owned);
                        offered.remove(owned);
                        ownedMatches.remove(owned);
                    });
                });
    }
}
