package dev.fairtick.internal.login;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.connection.Connection;
import dev.fairtick.internal.platform.Mailbox;
import java.net.InetAddress;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Executor;

/**
 * The costly steps of TLS handshakes, which run on other threads. The loop hands them out between its ticks and only a
 * few at a time, so on a shared core the ticks come first. The limit on pending connections bounds it.
 */
public final class HandshakeQueue {
    /** A wait this long is felt by a player whose allowance is running. */
    private static final long CONGESTED_NS = 500_000_000;

    private record Source(InetAddress address, boolean resumes) {}

    private final Executor threads;
    private final int mostAtOnce;
    private final long timeoutNs;
    private final Mailbox mailbox;
    /** Handshakes that have not begun. Those that may be a reconnect go first. */
    private final TwoLanes<Connection> waiting = new TwoLanes<>();
    /** Those that have. Finishing them comes before beginning another. */
    private final Set<Connection> underWay = new LinkedHashSet<>();

    private int running;

    public HandshakeQueue(Executor threads, int mostAtOnce, long timeoutNs, Mailbox mailbox) {
        this.threads = threads;
        this.mostAtOnce = mostAtOnce;
        this.timeoutNs = timeoutNs;
        this.mailbox = mailbox;
    }

    void add(Connection connection, boolean fromPlayersAddress) {
        if (connection.wire().isAtStart()) {
            boolean resumes = connection.wire().clientHello().offersResumption();
            waiting.add(connection, fromPlayersAddress || resumes, new Source(connection.address(), resumes));
        } else {
            underWay.add(connection);
        }
    }

    void forget(Connection connection) {
        waiting.remove(connection);
        underWay.remove(connection);
    }

    int size() {
        return waiting.size() + underWay.size() + running;
    }

    void advance() {
        while (running < mostAtOnce && waiting.size() + underWay.size() > 0) {
            Connection connection = underWay.isEmpty()
                    ? waiting.take(false)
                    : underWay.iterator().next();
            // That may cost this client a round trip, so it is done only for others' sake.
            if (!underWay.remove(connection) && size() > 0) {
                connection.wire().hurry();
            }
            handOut(connection);
        }
    }

    /** Closes those that have waited too long, and returns whether the wait is long at all. */
    boolean expire(long nowNs) {
        boolean congested = longestWaitNs(nowNs) >= CONGESTED_NS;
        while (waiting.size() + underWay.size() > 0 && longestWaitNs(nowNs) >= timeoutNs) {
            oldest().reject(new RejectedException(
                    RejectReason.SERVER_FULL,
                    "The TLS handshake waited for the server for longer than handshakeTimeout"));
        }
        return congested;
    }

    private long longestWaitNs(long nowNs) {
        return waiting.size() + underWay.size() == 0 ? 0 : nowNs - oldest().stateSinceNs();
    }

    private Connection oldest() {
        return waiting.size() > 0 ? waiting.oldest() : underWay.iterator().next();
    }

    private void handOut(Connection connection) {
        try {
            threads.execute(() -> {
                try {
                    connection.runHandshakeTasks();
                } finally {
                    mailbox.post(() -> {
                        running--;
                        connection.continueHandshake();
                    });
                }
            });
            running++;
        } catch (RuntimeException refused) {
            connection.reject(
                    new RejectedException(RejectReason.SERVER_FULL, "The handshake executor takes no more work"));
        }
    }
}
