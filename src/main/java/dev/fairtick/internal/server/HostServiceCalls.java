package dev.fairtick.internal.server;

import dev.fairtick.internal.platform.CallPool;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.tick.MatchEnvironment;
import dev.fairtick.internal.util.LogThrottle;
import dev.fairtick.internal.util.Text;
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

    HostServiceCalls(Service service, Executor threads, Executor loop, Clock clock, long timeoutNs) {
        this.service = service;
        this.loop = loop;
        this.clock = clock;
        this.timeoutNs = timeoutNs;
        pool = new CallPool(threads, AT_ONCE, MOST_QUEUED);
    }

    void ask(String matchId, String questionId, String question, MatchEnvironment.Reply reply) {
        try {
            pool.start(
                    () -> service.answer(matchId, questionId, question),
                    clock.nanoTime() + timeoutNs,
                    (answer, failure) -> answer(matchId, reply, answer, failure));
        } catch (RejectedExecutionException e) {
            reply.accept(false, "The host is not keeping up");
        }
    }

    /** Call it every second. The match fails the question by its own deadline. */
    void abandonLate() {
        pool.expire(clock.nanoTime());
    }

    boolean isExhausted() {
        return pool.isExhausted();
    }

    private void answer(
            String matchId, MatchEnvironment.Reply reply, @Nullable String answer, @Nullable Throwable failure) {
        if (answer != null) {
            loop.execute(() -> reply.accept(true, answer));
            return;
        } else if (failure instanceof CallPool.Late) {
            return;
        }
        Throwable cause = failure == null ? new NullPointerException("The answer is null") : failure;
        loop.execute(() -> reply.fail(cause));
        if (failures.allows(clock.nanoTime())) {
            LOG.warn("The host service failed match={}{}", Text.quote(matchId), failures.takeNote(), cause);
        }
    }
}
