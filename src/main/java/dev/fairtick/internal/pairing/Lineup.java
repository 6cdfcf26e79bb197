package dev.fairtick.internal.pairing;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parties of one match, or those who are to join one that is open. The id is null for a new one. */
public record Lineup(List<Place> places, @Nullable String openMatchId) {
    /** The team is 0 where there are none. The wait and the reach are those with which the party was paired. */
    public record Place(Entry entry, int team, long waitNs, double reach) {}

    /** Between its best and its worst party. */
    public double ratingGap() {
        DoubleSummaryStatistics ratings =
                places.stream().mapToDouble(place -> place.entry.rating).summaryStatistics();
        return ratings.getMax() - ratings.getMin();
    }
}
