package dev.fairtick.internal.store;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.wire.ByteQueue;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Stores what all matches have written in one batch, on another thread, while the next batch fills. */
public final class GroupCommit implements Commits {
    /** A store with a lease is shared by many servers, so each commits only this often, however many matches it has. */
    private static final long SHARED_STORE_PACE_NS = 5_000_000;

    private static final long LONGEST_RENEWAL_NS = 250_000_000;

    /** A match has one tick unstored at most, so only logins can fill a batch without end. */
    private static final int FULL_BYTES = 16 << 20;

    private enum Stage {
        IDLE,
        APPENDING,
        FAILED,
        STORED
    }

    private final Store store;
    private final Checkpoints checkpoints;
    private final Executor thread;
    private final Executor loop;
    private final Consumer<Throwable> failures;
    private final Stats stats;
    private final long leaseNs;
    private final Records records = new Records();
    private final ByteQueue scratch = new ByteQueue();
    private final ByteQueue filling = new ByteQueue();
    private ArrayDeque<Waiter> waiters = new ArrayDeque<>();
    private long openBatch = 1;
    private long keptBatch;

    private Stage stage = Stage.IDLE;
    private byte[] committing = {};
    private ArrayDeque<Waiter> waitersOfCommit = new ArrayDeque<>();
    private long attemptAtNs;

    /** When the store last had nothing of this server's outstanding, or moved on. */
    private long progressAtNs;

    private volatile long leaseUntilNs;

    public GroupCommit(
            Store store,
            Checkpoints checkpoints,
            Executor thread,
            Executor loop,
            Consumer<Throwable> failures,
            Stats stats,
            long nowNs) {
        this.store = store;
        this.checkpoints = checkpoints;
        this.thread = thread;
        this.loop = loop;
        this.failures = failures;
        this.stats = stats;
        leaseNs = store.leaseNs();
        attemptAtNs = nowNs - LONGEST_RENEWAL_NS;
        progressAtNs = nowNs;
        leaseUntilNs = nowNs;
    }

    @Override
    public ByteQueue scratch() {
        return scratch;
    }

    @Override
    public long openBatch() {
        return openBatch;
    }

    @Override
    public void add(long key, long position, byte[] body, int from, int length) {
        records.putInLog(filling, key, position, body, from, length);
    }

    @Override
    public void await(Waiter waiter) {
        waiters.add(waiter);
    }

    /** Starts a commit if one is due, and returns the time until it is worth calling again. */
    public long advance(long nowNs) {
        if (stage == Stage.IDLE) {
            checkpoints.rollOver(nowNs);
            progressAtNs = checkpoints.isFull() ? progressAtNs : nowNs;
        }
        return Math.min(commitIfDue(nowNs), checkpoints.advance(nowNs));
    }

    private long commitIfDue(long nowNs) {
        long pauseNs = pauseNs();
        if (pauseNs == Long.MAX_VALUE) {
            return pauseNs;
        } else if (nowNs - attemptAtNs < pauseNs) {
            return attemptAtNs + pauseNs - nowNs;
        }
        if (stage == Stage.IDLE) {
            ArrayDeque<Waiter> empty = waitersOfCommit;
            waitersOfCommit = waiters;
            waiters = empty;
            committing = filling.toArray();
            filling.clear();
            openBatch++;
        }
        append(nowNs);
        return Long.MAX_VALUE;
    }

    /** Tells the next waiter of a stored batch, and returns false if there is none. */
    public boolean releaseNext(long nowNs) {
        if (stage != Stage.STORED) {
            return false;
        } else if (!hasLease(nowNs)) {
            // This server stood still, and its matches may be another's by now. A repeat of the commit will tell.
            stage = Stage.FAILED;
            return false;
        }
        // Before any waiter hears of it, since one may go on to read its journal.
        if (keptBatch < openBatch - 1 && committing.length > 0) {
            keptBatch = openBatch - 1;
            checkpoints.keep(committing, nowNs);
        }
        Waiter next = waitersOfCommit.poll();
        if (next != null) {
            next.onStored(openBatch - 1, nowNs);
            return true;
        }
        stage = Stage.IDLE;
        stats.commitLatency.record(nowNs - progressAtNs);
        stats.count(Count.JOURNAL_COMMITS);
        stats.add(Count.JOURNAL_BYTES, committing.length);

        return false;
    }

    /** Whether no other server can have this one's matches. It compares no two clocks. For any thread. */
    public boolean hasLease(Clock clock) {
        return hasLease(clock.nanoTime());
    }

    private boolean hasLease(long nowNs) {
        return leaseNs == 0 || nowNs - leaseUntilNs < 0;
    }

    /** Whether it has had the lease, and may not any more. */
    public boolean hasLapsed(long nowNs) {
        return !hasLease(nowNs) && (openBatch > 2 || stuckNs(nowNs) >= leaseNs);
    }

    /** For how long the store has taken nothing. */
    public long stuckNs(long nowNs) {
        return stage == Stage.IDLE && !checkpoints.isFull() ? 0 : nowNs - progressAtNs;
    }

    public boolean isFull() {
        return filling.size() > FULL_BYTES;
    }

    /** The number of times that a journal waits for a batch. */
    public int waiting() {
        return waiters.size() + waitersOfCommit.size();
    }

    private long pauseNs() {
        if (stage == Stage.FAILED) {
            return StoreCalls.RETRY_NS;
        } else if (stage != Stage.IDLE || checkpoints.isFull()) {
            return Long.MAX_VALUE;
        } else if (!filling.isEmpty()) {
            return leaseNs == 0 ? 0 : SHARED_STORE_PACE_NS;
        }
        return leaseNs == 0 ? Long.MAX_VALUE : Math.min(LONGEST_RENEWAL_NS, leaseNs / 4);
    }

    private void append(long nowNs) {
        stage = Stage.APPENDING;
        attemptAtNs = nowNs;
        long segment = checkpoints.segment();
        long batch = openBatch - 1;
        byte[] bytes = committing;
        thread.execute(() -> {
            try {
                store.append(segment, batch, bytes);
                loop.execute(() -> {
                    leaseUntilNs = nowNs + leaseNs;
                    stage = Stage.STORED;
                });
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                loop.execute(() -> {
                    stage = Stage.FAILED;
                    failures.accept(e);
                });
            }
        });
    }
}
