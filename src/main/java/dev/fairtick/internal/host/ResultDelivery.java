package dev.fairtick.internal.host;

import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.util.LogThrottle;
import dev.fairtick.internal.util.Text;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes each result to the studio's listener, or failing that to the log. None is ever dropped for lack of room:
 * while too many wait, the engine starts no match.
 */
public final class ResultDelivery {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.Results");
    private static final long FIRST_RETRY_MS = 250;
    private static final long LONGEST_RETRY_MS = 30_000;

    /** The studio's listener. */
    public interface Listener {
        void accept(MatchResult result) throws Exception;
    }

    /** Runs a task on the one results thread, after a delay. */
    interface Scheduler {
        void schedule(Runnable task, long delayMs);
    }

    private final Listener listener;
    private final Scheduler scheduler;
    private final int attempts;
    private final Stats stats;
    /** By identity, since hashing a result would run the code of a game's exception. */
    private final Set<MatchResult> pending =
            Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>()));

    private final LogThrottle gameErrors = new LogThrottle();
    private final LogThrottle retries = new LogThrottle();

    ResultDelivery(Listener listener, Scheduler scheduler, int attempts, Stats stats) {
        this.listener = listener;
        this.scheduler = scheduler;
        this.attempts = attempts;
        this.stats = stats;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // An attempt catches everything.
    static Scheduler on(ScheduledExecutorService thread) {
        return (task, delayMs) -> thread.schedule(task, delayMs, TimeUnit.MILLISECONDS);
    }

    /** The listener of a host that has none. */
    public static void log(MatchResult result) {
        LOG.info("Match over {}", result);
    }

    void add(MatchResult result) {
        pending.add(result);
        stats.add(Gauge.RESULTS_PENDING, 1);
        try {
            scheduler.schedule(() -> attempt(result, 1), 0);
        } catch (RejectedExecutionException closed) {
            // A loop that was stuck through the whole of close has come free.
            giveUp(result, closed);
        }
    }

    /** Whether every result is delivered or logged, and counted as such. */
    boolean isIdle() {
        return stats.get(Gauge.RESULTS_PENDING) == 0;
    }

    void giveUpOnAll() {
        List.of(pending.toArray(new MatchResult[0])).forEach(result -> giveUp(result, null));
    }

    private void attempt(MatchResult result, int number) {
        if (number == 1) {
            logGameError(result);
        }
        if (!pending.contains(result)) {
            return;
        }
        try {

            listener.accept(result);
            if (pending.remove(result)) {
                stats.count(Count.RESULTS_DELIVERED);
                stats.add(Gauge.RESULTS_PENDING, -1);
            }
        } catch (Throwable failure) {
            if (number >= attempts) {
                giveUp(result, failure);
                return;
            }
            stats.count(Count.RESULT_RETRIES);
            scheduler.schedule(
                    () -> attempt(result, number + 1),
                    Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS << Math.min(number - 1, 20)));
            if (retries.allows(System.nanoTime())) {
                LOG.warn(
                        "The result listener failed and will be called again match={}{}",
                        Text.quote(result.getMatchId()),
                        retries.takeNote(),
                        failure);
            }
        }
    }

    private void logGameError(MatchResult result) {
        if (result.getError().isPresent() && gameErrors.allows(System.nanoTime())) {
            logError(
                    "A game threw, and its match is aborted " + result + gameErrors.takeNote(),
                    result.getError().get());
        }
    }

    /** A studio's exception may itself throw when it is printed. */
    private static void logError(String line, @Nullable Throwable cause) {
        try {
            LOG.error("{}", line, cause);
        } catch (RuntimeException | StackOverflowError unprintable) {
            LOG.error("{}", line);
        }
    }

    /** Never rate-limited: this line is all that is left of the result. */
    private void giveUp(MatchResult result, @Nullable Throwable cause) {
        if (pending.remove(result)) {
            logError("UNDELIVERED RESULT " + result, cause);
            stats.count(Count.RESULTS_ABANDONED);
            stats.add(Gauge.RESULTS_PENDING, -1);
        }
    }
}
