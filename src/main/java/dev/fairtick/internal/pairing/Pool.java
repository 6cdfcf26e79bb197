package dev.fairtick.internal.pairing;

import dev.fairtick.lobby.LobbyPlayer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The parties that wait in one queue. For one thread, but its rounds can run on any. */
public final class Pool {
    /** The share of the best gap for a lone party that is its own to reach over. It was fitted on simulated traffic. */
    private static final double REACH = 0.28;

    /** Reaches grow, so a queue is looked at this often even if nobody has come. */
    public static final long BETWEEN_ROUNDS_NS = 200_000_000;

    public final QueueTerms terms;

    private final Set<Entry> entries = new LinkedHashSet<>();
    private final Arrivals arrivals = new Arrivals();
    private final Meetings meetings = new Meetings();
    private int players;

    public Pool(QueueTerms terms) {
        this.terms = terms;
    }

    /** Looking twice as far halves the wait and doubles the gap, so the best reach grows with the root of the scarcity. */
    public Entry add(List<LobbyPlayer> party, long sinceNs, long roundTripNs, List<String> lastMatchIds, long nowNs) {
        double sum = 0;
        List<Meetings.History> histories = new ArrayList<>(party.size());
        for (LobbyPlayer player : party) {
            sum += player.getRating(terms.queue.name());
            histories.add(meetings.of(player.getUserId()));
        }
        double rating = sum / party.size();
        double scarcity = arrivals.scarcity(rating, nowNs) * Math.max(1, terms.seats - party.size());
        arrivals.add(party.get(0).getUserId(), rating, sinceNs);
        Entry entry = new Entry(
                party,
                rating,
                sinceNs,
                roundTripNs,
                lastMatchIds,
                REACH * Math.sqrt(terms.pointsPerSecond * scarcity),
                histories);
        entries.add(entry);
        players += party.size();
        return entry;
    }

    public void remove(Entry entry) {
        players -= entries.remove(entry) ? entry.players.size() : 0;
    }

    public boolean hasAllOf(Lineup lineup) {
        return lineup.places().stream().allMatch(place -> entries.contains(place.entry()));
    }

    public int players() {
        return players;
    }

    public long longestWaitNs(long nowNs) {
        return entries.stream().mapToLong(entry -> nowNs - entry.sinceNs).max().orElse(0);
    }

    /** Of those who wait now. */
    public PairingRound round(long nowNs) {
        return new PairingRound(terms, entries.toArray(Entry[]::new), nowNs);
    }

    public void noteMatch(Lineup lineup, long nowNs) {
        for (Lineup.Place place : lineup.places()) {
            long[] rivals = lineup.places().stream()
                    .filter(other -> terms.hasTeams ? other.team() != place.team() : !other.equals(place))
                    .flatMap(other -> other.entry().players.stream())
                    .mapToLong(LobbyPlayer::getUserId)
                    .toArray();
            place.entry().players.forEach(player -> meetings.add(player.getUserId(), rivals, nowNs));
        }
    }

    /** The user's last match was never played. */
    public void forgetMatchOf(long userId) {
        meetings.undo(userId);
    }
}
