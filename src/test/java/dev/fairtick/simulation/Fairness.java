package dev.fairtick.simulation;

import static dev.fairtick.simulation.Simulation.require;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.PlayerResult;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;

/**
 * What docs/reference/fairness.md and docs/reference/latency.md promise, judged by the true time. One instance sees
 * many runs.
 */
final class Fairness {
    /** The server takes this long to follow a change of route. */
    private static final int MEASURING_MS = 3_500;

    /** The server guesses an arrival to within 10 ms and leaves 2 ms alone, and times here are whole milliseconds. */
    private static final int TOLERANCE_MS = 13;

    /** By so much a commit may delay a state that counts as on time. */
    private static final int UNEVEN_MS = 5;

    /** Chance goes further about once in two million. */
    private static final int MOST_DEVIATIONS = 5;

    /** Ways to foretell which of two players goes first in a tick. Each must be right half the time. */
    enum Guess {
        THE_LOWER_SEAT,
        BY_THE_TICKS_PARITY,
        THE_SAME_AS_LAST_TIME,
        WHOEVER_ARRIVED_FIRST
    }

    long contests;
    long equalisedInputs;

    private final Map<Guess, Long> right = new EnumMap<>(Guess.class);

    void check(Scene scene, SimMatch plan, MatchResult result, SimGame game) {
        for (PlayerResult player : result.getPlayers()) {
            require(
                    player.getLatency().stream()
                            .allMatch(latency -> latency.getLongestDelay().toMillis() <= plan.capMs),
                    "a hold was longer than the cap in " + result);
        }
        Map<SimGame.Seat, SimUser> users = new HashMap<>();
        plan.users.stream()
                .filter(user -> !user.ticket.isSpectator())
                .forEach(user -> users.put(game.seatOf(user.ticket), user));
        countGuesses(game.contests, users);
        if (plan.role == SimMatch.Role.STEADY) {
            game.everyone.forEach(seat -> checkHolds(scene.ticksOf(plan.id), plan, seat, users.get(seat)));
        }
    }

    void requireUnbiasedOrder() {
        double mostOff = MOST_DEVIATIONS * Math.sqrt(contests) / 2;
        require(
                right.values().stream().allMatch(times -> Math.abs(times - contests / 2.0) <= mostOff),
                "the order can be foretold. Right guesses in " + contests + " ticks: " + right);
    }

    private void countGuesses(List<SimGame.Contest> ticks, Map<SimGame.Seat, SimUser> users) {
        boolean lastTime = false;
        for (SimGame.Contest contest : ticks) {
            for (Guess guess : Guess.values()) {
                boolean lowerFirst = switch (guess) {
                    case THE_LOWER_SEAT -> true;
                    case BY_THE_TICKS_PARITY -> contest.tick() % 2 == 0;
                    case THE_SAME_AS_LAST_TIME -> lastTime;
                    case WHOEVER_ARRIVED_FIRST ->
                        arrivalMs(contest.lower(), users) < arrivalMs(contest.higher(), users);
                };
                right.merge(guess, lowerFirst == contest.wasLowerFirst() ? 1L : 0L, Long::sum);
            }
            lastTime = contest.wasLowerFirst();
            contests++;
        }
    }

    private static long arrivalMs(SimGame.Input input, Map<SimGame.Seat, SimUser> users) {
        SimUser user = users.get(input.seat());
        return user.sentAtMs.get(input.number()) + user.route.oneWayMs;
    }

    /** An input's hold ended between the tick that handled it and the one before, so many inputs pin it down. */
    private void checkHolds(TickTimes ticks, SimMatch plan, SimGame.Seat seat, SimUser user) {
        LongSummaryStatistics roundTripsMs =
                plan.honest.stream().mapToLong(each -> 2L * each.route.oneWayMs).summaryStatistics();
        long commonMs = Math.min(roundTripsMs.getMax(), roundTripsMs.getMin() + plan.capMs);
        long dueMs = Math.max(0, commonMs - 2L * user.route.oneWayMs);
        for (int i = 0; i < seat.handled.size(); i++) {
            long sentMs = user.sentAtMs.get(seat.handled.get(i));
            long handledMs = ticks.atMs(seat.handledInTick.get(i));
            // A tick that a crash took back has a time before its input's.
            long untilMs = Math.max(sentMs, handledMs);
            if (plan.honest.stream().allMatch(each -> wasSteady(each, plan, sentMs - MEASURING_MS, untilMs))) {
                long mostMs = handledMs - sentMs - user.route.oneWayMs;
                long leastMs = ticks.atMs(seat.handledInTick.get(i) - 1) - sentMs - user.route.oneWayMs;
                String held = "input that " + user + " sent at " + sentMs + " ms was held for " + leastMs + " to "
                        + mostMs + " ms";
                require(leastMs <= plan.capMs + TOLERANCE_MS, held + ", beyond the cap");
                require(
                        leastMs <= dueMs + TOLERANCE_MS && mostMs >= dueMs - TOLERANCE_MS,
                        held + ", and equal round trips need " + dueMs);
                equalisedInputs++;
            }
        }
    }

    /** Whether each state came on time, which no stall, crash or slow disk allows. */
    private static boolean wasSteady(SimUser user, SimMatch plan, long fromMs, long toMs) {
        long lastMs = Long.MAX_VALUE;
        for (long atMs : user.stateAtMs) {
            if (atMs > fromMs && (atMs < lastMs || Math.abs(atMs - lastMs - plan.tickMs) > UNEVEN_MS)) {
                return false;
            } else if (atMs > toMs + user.route.oneWayMs) {
                return true;
            }
            lastMs = atMs;
        }
        return false;
    }
}
