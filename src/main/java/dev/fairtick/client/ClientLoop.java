package dev.fairtick.client;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.platform.Mailbox;
import dev.fairtick.internal.platform.NioPoller;
import dev.fairtick.internal.platform.Poller;
import dev.fairtick.internal.platform.Threads;
import dev.fairtick.internal.platform.Workers;
import dev.fairtick.internal.transport.Scratch;
import dev.fairtick.internal.util.HostAndPort;
import dev.fairtick.internal.wire.Verifier;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A thread that many clients can share, as a swarm of bots should. Any thread may close it. */
public final class ClientLoop implements AutoCloseable {
    private static final long TIMER_NS = 20_000_000;
    /** A large swarm checks its timers less often, or that would be all that the loop does. */
    private static final long TIMER_NS_PER_CLIENT = 10_000;
    /** Of a longer gap between two rounds, the rest was spent busy or suspended. */
    private static final long LONGEST_AWAKE_GAP_NS = 1_000_000_000;

    private static final int QUEUED_LOOKUPS = 10_000;

    final Poller poller;
    final Clock clock;
    final LongSupplier random;
    final Executor lookups;
    final Mailbox mailbox;
    final Scratch scratch = new Scratch();
    final Verifier verifier = new Verifier();

    private final List<Session> sessions = new ArrayList<>();
    private volatile @Nullable Thread thread;
    private volatile boolean closing;
    private long lookedAtNs;
    private long awakeNs;
    private long timerAtNs;

    /** Whoever makes it must cycle it. */
    ClientLoop(Poller poller, Clock clock, LongSupplier random, Workers workers) {
        this.poller = poller;
        this.clock = clock;
        this.random = random;
        lookups = workers.pool("client-lookups", 1, QUEUED_LOOKUPS);
        mailbox = new Mailbox(poller);
        lookedAtNs = clock.nanoTime();
        timerAtNs = lookedAtNs;
    }

    /**
     * Starts the thread, which does not keep the JVM alive.
     *
     * @throws IOException if the system has no selector to give
     */
    public static ClientLoop start() throws IOException {
        Threads helpers = new Threads();
        ClientLoop loop = new ClientLoop(new NioPoller(), Clock.SYSTEM, new SecureRandom()::nextLong, helpers);
        Thread thread = new Thread(
                () -> {
                    loop.run();
                    helpers.close();
                },
                "fairtick-client");
        loop.thread = thread;
        thread.setDaemon(true);
        thread.start();
        return loop;
    }

    /** Closes every client on this loop and ends its thread. */
    @Override
    public void close() {
        closing = true;
        mailbox.post(() -> {});
        Thread own = thread;
        try {
            if (own != null && own != Thread.currentThread()) {
                own.join(10_000);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    boolean isOwnThread() {
        return Thread.currentThread() == thread;
    }

    /** A clock that runs only while the loop listens, so that its own absence is never taken for the server's silence. */
    long awakeNs() {
        long nowNs = clock.nanoTime();
        awakeNs += Math.min(nowNs - lookedAtNs, LONGEST_AWAKE_GAP_NS);
        lookedAtNs = nowNs;
        return awakeNs;
    }

    void add(Session session, @Nullable HostAndPort first) {
        if (!mailbox.post(() -> {
            sessions.add(session);
            session.start(first);
        })) {
            throw new IllegalStateException("The client loop is closed");
        }
    }

    void cycle() throws IOException {
        // A callback that leaves this flag set would otherwise turn every wait into a spin.
        Thread.interrupted();
        poller.poll();
        mailbox.runAll();
        long nowNs = clock.nanoTime();
        if (nowNs - timerAtNs >= 0) {
            timerAtNs = nowNs + Math.max(TIMER_NS / 2, sessions.size() * TIMER_NS_PER_CLIENT);
            sessions.removeIf(Session::isOver);
            long awake = awakeNs();
            sessions.forEach(session -> session.onTimer(awake, nowNs));
        }
        if (mailbox.isEmpty() && !closing) {
            poller.await(TIMER_NS, true);
        }
    }

    private void run() {
        Throwable failure = null;
        try {
            while (!closing) {
                cycle();
            }
        } catch (Throwable e) {
            failure = e;
        }
        mailbox.close();
        mailbox.runAll();
        for (Session session : sessions) {
            session.end(failure);
        }
        poller.close();
    }
}
