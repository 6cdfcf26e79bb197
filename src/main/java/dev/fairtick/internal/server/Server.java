package dev.fairtick.internal.server;

import dev.fairtick.internal.admin.AdminEndpoint;
import dev.fairtick.internal.admin.Console;
import dev.fairtick.internal.admin.ConsoleConfig;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.loop.Loop;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.platform.Threads;
import dev.fairtick.internal.registry.GameTypes;
import dev.fairtick.internal.tls.Credentials;
import dev.fairtick.internal.util.Futures;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running server: it runs a core on real threads, and takes them down in order. */
@SuppressWarnings("FutureReturnValueIgnored") // Callbacks report through futures.
public final class Server {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.SyncServer");

    private static final int MOST_QUEUED = 10_000;
    private static final long STUCK_NS = TimeUnit.SECONDS.toNanos(5);
    private static final Duration OUTPUT_WAIT_AT_CLOSE = Duration.ofSeconds(10);
    private static final Duration OUTPUT_WAIT_AT_DRAIN = Duration.ofSeconds(60);
    private static final Duration LOOP_WAIT_AT_CLOSE = Duration.ofSeconds(10);

    private static final Duration RECOVERY_WAIT_AT_START = Duration.ofSeconds(60);

    /** Work for the loop. It may throw, and may complete its future there later. */
    public interface Request<T> {
        CompletableFuture<T> run(ServerCore core, long nowNs);
    }

    public final Stats stats;

    private final Threads threads = new Threads();
    private final Clock clock;
    private final Executor callbacks = threads.pool("callbacks", 2, Integer.MAX_VALUE);
    private final ServerCore core;
    private final Loop loop;
    private final Thread loopThread;
    private final @Nullable AdminEndpoint admin;
    private final @Nullable ConsoleConfig consoleConfig;
    private final CompletableFuture<Void> drained = new CompletableFuture<>();
    private final CompletableFuture<Void> stopped = new CompletableFuture<>();
    private final AtomicBoolean windingDown = new AtomicBoolean();
    private final Semaphore openRequests = new Semaphore(MOST_QUEUED);
    private volatile boolean draining;
    private volatile boolean looping = true;
    private volatile boolean gaveUpOnOutput;

    /** Binds and starts, or throws with nothing left behind. The clock may be stepped forward by a test. */
    public Server(ServerConfig config, Clock clock, Function<Stats, String> metricsText) throws IOException {
        this.clock = clock;
        consoleConfig = config.console();
        if (config.recordings() != null) {
            Recorder.prepare(config.recordings());
        }
        Platform platform = Platform.real(clock, threads, config.gameTypes());
        try {
            core = new ServerCore(config, platform);
        } catch (IOException | RuntimeException | Error e) {
            platform.poller().close();
            threads.close();
            throw e;
        }
        stats = core.stats;
        loop = core.loop;
        loopThread = new Thread(this::runLoop, "fairtick-loop");
        // Whatever thread starts it, a running server keeps the JVM alive.
        loopThread.setDaemon(false);
        try {
            admin = openAdmin(config, metricsText);
        } catch (IOException | RuntimeException | Error e) {
            loop.release();
            threads.close();
            throw e;
        }
        startThreads(config.journal() == null ? 0 : config.journal().leaseMs());
        awaitRecovery();
    }

    public InetSocketAddress address() {
        return loop.address();
    }

    public @Nullable InetSocketAddress adminAddress() {
        return admin == null ? null : admin.address();
    }

    public @Nullable URI consoleLink() {
        return admin == null || consoleConfig == null ? null : consoleConfig.linkAt(admin.address());
    }

    public GameTypes gameTypes() {
        return core.gameTypes;
    }

    public boolean isHealthy() {
        return looping && clock.nanoTime() - loop.heartbeatNs() < STUCK_NS;
    }

    public boolean isReady() {
        return isHealthy() && !draining && core.takesMatches();
    }

    public void renew(Credentials credentials) {
        Certificates certificates = core.certificates;
        if (certificates == null) {
            throw new IllegalStateException("This server was started without TLS");
        }
        certificates.replace(credentials);
    }

    /** The future completes on a callback thread, so that nothing chained to it can hold up the loop. */
    public <T> CompletableFuture<T> request(Request<T> request) {
        if (!openRequests.tryAcquire()) {
            return CompletableFuture.failedFuture(
                    new RejectedExecutionException(MOST_QUEUED + " requests to the server are already open"));
        }
        CompletableFuture<T> onLoop = new CompletableFuture<>();
        CompletableFuture<T> outside = new CompletableFuture<>();
        onLoop.whenComplete((value, failure) -> offLoop(() -> {
            openRequests.release();
            Futures.settle(outside, value, failure);
        }));
        boolean posted = loop.post(() -> {
            try {
                request.run(core, clock.nanoTime())
                        .whenComplete((value, failure) -> Futures.settle(onLoop, value, failure));
            } catch (RuntimeException e) {
                onLoop.completeExceptionally(e);
            }
        });
        if (!posted) {
            onLoop.completeExceptionally(new IllegalStateException("The server has stopped"));
        }
        return outside;
    }

    public CompletableFuture<Void> drain(Duration timeLimit) {
        draining = true;
        loop.drain(clock.nanoTime() + timeLimit.toNanos());
        return drained.copy();
    }

    public CompletableFuture<Void> stopped() {
        return stopped.copy();
    }

    public void suspend() {
        if (!core.recovery.keepsJournal()) {
            throw new IllegalStateException("Only a server with a journal can suspend its matches: call journalTo");
        }
        draining = true;
        loop.suspend();
        close();
    }

    public void close() {
        draining = true;
        loop.stop();
        // The server's own threads cannot wait for their own end.
        if (Thread.currentThread() == loopThread || threads.includes(Thread.currentThread())) {
            return;
        }
        boolean interrupted = Thread.interrupted();
        try {
            if (!awaitLoop(LOOP_WAIT_AT_CLOSE)) {
                // A hook that blocks may give way, and the loop then ends its matches in order.
                loopThread.interrupt();
            }
            if (!awaitLoop(LOOP_WAIT_AT_CLOSE)) {
                loop.closeListener();
                windDown(new TimeoutException("The loop is stuck" + loop.describeCurrentMatch()));
            }
        } catch (InterruptedException e) {
            interrupted = true;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private @Nullable AdminEndpoint openAdmin(ServerConfig config, Function<Stats, String> metricsText)
            throws IOException {
        if (config.adminAddress() == null) {
            return null;
        }
        Console console = config.console() == null
                ? null
                : new Console(
                        config.console(),
                        stats,
                        task -> loop.post(() -> task.accept(core.matches)),
                        core.lobby,
                        config.gameTypes(),
                        config.recordings(),
                        threads,
                        clock);
        if (console != null) {
            core.everySecond(() -> console.sample(clock.nanoTime()));
        }
        return new AdminEndpoint(
                config.adminAddress(),
                threads.pool("admin", 1, 1),
                () -> metricsText.apply(stats),
                this::isHealthy,
                this::isReady,
                console);
    }

    /** Returns whether the loop has ended. If so, this also waits for its thread to wind the server down. */
    private boolean awaitLoop(Duration most) throws InterruptedException {
        long deadlineNs = clock.nanoTime() + most.toNanos();
        while (looping && clock.nanoTime() - deadlineNs < 0) {
            loopThread.join(20);
        }
        if (looping) {
            return false;
        }
        loopThread.join();
        return true;
    }

    /** So that the host finds its matches. If that takes very long, the rest come while the server runs. */
    private void awaitRecovery() {
        try {
            core.recovery.recovered().get(RECOVERY_WAIT_AT_START.toSeconds(), TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | TimeoutException e) {
            LOG.warn("Not all matches are rebuilt after {} s", RECOVERY_WAIT_AT_START.toSeconds());
        }
    }

    private void startThreads(int leaseMs) {
        try {
            loop.drained().thenRun(() -> offLoop(this::finishDrain));
            Watchdog watchdog = new Watchdog(loop, loopThread, core.recovery, () -> looping && !isHealthy(), leaseMs);
            core.everySecond(watchdog::look);
            if (core.recovery.keepsJournal()) {
                watchdog.watchForExit(this::suspend, stopped);
            }
            loopThread.start();
        } catch (RuntimeException | Error outOfThreads) {
            loop.release();
            windDown(outOfThreads);
            throw outOfThreads;
        }
    }

    private void runLoop() {
        Throwable failure = null;
        try {
            try {
                boolean goesOn = true;
                while (goesOn) {
                    goesOn = loop.cycle();
                }
            } finally {
                loop.release();
            }
        } catch (Throwable e) {
            failure = e;
        }
        looping = false;
        windDown(failure);
    }

    private void windDown(@Nullable Throwable failure) {
        if (!windingDown.compareAndSet(false, true)) {
            return;
        }
        boolean allOut = false;
        try {
            if (failure != null) {
                LOG.error("The server has failed and stops", failure);
            }
            allOut = awaitOutput(OUTPUT_WAIT_AT_CLOSE);
            core.giveUpOnResults(true);
            if (admin != null) {
                admin.close();
            }
            // A listener that hangs has nothing to finish: its result is in the journal.
            threads.close(
                    core.recovery.keepsJournal() ? Set.of("results", "host-service", "auth", "pairing") : Set.of());
        } finally {
            Futures.settle(drained, null, failure != null ? failure : allOut ? null : outputLate());
            Futures.settle(stopped, null, failure);
        }
    }

    private void finishDrain() {
        Futures.settle(drained, null, awaitOutput(OUTPUT_WAIT_AT_DRAIN) ? null : outputLate());
    }

    /** Waits for results and recordings, and logs the results that are still not out by then. */
    private boolean awaitOutput(Duration most) {
        long deadlineNs = clock.nanoTime() + most.toNanos();
        while (!core.isOutputDone()) {
            if (clock.nanoTime() - deadlineNs >= 0 || Thread.currentThread().isInterrupted()) {
                gaveUpOnOutput = true;
                core.giveUpOnResults(false);
                LOG.error("Results or recordings are not out after {} s", most.toSeconds());
                return false;
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
        }
        // Another thread's wait may have run out, and left nothing to wait for.
        return !gaveUpOnOutput;
    }

    private void offLoop(Runnable task) {
        try {
            callbacks.execute(task);
        } catch (RejectedExecutionException closed) {
            // The loop has ended, so there is nothing left to hold up.
            task.run();
        }
    }

    private static TimeoutException outputLate() {
        return new TimeoutException(
                "The result listener or the disk did not finish in time; undelivered results are in the log");
    }
}
