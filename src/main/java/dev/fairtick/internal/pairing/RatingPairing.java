package dev.fairtick.internal.pairing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/**
 * The default pairing. Each party, the longest wait first, gathers its nearest neighbours by rating whose reach meets
 * its own.
 */
final class RatingPairing {
    /** Of the parties that do not fit, so many are passed over. It keeps a round's time in step with the queue's length. */
    private static final int MOST_PASSED = 64;
    /** Rivals who have met lately give others this long to turn up. */
    private static final long BEFORE_MEETING_AGAIN_NS = 3_000_000_000L;

    private final QueueTerms terms;
    private final Predicate<List<Waiting>> addMatch;
    private double longestReach;

    RatingPairing(QueueTerms terms, Predicate<List<Waiting>> addMatch) {
        this.terms = terms;
        this.addMatch = addMatch;
    }

    /** Whether the queue's rules let a party into a match with these. */
    static boolean mayJoin(Waiting party, List<Waiting> others, QueueTerms terms) {
        for (Waiting other : others) {
            if (other == party
                    || Math.abs(other.entry.rating - party.entry.rating) > terms.ratingGap
                    || (terms.meetings < Integer.MAX_VALUE && party.getMeetings(other) >= terms.meetings)) {
                return false;
            }
        }
        return true;
    }

    void pair(List<Waiting> parties) {
        Waiting[] byRating =
                parties.stream().filter(party -> !party.isTaken).distinct().toArray(Waiting[]::new);
        Arrays.sort(byRating, Comparator.comparingDouble(party -> party.entry.rating));
        for (int i = 0; i < byRating.length; i++) {
            byRating[i].below = i > 0 ? byRating[i - 1] : null;
            byRating[i].above = i + 1 < byRating.length ? byRating[i + 1] : null;
            longestReach = Math.max(longestReach, byRating[i].reach);
        }
        for (Waiting party : parties) {
            if (!party.isTaken) {
                start(gatherAround(party));
            }
        }
    }

    private List<Waiting> gatherAround(Waiting first) {
        List<Waiting> chosen = new ArrayList<>(List.of(first));
        double rating = first.entry.rating;
        int players = first.size();
        Waiting below = first.below;
        Waiting above = first.above;
        for (int passed = 0; players < terms.seats && passed < MOST_PASSED; ) {
            Waiting next =
                    above == null || (below != null && rating - below.entry.rating <= above.entry.rating - rating)
                            ? below
                            : above;
            double gap = next == null ? 0 : Math.abs(next.entry.rating - rating);
            if (next == null || gap > Math.min(terms.ratingGap, first.reach + longestReach)) {
                break;
            }
            below = next == below ? next.below : below;
            above = next == above ? next.above : above;
            if (gap <= first.reach + next.reach
                    && (Math.max(first.waitNs, next.waitNs) >= BEFORE_MEETING_AGAIN_NS || first.getMeetings(next) == 0)
                    && mayJoin(next, chosen, terms)
                    && TeamSplit.hasRoomFor(next, chosen, terms.teams, terms.teamSize)) {
                chosen.add(next);
                players += next.size();
            } else {
                passed++;
            }
        }
        return chosen;
    }

    /** A match that is not full may work without the farthest, as when its teams must be of one size. */
    private void start(List<Waiting> chosen) {
        boolean mayBeShort = chosen.get(0).waitNs >= terms.shortAfterNs;
        if (!mayBeShort && TeamSplit.sizeOf(chosen) < terms.seats) {
            return;
        }
        while (!chosen.isEmpty() && !addMatch.test(chosen)) {
            chosen.remove(chosen.size() - 1);
        }
        for (Waiting taken : chosen) {
            if (taken.below != null) {
                taken.below.above = taken.above;
            }
            if (taken.above != null) {
                taken.above.below = taken.below;
            }
        }
    }
}
