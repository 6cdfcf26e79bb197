package dev.fairtick.internal.loop;

import dev.fairtick.internal.connection.Acceptor;
import dev.fairtick.internal.connection.Connection;
import dev.fairtick.internal.connection.ConnectionState;
import dev.fairtick.internal.connection.Connections;
import dev.fairtick.internal.recovery.Recovery;
import dev.fairtick.internal.registry.MatchRegistry;
import java.util.concurrent.CompletableFuture;

/** The loop's way to its end: a drain, which lets matches finish, and the goodbye to each connection. */
final class Shutdown {
    private static final long FAREWELL_NS = 5_000_000_000L;
    private static final long LAST_WORDS_NS = 500_000_000;

    /** What is not stored or delivered by then is left to the journal's next owner. */
    private static final long JOURNAL_AT_STOP_NS = 8_000_000_000L;

    private static final long JOURNAL_AT_SUSPEND_NS = 500_000_000;

    private enum Stage {
        SERVING,
        DRAINING,
        CLOSING_JOURNAL,
        /** The classic client takes an end of stream that comes with its MatchOver for an abort, so it gets a moment. */
        READING_RESULTS,
        CLOSING,
        DONE
    }

    final CompletableFuture<Void> drained = new CompletableFuture<>();

    private final MatchRegistry matches;
    private final Connections connections;
    private final Recovery recovery;
    private final Acceptor acceptor;
    private Stage stage = Stage.SERVING;
    private long deadlineNs;
    private long lastMatchSeenNs;

    Shutdown(MatchRegistry matches, Connections connections, Recovery recovery, Acceptor acceptor) {
        this.recovery = recovery;
        this.acceptor = acceptor;
        this.matches = matches;
        this.connections = connections;
    }

    /** Of several deadlines the soonest holds. */
    void drain(long untilNs, long nowNs) {
        if (stage == Stage.SERVING || (stage == Stage.DRAINING && untilNs - deadlineNs < 0)) {
            stage = Stage.DRAINING;
            deadlineNs = untilNs;
            lastMatchSeenNs = nowNs;
            matches.drain();
            recovery.drain(false);
        }
    }

    /** Leaves every match to the journal, or with none, ends it now. */
    void stop(long nowNs) {
        if (!isStopping()) {
            if (!recovery.keepsJournal()) {
                matches.shutDown(nowNs);
            }
            closeJournal(JOURNAL_AT_STOP_NS, nowNs);
        }
    }

    void suspend(long nowNs) {
        if (!isStopping()) {
            closeJournal(JOURNAL_AT_SUSPEND_NS, nowNs);
        }
    }

    boolean isStopping() {
        return stage != Stage.SERVING && stage != Stage.DRAINING;
    }

    boolean isDone() {
        return stage == Stage.DONE;
    }

    void advance(long nowNs) {
        if (stage == Stage.CLOSING_JOURNAL && recovery.isClosed()) {
            begin(Stage.READING_RESULTS, nowNs);
        }
        boolean late = nowNs - deadlineNs >= 0;
        if (stage == Stage.DRAINING) {
            continueDrain(late, nowNs);
        } else if (stage == Stage.READING_RESULTS && (late || !connections.anyFinished())) {
            for (Connection connection : connections.snapshot()) {
                if (connection.state() == ConnectionState.FINISHED) {
                    connection.closeGently(null);
                } else if (connection.state() != ConnectionState.CLOSING || !recovery.keepsJournal()) {
                    connection.close();
                }
            }
            begin(connections.isEmpty() ? Stage.DONE : Stage.CLOSING, nowNs);
        } else if (stage == Stage.CLOSING && (late || connections.isEmpty())) {
            stage = Stage.DONE;
        }
    }

    private void continueDrain(boolean late, long nowNs) {
        lastMatchSeenNs = matches.isEmpty() ? lastMatchSeenNs : nowNs;
        if (late && recovery.isShared() && recovery.isInDoubt(nowNs)) {
            // It can hand nothing over, and the others take its matches from the database.
            stop(nowNs);
        } else if (late && recovery.isShared()) {
            recovery.drain(true);
        } else if (late && !matches.isEmpty()) {
            if (recovery.keepsJournal()) {
                // No other server can take them while this one has the folder.
                stop(nowNs);
            } else {
                matches.shutDown(nowNs);
            }
        }
        if (matches.isEmpty()
                && !recovery.isRebuilding()
                && (!connections.anyFinished() || nowNs - lastMatchSeenNs >= FAREWELL_NS)) {
            drained.complete(null);
        }
    }

    private void closeJournal(long mostNs, long nowNs) {
        stage = Stage.CLOSING_JOURNAL;
        acceptor.close();
        matches.drain();
        recovery.close(nowNs + mostNs, nowNs);
    }

    private void begin(Stage next, long nowNs) {
        stage = next;
        deadlineNs = nowNs + LAST_WORDS_NS;
    }
}
