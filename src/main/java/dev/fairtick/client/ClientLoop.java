package dev.fairtick.client;

import dev.fairtick.internal.transport.Scratch;
import dev.fairtick.internal.util.Mailbox;
import dev.fairtick.internal.wire.Verifier;
import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A thread that many clients can share, as a swarm of bots should. Any thread may close it. */
public final class ClientLoop implements AutoCloseable {
    private static final long TIMER_MS = 20;
    /** A large swarm checks its timers less often, or that would be all that the loop does. */
    private static final long TIMER_NS_PER_CLIENT = 10_000;

    final Selector selector;
    final Mailbox mailbox;
    final Scratch scratch = new Scratch();
    final Verifier verifier = new Verifier();

    private final List<Session> sessions = new ArrayList<>();
    private final Thread thread = new Thread(this::run, "fairtick-client");
    private volatile boolean closing;

    private ClientLoop() throws IOException {
        selector = Selector.open();
        mailbox = new Mailbox(selector);
    }

    /**
     * Starts the thread, which does not keep the JVM alive.
     *
     * @throws IOException if the system has no selector to give
     */
    public static ClientLoop start() throws IOException {
        ClientLoop loop = new ClientLoop();
        loop.thread.setDaemon(true);
        loop.thread.start();
        return loop;
    }

    /** Closes every client on this loop and ends its thread. */
    @Override
    public void close() {
        closing = true;
        mailbox.post(() -> {});
        try {
            if (!isCurrent()) {
                thread.join(10_000);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    boolean isCurrent() {
        return Thread.currentThread() == thread;
    }

    void add(Session session) {
        if (!mailbox.post(() -> {
            sessions.add(session);
            session.onTimer(System.nanoTime());
        })) {
            throw new IllegalStateException("The client loop is closed");
        }
    }

    private void run() {
        Throwable failure = null;
        try {
            serve();
        } catch (Throwable e) {
            failure = e;
        }
        mailbox.close();
        mailbox.runAll();
        for (Session session : sessions) {
            session.end(failure);
        }
        try {
            selector.close();
        } catch (IOException ignored) {
            // Nothing is left to do with it.
        }
    }

    private void serve() throws IOException {
        Consumer<SelectionKey> onReady = key -> {
            if (key.isValid()) {
                ((Attempt) key.attachment()).onReady(key.readyOps());
            }
        };
        long timerAtNs = System.nanoTime();
        while (!closing) {
            selector.select(onReady, TIMER_MS);
            mailbox.runAll();
            long nowNs = System.nanoTime();
            if (nowNs - timerAtNs >= 0) {
                timerAtNs = nowNs + Math.max(TIMER_MS * 1_000_000 / 2, sessions.size() * TIMER_NS_PER_CLIENT);
                sessions.removeIf(Session::isOver);
                sessions.forEach(session -> session.onTimer(nowNs));
            }
        }
    }
}
