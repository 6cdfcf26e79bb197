package dev.fairtick.internal.net;

import dev.fairtick.game.MatchInfo;
import dev.fairtick.internal.match.Engine;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.util.Mailbox;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.event.Level;

/** The duty cycle: wait, read, tick, then log in with the time that is left. One thread runs it. */
public final class Loop {
    private static final long MILLI_NS = 1_000_000;
    private static final long SWEEP_NS = 200 * MILLI_NS;
    /** From this many players on, the loop reads on a timer: a wake-up per packet would cost more than the ticks. */
    private static final int PLAYERS_TO_POLL = 64;

    private static final long POLL_NS = 4 * MILLI_NS;
    private static final long FAREWELL_NS = 5_000 * MILLI_NS;
    private static final long LAST_WORDS_NS = 500 * MILLI_NS;
    /** The JDK's selector hands out at most this many events per call. */
    private static final int EVENTS_PER_SELECT = 1024;

    private static final int SELECTS_PER_CYCLE = 16;

    private final Engine engine;
    private final Selector selector;
    private final ServerSocketChannel listener;
    private final InetSocketAddress address;
    private final Mailbox mailbox;
    private final Shared shared;
    private final Acceptor acceptor;
    private final Ticker ticker;
    private final LoadMeter load;
    private final Consumer<SelectionKey> onReady = this::onReady;
    private final CompletableFuture<Void> drained = new CompletableFuture<>();
    private long nextSweepNs;
    private boolean clockIsStale;
    private boolean draining;
    private long drainDeadlineNs;
    private long lastMatchSeenNs;
    private volatile boolean stopping;
    private volatile boolean takesMatches = true;
    private volatile long heartbeatNs;

    /** Binds the port, or throws with nothing left open. */
    public Loop(NetConfig config, Engine engine, Stats stats, Executor workers, Executor logWriter) throws IOException {
        this.engine = engine;
        selector = Selector.open();
        try {
            listener = bind(config.address());
        } catch (IOException | RuntimeException e) {
            selector.close();
            throw e;
        }
        address = (InetSocketAddress) listener.getLocalAddress();
        mailbox = new Mailbox(selector);
        LoopLog log = new LoopLog(logWriter);
        shared = new Shared(
                config,
                stats,
                log,
                selector,
                new LoginQueue(config, engine, workers, mailbox, log),
                new HandshakeQueue(config.handshakeExecutor(), mailbox, config.nanoClock()));
        acceptor = new Acceptor(shared, listener);
        ticker = new Ticker(shared, engine);
        nextSweepNs = shared.readClock();
        heartbeatNs = nextSweepNs;
        load = new LoadMeter(config.bounds().get(Limit.LOAD_PERCENT), nextSweepNs);
    }

    public InetSocketAddress address() {
        return address;
    }

    public Mailbox mailbox() {
        return mailbox;
    }

    /** When the loop last came round, which it does five times a second. For any thread. */
    public long heartbeatNs() {
        return heartbeatNs;
    }

    /** For any thread. */
    public String describeCurrentMatch() {
        return ticker.describeCurrent();
    }

    /** For any thread. */
    public boolean takesMatches() {
        return takesMatches;
    }

    /** Completes on the loop once a drain has left no match and clients have had time to read their results. */
    public CompletableFuture<Void> drained() {
        return drained;
    }

    /** On the loop. Of several deadlines the soonest holds. */
    public void drain(long deadlineNs) {
        if (!draining || deadlineNs - drainDeadlineNs < 0) {
            drainDeadlineNs = deadlineNs;
        }
        draining = true;
        engine.drain();
        nextSweepNs = shared.readClock();
        lastMatchSeenNs = nextSweepNs;
    }

    /** For any thread. */
    public void stop() {
        stopping = true;
        mailbox.post(() -> {});
    }

    /** Runs until stopped or broken. Either way every match has its result afterwards, and every socket is closed. */
    public void run() throws IOException {
        try {
            while (!stopping) {
                cycle();
            }
            sayGoodbye();
        } finally {
            release();
        }
    }

    /** For a loop that will not run, or is stuck for good: frees the port. For any thread. */
    public void closeListener() {
        Acceptor.closeQuietly(listener);
    }

    public void release() {
        takesMatches = false;
        mailbox.close();
        Thread.interrupted();
        try {
            shared.batch.close();
            for (MatchInfo match : engine.list()) {
                abandon(match.getMatchId());
            }
            shared.connections.snapshot().forEach(Connection::close);
            mailbox.runAll();
        } finally {
            closeListener();
            Acceptor.closeQuietly(selector);
        }
    }

    private void cycle() throws IOException {
        // A hook that leaves this flag set would otherwise turn every wait into a spin.
        Thread.interrupted();
        boolean loggingIn = logIn();
        boolean read = !loggingIn && await();
        long cutOffNs = shared.readClock();
        if (!read || engine.nextDue(cutOffNs) != null) {
            readSockets();
        }
        mailbox.runAll();
        ticker.runDue(cutOffNs);
        load.worked(shared.nowNs - cutOffNs);
        if (shared.nowNs - nextSweepNs >= 0) {
            sweep(shared.nowNs);
        }
    }

    /** Returns whether it did a handshake step, so that there may be more to do at once. */
    private boolean logIn() {
        long nowNs = shared.nowNs;
        shared.logins.advance(nowNs, load.room(shared.connections.seated()));
        boolean stepped = shared.handshakes.step(nowNs, engine.untilNextDue(nowNs), load.percent());
        shared.stats.set(Gauge.LOGIN_QUEUE_DEPTH, shared.logins.size());
        return stepped;
    }

    /** Waits for the next deadline at most, and returns whether it read the sockets meanwhile. */
    private boolean await() throws IOException {
        long nowNs = shared.readClock();
        long waitNs = Math.min(engine.untilNextDue(nowNs), nextSweepNs - nowNs);
        if (waitNs <= 0 || !mailbox.isEmpty()) {
            return false;
        }
        boolean polling = shared.stats.get(Gauge.PLAYERS) >= PLAYERS_TO_POLL;
        // The selector counts in whole milliseconds and oversleeps, so the last stretch is always parked.
        if (polling || waitNs < 2 * MILLI_NS) {
            LockSupport.parkNanos(
                    waitNs < 2 * POLL_NS && shared.handshakes.size() == 0 ? waitNs : Math.min(waitNs, POLL_NS));
            return false;
        }
        clockIsStale = true;
        selector.select(onReady, waitNs / MILLI_NS - 1);
        return true;
    }

    private void readSockets() throws IOException {
        int selects = 1;
        while (selector.selectNow(onReady) >= EVENTS_PER_SELECT && selects < SELECTS_PER_CYCLE) {
            selects++;
        }
    }

    private void onReady(SelectionKey key) {
        if (clockIsStale) {
            clockIsStale = false;
            shared.readClock();
        }
        if (!key.isValid()) {
            return;
        }
        if (key.attachment() instanceof Connection connection) {
            int ready = key.readyOps();
            connection.onReady((ready & SelectionKey.OP_READ) != 0, (ready & SelectionKey.OP_WRITE) != 0);
        } else {
            acceptor.acceptSome();
        }
    }

    private void sweep(long nowNs) {
        nextSweepNs = nowNs + SWEEP_NS;
        shared.connections.sweep(nowNs);
        acceptor.resume();
        engine.expire(nowNs);
        load.roll(nowNs, shared.connections.seated(), shared.logins.hasNewcomers());
        engine.setOverloaded(load.isOverloaded());
        takesMatches = !shared.connections.isFull() && engine.refusalOfNewMatches() == null;
        shared.stats.set(Gauge.LOOP_LOAD_PERCENT, load.percent());
        shared.stats.set(Gauge.HANDSHAKE_QUEUE_DEPTH, shared.handshakes.size());
        if (draining) {
            continueDrain(nowNs);
        }
        heartbeatNs = nowNs;
    }

    private void continueDrain(long nowNs) {
        if (!engine.isEmpty()) {
            lastMatchSeenNs = nowNs;
            if (nowNs - drainDeadlineNs >= 0) {
                engine.shutDown(nowNs);
            }
        }
        if (engine.isEmpty() && (!shared.connections.anyFinished() || nowNs - lastMatchSeenNs >= FAREWELL_NS)) {
            drained.complete(null);
        }
    }

    private void sayGoodbye() throws IOException {
        closeListener();
        shared.readClock();
        readSockets();
        engine.shutDown(shared.nowNs);
        // The classic client takes an end of stream that comes with its MatchOver for an abort.
        readBrieflyWhile(shared.connections::anyFinished);
        for (Connection connection : shared.connections.snapshot()) {
            if (connection.state() == Connection.State.FINISHED) {
                connection.closeGently(null);
            } else {
                connection.close();
            }
        }
        readBrieflyWhile(() -> !shared.connections.isEmpty());
    }

    private void readBrieflyWhile(BooleanSupplier condition) throws IOException {
        long deadlineNs = shared.readClock() + LAST_WORDS_NS;
        while (condition.getAsBoolean() && shared.readClock() - deadlineNs < 0) {
            selector.select(onReady, 10);
        }
    }

    private void abandon(String matchId) {
        try {
            engine.abandon(matchId, shared.nowNs);
        } catch (RuntimeException | Error e) {
            shared.log.line(Level.ERROR, Loop.class, shared.nowNs, () -> "A match could not be ended", e);
        }
    }

    private static ServerSocketChannel bind(InetSocketAddress address) throws IOException {
        ServerSocketChannel channel = ServerSocketChannel.open();
        try {
            channel.configureBlocking(false);
            return channel.bind(address, 4096);
        } catch (IOException | RuntimeException e) {
            channel.close();
            BindException named = new BindException(
                    "Cannot listen on " + address + ": " + (e.getMessage() != null ? e.getMessage() : e));
            named.initCause(e);
            throw named;
        }
    }
}
