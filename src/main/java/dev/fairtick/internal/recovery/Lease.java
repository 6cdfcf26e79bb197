package dev.fairtick.internal.recovery;

import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.roster.ServerTrouble;
import dev.fairtick.internal.store.Checkpoints;
import dev.fairtick.internal.store.GroupCommit;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.store.StoreCalls;
import dev.fairtick.internal.util.Text;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.event.Level;

/** All that lasts as long as one lease on the store. If that is lost, so is all of this, and a new one begins. */
final class Lease {
    /** From here on players notice, and are excused what follows from it. */
    private static final long STUCK_NS = 700_000_000;

    /** Long enough to find a match that another server has adopted, and shorter than a client's patience. */
    private static final long LOOKING_ELSEWHERE_NS = 20_000_000_000L;

    private static final int ADOPTED_AT_ONCE = 16;

    final Store store;
    final StoreCalls calls;
    final GroupCommit commits;
    final OwnedMatches ownedMatches;
    final ResultOutbox outbox;
    final Parking parking;
    final Rebuilder rebuilder;
    final Locator locator;
    final Handover handover;
    final LeasedDirectory directory;

    private final MatchRegistry matches;
    private final ServerTrouble trouble;
    private final LoopClock clock;
    private final boolean isShared;
    private final Stats stats;
    private final LoopLog log;
    private final Runnable onLeaseLost;

    /** A call that failed may have given this server a match all the same. */
    private boolean mayOwnMore = true;

    private boolean listed;
    private boolean inUpkeep;
    private boolean abandoned;
    private boolean lapsed;
    private long lapsedAtNs;
    private long sweptAtNs;

    Lease(RecoveryServices services, Store store, Runnable onLeaseLost) {
        this.store = store;
        this.onLeaseLost = onLeaseLost;
        matches = services.matches();
        trouble = services.trouble();
        clock = services.clock();
        stats = services.stats();
        log = services.log();
        isShared = services.terms().isShared();
        sweptAtNs = clock.nowNs();
        RecoveryServices.Threads threads = services.threads();
        calls = new StoreCalls(store, threads.store(), threads.loop(), this::onFailure);
        Checkpoints checkpoints = new Checkpoints(calls, isShared);
        commits = new GroupCommit(
                store, checkpoints, threads.commits(), threads.loop(), this::onFailure, stats, sweptAtNs);
        ownedMatches = new OwnedMatches(calls);
        directory = new LeasedDirectory(
                store, calls, commits, checkpoints, ownedMatches, this::place, isShared, services.keys(), clock);
        outbox = new ResultOutbox(
                services,
                ownedMatches,
                calls,
                checkpoints,
                directory.departures(),
                () -> commits.hasLease(clock.source()));
        parking = new Parking(services, ownedMatches, calls, checkpoints);
        rebuilder = new Rebuilder(services, ownedMatches, calls, commits, outbox, parking);
        locator = new Locator(services, ownedMatches, rebuilder, calls, store);
        handover = new Handover(services, ownedMatches, calls, checkpoints, rebuilder);
        ownedMatches.tell(locator::look);
    }

    /** Whether it may have matches that are yet to be rebuilt. */
    boolean isRebuilding() {
        return !listed || rebuilder.unfinished() > 0 || handover.awaitsTrials();
    }

    boolean isStuck(long nowNs) {
        return commits.stuckNs(nowNs) >= STUCK_NS;
    }

    /**
     * A server whose lease has lapsed cannot tell whether the database is down or only out of its own reach. So it sends its
     * clients to try the others, and lets those who have found nothing there come back and wait.
     */
    boolean turnsAway(Recovery.Seeker login, long nowNs) {
        return commits.isFull()
                || (lapsed && (nowNs - lapsedAtNs < LOOKING_ELSEWHERE_NS || login.hasPlayedOnElsewhere()));
    }

    void sweep(long nowNs) {
        boolean hadLapsed = lapsed;
        lapsed = commits.hasLapsed(nowNs);
        if (lapsed && !hadLapsed) {
            lapsedAtNs = nowNs;
            matches.all().forEach(match -> match.sendEveryoneAway(nowNs));
        }
        if (isStuck(nowNs)) {
            trouble.noteStall(nowNs, nowNs - sweptAtNs);
            log.line(Level.WARN, Lease.class, () -> "The journal is not keeping up, so every match stands still");
        }
        sweptAtNs = nowNs;
        calls.retry();
        rebuilder.sweep();
        outbox.sweep(nowNs);
        locator.sweep(nowNs);
        stats.set(Gauge.MATCHES_REBUILDING, rebuilder.unfinished());
        stats.set(Gauge.MATCHES_HELD, commits.waiting());
    }

    void upkeep() {
        if (inUpkeep) {
            return;
        }
        boolean listsAll = mayOwnMore;
        boolean hasListed = listed;
        int room = rebuilder.reserve(matches.refusalOfNewMatches() == null ? ADOPTED_AT_ONCE : 0);
        Runnable endUpkeep = () -> {
            inUpkeep = false;
            rebuilder.unreserve(room);
        };
        inUpkeep = true;
        mayOwnMore = false;
        calls.once(
                target -> {
                    List<Store.Owned> adopted = hasListed ? target.upkeep(room) : List.of();
                    return Map.entry(listsAll ? target.owned() : adopted, target.askedToAbort());
                },
                news -> {
                    endUpkeep.run();
                    listed = true;
                    news.getKey().forEach(this::take);
                    news.getValue().forEach(this::abort);
                },
                endUpkeep);
    }

    void abandon() {
        abandoned = true;
        calls.abandon();
        outbox.abandon();
        locator.abandon();
        directory.abandon();
        ownedMatches.abandon();
        stats.set(Gauge.MATCHES_REBUILDING, 0);
        stats.set(Gauge.MATCHES_PARKED, 0);
        stats.set(Gauge.MATCHES_HELD, 0);
    }

    private CompletableFuture<Void> place(Match match, String address) {
        return handover.place(match, address);
    }

    /** One that is yet to be rebuilt, or is on its way to another server, is asked for again. */
    @SuppressWarnings("FutureReturnValueIgnored") // Whoever has asked finds the result in the store.
    private void abort(String matchId, String reason) {
        Match match = matches.find(matchId);
        Optional.ofNullable(ownedMatches.find(matchId)).ifPresent(owned -> owned.isAwaitedElsewhere = true);
        if (match != null) {
            match.abort(reason, clock.nowNs());
        } else {
            parking.abort(matchId, reason, clock.source().epochMillis());
        }
    }

    /** A lobby that nobody has asked for is left to the server that the next player reaches. */
    private void take(Store.Owned found) {
        if (!found.matchId().equals(Store.LOBBY_ID)) {
            rebuilder.add(found);
        } else if (ownedMatches.find(Store.LOBBY_ID) == null) {
            ownedMatches.retire(ownedMatches.add(Store.LOBBY_ID, found.key()));
        }
    }

    private void onFailure(Throwable cause) {
        if (abandoned) {
            return;
        } else if (cause instanceof Store.LeaseLostException) {
            onLeaseLost.run();
            return;
        }
        mayOwnMore = true;
        stats.count(Count.JOURNAL_FAILURES);
        log.line(
                Level.ERROR,
                Store.class,
                () -> "The journal failed, and is tried again: " + Text.quote(cause.toString()),
                cause instanceof IOException ? null : cause);
    }
}
