package dev.fairtick.internal.server;

import dev.fairtick.internal.loop.Loop;
import dev.fairtick.internal.recovery.Recovery;
import dev.fairtick.internal.store.Store;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.slf4j.LoggerFactory;

/** Watches from outside the loop for a game's hook that does not return, which the loop can neither time nor record. */
final class Watchdog {
    private static final long NOTE_AT_EXIT_MS = 2_000;

    private final Loop loop;
    private final Thread loopThread;
    private final Recovery recovery;
    private final BooleanSupplier isStuck;
    private final HangNotes notes;
    private volatile CompletableFuture<Void> latestNote = CompletableFuture.completedFuture(null);
    private long reportedHeartbeatNs;

    Watchdog(Loop loop, Thread loopThread, Recovery recovery, BooleanSupplier isStuck, int leaseMs) {
        notes = new HangNotes(hang -> latestNote = recovery.note(hang), leaseMs);
        this.loop = loop;
        this.loopThread = loopThread;
        this.recovery = recovery;
        this.isStuck = isStuck;
    }

    /** Call it every second. */
    void look() {
        notes.look(loop.hang());
        long heartbeatNs = loop.heartbeatNs();
        if (isStuck.getAsBoolean() && heartbeatNs != reportedHeartbeatNs) {
            reportedHeartbeatNs = heartbeatNs;
            report("The loop is stuck");
        }
    }

    /** During the first rebuilds the host has no server to stop yet, and one that is cut off counts against its match. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback cannot throw.
    void watchForExit(Runnable suspend, CompletableFuture<Void> stopped) {
        Thread hook = new Thread(
                () -> {
                    noteExitOfGame();
                    if (!recovery.recovered().isDone()) {
                        suspend.run();
                    }
                },
                "fairtick-exit");
        Runtime.getRuntime().addShutdownHook(hook);
        stopped.whenComplete((done, failure) -> {
            try {
                Runtime.getRuntime().removeShutdownHook(hook);
            } catch (IllegalStateException runsAlready) {
                // The process is ending.
            }
        });
    }

    private void noteExitOfGame() {
        Store.Hang hang = loop.hang();
        if (hang != null
                && Arrays.stream(loopThread.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().equals("java.lang.Runtime")
                                && frame.getMethodName().equals("exit"))) {
            report("A game has ended the process");
            notes.note(hang);
            latestNote
                    .completeOnTimeout(null, NOTE_AT_EXIT_MS, TimeUnit.MILLISECONDS)
                    .join();
        }
    }

    private void report(String what) {
        Exception where = new Exception("The loop is here");
        where.setStackTrace(loopThread.getStackTrace());
        LoggerFactory.getLogger("dev.fairtick.SyncServer").error("{}{}", what, loop.describeCurrentMatch(), where);
    }
}
