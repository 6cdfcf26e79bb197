package dev.fairtick.internal.net;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.match.Engine;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.util.Mailbox;
import dev.fairtick.internal.util.Text;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * Logins that wait for the authenticator, which gets a bounded number at a time.
 *
 * <p>Those for a seat in a match that is already here have a lane of their own, which goes first and has some
 * authenticator calls in reserve, so that a burst of new players cannot cost anyone a running match.
 */
final class LoginQueue {
    private final Authenticator authenticator;
    private final Bounds bounds;
    private final LongSupplier clock;
    private final Engine engine;
    private final Executor workers;
    private final Mailbox mailbox;
    private final LoopLog log;
    private final TwoLanes<Connection> queue = new TwoLanes<>();
    private final Map<Connection, Claim> claims = new HashMap<>();
    /** Oldest first. A call keeps its place even if its client leaves, or leaving would lift the bound. */
    private final Set<Call> calls = new LinkedHashSet<>();

    private long logins;

    private static final class Call {
        final Connection connection;
        final Claim claim;
        final long deadlineNs;
        volatile boolean settled;

        Call(Connection connection, Claim claim, long deadlineNs) {
            this.connection = connection;
            this.claim = claim;
            this.deadlineNs = deadlineNs;
        }
    }

    LoginQueue(NetConfig config, Engine engine, Executor workers, Mailbox mailbox, LoopLog log) {
        this.authenticator = config.authenticator();
        this.bounds = config.bounds();
        this.clock = config.nanoClock();
        this.engine = engine;
        this.workers = workers;
        this.mailbox = mailbox;
        this.log = log;
    }

    /** Returns the login's number, or throws {@link RejectedException}. */
    long add(Connection connection, Claim claim, boolean serverFull) {
        boolean isAwaited = engine.awaits(claim.getMatchId(), claim.getUserId());
        if (serverFull && !isAwaited) {
            throw new RejectedException(RejectReason.SERVER_FULL, "The server has as many connections as it may");
        }
        if (queue.size(isAwaited) >= bounds.get(Limit.QUEUED_LOGINS)) {
            throw new RejectedException(RejectReason.QUEUE_FULL, "The login queue is full");
        }
        queue.add(connection, isAwaited);
        claims.put(connection, claim);
        return ++logins;
    }

    void forget(Connection connection) {
        queue.remove(connection);
        claims.remove(connection);
    }

    int size() {
        return queue.size() + calls.size();
    }

    boolean hasNewcomers() {
        return queue.size(false) > 0;
    }

    /** The room is for newcomers, and calls that are open count against it. */
    void advance(long nowNs, int room) {
        while (!calls.isEmpty() && nowNs - calls.iterator().next().deadlineNs >= 0) {
            settle(calls.iterator().next(), null, unavailable("took too long"));
        }
        int most = bounds.get(Limit.CONCURRENT_LOGINS);
        while (calls.size() < most + 1 + most / 4) {
            boolean onlyAwaited = calls.size() >= Math.min(room, most);
            if ((onlyAwaited ? queue.size(true) : queue.size()) == 0) {
                return;
            }
            Connection connection = queue.take(onlyAwaited);
            Call call = new Call(
                    connection,
                    Objects.requireNonNull(claims.remove(connection)),
                    nowNs + bounds.nanos(Limit.AUTHENTICATION_MS));
            calls.add(call);
            try {
                workers.execute(() -> authenticate(call));
            } catch (RejectedExecutionException e) {
                settle(call, null, unavailable("is not keeping up"));
            }
        }
    }

    /** On a worker, because a studio's authenticator may block. */
    private void authenticate(Call call) {
        try {
            if (!call.settled) {
                authenticator
                        .authenticate(call.claim)
                        .whenComplete((ticket, failure) -> mailbox.post(() -> settle(call, ticket, failure)));
            }
        } catch (Throwable failure) {
            mailbox.post(() -> settle(call, null, failure));
        }
    }

    private void settle(Call call, @Nullable Ticket ticket, @Nullable Throwable failure) {
        call.settled = true;
        if (!calls.remove(call) || call.connection.state() != Connection.State.LOGGING_IN) {
            return;
        }
        try {
            if (ticket == null) {
                throw refusalFor(call.claim, failure);
            } else if (ticket.getUserId() != call.claim.getUserId()) {
                throw new RejectedException(RejectReason.WRONG_USER, "The ticket is another user's");
            } else if (!ticket.getMatchId().equals(call.claim.getMatchId())) {
                throw new RejectedException(RejectReason.WRONG_MATCH, "The ticket is for another match");
            }
            engine.join(call.connection, ticket, call.claim.hello(), clock.getAsLong());
            call.connection.afterLogin();
        } catch (RejectedException refusal) {
            call.connection.reject(refusal);
        }
    }

    private RejectedException refusalFor(Claim claim, @Nullable Throwable failure) {
        Throwable cause = failure == null ? null : Futures.causeOf(failure);
        if (cause instanceof RejectedException refusal) {
            return new RejectedException(refusal.getReason(), withoutToken(refusal.getMessage(), claim));
        }
        // No stack trace: its messages could hold the token, as part of a URL for one.
        String error = cause == null ? "it returned null" : withoutToken(describe(cause), claim);
        log.line(
                Level.WARN,
                Authenticator.class,
                clock.getAsLong(),
                () -> "The authenticator failed " + claim + " error=" + Text.quote(error),
                null);
        return unavailable("failed");
    }

    /** This runs the studio's code on the loop, so it must not throw. */
    private static String describe(Throwable cause) {
        try {
            return String.valueOf(cause.toString());
        } catch (RuntimeException | StackOverflowError unprintable) {
            return cause.getClass().getName();
        }
    }

    /** Very short tokens are left alone: they are no secret, and would garble every text. */
    private static String withoutToken(String text, Claim claim) {
        return claim.getToken().length() < 8 ? text : text.replace(claim.getToken(), "[token]");
    }

    private static RejectedException unavailable(String how) {
        return new RejectedException(RejectReason.AUTH_UNAVAILABLE, "The authenticator " + how);
    }
}
