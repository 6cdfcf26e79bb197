package dev.fairtick.internal.login;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.creation.Passes;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.platform.CallPool;
import dev.fairtick.internal.platform.Mailbox;
import dev.fairtick.internal.util.Text;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** Calls the studio's authenticator off the loop, and turns whatever comes of it into a ticket or a refusal. */
public record Authentication(Authenticator authenticator, Passes passes, CallPool calls, Mailbox mailbox, LoopLog log) {
    /** Gets one of the two, on the loop. */
    interface Verdict<T> {
        void accept(@Nullable T proved, @Nullable RejectedException refusal);
    }

    static RejectedException unavailable(String how) {
        return new RejectedException(RejectReason.AUTH_UNAVAILABLE, "The authenticator " + how);
    }

    /** Throws {@link RejectedExecutionException} if no call can be made. */
    void start(ConnectRequest request, long deadlineNs, Verdict<Ticket> verdict) {
        call(
                request,
                () -> request.hasPass()
                        ? CompletableFuture.completedStage(passes.read(request.getToken()))
                        : authenticator.authenticate(request),
                deadlineNs,
                (ticket, refusal) -> judge(request, ticket, refusal, verdict));
    }

    /** As {@link #start}, for any other hook that is given the token. */
    <T> void call(ConnectRequest request, Callable<CompletionStage<T>> hook, long deadlineNs, Verdict<T> verdict) {
        calls.start(
                hook,
                deadlineNs,
                (proved, failure) -> mailbox.post(
                        () -> verdict.accept(proved, proved == null ? refusalFor(request, failure) : null)));
    }

    void expire(long nowNs) {
        calls.expire(nowNs);
    }

    private static void judge(
            ConnectRequest request,
            @Nullable Ticket ticket,
            @Nullable RejectedException refusal,
            Verdict<Ticket> verdict) {
        if (ticket == null) {
            verdict.accept(null, refusal);
        } else if (ticket.getUserId() != request.getUserId()) {
            verdict.accept(null, new RejectedException(RejectReason.WRONG_USER, "The ticket is another user's"));
        } else if (!ticket.getMatchId().equals(request.getMatchId())) {
            verdict.accept(null, new RejectedException(RejectReason.WRONG_MATCH, "The ticket is for another match"));
        } else {
            verdict.accept(ticket, null);
        }
    }

    private RejectedException refusalFor(ConnectRequest request, @Nullable Throwable cause) {
        if (cause instanceof CallPool.Late) {
            return unavailable("took too long");
        } else if (cause instanceof RejectedException refusal) {
            return new RejectedException(refusal.getReason(), withoutToken(refusal.getMessage(), request));
        }
        // No stack trace: its messages could hold the token, as part of a URL for one.
        String error = cause == null ? "it returned null" : withoutToken(describe(cause), request);
        log.line(
                Level.WARN,
                Authenticator.class,
                () -> "The authenticator failed " + request + " error=" + Text.quote(error));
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
    private static String withoutToken(String text, ConnectRequest request) {
        return request.getToken().length() < 8 ? text : text.replace(request.getToken(), "[token]");
    }
}
