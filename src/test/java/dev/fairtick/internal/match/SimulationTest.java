package dev.fairtick.internal.match;

import static org.assertj.core.api.Assertions.assertThat;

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
    private static final int MATCHES = Integer.getInteger("simulation.matches", 5_000);
    private static final long FIRST_SEED = Long.getLong("simulation.seed", 1);

    @Test
    @Timeout(value = 1, unit = TimeUnit.HOURS)
    void invariantsHoldUnderEveryFaultAndEveryMatchReplays() {
        Map<Outcome, Integer> outcomes = new EnumMap<>(Outcome.class);
        Map<Count, Long> counts = new EnumMap<>(Count.class);
        Set<QuitReason> quits = EnumSet.noneOf(QuitReason.class);
        for (long seed = FIRST_SEED; seed < FIRST_SEED + MATCHES / Simulation.MATCHES; seed++) {
            Simulation simulation = new Simulation(seed);
            try {
                simulation.run();
            } catch (Throwable failure) {
                throw new AssertionError(
                        "Repeat it with: mvn test -Dtest=SimulationTest -Dsimulation.seed=" + seed, failure);
            }
            simulation.rig.results.forEach(result -> {
                outcomes.merge(result.getOutcome(), 1, Integer::sum);
                result.getPlayers().forEach(player -> quits.add(player.getQuitReason()));
            });
            for (Count count : List.of(Count.TICKS, Count.TICKS_SKIPPED, Count.RECONNECTS, Count.RESUMES)) {
                counts.merge(count, simulation.rig.stats.get(count), Long::sum);
            }
        }
        System.out.println("Simulated " + MATCHES + " matches: " + outcomes + " " + counts);
        // A simulation that no longer reaches a fault proves nothing about it.
        assertThat(outcomes.keySet()).containsAll(EnumSet.complementOf(EnumSet.of(Outcome.SERVER_SHUTDOWN)));
        assertThat(quits).containsAll(EnumSet.complementOf(EnumSet.of(QuitReason.BAD_INPUT)));
        assertThat(counts.values()).allMatch(count -> count > 0);
    }
}
