package dev.fairtick.internal.net;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.util.Mailbox;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The costly steps of TLS handshakes, which wait until they can run without making a tick late. The limit on pending
 * connections bounds it.
 */
final class HandshakeQueue {
    /** A step may make a tick this late. */
    private static final long TOLERANCE_NS = 1_500_000;

    private static final int MOST_ON_EXECUTOR = 32;

    private final @Nullable Executor executor;
    private final Mailbox mailbox;
    private final LongSupplier clock;
    /** First steps, which sign with the certificate's key. */
    private final Set<Connection> opening = new LinkedHashSet<>();
    /** Later steps, which are cheap and finish work that has been paid for, so they go first. */
    private final Set<Connection> underWay = new LinkedHashSet<>();

    private long openingCostNs = TOLERANCE_NS;
    private long lastOpenedNs;
    private int onExecutor;

    HandshakeQueue(@Nullable Executor executor, Mailbox mailbox, LongSupplier clock) {
        this.executor = executor;
        this.mailbox = mailbox;
        this.clock = clock;
        lastOpenedNs = clock.getAsLong();
    }

    void add(Connection connection, boolean firstStep) {
        (firstStep ? opening : underWay).add(connection);
    }

    void forget(Connection connection) {
        opening.remove(connection);
        underWay.remove(connection);
    }

    int size() {
        return opening.size() + underWay.size() + onExecutor;
    }

    /** Runs or hands out one step if it may, and returns whether it did. */
    boolean step(long nowNs, long untilTickNs, int loadPercent) {
        boolean isOpening = underWay.isEmpty();
        if ((isOpening && opening.isEmpty()) || onExecutor >= MOST_ON_EXECUTOR) {
            return false;
        }
        if (executor == null && isOpening && !mayOpen(nowNs, untilTickNs, loadPercent)) {
            return false;
        }
        Connection connection = (isOpening ? opening : underWay).iterator().next();
        forget(connection);
        if (executor != null) {
            handOut(executor, connection);
            return true;
        }
        connection.runHandshakeTasks();
        connection.continueHandshake();
        if (isOpening) {
            lastOpenedNs = clock.getAsLong();
            // Capped, so that one step that met a garbage collection does not hold up the rest.
            openingCostNs += (Math.min(lastOpenedNs - nowNs, 4 * openingCostNs) - openingCostNs) / 4;
        }
        return true;
    }

    /** Where no gap between ticks is long enough, steps still get a share of the loop's spare time. */
    private boolean mayOpen(long nowNs, long untilTickNs, int loadPercent) {
        long restsPerStep = Math.max(3, 200 / Math.max(5, 100 - loadPercent));
        return untilTickNs >= openingCostNs - TOLERANCE_NS || nowNs - lastOpenedNs >= restsPerStep * openingCostNs;
    }

    private void handOut(Executor workers, Connection connection) {
        try {
            workers.execute(() -> {
                try {
                    connection.runHandshakeTasks();
                } finally {
                    mailbox.post(() -> {
                        onExecutor--;
                        connection.continueHandshake();
                    });
                }
            });
            onExecutor++;
        } catch (RuntimeException refused) {
            connection.reject(
                    new RejectedException(RejectReason.SERVER_FULL, "The handshake executor takes no more work"));
        }
    }
}
