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

    /** Step 0 sets up the engine. */
    private static final int SIGNING_STEP = 1;

    private static final int MOST_ON_EXECUTOR = 16;

    private final @Nullable Executor executor;
    private final Mailbox mailbox;
    private final LongSupplier clock;
    /** Steps that sign with the certificate's key. */
    private final Set<Connection> opening = new LinkedHashSet<>();
    /** Such steps from where a player is, which may be reconnects and so go before the others. */
    private final Set<Connection> returning = new LinkedHashSet<>();
    /** The other steps, which are cheap and go first, though one at a time. */
    private final Set<Connection> underWay = new LinkedHashSet<>();

    private final HandshakeBudget budget;
    private int onExecutor;

    HandshakeQueue(@Nullable Executor executor, Mailbox mailbox, LongSupplier clock) {
        this.executor = executor;
        this.mailbox = mailbox;
        this.clock = clock;
        budget = new HandshakeBudget(clock.getAsLong());
    }

    void add(Connection connection, int step, boolean fromPlayersAddress) {
        (step != SIGNING_STEP ? underWay : fromPlayersAddress ? returning : opening).add(connection);
    }

    void forget(Connection connection) {
        opening.remove(connection);
        returning.remove(connection);
        underWay.remove(connection);
    }

    int size() {
        return opening.size() + returning.size() + underWay.size() + onExecutor;
    }

    /** Runs or hands out one step if it may, and returns whether it did. */
    boolean step(long nowNs, long untilTickNs, int loadPercent) {
        boolean isOpening = underWay.isEmpty();
        Set<Connection> queue = !isOpening ? underWay : returning.isEmpty() ? opening : returning;
        if (queue.isEmpty() || onExecutor >= MOST_ON_EXECUTOR) {
            return false;
        }
        if (executor == null && isOpening && !budget.allows(nowNs, untilTickNs, loadPercent)) {
            return false;
        }
        Connection connection = queue.iterator().next();
        forget(connection);
        if (executor != null) {
            handOut(executor, connection);
            return true;
        }
        connection.runHandshakeTasks();
        connection.continueHandshake();
        if (isOpening) {
            budget.spent(nowNs, clock.getAsLong(), untilTickNs);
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
