package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.metrics.Count;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class SimulationTest {
    private static final int MATCHES = Integer.getInteger("simulation.matches", 2_000);
    private static final long FIRST_SEED = Long.getLong("simulation.seed", 1);
    private static final List<Count> COUNTED = List.of(
            Count.TICKS,
            Count.TICKS_SKIPPED,
            Count.STALLS,
            Count.RECONNECTS,
            Count.RESUMES,
            Count.TLS_HANDSHAKES,
            Count.RESULT_RETRIES);

    @Test
    @Timeout(value = 6, unit = TimeUnit.HOURS)
    void invariantsHoldUnderEveryFaultAndEveryMatchReplays() {
        Map<Outcome, Integer> outcomes = new EnumMap<>(Outcome.class);
        Map<Count, Long> counts = new EnumMap<>(Count.class);
        Set<QuitReason> quits = EnumSet.noneOf(QuitReason.class);
        int longest = 0;
        for (long seed = FIRST_SEED; seed < FIRST_SEED + MATCHES / Simulation.MATCHES; seed++) {
            SimServer server = run(seed).scene.server;
            for (MatchResult result : server.results) {
                outcomes.merge(result.getOutcome(), 1, Integer::sum);
                result.getPlayers().forEach(player -> quits.add(player.getQuitReason()));
                longest = Math.max(longest, result.getTicks());
            }
            COUNTED.forEach(count -> counts.merge(count, server.count(count), Long::sum));
        }
        System.out.println("Simulated " + MATCHES + " matches: " + outcomes + " " + counts);

        // A simulation that no longer reaches a fault proves nothing about it.
        assertThat(outcomes.keySet()).contains(Outcome.values());
        assertThat(quits).contains(QuitReason.values());
        assertThat(counts.values()).allMatch(count -> count > 0);
        assertThat(longest).isGreaterThanOrEqualTo(3_000);
    }

    @Test
    void aSeedRepeatsItsRun() {
        for (long seed = 2; seed < 8; seed++) {
            Scene first = run(seed).scene;
            Scene second = run(seed).scene;

            assertThat(second.time.scheduled()).isEqualTo(first.time.scheduled());
            assertThat(second.server.results.toString()).isEqualTo(first.server.results.toString());
        }
    }

    private static Simulation run(long seed) {
        Simulation simulation = new Simulation(seed);
        try {
            simulation.run();
        } catch (Throwable failure) {
            simulation.scene.diary.forEach(System.out::println);
            throw new AssertionError(
                    failure.getMessage() + ". Repeat it with: mvn test -Dtest=SimulationTest -Dsimulation.seed=" + seed,
                    failure);
        }
        return simulation;
    }
}
