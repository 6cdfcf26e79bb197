package dev.fairtick.internal.recovery;

import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.match.MatchRegistry;
import dev.fairtick.internal.match.ServerTrouble;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.store.Checkpoints;
import dev.fairtick.internal.store.GroupCommit;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.store.StoreCalls;
import dev.fairtick.internal.util.Text;
import java.io.IOException;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** All that lasts as long as one hold on the store. If the lease is lost, so is all of this, and a new one begins. */
public final class Tenure {
    /** From here on players notice, and are excused what follows from it. */
    private static final long STUCK_NS = 700_000_000;

    /** Long enough to find a match that another server has adopted, and shorter than a client's patience. */
    private static final long LOOKING_ELSEWHERE_NS = 20_000_000_000L;

    private static final int ADOPTED_AT_ONCE = 16;

    /** What a journal needs of its server. */
    public record Parts(
            MatchRegistry matches,
            ResultOutlet results,
            @Nullable Recorder recorder,
            ServerTrouble trouble,
            Executor loop,
            Executor commitThread,
            Executor storeThread,
            Executor exportThread,
            Clock clock,
            LoopClock loopClock,
            LongSupplier keys,
            Stats stats,
            LoopLog log,
            long graceNs,
            boolean isShared) {}

    final Store store;
    final StoreCalls calls;
    final GroupCommit commits;
    final Holdings holdings;
    final Settlement settlement;
    final Rebuilder rebuilder;
    final Locator locator;
    final Handover handover;

    private final Parts parts;
    private final Runnable onLeaseLost;

    /** A call that failed may have given this server a match all the same. */
    private boolean mayOwnMore = true;

    private boolean listed;
    private boolean inUpkeep;
    private boolean abandoned;
    private boolean lapsed;
    private long lapsedAtNs;
    private long sweptAtNs;

    Tenure(Parts parts, Store store, Runnable onLeaseLost) {
        this.parts = parts;
        this.store = store;
        this.onLeaseLost = onLeaseLost;
        sweptAtNs = parts.loopClock().nowNs();
        calls = new StoreCalls(store, parts.storeThread(), parts.loop(), this::onFailure);
        Checkpoints checkpoints = new Checkpoints(calls, parts.isShared());
        commits = new GroupCommit(
                store, checkpoints, parts.commitThread(), parts.loop(), this::onFailure, parts.stats(), sweptAtNs);
        holdings = new Holdings(calls);
        settlement = new Settlement(parts, holdings, calls, checkpoints, () -> commits.hasLease(parts.clock()));
        rebuilder = new Rebuilder(parts, holdings, calls, commits, settlement);
        locator = new Locator(
                parts.matches(), holdings, rebuilder, calls, parts.keys(), parts.loopClock(), store.leaseNs());
        handover = new Handover(parts, holdings, calls, checkpoints);
        holdings.tell(locator::look);
    }

    /** Whether it may have matches that are yet to be rebuilt. */
    boolean isRebuilding() {
        return !listed || rebuilder.unfinished() > 0;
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
            parts.matches().all().forEach(match -> match.sendEveryoneAway(nowNs));
        }
        if (isStuck(nowNs)) {
            parts.trouble().noteStall(nowNs, nowNs - sweptAtNs);
            parts.log()
                    .line(
                            Level.WARN,
                            Tenure.class,
                            nowNs,
                            () -> "The journal is not keeping up, so every match stands still",
                            null);
        }
        sweptAtNs = nowNs;
        calls.retry();
        rebuilder.retry();
        settlement.sweep(nowNs);
        locator.sweep(nowNs);
        parts.stats().set(Gauge.MATCHES_REBUILDING, rebuilder.unfinished());
        parts.stats().set(Gauge.MATCHES_HELD, commits.waiting());
    }

    void upkeep() {
        if (inUpkeep) {
            return;
        }
        boolean listsAll = mayOwnMore;
        int room = rebuilder.reserve(parts.matches().refusalOfNewMatches() == null ? ADOPTED_AT_ONCE : 0);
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
                    owned.forEach(rebuilder::add);
                },
                endUpkeep);
    }

    void abandon() {
        abandoned = true;
        calls.abandon();
        settlement.abandon();
        locator.abandon();
        parts.stats().set(Gauge.MATCHES_REBUILDING, 0);
        parts.stats().set(Gauge.MATCHES_HELD, 0);
    }

    private void onFailure(Throwable cause) {
        if (abandoned) {
            return;
        } else if (cause instanceof Store.LeaseLostException) {
            onLeaseLost.run();
            return;
        }
        mayOwnMore = true;
        parts.stats().count(Count.JOURNAL_FAILURES);
        parts.log()
                .line(
                        Level.ERROR,
                        Store.class,
                        parts.loopClock().nowNs(),
                        () -> "The journal failed, and is tried again: " + Text.quote(cause.toString()),
                        cause instanceof IOException ? null : cause);
    }
}
