package dev.fairtick.internal.recovery;

import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.util.Text;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** The recovery of a server with a journal, across the leases that it takes and loses. */
public final class JournalRecovery implements Recovery {
    /** For giving up the lease, once all else is done. */
    private static final long LETTING_GO_NS = 500_000_000;

    /** After that, clients are better off logged in, and so kept alive. */
    private static final long HEAD_START_NS = 8_000_000_000L;

    private enum Stage {
        OPEN,
        /** Waiting for the last commits and results. */
        FINISHING,
        LETTING_GO,
        CLOSED
    }

    private final LeasedJournals journals;
    private final RecoveryServices services;
    private final Store.Opener opener;
    private final MatchRegistry matches;
    private final RecoveryServices.Threads threads;
    private final LoopClock clock;
    private final Stats stats;
    private final LoopLog log;
    private final long startedNs;
    private final CompletableFuture<Void> recovered = new CompletableFuture<>();

    private Stage stage = Stage.OPEN;
    private boolean opening;
    private boolean draining;
    private boolean pastDrainLimit;
    private boolean leavesNoMatch;
    private long deadlineNs;

    public JournalRecovery(RecoveryServices services, LeasedJournals journals, Store first, Store.Opener opener) {
        this.services = services;
        this.journals = journals;
        this.opener = opener;
        matches = services.matches();
        threads = services.threads();
        clock = services.clock();
        stats = services.stats();
        log = services.log();
        startedNs = clock.nowNs();
        journals.lease = new Lease(services, first, this::onLeaseLost);
    }

    @Override
    public boolean keepsJournal() {
        return true;
    }

    @Override
    public boolean isShared() {
        return journals.isShared();
    }

    @Override
    public boolean isInDoubt(long nowNs) {
        Lease current = journals.lease;
        return current == null || current.commits.hasLapsed(nowNs);
    }

    @Override
    public @Nullable Directory directory() {
        Lease current = journals.lease;
        return current == null || stage != Stage.OPEN ? null : current.directory;
    }

    @Override
    public void seek(Seeker login, long nowNs) {
        Lease current = journals.lease;
        if (current == null || current.turnsAway(login, nowNs) || stage == Stage.LETTING_GO) {
            login.onUnavailable();
        } else {
            current.locator.seek(login);
        }
    }

    @Override
    public boolean releaseNext(long nowNs) {
        Lease current = journals.lease;
        return current != null && stage != Stage.LETTING_GO && current.commits.releaseNext(nowNs);
    }

    @Override
    public boolean rebuildSome(long nowNs) {
        Lease current = journals.lease;
        return current != null && current.rebuilder.step(nowNs);
    }

    @Override
    public long advance(long nowNs) {
        if (!recovered.isDone() && !isRebuilding()) {
            recovered.complete(null);
        }
        if (stage == Stage.FINISHING || stage == Stage.LETTING_GO) {
            continueClosing(nowNs);
        }
        Lease current = journals.lease;
        if (current == null || stage == Stage.LETTING_GO) {
            return Long.MAX_VALUE;
        }
        current.handover.advance();
        return current.commits.advance(nowNs);
    }

    @Override
    public void sweep(long nowNs) {
        Lease current = journals.lease;
        if (current != null && stage != Stage.LETTING_GO) {
            current.sweep(nowNs);
        }
        if (stage == Stage.OPEN && current == null) {
            reopen();
        } else if (stage == Stage.OPEN && current != null) {
            current.upkeep();
            if (draining && isShared()) {
                current.handover.beginRound(pastDrainLimit);
            }
        }
    }

    @Override
    public void drain(boolean pastLimit) {
        draining = true;
        pastDrainLimit = pastLimit;
    }

    @Override
    public boolean goesBeforeLogins(long nowNs) {
        return !recovered.isDone() && !isShared() && nowNs - startedNs < HEAD_START_NS;
    }

    @Override
    public boolean isRebuilding() {
        Lease current = journals.lease;
        return current != null && current.isRebuilding();
    }

    @Override
    public int unrebuilt() {
        Lease current = journals.lease;
        return current == null ? 0 : current.rebuilder.unfinished();
    }

    @Override
    public List<String> unfinishedIds() {
        Lease current = journals.lease;
        return current == null ? List.of() : current.ownedMatches.unfinishedIds();
    }

    @Override
    public @Nullable CompletableFuture<MatchResult> abortParked(String matchId, String reason) {
        Lease current = journals.lease;
        return current == null
                ? null
                : current.parking.abort(matchId, reason, clock.source().epochMillis());
    }

    @Override
    public void close(long untilNs, long nowNs) {
        if (stage != Stage.OPEN) {
            return;
        }
        stage = Stage.FINISHING;
        deadlineNs = untilNs;
        List<Match> going = matches.all().stream().filter(Match::maySuspend).toList();
        leavesNoMatch = going.isEmpty();
        going.forEach(match -> match.suspend(nowNs));
        Lease current = journals.lease;
        if (current != null) {
            current.rebuilder.stop();
        }
    }

    @Override
    public boolean isClosed() {
        return stage == Stage.CLOSED;
    }

    @Override
    public void abandon() {
        stage = Stage.CLOSED;
        recovered.complete(null);
        endLease(List.of());
    }

    @Override
    public int unsettled() {
        Lease current = journals.lease;
        return current == null ? 0 : current.outbox.unsettled();
    }

    @Override
    public CompletableFuture<Void> note(Store.Hang hang) {
        Lease current = journals.lease;
        return CompletableFuture.runAsync(
                () -> {
                    try {
                        if (current != null) {
                            current.store.note(hang);
                        }
                    } catch (IOException e) {
                        stats.count(Count.JOURNAL_FAILURES);
                    }
                },
                threads.store());
    }

    @Override
    public CompletableFuture<Void> recovered() {
        return recovered;
    }

    private void continueClosing(long nowNs) {
        Lease current = journals.lease;
        boolean late = nowNs - deadlineNs >= 0;
        if (current == null || (stage == Stage.LETTING_GO && late)) {
            abandon();
            return;
        } else if (stage == Stage.LETTING_GO) {
            return;
        }
        if (leavesNoMatch) {
            current.outbox.stopLingering();
        }
        if (late
                || (matches.all().stream().allMatch(Match::isLeaving)
                        && current.commits.waiting() == 0
                        && current.outbox.isSettled()
                        && current.calls.isIdle())) {
            stage = Stage.LETTING_GO;
            deadlineNs = nowNs + LETTING_GO_NS;
            current.outbox.abandon();
            // The clients are sent away only once another server can take their matches.
            current.calls.once(
                    store -> {
                        List<Store.Peer> peers = store.peers();
                        store.close();
                        return peers;
                    },
                    this::endLease,
                    this::abandon);
        }
    }

    private void onLeaseLost() {

        log.line(
                Level.ERROR,
                Store.LeaseLostException.class,
                () -> "This server's lease has run out, so its matches have gone to others. It begins again with none");
        endLease(List.of());
        stats.count(Count.LEASES_LOST);
    }

    private void endLease(List<Store.Peer> peers) {
        Lease ended = journals.lease;
        if (ended != null) {
            journals.lease = null;
            matches.all().forEach(match -> match.evict(ended.handover.addressFor(match, peers)));
            ended.abandon();
            closeQuietly(ended.store);
        }
    }

    private void reopen() {
        if (opening) {
            return;
        }
        opening = true;
        threads.store().execute(() -> {
            try {
                Store store = opener.open();
                threads.loop().execute(() -> {
                    opening = false;
                    if (stage == Stage.OPEN) {
                        journals.lease = new Lease(services, store, this::onLeaseLost);
                    } else {
                        closeQuietly(store);
                    }
                });
            } catch (IOException | RuntimeException e) {
                stats.count(Count.JOURNAL_FAILURES);
                threads.loop().execute(() -> {
                    opening = false;
                    log.line(
                            Level.ERROR,
                            Store.Opener.class,
                            () -> "The journal cannot be opened, and is tried again: " + Text.quote(e.toString()));
                });
            }
        });
    }

    private void closeQuietly(Store store) {
        threads.store().execute(() -> {
            try {
                store.close();
            } catch (IOException | RuntimeException e) {
                // Whoever opens the store next finds it as after a crash.
                stats.count(Count.JOURNAL_FAILURES);
            }
        });
    }
}
