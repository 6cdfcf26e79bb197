package dev.fairtick.internal.recovery;

import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.journal.StoredMatch;
import dev.fairtick.internal.match.Rebuild;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.store.Commits;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.store.StoreCalls;
import dev.fairtick.internal.util.Text;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** Rebuilds stored matches one at a time, so that one which kills the process can be told from the rest. */
final class Rebuilder {
    private static final int MOST_FAILED_REBUILDS = 2;
    private static final int READ_AHEAD = 3;
    private static final int MOST_RECORDS_PER_STEP = 64;
    private static final long QUICK_STEP_NS = 500_000;

    private static final class Job {
        final Holding holding;
        final StoredMatch stored;
        final JournalWriter journal;
        int snapshot;

        @Nullable
        Rebuild rebuild;

        Job(Holding holding, StoredMatch stored, JournalWriter journal) {
            this.holding = holding;
            this.stored = stored;
            this.journal = journal;
            snapshot = stored.snapshot();
        }
    }

    private final Tenure.Parts parts;
    private final Holdings holdings;
    private final StoreCalls calls;
    private final Commits commits;
    private final Settlement settlement;
    private final Set<Holding> unread = new LinkedHashSet<>();

    /** Those for which a login waits. */
    private final Set<Holding> urgent = new LinkedHashSet<>();

    private final List<Holding> unreadable = new ArrayList<>();
    private final ArrayDeque<Job> ready = new ArrayDeque<>();
    private @Nullable Job current;
    private int reading;
    private int unfinished;
    private int reserved;
    private int recordsPerStep = 1;
    private long steppedAtNs;
    private boolean stopped;

    Rebuilder(Tenure.Parts parts, Holdings holdings, StoreCalls calls, Commits commits, Settlement settlement) {
        this.parts = parts;
        this.holdings = holdings;
        this.calls = calls;
        this.commits = commits;
        this.settlement = settlement;
    }

    /** Does nothing for a match that is known already. */
    void add(Store.Owned owned) {
        if (holdings.find(owned.matchId()) == null) {
            unread.add(holdings.add(owned.matchId(), owned.key()));
            unfinished++;
            parts.stats().add(Count.MATCHES_ADOPTED, parts.isShared() ? 1 : 0);
        }
    }

    void hurry(Holding holding) {
        if (unread.remove(holding)) {
            urgent.add(holding);
        }
    }

    int unfinished() {
        return stopped ? 0 : unfinished;
    }

    /** Sets room aside for up to this many adoptions, and returns for how many. */
    int reserve(int most) {
        int room = stopped ? 0 : Math.max(0, Math.min(most, parts.matches().room() - unfinished - reserved));
        reserved += room;
        return room;
    }

    void unreserve(int room) {
        reserved -= room;
    }

    /** Leaves the rest to the next process. A rebuild that is given up is no fault of its match. */
    void stop() {
        if (!stopped && current != null) {
            current.journal.write(RecordKind.REBUILT);
        }
        stopped = true;
    }

    /** A journal that cannot be read now may be readable later, so it is never given up on. */
    void retry() {
        unread.addAll(unreadable);
        unreadable.clear();
    }

    /** Returns whether it did anything. */
    boolean step(long nowNs) {
        if (stopped || unfinished == 0) {
            return false;
        }
        while (reading + ready.size() < READ_AHEAD && !(urgent.isEmpty() && unread.isEmpty())) {
            Iterator<Holding> first = (urgent.isEmpty() ? unread : urgent).iterator();
            read(first.next());
            first.remove();
        }
        if (current == null && !ready.isEmpty()) {
            begin(ready.remove());
            return true;
        }
        Job job = current;
        if (job == null || job.rebuild == null || !job.journal.isStored()) {
            return false;
        }
        // A game's ticks may be long, so it gets more of them at once only while they are quick.
        recordsPerStep = nowNs - steppedAtNs < QUICK_STEP_NS ? Math.min(MOST_RECORDS_PER_STEP, 2 * recordsPerStep) : 1;
        steppedAtNs = nowNs;
        if (!job.rebuild.step(recordsPerStep)) {
            finish(job, job.rebuild, nowNs);
        }
        return true;
    }

    private void read(Holding holding) {
        reading++;
        calls.once(
                store -> new StoredMatch(holding.key, store.read(holding.key)),
                stored -> {
                    reading--;
                    holding.journal = new JournalWriter(commits, holding.key, stored.size());
                    ready.add(new Job(holding, stored, holding.journal));
                },
                () -> {
                    reading--;
                    unreadable.add(holding);
                });
    }

    private void begin(Job job) {
        MatchSetup created = job.stored.created();
        if (job.stored.isEmpty()) {
            unfinished--;
            holdings.retire(job.holding);
        } else if (job.stored.isDamaged() || created == null) {
            giveUp(job, "its journal is damaged, so the scores may be old and players may be missing");
        } else if (job.stored.failedRebuilds() >= MOST_FAILED_REBUILDS) {
            giveUp(job, "the process died twice while it was being rebuilt");
        } else {
            job.rebuild = parts.matches().rebuild(job.stored, job.snapshot, job.journal);
            if (job.rebuild == null) {
                giveUp(job, created.rulesLabel() + " is not on this server");
            } else {
                job.journal.write(RecordKind.REBUILDING);
                current = job;
            }
        }
    }

    private void finish(Job job, Rebuild rebuild, long nowNs) {
        String failure = rebuild.failure();
        if (failure != null && job.snapshot != StoredMatch.NO_SNAPSHOT) {
            log(Level.WARN, "A match is rebuilt from its start, since its snapshot does not work", job, failure);
            job.snapshot = StoredMatch.NO_SNAPSHOT;
            job.rebuild = parts.matches().rebuild(job.stored, job.snapshot, job.journal);
            return;
        }
        current = null;
        job.journal.write(RecordKind.REBUILT);
        if (failure != null) {
            giveUp(job, failure);
            return;
        }
        unfinished--;
        rebuild.install(nowNs);
        Ending ending = job.stored.ending();
        if (ending != null) {
            settlement.add(job.holding, ending, rebuild.error(), job.stored.isSettled(), true);
        } else {
            parts.stats().count(Count.MATCHES_RECOVERED);
            holdings.changed(job.holding);
        }
    }

    /** A result that is stored stands, whether or not the game can still be played to it. */
    private void giveUp(Job job, String why) {
        Ending stored = job.stored.ending();
        if (stored != null) {
            unfinished--;
            settlement.add(job.holding, stored, null, job.stored.isSettled(), false);
            return;
        }
        log(Level.ERROR, "A match cannot be rebuilt, and ends with no player to blame", job, why);
        MatchSetup setup = Objects.requireNonNullElseGet(
                job.stored.created(), () -> parts.matches().gameTypes.unknown(job.holding.matchId));
        Instant now = Instant.ofEpochMilli(parts.clock().epochMillis());
        calls.insist(store -> job.stored.endUnplayed(setup, "The match could not be rebuilt: " + why, now), ending -> {
            job.journal.write(RecordKind.STARTED, ending.setup());
            job.journal.write(ending.result());
            job.journal.whenStored(() -> {
                unfinished--;
                parts.stats().count(Count.MATCHES_UNRECOVERABLE);
                parts.stats().count(ending.result().outcome());
                settlement.add(job.holding, ending, null, false, false);
            });
        });
    }

    private void log(Level level, String what, Job job, String why) {
        parts.log()
                .line(
                        level,
                        what,
                        parts.loopClock().nowNs(),
                        () -> what + " match=" + Text.quote(job.holding.matchId) + ": " + why,
                        null);
    }
}
