package dev.fairtick.internal.recovery;

import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.journal.StoredMatch;
import dev.fairtick.internal.match.MatchRegistry;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.store.Checkpoints;
import dev.fairtick.internal.store.StoreCalls;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Sees each stored result to the host and writes its recording. Only then may its journal go. */
final class Settlement {
    private static final int EXPORTS_AT_ONCE = 2;

    private static final long EXPORT_AGAIN_NS = 1_000_000_000;

    private static final class Case {
        final Holding holding;
        final Ending ending;
        final long openedNs;
        final boolean mayBeResumed;
        /** Whether the recording is as good as it will get. */
        boolean recorded;

        boolean isWhole;
        long exportFailedNs;
        boolean delivered;

        @Nullable
        Runnable callOff;

        Case(Holding holding, Ending ending, long openedNs, boolean mayBeResumed) {
            this.holding = holding;
            this.ending = ending;
            this.openedNs = openedNs;
            this.mayBeResumed = mayBeResumed;
        }
    }

    private final Tenure.Parts parts;
    private final Holdings holdings;
    private final StoreCalls calls;
    private final Checkpoints checkpoints;
    private final BooleanSupplier hasLease;
    private final Set<Case> open = new LinkedHashSet<>();
    private final ArrayDeque<Case> unrecorded = new ArrayDeque<>();
    private final ArrayDeque<Case> toExportAgain = new ArrayDeque<>();

    /** Their journals stay while a client may still come for the last messages. */
    private final ArrayDeque<Case> lingering = new ArrayDeque<>();

    private int exporting;
    private boolean abandoned;
    private volatile int unsettled;

    Settlement(
            Tenure.Parts parts,
            Holdings holdings,
            StoreCalls calls,
            Checkpoints checkpoints,
            BooleanSupplier hasLease) {
        this.parts = parts;
        this.holdings = holdings;
        this.calls = calls;
        this.checkpoints = checkpoints;
        this.hasLease = hasLease;
    }

    void add(Holding holding, Ending stored, @Nullable Throwable error, boolean isSettled, boolean mayBeResumed) {
        Recorder recorder = parts.recorder();
        Result result = stored.result().with(error, recorder == null ? null : recorder.fileOf(stored.setup()));
        Ending ending = new Ending(stored.setup(), result, stored.issuedAtMillis(), stored.expiresAtMillis());
        Case added = new Case(holding, ending, parts.loopClock().nowNs(), mayBeResumed);
        holding.ending = ending;
        if (isSettled) {
            close(added);
        } else {
            open.add(added);
            unsettled = open.size();
            added.recorded = recorder == null;
            if (recorder == null) {
                deliver(added);
            } else {
                unrecorded.add(added);
                exportSome(recorder);
            }
        }
        // Not at once: the registry may be about to remember the match, with its sessions.
        onLoop(() -> holdings.changed(holding));
    }

    /** For any thread. */
    int unsettled() {
        return unsettled;
    }

    void sweep(long nowNs) {
        open.stream()
                .filter(waiting -> nowNs - waiting.openedNs >= Recorder.RESULT_WAITS_MS * 1_000_000L)
                .forEach(this::deliver);
        while (!toExportAgain.isEmpty() && nowNs - toExportAgain.element().exportFailedNs >= EXPORT_AGAIN_NS) {
            unrecorded.add(toExportAgain.remove());
            exportSome(Objects.requireNonNull(parts.recorder()));
        }
        while (!lingering.isEmpty() && nowNs - lingering.element().openedNs >= MatchRegistry.RESUMABLE_NS) {
            holdings.retire(lingering.remove().holding);
        }
    }

    void stopLingering() {
        while (!lingering.isEmpty()) {
            holdings.retire(lingering.remove().holding);
        }
    }

    /** What is open stays in the journal, for whoever has it next. */
    void abandon() {
        abandoned = true;
        open.stream()
                .map(unfinished -> unfinished.callOff)
                .filter(Objects::nonNull)
                .forEach(Runnable::run);
        unsettled = 0;
        parts.stats().set(Gauge.RESULTS_AWAITING_LISTENER, 0);
    }

    private void deliver(Case due) {
        if (due.callOff == null) {
            Result result = due.ending.result();
            due.callOff = parts.results()
                    .deliver(
                            due.isWhole ? result : result.with(result.error(), null),
                            hasLease,
                            () -> onLoop(() -> {
                                due.delivered = true;
                                settleIfDone(due);
                            }));
        }
    }

    private void exportSome(Recorder recorder) {
        for (; exporting < EXPORTS_AT_ONCE && !unrecorded.isEmpty(); exporting++) {
            Case next = unrecorded.remove();
            calls.insist(
                    checkpoints.reading(next.holding.key),
                    journal -> parts.exportThread().execute(() -> {
                        Recorder.Export outcome = Recorder.Export.CUT_SHORT;
                        try {
                            outcome = recorder.export(new StoredMatch(next.holding.key, journal), next.ending);
                        } finally {
                            Recorder.Export how = outcome;
                            onLoop(() -> onExported(next, how, recorder));
                        }
                    }));
        }
    }

    private void onExported(Case exported, Recorder.Export how, Recorder recorder) {
        exporting--;
        if (how == Recorder.Export.FAILED) {
            exported.exportFailedNs = parts.loopClock().nowNs();
            toExportAgain.add(exported);
        } else {
            exported.recorded = true;
            exported.isWhole = how == Recorder.Export.WHOLE;
            deliver(exported);
            settleIfDone(exported);
        }
        exportSome(recorder);
    }

    private void settleIfDone(Case done) {
        if (done.delivered && done.recorded && open.remove(done)) {
            unsettled = open.size();
            if (parts.results().hasListener()) {
                Objects.requireNonNull(done.holding.journal).write(RecordKind.SETTLED);
                close(done);
            } else {
                parts.stats().add(Gauge.RESULTS_AWAITING_LISTENER, 1);
            }
        }
    }

    private void close(Case done) {
        if (done.mayBeResumed) {
            lingering.add(done);
        } else {
            holdings.retire(done.holding);
        }
    }

    private void onLoop(Runnable task) {
        parts.loop().execute(() -> {
            if (!abandoned) {
                task.run();
            }
        });
    }
}
