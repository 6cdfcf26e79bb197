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
    private static final int MOST_ON_EXECUTOR = 16;

    private final @Nullable Executor executor;
    private final Mailbox mailbox;
    private final LongSupplier clock;
    /** Steps that sign with the certificate's key. Those from where a player is may be reconnects, and go first. */
    private final TwoLanes<Connection> signing = new TwoLanes<>();
    /** The other steps, which are cheap and go first, though one at a time. */
    private final Set<Connection> underWay = new LinkedHashSet<>();

    private final HandshakeBudget budget;
    private int onExecutor;

    HandshakeQueue(@Nullable Executor executor, Mailbox mailbox, LongSupplier clock) {
        this.executor = executor;
        this.mailbox = mailbox;
        this.clock = clock;
        budget = new HandshakeBudget(clock.getAsLong(), new CoreSharing(CoreSharing::yieldToRival));
    }

    void add(Connection connection, boolean signs, boolean fromPlayersAddress) {
        if (signs) {
            signing.add(connection, fromPlayersAddress);
        } else {
            underWay.add(connection);
        }
    }

    void forget(Connection connection) {
        signing.remove(connection);
        underWay.remove(connection);
    }

    int size() {
        return signing.size() + underWay.size() + onExecutor;
    }

    /** Runs or hands out one step if it may, and returns whether it did. */
    boolean step(long nowNs, long untilTickNs, int loadPercent) {
        boolean isSigning = underWay.isEmpty();
        if ((isSigning && signing.size() == 0) || onExecutor >= MOST_ON_EXECUTOR) {
            return false;
        }
        if (executor == null && isSigning && !budget.allows(nowNs, untilTickNs, loadPercent)) {
            return false;
        }
        Connection connection =
                isSigning ? signing.take(false) : underWay.iterator().next();
        forget(connection);
        if (executor != null) {
            handOut(executor, connection);
            return true;
        }
        connection.runHandshakeTasks();
        connection.continueHandshake();
        if (isSigning) {
            budget.spent(nowNs, clock.getAsLong());
        }
        return true;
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
