package dev.fairtick.internal.recovery;

import dev.fairtick.internal.delivery.ResultDelivery;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalExport;
import dev.fairtick.internal.journal.JournalReader;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.registry.FinishedMatches;
import dev.fairtick.internal.store.Checkpoints;
import dev.fairtick.internal.store.StoreCalls;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Sees each stored result to the host and writes its recording. Only then may its journal go. */
final class ResultOutbox {
    private static final int EXPORTS_AT_ONCE = 2;

    private static final long EXPORT_AGAIN_NS = 1_000_000_000;

    private static final class Case {
        final OwnedMatch owned;
        final Ending ending;
        final long openedNs;
        final boolean mayBeResumed;
        /** Whether the recording is as good as it will get. */
        boolean recorded;

        final CompletableFuture<Boolean> isWhole = new CompletableFuture<>();
        boolean delivered;

        Runnable callOff = () -> {};

        Case(OwnedMatch owned, Ending ending, long openedNs, boolean mayBeResumed) {
            this.owned = owned;
            this.ending = ending;
            this.openedNs = openedNs;
            this.mayBeResumed = mayBeResumed;
        }
    }

    private final ResultDelivery results;
    private final @Nullable Recorder recorder;
    private final Executor loop;
    private final Executor exportThread;
    private final LoopClock clock;
    private final Stats stats;
    private final OwnedMatches ownedMatches;
    private final StoreCalls calls;
    private final Checkpoints checkpoints;
    private final Departures departures;
    private final BooleanSupplier hasLease;
    private final Set<Case> open = new LinkedHashSet<>();
    private final ArrayDeque<Case> unrecorded = new ArrayDeque<>();
    private final ArrayDeque<Case> toExportAgain = new ArrayDeque<>();

    /** Their journals stay while a client may still come for the last messages. */
    private final ArrayDeque<Case> lingering = new ArrayDeque<>();

    private int exporting;
    private long exportFailedNs;
    private int awaitingListener;
    private boolean abandoned;
    private volatile int unsettled;

    ResultOutbox(
            RecoveryServices services,
            OwnedMatches ownedMatches,
            StoreCalls calls,
            Checkpoints checkpoints,
            Departures departures,
            BooleanSupplier hasLease) {
        results = services.results();
        recorder = services.recorder();
        clock = services.clock();
        stats = services.stats();
        loop = services.threads().loop();
        exportThread = services.threads().exports();
        this.ownedMatches = ownedMatches;
        this.calls = calls;
        this.checkpoints = checkpoints;
        this.departures = departures;
        this.hasLease = hasLease;
    }

    void add(OwnedMatch owned, Ending stored, @Nullable Throwable error, boolean isSettled, boolean mayBeResumed) {

        Result result = stored.result().with(error, recorder == null ? null : recorder.fileOf(stored.setup()));
        Ending ending = new Ending(stored.setup(), result, stored.issuedAtMillis(), stored.expiresAtMillis());
        Case added = new Case(owned, ending, clock.nowNs(), mayBeResumed);
        owned.ending = ending;
        Runnable freePlayers = departures.onEnded(ending, clock.nowNs());
        if (isSettled) {
            freePlayers.run();
            close(added);
        } else {
            open.add(added);
            unsettled = open.size();
            added.recorded = recorder == null;
            added.callOff = results.deliver(
                    result,
                    added.isWhole,
                    hasLease,
                    () -> onLoop(() -> {
                        added.delivered = true;
                        freePlayers.run();
                        settleIfDone(added);
                    }));
            if (recorder == null) {
                added.isWhole.complete(false);
            } else {
                unrecorded.add(added);
                exportSome(recorder);
            }
        }
        // Not at once: the registry may be about to remember the match, with its sessions.
        onLoop(() -> ownedMatches.changed(owned));
    }

    /** For any thread. */
    int unsettled() {
        return unsettled;
    }

    /** A result that is set aside is left to the journal's next owner. */
    boolean isSettled() {
        return unsettled <= results.setAside();
    }

    /** Those that stay in the journal because the server has no listener. */
    int awaitingListener() {
        return awaitingListener;
    }

    void sweep(long nowNs) {

        // They mostly share one cause, so one of them tries for all.
        if (!toExportAgain.isEmpty() && nowNs - exportFailedNs >= EXPORT_AGAIN_NS) {
            exportFailedNs = nowNs;
            unrecorded.add(toExportAgain.remove());
            exportSome(Objects.requireNonNull(recorder));
        }
        while (!lingering.isEmpty() && nowNs - lingering.element().openedNs >= FinishedMatches.RESUMABLE_NS) {
            ownedMatches.retire(lingering.remove().owned);
        }
    }

    void stopLingering() {
        while (!lingering.isEmpty()) {
            ownedMatches.retire(lingering.remove().owned);
        }
    }

    /** What is open stays in the journal, for whoever has it next. */
    void abandon() {
        abandoned = true;
        open.forEach(unfinished -> unfinished.callOff.run());
        unsettled = 0;
        stats.set(Gauge.RESULTS_AWAITING_LISTENER, 0);
    }

    private void exportSome(Recorder recorder) {
        for (; exporting < EXPORTS_AT_ONCE && !unrecorded.isEmpty(); exporting++) {
            Case next = unrecorded.remove();
            exportChunk(
                    next,
                    new JournalExport(new JournalReader(next.owned.key), next.ending),
                    checkpoints.reading(next.owned.key),
                    recorder);
        }
    }

    private void exportChunk(Case of, JournalExport export, Checkpoints.Reading journal, Recorder recorder) {
        calls.insist(
                store -> export.reader.fetch((position, most) -> journal.read(store, position, most)),
                () -> exportThread.execute(() -> {
                    Recorder.Export outcome = Recorder.Export.FAILED;
                    try {
                        outcome = recorder.export(export);
                    } finally {
                        Recorder.Export how = outcome;
                        onLoop(
                                how == Recorder.Export.UNFINISHED
                                        ? () -> exportChunk(of, export, journal, recorder)
                                        : () -> onExported(of, how, recorder));
                    }
                }));
    }

    private void onExported(Case exported, Recorder.Export how, Recorder recorder) {
        exporting--;
        if (how == Recorder.Export.FAILED) {
            exportFailedNs = clock.nowNs();
            toExportAgain.add(exported);
        } else {
            unrecorded.addAll(toExportAgain);
            toExportAgain.clear();
            exported.recorded = true;
            exported.isWhole.complete(how == Recorder.Export.WHOLE);
            settleIfDone(exported);
        }
        exportSome(recorder);
    }

    private void settleIfDone(Case done) {
        if (done.delivered && done.recorded && open.remove(done)) {
            unsettled = open.size();
            if (results.hasListener()) {
                Objects.requireNonNull(done.owned.journal).write(RecordKind.SETTLED);
                close(done);
            } else {
                stats.set(Gauge.RESULTS_AWAITING_LISTENER, ++awaitingListener);
            }
        }
    }

    private void close(Case done) {
        if (done.mayBeResumed && !done.owned.isAwaitedElsewhere) {
            lingering.add(done);
        } else {
            ownedMatches.retire(done.owned);
        }
    }

    private void onLoop(Runnable task) {
        loop.execute(() -> {
            if (!abandoned) {
                task.run();
            }
        });
    }
}
