package dev.fairtick.internal.recovery;

import dev.fairtick.internal.delivery.ResultDelivery;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.registry.FinishedMatches;
import dev.fairtick.internal.registry.GameTypes;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.roster.ServerTrouble;
import dev.fairtick.internal.store.Checkpoints;
import dev.fairtick.internal.store.GroupCommit;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.store.StoreCalls;
import dev.fairtick.internal.util.Text;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** All that lasts as long as one lease on the store. If that is lost, so is all of this, and a new one begins. */
public final class Lease {
    /** From here on players notice, and are excused what follows from it. */
    private static final long STUCK_NS = 700_000_000;

    /** Long enough to find a match that another server has adopted, and shorter than a client's patience. */
    private static final long LOOKING_ELSEWHERE_NS = 20_000_000_000L;

    private static final int ADOPTED_AT_ONCE = 16;

    /** The threads on which a journal's work runs. */
    public record Executors(Executor loop, Executor commits, Executor store, Executor exports) {}

    /** Begins the lease on a store that has just been opened. */
    public interface Factory {
        Lease begin(Store store, Runnable onLost);
    }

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

    public Lease(
            Store store,
            Runnable onLeaseLost,
            Terms terms,
            MatchRegistry matches,
            FinishedMatches finished,
            GameTypes gameTypes,
            ResultDelivery results,
            @Nullable Recorder recorder,
            ServerTrouble trouble,
            Executors threads,
            LoopClock clock,
            LongSupplier keys,
            Stats stats,
            LoopLog log) {
        this.store = store;
        this.onLeaseLost = onLeaseLost;
        this.matches = matches;
        this.trouble = trouble;
        this.stats = stats;
        this.log = log;
        sweptAtNs = clock.nowNs();

        calls = new StoreCalls(store, threads.store(), threads.loop(), this::onFailure);
        Checkpoints checkpoints = new Checkpoints(calls, terms.isShared());
        commits = new GroupCommit(
                store, checkpoints, threads.commits(), threads.loop(), this::onFailure, stats, sweptAtNs);
        ownedMatches = new OwnedMatches(calls);
        directory = new LeasedDirectory(
                store, calls, commits, checkpoints, ownedMatches, this::place, terms.isShared(), keys, clock);
        outbox = new ResultOutbox(
                results,
                recorder,
                threads.loop(),
                threads.exports(),
                clock,
                stats,
                ownedMatches,
                calls,
                checkpoints,
                directory.departures(),
                () -> commits.hasLease(clock.source()));
        parking = new Parking(ownedMatches, calls, checkpoints, terms.isShared(), stats, log);
        rebuilder = new Rebuilder(
                matches, gameTypes, clock, stats, log, ownedMatches, calls, commits, outbox, parking, terms);

        locator = new Locator(matches, finished, gameTypes, ownedMatches, rebuilder, calls, keys, clock, store);
        handover = new Handover(matches, clock, stats, ownedMatches, calls, checkpoints, rebuilder, log);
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
        int room = rebuilder.reserve(matches.refusalOfNewMatches() == null ? ADOPTED_AT_ONCE : 0);
        Runnable endUpkeep = () -> {
            inUpkeep = false;
            rebuilder.unreserve(room);
        };
        inUpkeep = true;
        mayOwnMore = false;
        calls.once(
                target -> listsAll ? target.owned() : target.upkeep(room),
                owned -> {
                    endUpkeep.run();
                    listed = true;
                    owned.forEach(this::take);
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
