package dev.fairtick.internal.delivery;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.journal.Recorder;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.CallPool;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.platform.Workers;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.util.LogThrottle;
import dev.fairtick.internal.util.Text;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Takes each result to the studio's listener, one at a time, for as long as that takes. None is ever dropped for lack of
 * room: while too many wait, no match starts. For any thread.
 */
public final class ResultDelivery {
    private static final Logger LOG = LoggerFactory.getLogger("dev.fairtick.Results");
    private static final long SECOND_NS = 1_000_000_000;
    private static final long FIRST_RETRY_MS = 250;
    private static final long LONGEST_RETRY_MS = 30_000;
    /** With a result undelivered for this long, the server is not ready, unless the result is set aside. */
    private static final long OVERDUE_NS = 10 * SECOND_NS;

    /** For each result that waits, since an idle server cannot tell a broken listener from one that refuses just that. */
    private static final long DOUBT_NS = 20 * SECOND_NS;

    private static final int MOST_DOUBTED = 15;
    /** A call that takes this long is given up. It doubles each time, so a listener that is merely slow gets through. */
    private static final long FIRST_PATIENCE_NS = 20 * SECOND_NS;

    private static final int MOST_DOUBLINGS = 6;
    /** An interrupted call gets this long to return, so that it does not overlap the next. */
    private static final long INTERRUPTED_MS = 1_000;

    private static final long UNREADY_AFTER_LOSS_NS = 60 * SECOND_NS;

    private static final long LONGEST_WITHHELD_NS = 600 * SECOND_NS;

    /** The studio's listener. */
    public interface Listener {
        void accept(MatchResult result) throws Exception;
    }

    private static final class Delivery {
        volatile MatchResult result;
        final long addedNs;
        final BooleanSupplier allowed;
        final Runnable onDelivered;
        int attempts;

        @Nullable
        Long failedAtNs;

        int hangs;

        /** Whether it is taken to be at fault itself. It is still retried. */
        boolean isSetAside;

        Delivery(MatchResult result, long addedNs, BooleanSupplier allowed, Runnable onDelivered) {
            this.allowed = allowed;
            this.onDelivered = onDelivered;
            this.result = result;
            this.addedNs = addedNs;
        }
    }

    private final @Nullable Listener listener;
    private final CallPool calls;
    private final Workers.Scheduler scheduler;
    private final Clock clock;
    private final int mostAttempts;
    private final Stats stats;
    /** Oldest first. */
    private final Set<Delivery> pending = new LinkedHashSet<>();

    private final Set<String> withheld = new HashSet<>();
    private final ArrayDeque<Delivery> due = new ArrayDeque<>();

    private final LogThrottle gameErrors = new LogThrottle();
    private final LogThrottle retries = new LogThrottle();
    private final AtomicInteger undelivered = new AtomicInteger();

    private @Nullable Delivery called;
    private long calledAtNs;
    private int setAside;
    private @Nullable Long lostAtNs;
    private @Nullable Long deliveredAtNs;
    private @Nullable Long warnedAtNs;
    private boolean closed;
    private BiConsumer<Result, CompletableFuture<Boolean>> onResult = (result, isWhole) -> {};

    public ResultDelivery(
            @Nullable Listener listener,
            Executor threads,
            Workers.Scheduler scheduler,
            Clock clock,
            int mostAttempts,
            Stats stats) {
        this.listener = listener;
        this.scheduler = scheduler;
        this.clock = clock;
        this.mostAttempts = mostAttempts;
        this.stats = stats;
        calls = new CallPool(threads, 1, 1);
    }

    /** Before the first result. The observer sees each as it comes, with the word on its recording. */
    public void observe(BiConsumer<Result, CompletableFuture<Boolean>> observer) {
        onResult = observer;
    }

    /** Without one, results are only logged. */
    public boolean hasListener() {
        return listener != null;
    }

    /**
     * Keeps trying while that is allowed. The result names its recording only if the future says in time that it is whole.
     * Both callbacks run on any thread.
     *
     * @return a way to call it off, for a result that is now another process's to deliver
     */
    @SuppressWarnings("FutureReturnValueIgnored") // It cannot fail.
    public Runnable deliver(
            Result result, CompletableFuture<Boolean> isWhole, BooleanSupplier allowed, Runnable onDelivered) {
        onResult.accept(result, isWhole);
        Delivery delivery = new Delivery(result, clock.nanoTime(), allowed, onDelivered);
        if (add(delivery)) {
            // A loop that was stuck through the whole of close has come free.
            giveUp(delivery, null);
        } else if (!isWhole.isDone()) {
            later(() -> isWhole.complete(false), Recorder.RESULT_WAITS_MS);
        }
        isWhole.thenAccept(whole -> {
            delivery.result = whole || result.recording() == null ? result : result.with(result.error(), null);
            enqueue(delivery);
        });
        return () -> callOff(delivery);
    }

    /** The listener does not get this match's result until what is returned has run, or for ten minutes. */
    public synchronized Runnable withhold(String matchId) {
        withheld.add(matchId);
        return () -> release(matchId);
    }

    private synchronized void release(String matchId) {
        withheld.remove(matchId);
    }

    private boolean isWithheld(Delivery delivery) {
        return withheld.contains(delivery.result.getMatchId())
                && clock.nanoTime() - delivery.addedNs < LONGEST_WITHHELD_NS;
    }

    private synchronized void callOff(Delivery delivery) {
        if (pending.remove(delivery)) {
            countOut(delivery);
        }
    }

    /** Returns whether it has come too late. */
    private synchronized boolean add(Delivery delivery) {
        pending.add(delivery);
        undelivered.incrementAndGet();
        stats.add(Gauge.RESULTS_PENDING, 1);
        return closed;
    }

    /** The results that are not yet delivered or logged, and counted as such. */
    public int undelivered() {
        return undelivered.get();
    }

    /** Those of them that the listener seems to refuse for good. */
    public synchronized int setAside() {
        return setAside;
    }

    /** Whether results are not getting through, so that no more money should ride on this server. */
    public synchronized boolean isInTrouble() {
        long nowNs = clock.nanoTime();
        return oldestWaitNs(nowNs) >= OVERDUE_NS || (lostAtNs != null && nowNs - lostAtNs < UNREADY_AFTER_LOSS_NS);
    }

    /** Call it every second. */
    public void watch() {
        long nowNs = clock.nanoTime();
        calls.expire(isHoldingUpOthers(nowNs) ? nowNs + (FIRST_PATIENCE_NS << MOST_DOUBLINGS) : nowNs);
        boolean warn;
        long waitNs;
        List<Delivery> refused;
        synchronized (this) {
            refused = setRefusedAside(nowNs);
            waitNs = oldestWaitNs(nowNs);
            warn = waitNs >= OVERDUE_NS && (warnedAtNs == null || nowNs - warnedAtNs >= 3 * OVERDUE_NS);
            warnedAtNs = warn ? Long.valueOf(nowNs) : warnedAtNs;
        }
        refused.forEach(delivery -> LOG.error(
                "The listener does not take this result, which is set aside and still retried: {}", delivery.result));
        if (warn) {
            LOG.warn(
                    "The result listener has not taken a result for {} s, so the server is not ready; {} results wait",
                    waitNs / SECOND_NS,
                    undelivered());
        }
    }

    /** Logs what is still pending. If it is the end, later results are logged too. */
    public void giveUpOnAll(boolean isEnd) {
        List<Delivery> all;
        synchronized (this) {
            closed |= isEnd;
            all = List.copyOf(pending);
        }
        all.forEach(delivery -> giveUp(delivery, null));
    }

    private synchronized void countOut(Delivery delivery) {
        setAside -= delivery.isSetAside ? 1 : 0;
        stats.set(Gauge.RESULTS_SET_ASIDE, setAside);
        stats.add(Gauge.RESULTS_PENDING, -1);
        undelivered.decrementAndGet();
    }

    /** Of those that are not set aside. */
    private long oldestWaitNs(long nowNs) {
        return pending.stream()
                .filter(delivery -> !delivery.isSetAside && !isWithheld(delivery))
                .findFirst()
                .map(oldest -> nowNs - oldest.addedNs)
                .orElse(0L);
    }

    /** Returns those that are set aside now: the listener has refused them after taking another, or the doubt is over. */
    private List<Delivery> setRefusedAside(long nowNs) {
        long doubtNs = DOUBT_NS * Math.min(MOST_DOUBTED, pending.size() - setAside);
        List<Delivery> refused = pending.stream()
                .filter(delivery -> !delivery.isSetAside
                        && delivery.failedAtNs != null
                        && (nowNs - delivery.addedNs >= doubtNs
                                || (deliveredAtNs != null
                                        && deliveredAtNs - delivery.addedNs >= 0
                                        && delivery.failedAtNs - deliveredAtNs >= 0)))
                .toList();
        refused.forEach(delivery -> delivery.isSetAside = true);
        setAside += refused.size();
        stats.set(Gauge.RESULTS_SET_ASIDE, setAside);
        return refused;
    }

    /** The patience that a result has earned is not to be had at the cost of new ones, with a listener that takes those. */
    private synchronized boolean isHoldingUpOthers(long nowNs) {
        return called != null
                && called.isSetAside
                && deliveredAtNs != null
                && nowNs - calledAtNs >= FIRST_PATIENCE_NS
                && due.stream().anyMatch(delivery -> delivery.attempts == 0);
    }

    private synchronized void enqueue(Delivery delivery) {
        due.add(delivery);
        startNext();
    }

    private synchronized void startNext() {
        while (called == null && !due.isEmpty()) {
            Delivery delivery = due.remove();
            if (pending.contains(delivery)) {
                called = delivery;
                calledAtNs = clock.nanoTime();
                calls.start(
                        () -> call(delivery),
                        clock.nanoTime() + (FIRST_PATIENCE_NS << delivery.hangs),
                        (done, failure) -> onOutcome(delivery, failure));
            }
        }
    }

    /** Even a call that is late delivers its result, if it returns. */
    private CompletionStage<Void> call(Delivery delivery) throws Exception {
        if (!begin(delivery)) {
            return CompletableFuture.completedStage(null);
        }
        if (delivery.attempts == 1) {
            logGameError(delivery.result);
        }
        if (listener != null) {
            listener.accept(delivery.result);
        } else {
            LOG.info("Match over {}", delivery.result);
        }
        synchronized (this) {
            if (pending.remove(delivery)) {
                lostAtNs = null;
                deliveredAtNs = clock.nanoTime();
                delivery.onDelivered.run();
                stats.count(Count.RESULTS_DELIVERED);
                countOut(delivery);
            }
        }
        return CompletableFuture.completedStage(null);
    }

    /** Returns whether the listener is to be called now. */
    private synchronized boolean begin(Delivery delivery) {
        boolean isDue = pending.contains(delivery) && !isWithheld(delivery) && delivery.allowed.getAsBoolean();
        if (isDue) {
            delivery.attempts++;
        } else if (pending.contains(delivery)) {
            later(() -> enqueue(delivery), FIRST_RETRY_MS);
        }
        return isDue;
    }

    private void onOutcome(Delivery delivery, @Nullable Throwable failure) {
        if (failure instanceof CallPool.Late) {
            delivery.hangs = Math.min(delivery.hangs + 1, MOST_DOUBLINGS);
            later(() -> endCall(delivery, failure), INTERRUPTED_MS);
        } else {
            endCall(delivery, failure);
        }
    }

    private void endCall(Delivery delivery, @Nullable Throwable failure) {
        synchronized (this) {
            called = null;
            startNext();
            if (failure == null || !pending.contains(delivery)) {
                return;
            }
            delivery.failedAtNs = clock.nanoTime();
        }
        if (delivery.attempts >= mostAttempts) {
            giveUp(delivery, failure);
            return;
        }
        stats.count(Count.RESULT_RETRIES);
        later(
                () -> enqueue(delivery),
                Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS << Math.min(delivery.attempts - 1, 20)));
        if (retries.allows(clock.nanoTime())) {
            logSafely(
                    Level.WARN,
                    "The result listener failed and will be called again match="
                            + Text.quote(delivery.result.getMatchId()) + retries.takeNote(),
                    failure);
        }
    }

    private void later(Runnable task, long delayMs) {
        try {
            scheduler.schedule(task, delayMs);
        } catch (RejectedExecutionException stopped) {
            // What was pending then has been logged.
        }
    }

    private void logGameError(MatchResult result) {
        if (result.getError().isPresent() && gameErrors.allows(clock.nanoTime())) {
            String what = result.getOutcome() == Outcome.GAME_ERROR
                    ? "A game threw, and its match is aborted "
                    : "A game threw ";
            logSafely(
                    Level.ERROR,
                    what + result + gameErrors.takeNote(),
                    result.getError().get());
        }
    }

    /** Never rate-limited: this line is all that is left of the result. */
    private void giveUp(Delivery delivery, @Nullable Throwable cause) {
        synchronized (this) {
            if (!pending.remove(delivery)) {
                return;
            }
            lostAtNs = clock.nanoTime();
        }
        logSafely(Level.ERROR, "UNDELIVERED RESULT " + delivery.result, cause);
        stats.count(Count.RESULTS_ABANDONED);
        countOut(delivery);
    }

    /** A studio's exception may itself throw when it is printed. */
    private static void logSafely(Level level, String line, @Nullable Throwable cause) {
        try {
            LOG.atLevel(level).setCause(cause).log("{}", line);
        } catch (RuntimeException | StackOverflowError unprintable) {
            LOG.atLevel(level).log("{}", line);
        }
    }
}
