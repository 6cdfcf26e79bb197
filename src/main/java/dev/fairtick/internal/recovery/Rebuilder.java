package dev.fairtick.internal.recovery;

import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalReader;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.journal.SeatHistory;
import dev.fairtick.internal.journal.StoredMatch;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.match.Rebuild;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.registry.GameTypes;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.store.Commits;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.store.StoreCalls;
import dev.fairtick.internal.util.Text;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * Rebuilds stored matches one at a time. The journal first says that it will, for several in one commit. One that has seen
 * a death since then has that said alone, so that the one which kills the process can be told from the rest.
 */
final class Rebuilder {
    private static final int MOST_FAILED_REBUILDS = 2;
    private static final int READ_AHEAD = 12;
    private static final int MOST_RECORDS_PER_STEP = 64;
    private static final long QUICK_STEP_NS = 500_000;
    private static final long FOR_GOOD_MS = Duration.ofDays(36_500).toMillis();

    private static final class Job {
        final OwnedMatch owned;
        final StoredMatch stored;
        final JournalWriter journal;
        final Store.Notes notes;
        long snapshot;
        boolean isFetching;
        boolean isAnnounced;

        @Nullable
        Rebuild rebuild;

        Job(OwnedMatch owned, StoredMatch stored, Store.Notes notes, JournalWriter journal) {
            this.owned = owned;
            this.stored = stored;
            this.notes = notes;
            this.journal = journal;
            snapshot = stored.snapshot();
        }

        /** Null unless the match's next tick has cost a server. */
        Store.@Nullable Hang hang() {
            Store.Hang noted = notes.hang();
            // A tick that was stored in the end was only slow.
            if (noted != null
                    && !stored.wasSuspended()
                    && noted.ticks() >= stored.ticks()
                    && stored.deathsOnProbation() < 2) {
                return noted;
            }
            return stored.deathsOnProbation() > 0 ? new Store.Hang(owned.key, stored.ticks(), 0) : null;
        }
    }

    private final MatchRegistry matches;
    private final GameTypes gameTypes;
    private final LoopClock clock;

    private final Stats stats;
    private final LoopLog log;
    private final OwnedMatches ownedMatches;
    private final StoreCalls calls;
    private final Commits commits;
    private final ResultOutbox outbox;
    private final Terms terms;
    private final Parking parking;
    private final Set<OwnedMatch> unread = new LinkedHashSet<>();

    /** Those for which a login waits. */
    private final Set<OwnedMatch> urgent = new LinkedHashSet<>();

    private final List<OwnedMatch> unreadable = new ArrayList<>();
    private final ArrayDeque<Job> ready = new ArrayDeque<>();
    private @Nullable Job current;

    /** The last that was rebuilt alone. Another's death must not find it unfinished. */
    private @Nullable Job cleared;

    private int reading;
    private int unfinished;
    private int reserved;
    private int recordsPerStep = 1;
    private long steppedAtNs;
    private boolean stopped;

    Rebuilder(
            RecoveryServices services,
            OwnedMatches ownedMatches,
            StoreCalls calls,
            Commits commits,
            ResultOutbox outbox,
            Parking parking) {
        terms = services.terms();
        matches = services.matches();
        gameTypes = services.gameTypes();
        clock = services.clock();
        stats = services.stats();
        log = services.log();
        this.ownedMatches = ownedMatches;
        this.calls = calls;
        this.commits = commits;
        this.outbox = outbox;
        this.parking = parking;
    }

    /** Does nothing for a match that is known already. */
    void add(Store.Owned found) {
        if (ownedMatches.find(found.matchId()) == null) {
            unread.add(ownedMatches.add(found.matchId(), found.key()));
            unfinished++;
            stats.add(Count.MATCHES_ADOPTED, terms.isShared() ? 1 : 0);
        }
    }

    void hurry(OwnedMatch owned) {
        if (unread.remove(owned)) {
            urgent.add(owned);
        }
    }

    int unfinished() {
        return stopped ? 0 : unfinished;
    }

    /** Sets room aside for up to this many adoptions, and returns for how many. */
    int reserve(int most) {
        int room = stopped ? 0 : Math.max(0, Math.min(most, matches.room() - unfinished - reserved));
        reserved += room;
        return room;
    }

    void unreserve(int room) {
        reserved -= room;
    }

    /** Leaves the rest to the next process. A rebuild that is given up is no fault of its match. */
    void stop() {
        if (!stopped) {
            Stream.concat(Stream.ofNullable(current), ready.stream())
                    .filter(job -> job.isAnnounced)
                    .forEach(job -> job.journal.write(RecordKind.REBUILT));
        }
        stopped = true;
    }

    /** A journal that cannot be read now may be readable later, so it is never given up on. */
    void sweep() {
        unread.addAll(unreadable);
        unreadable.clear();
        if (!stopped) {
            parking.sweep(clock.source().epochMillis());
        }
    }

    /** Returns whether it did anything. */
    boolean step(long nowNs) {
        if (stopped || unfinished == 0) {
            return false;
        }
        while (reading + ready.size() < READ_AHEAD && !(urgent.isEmpty() && unread.isEmpty())) {
            Iterator<OwnedMatch> first = (urgent.isEmpty() ? unread : urgent).iterator();
            OwnedMatch next = first.next();
            first.remove();
            scan(next);
        }
        if (current == null
                && !ready.isEmpty()
                && ready.element().journal.isStored()
                && (cleared == null || cleared.journal.isStored())) {
            cleared = null;
            begin(ready.remove());
            return true;
        }
        Job job = current;
        if (job == null || job.rebuild == null || job.isFetching || !job.journal.isStored()) {
            return false;
        }
        // A game's ticks may be long, so it gets more of them at once only while they are quick.
        recordsPerStep = nowNs - steppedAtNs < QUICK_STEP_NS ? Math.min(MOST_RECORDS_PER_STEP, 2 * recordsPerStep) : 1;
        steppedAtNs = nowNs;
        Rebuild rebuild = job.rebuild;
        if (rebuild.step(recordsPerStep)) {
            return true;
        } else if (rebuild.failure() == null && rebuild.reader.hasMoreChunks()) {
            job.isFetching = true;
            calls.insist(store -> fetch(store, job.owned, rebuild.reader), () -> job.isFetching = false);
        } else {
            finish(job, rebuild, nowNs);
        }
        return true;
    }

    private void scan(OwnedMatch owned) {
        reading++;
        JournalReader reader = new JournalReader(owned.key);
        StoredMatch stored = new StoredMatch(reader);
        Runnable later = () -> {
            reading--;
            unreadable.add(owned);
        };
        readThrough(
                owned,
                reader,
                stored::scan,
                later,
                () -> calls.once(
                        store -> store.notesOn(owned.key),
                        notes -> {
                            reading--;
                            queue(owned, stored, notes);
                        },
                        later));
    }

    private void queue(OwnedMatch owned, StoredMatch stored, Store.Notes notes) {
        owned.journal = new JournalWriter(commits, owned.key, stored.size());
        Job job = new Job(owned, stored, notes, owned.journal);
        Ending ending = stored.ending();
        if (ending != null && stored.hasLoneResult()) {
            job.journal.writeEnd(ending.setup(), ending.result());
        }
        if (!stopped && !stored.isDamaged() && stored.failedRebuilds(terms.build()) == 0 && hasRulesOf(stored)) {
            announce(job);
        }
        ready.add(job);
    }

    private boolean hasRulesOf(StoredMatch stored) {
        return stored.created() != null && gameTypes.forStoredMatch(stored.created()) != null;
    }

    private void announce(Job job) {
        job.isAnnounced = true;
        if (job.notes.mayBeBehind()) {
            job.journal.write(RecordKind.MAY_BE_BEHIND);
        }
        job.journal.write(RecordKind.REBUILDING, terms.build());
    }

    /** A call for each chunk, so that a large journal keeps no other call waiting. With no way to fail, it insists. */
    private void readThrough(
            OwnedMatch owned, JournalReader reader, Runnable takeChunk, @Nullable Runnable onFailure, Runnable onDone) {
        StoreCalls.Call<Boolean> call = store -> {
            fetch(store, owned, reader);
            takeChunk.run();
            return reader.hasMoreChunks();
        };
        Consumer<Boolean> next = hasMore -> {
            if (hasMore) {
                readThrough(owned, reader, takeChunk, onFailure, onDone);
            } else {
                onDone.run();
            }
        };
        if (onFailure == null) {
            calls.insist(call, next);
        } else {
            calls.once(call, next, onFailure);
        }
    }

    private static void fetch(Store store, OwnedMatch owned, JournalReader reader) throws IOException {
        reader.fetch((position, most) -> store.read(owned.key, position, most));
    }

    private void begin(Job job) {
        MatchSetup created = job.stored.created();
        if (job.stored.isEmpty()) {
            unfinished--;
            ownedMatches.retire(job.owned);
        } else if (job.stored.isFromLaterRelease()) {
            giveUp(job, "a later release of Fairtick has written its journal", true);
        } else if (job.stored.isDamaged() || created == null) {
            giveUp(job, StoredMatch.DAMAGED, false);
        } else if (job.stored.failedRebuilds(terms.build()) >= MOST_FAILED_REBUILDS) {
            giveUp(job, "the process died twice while it was being rebuilt", true);
        } else {
            job.rebuild = matches.rebuild(job.stored, job.snapshot, job.journal);
            if (job.rebuild == null) {
                giveUp(job, created.rulesLabel() + " is not on this server", true);
            } else {
                if (!job.isAnnounced) {
                    announce(job);
                    cleared = job;
                }
                current = job;
            }
        }
    }

    private void finish(Job job, Rebuild rebuild, long nowNs) {
        String failure = rebuild.failure();
        if (failure != null && rebuild.hasTakenShortCut()) {
            log.line(
                    Level.WARN,
                    Rebuild.class,
                    () -> "A match is rebuilt from its start, since its snapshot does not work match="
                            + Text.quote(job.owned.matchId) + ": " + failure);
            job.snapshot = StoredMatch.NO_SNAPSHOT;
            job.rebuild = matches.rebuild(job.stored, job.snapshot, job.journal);
            return;
        }
        current = null;
        job.journal.write(RecordKind.REBUILT);
        if (failure != null) {
            giveUp(job, failure, true);
            return;
        }
        unfinished--;
        if (terms.isShared()) {
            calls.insist(store -> store.confirm(job.owned.key), () -> {});
        }
        Match match = matches.install(rebuild, nowNs);
        Ending ending = job.stored.ending();
        if (ending != null) {
            outbox.add(job.owned, ending, rebuild.error(), job.stored.isSettled(), true);
        } else {
            stats.add(Count.MATCHES_RECOVERED, match.isInOutage() ? 1 : 0);
            Store.Hang hang = job.hang();
            if (hang != null) {
                log.line(
                        Level.ERROR,
                        Store.Hang.class,
                        () -> "A match's next tick has cost its last server, and counts as a throw match="
                                + Text.quote(job.owned.matchId));
            }
            if (job.notes.mayBeBehind() || job.stored.mayBeBehind()) {
                match.needEveryoneBack();
            }
            if (!job.stored.wasSuspended()) {
                match.putOnProbation(hang, nowNs);
            }
            ownedMatches.changed(job.owned);
        }
    }

    /** A result that is stored stands, whether or not the game can still be played to it. */
    private void giveUp(Job job, String why, boolean mayBeTheBuild) {
        Ending stored = job.stored.ending();
        if (stored != null) {
            unfinished--;
            outbox.add(job.owned, stored, null, job.stored.isSettled(), false);
            return;
        }
        OwnedMatch owned = job.owned;
        MatchSetup setup = Objects.requireNonNullElseGet(job.stored.created(), () -> gameTypes.unknown(owned.matchId));
        long nowMillis = clock.source().epochMillis();
        // No refund may take the place of a result that another release can read.
        long parkingMs = job.stored.hasResult() ? FOR_GOOD_MS : terms.parkingMs();
        long untilMillis = !mayBeTheBuild
                ? nowMillis
                : Objects.requireNonNullElse(job.stored.parkedAtMillis(), nowMillis) + parkingMs;
        if (mayBeTheBuild && job.stored.parkedAtMillis() == null) {
            job.journal.write(RecordKind.PARKED, nowMillis);
        }
        Instant endsAt = Instant.ofEpochMilli(Math.max(nowMillis, untilMillis));
        SeatHistory seats = job.stored.firstSeats(setup);
        JournalReader reader = job.stored.reader();
        readThrough(owned, reader, () -> StoredMatch.followSeats(seats, reader), null, () -> {
            Ending ending = job.stored.endUnplayed(seats, "The match could not be rebuilt: " + why, endsAt);
            if (untilMillis <= nowMillis && !(mayBeTheBuild && terms.isShared())) {
                end(owned, ending);
            } else {
                unfinished--;
                parking.add(owned, why, ending, job.stored.hasResult(), last -> {
                    unfinished++;
                    end(owned, last);
                });
            }
        });
    }

    private void end(OwnedMatch owned, Ending ending) {
        log.line(
                Level.ERROR,
                Ending.class,
                () -> "A match ends with no player to blame match=" + Text.quote(owned.matchId) + ": "
                        + ending.result().detail());
        JournalWriter journal = Objects.requireNonNull(owned.journal);
        journal.writeEnd(ending.setup(), ending.result());
        journal.whenStored(() -> {
            unfinished--;
            stats.count(Count.MATCHES_UNRECOVERABLE);
            stats.count(ending.result().outcome());
            outbox.add(owned, ending, null, false, false);
            owned.unplayed.complete(Objects.requireNonNull(owned.ending).result());
        });
    }
}
