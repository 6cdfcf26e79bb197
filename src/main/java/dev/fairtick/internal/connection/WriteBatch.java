package dev.fairtick.internal.connection;

import dev.fairtick.internal.transport.Scratch;
import java.util.ArrayList;
import java.util.List;

/**
 * Puts off the writes of a few matches' ticks, then encrypts them all, then sends them all. Game code, TLS and the
 * kernel each push the others out of the processor's caches, so taking turns less often is markedly cheaper.
 */
public final class WriteBatch {
    private static final int MOST_CONNECTIONS = 128;
    private static final long LONGEST_WAIT_NS = 1_000_000;

    /** A connection with something to write. */
    interface Writer {
        /** Encrypts it. */
        void stage();

        void sendStaged();
    }

    private final Scratch scratch;
    private final List<Writer> connections = new ArrayList<>();
    private boolean open;
    private long openedNs;

    WriteBatch(Scratch scratch) {
        this.scratch = scratch;
    }

    public void open(long nowNs) {
        open = true;
        openedNs = nowNs;
    }

    /** Returns false outside a batch, where the connection must write at once. */
    boolean add(Writer connection) {
        return open && connections.add(connection);
    }

    public boolean isDue(long nowNs) {
        return connections.size() >= MOST_CONNECTIONS || nowNs - openedNs >= LONGEST_WAIT_NS;
    }

    public void close() {
        open = false;
        for (int i = 0; i < connections.size(); i++) {
            connections.get(i).stage();
        }
        for (int i = 0; i < connections.size(); i++) {
            connections.get(i).sendStaged();
        }
        connections.clear();
        scratch.clearStaged();
    }
}
