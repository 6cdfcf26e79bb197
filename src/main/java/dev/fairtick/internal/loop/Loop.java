package dev.fairtick.internal.loop;

import dev.fairtick.internal.connection.Acceptor;
import dev.fairtick.internal.connection.Connection;
import dev.fairtick.internal.connection.Connections;
import dev.fairtick.internal.lobby.LobbyServer;
import dev.fairtick.internal.login.Logins;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.platform.Mailbox;
import dev.fairtick.internal.platform.Poller;
import dev.fairtick.internal.recovery.Recovery;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.roster.ReadTimes;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.viewing.Viewers;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The duty cycle: read, tick, log in, then wait. One thread runs it, or a simulation steps it. */
public final class Loop {
    private static final long MILLI_NS = 1_000_000;
    private static final long SWEEP_NS = 200 * MILLI_NS;
    /** From this many players on, the loop reads on a timer: a wake-up per packet would cost more than the ticks. */
    private static final int PLAYERS_TO_POLL = 64;

    private static final long POLL_NS = 4 * MILLI_NS;

    /** While no read is timed, as with Skillz clients alone. It is within the margin that a pause gives their input. */
    private static final long UNTIMED_POLL_NS = 30 * MILLI_NS;

    /** Rebuilding holds up ticks and logins for no longer than this at a time. */
    private static final long REBUILD_SLICE_NS = 4 * MILLI_NS;

    private final Poller poller;
    private final Mailbox mailbox;
    private final LoopClock clock;
    private final Acceptor acceptor;
    private final Connections connections;
    private final Logins logins;
    private final Viewers viewers;
    private final LobbyServer lobby;
    private final MatchRegistry matches;
    private final ReadTimes reads;
    private final Recovery recovery;
    private final Ticker ticker;
    private final Stats stats;
    private final LoadMeter load;
    private final MemoryBudget memory;
    private final Shutdown shutdown;
    private final long pollNs;

    /** With the handshakes. After a restart it is then quicker to rebuild, log in and play one after the other. */
    private final boolean sharesCore;

    private long watchedUntilNs;
    private long nextSweepNs;
    private volatile boolean takesMatches = true;
    private volatile long heartbeatNs;

    public Loop(
            Poller poller,
            Mailbox mailbox,
            LoopClock clock,
            Acceptor acceptor,
            Connections connections,
            Logins logins,
            Viewers viewers,
            LobbyServer lobby,
            MatchRegistry matches,
            ReadTimes reads,
            boolean anyEqualizes,
            boolean sharesCore,
            Recovery recovery,
            Ticker ticker,
            Bounds bounds,
            Stats stats) {
        this.recovery = recovery;
        this.poller = poller;
        this.mailbox = mailbox;
        this.clock = clock;
        this.acceptor = acceptor;
        this.connections = connections;
        this.logins = logins;
        this.viewers = viewers;
        this.lobby = lobby;
        this.matches = matches;
        this.reads = reads;
        this.ticker = ticker;
        this.stats = stats;
        this.sharesCore = sharesCore;
        nextSweepNs = clock.read();
        heartbeatNs = nextSweepNs;
        watchedUntilNs = nextSweepNs;
        // Holding input is only as exact as the time of its arrival.
        pollNs = anyEqualizes ? MILLI_NS : POLL_NS;
        load = new LoadMeter(bounds.get(Limit.LOAD_PERCENT), nextSweepNs);
        memory = new MemoryBudget(connections, matches, bounds.get(Limit.BUFFERED_BYTES));
        shutdown = new Shutdown(matches, connections, recovery, acceptor);
    }

    public InetSocketAddress address() {
        return acceptor.address();
    }

    /** Runs a task on the loop, unless that has ended. For any thread. */
    public boolean post(Runnable task) {
        return mailbox.post(task);
    }

    /** When the loop last came round, which it does five times a second. For any thread. */
    public long heartbeatNs() {
        return heartbeatNs;
    }

    /** For any thread. */
    public String describeCurrentMatch() {
        return ticker.describeCurrent();
    }

    /** What to note of the tick that is running, if it is stuck. For any thread. */
    public Store.@Nullable Hang hang() {
        return ticker.hang();
    }

    /** For any thread. */
    public boolean takesMatches() {
        return takesMatches;
    }

    /** Completes on the loop once a drain has left no match and clients have had time to read their results. */
    public CompletableFuture<Void> drained() {
        return shutdown.drained;
    }

    /** For any thread. Of several deadlines the soonest holds. */
    public void drain(long deadlineNs) {
        post(() -> shutdown.drain(deadlineNs, clock.nowNs()));
    }

    /** Ends the loop, and every match that no journal keeps. For any thread. */
    public void stop() {
        post(() -> shutdown.stop(clock.nowNs()));
    }

    /** As {@link #stop} with a journal, but hardly waits for results. For any thread. */
    public void suspend() {
        post(() -> shutdown.suspend(clock.nowNs()));
    }

    /** Goes round once, and returns whether there is more to do. Call {@link #release} after the last, or a throw. */
    public boolean cycle() throws IOException {
        // A hook that leaves this flag set would otherwise turn every wait into a spin.
        Thread.interrupted();
        long startNs = clock.read();
        // Stored output goes first, or the input that is read next would wait behind it.
        mailbox.runAll();
        ticker.releaseStored(recovery);
        long cutOffNs = clock.read();
        reads.noteRead(cutOffNs, cutOffNs - watchedUntilNs);
        watchedUntilNs = cutOffNs;
        poller.poll();
        acceptor.reads().close();
        memory.afterReads();
        ticker.runDue(cutOffNs);
        long viewersWaitNs = viewers.advance(cutOffNs);
        long nowNs = clock.nowNs();
        load.worked(nowNs - startNs);
        if (nowNs - nextSweepNs >= 0) {
            sweep(nowNs);
        }
        if (!sharesCore || !recovery.goesBeforeLogins(nowNs)) {
            logins.advance(load.room(connections.seated()));
        }
        stats.set(Gauge.LOGIN_QUEUE_DEPTH, logins.queuedLogins());
        long lobbyWaitNs = lobby.advance();
        boolean rebuilding = rebuildForAMoment();
        long journalWaitNs = recovery.advance(clock.nowNs());
        shutdown.advance(nowNs);
        if (shutdown.isDone()) {
            return false;
        }
        await(rebuilding ? 0 : Math.min(journalWaitNs, Math.min(viewersWaitNs, lobbyWaitNs)));
        return true;
    }

    /** For a loop that is stuck for good: frees the port. For any thread. */
    public void closeListener() {
        acceptor.close();
        acceptor.closeDatagrams();
    }

    /** Afterwards every match has its result or is left to the journal, and every socket is closed. */
    public void release() {
        takesMatches = false;
        mailbox.close();
        Thread.interrupted();
        try {
            recovery.abandon();
            ticker.abandonAll();
            connections.snapshot().forEach(Connection::close);
            mailbox.runAll();
        } finally {
            closeListener();
            poller.close();
        }
    }

    /** Returns whether there is more to do. */
    private boolean rebuildForAMoment() {
        long endNs = clock.nowNs() + REBUILD_SLICE_NS;
        while (recovery.rebuildSome(clock.nowNs())) {
            if (clock.read() - endNs >= 0) {
                return true;
            }
        }
        return false;
    }

    private void await(long mostNs) throws IOException {
        long nowNs = clock.read();
        long waitNs = Math.min(mostNs, Math.min(matches.untilNextDue(nowNs), nextSweepNs - nowNs));
        if (waitNs <= 0 || !mailbox.isEmpty()) {
            return;
        }
        if (matches.players() < PLAYERS_TO_POLL) {
            poller.await(waitNs, true);
            watchedUntilNs = clock.read();
        } else if (connections.anyPending()) {
            poller.await(Math.min(waitNs, pollNs), false);
        } else {
            // The last read but one leaves little for the last, which holds up the tick.
            long longestNs = pollNs < POLL_NS || reads.areTimed() ? pollNs : UNTIMED_POLL_NS;
            poller.await(waitNs < 2 * pollNs ? waitNs : Math.min(waitNs - pollNs, longestNs), false);
        }
    }

    private void sweep(long nowNs) {
        nextSweepNs = nowNs + SWEEP_NS;
        connections.sweep(nowNs);
        logins.sweep();
        memory.sweep();
        acceptor.sweep();
        matches.expire(nowNs);
        recovery.sweep(nowNs);
        lobby.sweep(nowNs);
        load.roll(nowNs, connections.seated(), logins.hasNewcomers());
        matches.noteLoad(load.isOverloaded(), sharesCore ? recovery.unrebuilt() + logins.queuedHandshakes() : 0);
        takesMatches = connections.refusalOfNewcomers() == null && matches.refusalOfNewMatches() == null;
        stats.set(Gauge.LOOP_LOAD_PERCENT, load.percent());
        stats.set(Gauge.HANDSHAKE_QUEUE_DEPTH, logins.queuedHandshakes());
        heartbeatNs = nowNs;
    }
}
