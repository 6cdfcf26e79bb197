package dev.fairtick.internal.server;

import dev.fairtick.internal.match.Host;
import dev.fairtick.internal.platform.CallPool;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.internal.util.LogThrottle;
import dev.fairtick.internal.util.Text;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls the studio's host service off the loop, and gives up the calls that hang. */
public final class HostServiceCalls {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.SyncServer");
    private static final int AT_ONCE = 8;
    private static final int MOST_QUEUED = 10_000;

    /** The studio's service. */
    public interface Service {
        CompletionStage<String> answer(String matchId, String questionId, String question);
    }

    private final Service service;
    private final CallPool pool;
    private final Executor loop;
    private final Clock clock;
    private final long timeoutNs;
    private final LogThrottle failures = new LogThrottle();
    /** The calls that have not returned, oldest first. Guarded by itself. */
    private final Map<Host.Reply, Open> open = new LinkedHashMap<>();

    private record Open(CallPool.Call call, long deadlineNs) {}

    HostServiceCalls(Service service, Executor threads, Executor loop, Clock clock, long timeoutNs) {
        this.service = service;
        this.loop = loop;
        this.clock = clock;
        this.timeoutNs = timeoutNs;
        pool = new CallPool(threads, AT_ONCE, MOST_QUEUED);
    }

    void ask(String matchId, String questionId, String question, Host.Reply reply) {
        try {
            synchronized (open) {
                open.put(
                        reply,
                        new Open(
                                pool.start(() -> call(matchId, questionId, question, reply)),
                                clock.nanoTime() + timeoutNs));
            }
        } catch (RejectedExecutionException e) {
            reply.accept(false, "The host is not keeping up");
        }
    }

    /** Call it every second. The match fails the question by its own deadline. */
    void abandonLate() {
        long nowNs = clock.nanoTime();
        synchronized (open) {
            ArrayDeque<Open> late = new ArrayDeque<>();
            open.values().stream()
                    .takeWhile(call -> nowNs - call.deadlineNs() >= 0)
                    .forEach(late::push);
            open.values().removeIf(call -> nowNs - call.deadlineNs() >= 0);
            // Newest first, or each place that comes free would go to a call that is late already, and cost a thread.
            late.forEach(call -> call.call().abandon());
        }
    }

    boolean isExhausted() {
        return pool.isExhausted();
    }

    private void call(String matchId, String questionId, String question, Host.Reply reply) {
        try {
            service.answer(matchId, questionId, question)
                    .whenComplete((answer, failure) -> answer(matchId, reply, answer, failure));
        } catch (Throwable failure) {
            answer(matchId, reply, null, failure);
        } finally {
            synchronized (open) {
                open.remove(reply);
            }
        }
    }

    private void answer(String matchId, Host.Reply reply, @Nullable String answer, @Nullable Throwable failure) {
        if (answer != null) {
            loop.execute(() -> reply.accept(true, answer));
            return;
        }
        Throwable cause = failure == null ? new NullPointerException("The answer is null") : Futures.causeOf(failure);
        loop.execute(() -> reply.fail(cause));
        if (failures.allows(clock.nanoTime())) {
            LOG.warn("The host service failed match={}{}", Text.quote(matchId), failures.takeNote(), cause);
        }
    }
}
