package dev.fairtick.internal.platform;

import java.util.ArrayDeque;

/** Work that other threads hand to a poller's thread. */
public final class Mailbox {
    private final Poller poller;
    private final ArrayDeque<Runnable> tasks = new ArrayDeque<>();
    private volatile int size;
    private boolean closed;

    public Mailbox(Poller poller) {
        this.poller = poller;
    }

    /** For work whose source has a bound of its own. Returns false once the mailbox is closed. */
    public synchronized boolean post(Runnable task) {
        if (closed) {
            return false;
        }
        tasks.add(task);
        size = tasks.size();
        // Under the lock, because waking a closed poller can throw.
        poller.wakeUp();
        return true;
    }

    public boolean isEmpty() {
        return size == 0;
    }

    /** Runs what is there now; what those tasks post waits for the next call. */
    public void runAll() {
        for (int count = size; count > 0; count--) {
            take().run();
        }
    }

    /** Takes no more. What was accepted still runs with the next {@link #runAll}. */
    public synchronized void close() {
        closed = true;
    }

    private synchronized Runnable take() {
        size = tasks.size() - 1;
        return tasks.remove();
    }
}
