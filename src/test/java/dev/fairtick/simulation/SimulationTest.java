package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.metrics.Count;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class SimulationTest {
    private static final int MATCHES = Integer.getInteger("simulation.matches", 2_400);
    private static final long FIRST_SEED = Long.getLong("simulation.seed", 1);
    /** Gives every run a journal and a crash, and makes its matches brief. */
    private static final boolean ALWAYS_CRASH = Boolean.getBoolean("simulation.crashes");

    /** A long run goes on past a failure. */
    private static final int MOST_FAILURES = 10;

    private static final List<Count> COUNTED = List.of(
            Count.TICKS,
            Count.TICKS_SKIPPED,
            Count.STALLS,
            Count.RECONNECTS,
            Count.RESUMES,
            Count.LATE_JOINS,
            Count.LATE_JOINS_REFUSED,
            Count.TLS_HANDSHAKES,
            Count.DELTAS_ENCODED,
            Count.RECEIVED_DATAGRAMS,
            Count.JUNK_DATAGRAMS,
            Count.RESULT_RETRIES,
            Count.JOURNAL_FAILURES,
            Count.MATCHES_RECOVERED,
            Count.MATCHES_ADOPTED,
            Count.MATCHES_HANDED_OVER,
            Count.LEASES_LOST);

    @Test
    @Timeout(value = 6, unit = TimeUnit.HOURS)
    void invariantsHoldUnderEveryFaultAndEveryMatchReplays() {
        Map<Outcome, Integer> outcomes = new EnumMap<>(Outcome.class);
        Map<String, Long> counts = new TreeMap<>();
        Set<QuitReason> quits = EnumSet.noneOf(QuitReason.class);
        List<AssertionError> failures = new ArrayList<>();
        int longest = 0;
        for (long seed = FIRST_SEED; seed < FIRST_SEED + MATCHES / Simulation.MATCHES; seed++) {
            Simulation simulation;
            try {
                simulation = run(seed);
            } catch (AssertionError failure) {
                failures.add(failure);
                assertThat(failures).hasSizeLessThan(MOST_FAILURES);
                continue;
            }
            Scene scene = simulation.scene;
            Set<String> counted = new HashSet<>();
            for (MatchResult result : scene.host.results) {
                outcomes.merge(result.getOutcome(), counted.add(result.getMatchId()) ? 1 : 0, Integer::sum);
                result.getPlayers().forEach(player -> quits.add(player.getQuitReason()));
                longest = Math.max(longest, result.getTicks());
            }
            COUNTED.forEach(count -> counts.merge(count.name(), scene.count(count), Long::sum));
            counts.merge(
                    "REQUESTS_ANSWERED",
                    simulation.plans.stream()
                            .flatMap(plan -> plan.users.stream())
                            .flatMap(user ->
                                    user instanceof ShippedUser shipped ? shipped.answers.stream() : Stream.empty())
                            .filter(answer -> !answer.isCompletedExceptionally())
                            .count(),
                    Long::sum);
            counts.merge(
                    "BLACKOUTS",
                    simulation.plans.stream().filter(plan -> plan.hadBlackout).count(),
                    Long::sum);
            counts.merge(
                    "QUESTIONS_REPEATED",
                    scene.host.questions.values().stream()
                            .filter(asked -> asked.size() > 1)
                            .count(),
                    Long::sum);
            scene.games.values().forEach(game -> {
                counts.merge("MOVES_PLAYED", (long) game.movesPlayed, Long::sum);
                counts.merge("MOVES_REFUSED_IN_TURN", (long) game.movesRefused, Long::sum);
            });
            counts.merge("CRASHES", (long) simulation.faults.crashes, Long::sum);
            counts.merge("TORN_WRITES", (long) scene.server.disk.tornWrites, Long::sum);
            counts.merge("SNAPSHOTS_RESTORED", (long) scene.restores, Long::sum);
        }
        System.out.println("Simulated " + MATCHES + " matches: " + outcomes + " " + counts);
        assertThat(failures).isEmpty();
        // A simulation that no longer reaches a fault proves nothing about it.
        assertThat(outcomes.keySet()).contains(Outcome.values());
        assertThat(quits).containsAll(ALWAYS_CRASH ? Set.of(QuitReason.ALLOWANCE_SPENT) : Set.of(QuitReason.values()));
        assertThat(counts)
                .allSatisfy((name, count) -> assertThat(count).as(name).isPositive());
        assertThat(longest).isGreaterThanOrEqualTo(3_000);
    }

    @Test
    void aSeedRepeatsItsRun() {
        for (long seed = 2; seed < 10; seed++) {
            Scene first = run(seed).scene;
            Scene second = run(seed).scene;
            assertThat(second.time.scheduled()).isEqualTo(first.time.scheduled());
            assertThat(second.host.results.toString()).isEqualTo(first.host.results.toString());
        }
    }

    static Storage storageOf(long seed) {
        return Storage.values()[(int) (ALWAYS_CRASH ? 1 + seed % 3 : seed % 4)];
    }

    private static Simulation run(long seed) {
        Simulation simulation = new Simulation(seed, storageOf(seed), ALWAYS_CRASH);
        try {
            simulation.run();
        } catch (Throwable failure) {
            System.out.println("Seed " + seed + " fails after these faults:");
            simulation.scene.diary.forEach(System.out::println);
            throw new AssertionError(
                    failure.getMessage() + ". Repeat it with: mvn test -Dtest=SimulationTest -Dsimulation.seed=" + seed
                            + (ALWAYS_CRASH ? " -Dsimulation.crashes=true" : ""),
                    failure);
        }
        return simulation;
    }
}
