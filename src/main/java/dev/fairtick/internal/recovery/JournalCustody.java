package dev.fairtick.internal.recovery;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.match.Journals;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.store.Store;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** The recovery of a server with a journal, across the leases that it takes and loses. */
public final class JournalCustody implements Recovery, Journals {
    /** For giving up the hold, once all else is done. */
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

    private final Tenure.Parts parts;
    private final Store.Opener opener;
    private final long sinceMillis;
    private final long startedNs;
    private final CompletableFuture<Void> recovered = new CompletableFuture<>();

    /** Null between leases, and at the end. */
    private volatile @Nullable Tenure tenure;

    private Stage stage = Stage.OPEN;
    private boolean opening;
    private boolean draining;
    private boolean pastDrainLimit;
    private boolean leavesNoMatch;
    private long deadlineNs;

    public JournalCustody(Tenure.Parts parts, Store first, Store.Opener opener) {
        this.parts = parts;
        this.opener = opener;
        sinceMillis = first.createdAtMillis();
        startedNs = parts.loopClock().nowNs();
        tenure = new Tenure(parts, first, this::onLeaseLost);
    }

    @Override
    public boolean keepsJournal() {
        return true;
    }

    @Override
    public boolean isShared() {
        return parts.isShared();
    }

    @Override
    public boolean isInDoubt(long nowNs) {
        Tenure current = tenure;
        return current == null || current.commits.hasLapsed(nowNs);
    }

    @Override
    public void seek(Seeker login, long nowNs) {
        Tenure current = tenure;
        if (current == null || current.turnsAway(login, nowNs) || stage == Stage.LETTING_GO) {
            login.onUnavailable();
        } else {
            current.locator.seek(login);
        }
    }

    @Override
    public boolean releaseNext(long nowNs) {
        Tenure current = tenure;
        return current != null && stage != Stage.LETTING_GO && current.commits.releaseNext(nowNs);
    }

    @Override
    public boolean rebuildSome(long nowNs) {
        Tenure current = tenure;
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
        Tenure current = tenure;
        if (current == null || stage == Stage.LETTING_GO) {
            return Long.MAX_VALUE;
        }
        current.handover.advance();
        return current.commits.advance(nowNs);
    }

    @Override
    public void sweep(long nowNs) {
        Tenure current = tenure;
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
        Tenure current = tenure;
        return current != null && current.isRebuilding();
    }

    @Override
    public void close(long untilNs, long nowNs) {
        if (stage != Stage.OPEN) {
            return;
        }
        stage = Stage.FINISHING;
        deadlineNs = untilNs;
        List<Match> going = parts.matches().all().stream()
                .filter(match -> !match.isLeaving())
                .toList();
        leavesNoMatch = going.isEmpty();
        going.forEach(match -> match.suspend(nowNs));
        Tenure current = tenure;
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
        endTenure(List.of());
    }

    @Override
    public boolean isSettled() {
        Tenure current = tenure;
        return current == null || current.settlement.unsettled() == 0;
    }

    @Override
    public CompletableFuture<Void> recovered() {
        return recovered;
    }

    @Override
    public long remembersSinceMillis() {
        return sinceMillis;
    }

    @Override
    public long graceNs() {
        return parts.graceNs();
    }

    @Override
    public @Nullable RejectedException refusalOfNewMatches() {
        Tenure current = tenure;
        return current == null || current.isStuck(parts.loopClock().nowNs()) ? Refusals.journalUnavailable() : null;
    }

    @Override
    public JournalWriter open(String matchId) {
        Tenure current = tenure;
        Holding holding = current == null ? null : current.holdings.find(matchId);
        if (current == null || holding == null || !holding.claimed) {
            throw new RejectedException(RejectReason.SERVER_FULL, "The server had no room for the match a moment ago");
        }
        holding.claimed = false;
        holding.journal = new JournalWriter(current.commits, holding.key, 0);
        return holding.journal;
    }

    @Override
    public void ended(Ending ending, boolean mayBeResumed) {
        Tenure current = Objects.requireNonNull(tenure);
        Holding holding =
                Objects.requireNonNull(current.holdings.find(ending.setup().matchId()));
        current.settlement.add(holding, ending, ending.result().error(), false, mayBeResumed);
    }

    @Override
    public void dropped(String matchId) {
        Holdings holdings = Objects.requireNonNull(tenure).holdings;
        holdings.retire(Objects.requireNonNull(holdings.find(matchId)));
    }

    private void continueClosing(long nowNs) {
        Tenure current = tenure;
        boolean late = nowNs - deadlineNs >= 0;
        if (current == null || (stage == Stage.LETTING_GO && late)) {
            abandon();
            return;
        } else if (stage == Stage.LETTING_GO) {
            return;
        }
        if (leavesNoMatch) {
            current.settlement.stopLingering();
        }
        if (late || (current.commits.waiting() == 0 && current.settlement.unsettled() == 0 && current.calls.isIdle())) {
            stage = Stage.LETTING_GO;
            deadlineNs = nowNs + LETTING_GO_NS;
            current.settlement.abandon();
            // The clients are sent away only once another server can take their matches.
            current.calls.once(
                    store -> {
                        List<Store.Peer> peers = store.peers();
                        store.close();
                        return peers;
                    },
                    this::endTenure,
                    this::abandon);
        }
    }

    private void onLeaseLost() {

        parts.log()
                .line(
                        Level.ERROR,
                        Store.LeaseLostException.class,
                        parts.loopClock().nowNs(),
                        () ->
                                "This server's lease has run out, so its matches have gone to others. It begins again with none",
                        null);
        endTenure(List.of());
        parts.stats().count(Count.LEASES_LOST);
    }

    private void endTenure(List<Store.Peer> peers) {
        Tenure ended = tenure;
        if (ended != null) {
            tenure = null;
            parts.matches().all().forEach(match -> match.evict(ended.handover.addressFor(match, peers)));
            ended.abandon();
            closeQuietly(ended.store);
        }
    }

    private void reopen() {
        if (opening) {
            return;
        }
        opening = true;
        parts.storeThread().execute(() -> {
            try {
                Store store = opener.open();
                parts.loop().execute(() -> {
                    opening = false;
                    if (stage == Stage.OPEN) {
                        tenure = new Tenure(parts, store, this::onLeaseLost);
                    } else {
                        closeQuietly(store);
                    }
                });
            } catch (IOException | RuntimeException e) {
                parts.stats().count(Count.JOURNAL_FAILURES);
                parts.loop().execute(() -> opening = false);
            }
        });
    }

    private void closeQuietly(Store store) {
        parts.storeThread().execute(() -> {
            try {
                store.close();
            } catch (IOException | RuntimeException e) {
                // Whoever opens the store next finds it as after a crash.
                parts.stats().count(Count.JOURNAL_FAILURES);
            }
        });
    }
}
