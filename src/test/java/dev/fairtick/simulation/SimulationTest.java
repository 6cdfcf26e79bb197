package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.match.MatchPhase;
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
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class SimulationTest {
    /** Fewer may not reach every fault. */
    private static final int ENOUGH_MATCHES = 1_000;

    private static final int MATCHES = Integer.getInteger("simulation.matches", ENOUGH_MATCHES);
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
            Count.MATCHES_DROPPED,
            Count.MATCHES_RECOVERED,
            Count.MATCHES_UNRECOVERABLE,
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
        Fairness fairness = new Fairness();
        int longest = 0;
        for (long seed = FIRST_SEED; seed < FIRST_SEED + MATCHES / Simulation.MATCHES; seed++) {
            Simulation simulation;
            try {
                simulation = run(seed, fairness);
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
            count(simulation, counts);
        }
        counts.put("CONTESTED_TICKS", fairness.contests);
        counts.put("EQUALISED_INPUTS", fairness.equalisedInputs);
        System.out.println("Simulated " + MATCHES + " matches: " + outcomes + " " + counts);
        assertThat(failures).isEmpty();
        fairness.requireUnbiasedOrder();
        if (MATCHES < ENOUGH_MATCHES) {
            return;
        }
        // A simulation that no longer reaches a fault proves nothing about it.
        assertThat(outcomes.keySet()).contains(Outcome.values());
        assertThat(quits).containsAll(ALWAYS_CRASH ? Set.of(QuitReason.ALLOWANCE_SPENT) : Set.of(QuitReason.values()));
        assertThat(counts.keySet().stream().filter(name -> counts.get(name) == 0))
                .as("never reached")
                .isEmpty();
        assertThat(longest).isGreaterThanOrEqualTo(3_000);
    }

    @Test
    void aSeedRepeatsItsRun() {
        for (long seed = 4; seed < 8; seed++) {
            Scene first = run(seed, new Fairness()).scene;
            Scene second = run(seed, new Fairness()).scene;
            assertThat(second.time.scheduled()).isEqualTo(first.time.scheduled());
            assertThat(second.host.results.toString()).isEqualTo(first.host.results.toString());
        }
    }

    private static void count(Simulation simulation, Map<String, Long> counts) {
        Scene scene = simulation.scene;
        BiConsumer<String, Number> add = (name, count) -> counts.merge(name, count.longValue(), Long::sum);
        COUNTED.forEach(count -> add.accept(count.name(), scene.count(count)));
        for (MatchPhase from : MatchPhase.values()) {
            Stream.of(MatchPhase.values())
                    .filter(from::leadsTo)
                    .forEach(to ->
                            scene.servers.forEach(server -> add.accept(from + "->" + to, server.moves(from, to))));
        }
        Fault.all().forEach(fault -> add.accept(fault.label(), scene.reached.getOrDefault(fault, 0L)));
        List<SimUser> users =
                simulation.plans.stream().flatMap(plan -> plan.users.stream()).toList();
        add.accept(
                "REQUESTS_ANSWERED",
                users.stream()
                        .flatMap(
                                user -> user instanceof ShippedUser shipped ? shipped.answers.stream() : Stream.empty())
                        .filter(answer -> !answer.isCompletedExceptionally())
                        .count());
        for (PlainUser.Style style : PlainUser.Style.values()) {
            add.accept(
                    "PLAYED_IN_" + style,
                    users.stream()
                            .filter(user ->
                                    user instanceof PlainUser plain && plain.style == style && user.state != null)
                            .count());
        }
        add.accept(
                "QUESTIONS_REPEATED",
                scene.host.questions.values().stream()
                        .filter(asked -> asked.size() > 1)
                        .count());
        scene.games.values().forEach(game -> {
            add.accept("MOVES_PLAYED", game.movesPlayed);
            add.accept("MOVES_REFUSED_IN_TURN", game.movesRefused);
        });
        add.accept("SNAPSHOTS_RESTORED", scene.restores);
    }

    private static Simulation run(long seed, Fairness fairness) {
        Simulation simulation = new Simulation(seed, ALWAYS_CRASH);
        try {
            simulation.run(fairness);
        } catch (Throwable failure) {
            System.out.println("Seed " + seed + " fails after these faults:");
            simulation.scene.diary.forEach(System.out::println);
            throw new AssertionError(
                    failure.getMessage()
                            + ". Repeat it with: mvn test -Dtest=SimulationTest -Dsimulation.matches=10 -Dsimulation.seed="
                            + seed + (ALWAYS_CRASH ? " -Dsimulation.crashes=true" : ""),
                    failure);
        }
        return simulation;
    }
}
