package dev.fairtick.internal.lobby;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.pairing.Lineup;
import dev.fairtick.internal.pairing.PairingRound;
import dev.fairtick.internal.pairing.Pool;
import dev.fairtick.internal.platform.CallPool;
import dev.fairtick.internal.recovery.Directory;
import dev.fairtick.internal.store.Booking;
import dev.fairtick.internal.util.Text;
import dev.fairtick.lobby.Pairing;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.slf4j.event.Level;

/**
 * Runs each queue's pairing off the loop, one round at a time, so that neither a long queue nor a slow function makes a
 * tick late.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A round that fails is made up for by the next.
final class Rounds {
    private static final long LONGEST_NS = 10_000_000_000L;
    private static final long SHORTEST_REST_NS = 5_000_000;
    /** A queue rests so many times as long as its round took, since the thread may share the loop's core. */
    private static final int REST_FACTOR = 3;

    private static final int AT_ONCE = 4;

    private static final class Pace {
        boolean isRunning;
        boolean hasArrivals;
        long startedNs;
        long restsUntilNs;
    }

    private final LobbyServices services;
    private final Directory directory;
    private final Executor guard;
    private final CallPool calls;
    private final Map<Pool, Pace> paces = new HashMap<>();

    Rounds(LobbyServices services, Directory directory, Executor guard) {
        this.services = services;
        this.directory = directory;
        this.guard = guard;
        calls = new CallPool(services.pairingThreads(), AT_ONCE, Integer.MAX_VALUE);
    }

    void noteArrival(Pool pool) {
        paceOf(pool).hasArrivals = true;
    }

    /** Returns the time until it is worth calling again. */
    long startIfDue(Pool pool, Consumer<Lineup> onPaired) {
        Pace pace = paceOf(pool);
        long nowNs = services.clock().nowNs();
        long waitNs = Math.max(
                pace.restsUntilNs - nowNs, pace.hasArrivals ? 0 : pace.startedNs + Pool.BETWEEN_ROUNDS_NS - nowNs);
        if (pace.isRunning || waitNs > 0) {
            return pace.isRunning ? Long.MAX_VALUE : waitNs;
        }
        pace.isRunning = true;
        pace.hasArrivals = false;
        pace.startedNs = nowNs;
        vacanciesOf(pool)
                .whenComplete((vacancies, failure) -> guard.execute(() -> {
                    if (vacancies == null) {
                        finish(pace);
                    } else {
                        run(pool, pace, vacancies, onPaired);
                    }
                }));
        return Long.MAX_VALUE;
    }

    void sweep(long nowNs) {
        calls.expire(nowNs);
    }

    private void run(Pool pool, Pace pace, List<PairingRound.Vacancy> vacancies, Consumer<Lineup> onPaired) {
        long nowNs = services.clock().nowNs();
        PairingRound round = pool.round(nowNs);
        calls.<List<Lineup>>start(
                () -> CompletableFuture.completedStage(round.run(vacancies)),
                nowNs + LONGEST_NS,
                (lineups, failure) -> services.loop()
                        .execute(() -> guard.execute(() -> {
                            finish(pace);
                            if (lineups != null) {
                                lineups.forEach(onPaired);
                            } else {
                                services.stats().count(Count.LOBBY_FAILURES);
                                services.log()
                                        .line(
                                                Level.ERROR,
                                                Pairing.class,
                                                () -> "The pairing failed queue=" + Text.quote(pool.terms.queue.name()),
                                                failure);
                            }
                        })));
    }

    private void finish(Pace pace) {
        long nowNs = services.clock().read();
        pace.isRunning = false;
        pace.restsUntilNs = nowNs
                + Math.min(Pool.BETWEEN_ROUNDS_NS, Math.max(SHORTEST_REST_NS, REST_FACTOR * (nowNs - pace.startedNs)));
    }

    private CompletableFuture<List<PairingRound.Vacancy>> vacanciesOf(Pool pool) {
        if (!pool.terms.game.settings().isOpen()) {
            return CompletableFuture.completedFuture(List.of());
        }
        return directory.ask(bookings -> bookings.ofOpenMatches(pool.terms.queue.name(), pool.terms.seats).stream()
                .collect(Collectors.groupingBy(Booking::matchId, TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(match -> new PairingRound.Vacancy(
                        match.getKey(),
                        match.getValue().stream().map(Booking::team).toList(),
                        match.getValue().stream()
                                .mapToLong(Booking::rating)
                                .average()
                                .orElseThrow()))
                .toList());
    }

    private Pace paceOf(Pool pool) {
        return paces.computeIfAbsent(pool, first -> {
            Pace pace = new Pace();
            pace.startedNs = services.clock().nowNs();
            pace.restsUntilNs = pace.startedNs;
            return pace;
        });
    }
}
