package dev.fairtick.internal.pairing;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts whole parties on teams. */
final class TeamSplit {
    private static final int MOST_PASSES = 8;

    private TeamSplit() {}

    static int sizeOf(List<Waiting> parties) {
        int size = 0;
        for (Waiting party : parties) {
            size += party.size();
        }
        return size;
    }

    static boolean hasRoomFor(Waiting party, List<Waiting> others, int teams, int teamSize) {
        int players = sizeOf(others) + party.size();
        if (players > teams * teamSize || teams == 1 || players == others.size() + 1) {
            return players <= teams * teamSize;
        }
        List<Waiting> all = new ArrayList<>(others);
        all.add(party);
        return spread(all, teams, teamSize) != null;
    }

    /** Even in size first, and then in rating. Null if they do not fit. */
    static @Nullable List<List<Waiting>> even(List<Waiting> parties, int teams, int teamSize) {
        List<List<Waiting>> split = teams == 1 ? List.of(parties) : spread(parties, teams, teamSize);
        boolean hasChanged = true;
        for (int pass = 0; split != null && hasChanged && pass < MOST_PASSES; pass++) {
            hasChanged = false;
            for (int one = 0; one < teams; one++) {
                for (int other = 0; other < one; other++) {
                    hasChanged |= swapBest(split.get(one), split.get(other));
                }
            }
        }
        return split;
    }

    /** The largest party goes first: to the emptiest team, or if that leaves some without room, to the first that has it. */
    private static @Nullable List<List<Waiting>> spread(List<Waiting> parties, int teams, int teamSize) {
        List<Waiting> largestFirst = new ArrayList<>(parties);
        largestFirst.sort(Comparator.comparingInt(Waiting::size)
                .thenComparingDouble(Waiting::getRating)
                .reversed());
        Comparator<List<Waiting>> emptiest =
                Comparator.comparingInt(TeamSplit::sizeOf).thenComparingDouble(TeamSplit::strengthOf);
        List<List<Waiting>> split = place(largestFirst, teams, teamSize, emptiest);
        return split != null ? split : place(largestFirst, teams, teamSize, Comparator.comparingInt(any -> 0));
    }

    private static @Nullable List<List<Waiting>> place(
            List<Waiting> parties, int teams, int teamSize, Comparator<List<Waiting>> choice) {
        List<List<Waiting>> split =
                Stream.<List<Waiting>>generate(ArrayList::new).limit(teams).toList();
        for (Waiting party : parties) {
            Optional<List<Waiting>> team = split.stream()
                    .filter(any -> sizeOf(any) + party.size() <= teamSize)
                    .min(choice);
            if (team.isEmpty()) {
                return null;
            }
            team.get().add(party);
        }
        return split;
    }

    /** Swaps the two parties of one size that bring the teams closest, and returns false if none would bring them closer. */
    private static boolean swapBest(List<Waiting> one, List<Waiting> other) {
        double lead = strengthOf(one) - strengthOf(other);
        double least = Math.abs(lead) - 1e-6;
        int[] best = null;
        for (int i = 0; i < one.size(); i++) {
            for (int j = 0; j < other.size(); j++) {
                double left = Math.abs(lead
                        - 2
                                * one.get(i).size()
                                * (one.get(i).getRating() - other.get(j).getRating()));
                if (one.get(i).size() == other.get(j).size() && left < least) {
                    least = left;
                    best = new int[] {i, j};
                }
            }
        }
        if (best != null) {
            one.set(best[0], other.set(best[1], one.get(best[0])));
        }
        return best != null;
    }

    private static double strengthOf(List<Waiting> team) {
        return team.stream()
                .mapToDouble(party -> party.size() * party.getRating())
                .sum();
    }
}
