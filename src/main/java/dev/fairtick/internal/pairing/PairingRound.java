package dev.fairtick.internal.pairing;

import dev.fairtick.lobby.Pairing;
import dev.fairtick.lobby.Party;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** One look at a queue, by its pairing function. It lets no match through that breaks the queue's rules. */
public final class PairingRound implements Pairing.Round {
    /** An open match with a free seat: the team and the rating of each who has or is promised one. */
    public record Vacancy(String matchId, List<Integer> teams, double rating) {}

    private final QueueTerms terms;
    private final Entry[] entries;
    private final long nowNs;
    private final List<Waiting> parties = new ArrayList<>();
    private final List<Lineup> lineups = new ArrayList<>();
    /** The free seats of each open match, by team. */
    private final Map<Vacancy, int[]> free = new LinkedHashMap<>();

    PairingRound(QueueTerms terms, Entry[] entries, long nowNs) {
        this.terms = terms;
        this.entries = entries;
        this.nowNs = nowNs;
    }

    /** Runs the pairing function, which may throw. Call it once. */
    public List<Lineup> run(List<Vacancy> vacancies) {
        for (Entry entry : entries) {
            parties.add(new Waiting(entry, terms.pointsPerSecond, nowNs));
        }
        parties.sort(Comparator.comparingLong(party -> -party.waitNs));
        for (Vacancy vacancy : vacancies) {
            int[] seats = new int[terms.teams];
            Arrays.fill(seats, terms.teamSize);
            vacancy.teams.forEach(team -> seats[Math.max(0, Math.min(terms.teams, team) - 1)]--);
            free.put(vacancy, seats);
        }
        terms.queue.pairing().pair(this);
        return List.copyOf(lineups);
    }

    @Override
    public List<Party> getParties() {
        return parties.stream()
                .filter(party -> !party.isTaken)
                .<Party>map(party -> party)
                .toList();
    }

    @Override
    public int getSeats() {
        return terms.seats;
    }

    @Override
    public boolean addMatch(List<Party> all) {
        return add(own(all));
    }

    @Override
    public boolean addTeams(List<List<Party>> teams) {
        return teams.size() == terms.teams
                && addSplit(teams.stream().map(PairingRound::own).toList());
    }

    @Override
    public void addByRating(List<Party> among) {
        List<Waiting> some = own(among);
        fill(some);
        new RatingPairing(terms, this::add).pair(some);
    }

    private boolean add(List<Waiting> all) {
        List<List<Waiting>> teams = TeamSplit.even(all, terms.teams, terms.teamSize);
        return teams != null && addSplit(teams);
    }

    private boolean addSplit(List<List<Waiting>> teams) {
        List<Waiting> all = new ArrayList<>();
        teams.forEach(all::addAll);
        if (!mayStart(teams, all)) {
            return false;
        }
        List<Lineup.Place> places = new ArrayList<>();
        for (int team = 0; team < teams.size(); team++) {
            for (Waiting party : teams.get(team)) {
                places.add(take(party, terms.hasTeams ? team + 1 : 0));
            }
        }
        return lineups.add(new Lineup(places, null));
    }

    private boolean mayStart(List<List<Waiting>> teams, List<Waiting> all) {
        long longestWaitNs = 0;
        for (int i = 0; i < all.size(); i++) {
            Waiting party = all.get(i);
            longestWaitNs = Math.max(longestWaitNs, party.waitNs);
            if (party.isTaken || !RatingPairing.mayJoin(party, all.subList(0, i), terms)) {
                return false;
            }
        }
        int first = TeamSplit.sizeOf(teams.get(0));
        for (List<Waiting> team : teams) {
            int size = TeamSplit.sizeOf(team);
            if (size > terms.teamSize || (size != first && !terms.hasBots)) {
                return false;
            }
        }
        int players = TeamSplit.sizeOf(all);
        return players == terms.seats || (players >= terms.least && longestWaitNs >= terms.shortAfterNs);
    }

    /** Each party, the longest wait first, joins the match that is nearest in rating, on its smallest team. */
    private void fill(List<Waiting> among) {
        for (int i = 0; i < among.size() && !free.isEmpty(); i++) {
            Waiting party = among.get(i);
            ToDoubleFunction<Vacancy> gap = vacancy -> Math.abs(vacancy.rating - party.entry.rating);
            free.entrySet().stream()
                    .filter(match -> !party.isTaken && match.getValue()[emptiest(match.getValue())] >= party.size())
                    .filter(match -> gap.applyAsDouble(match.getKey()) <= terms.ratingGap
                            && !party.entry.lastMatchIds.contains(match.getKey().matchId))
                    .min(Comparator.comparingDouble(match -> gap.applyAsDouble(match.getKey())))
                    .ifPresent(match -> {
                        int team = emptiest(match.getValue());
                        match.getValue()[team] -= party.size();
                        lineups.add(new Lineup(
                                List.of(take(party, terms.hasTeams ? team + 1 : 0)), match.getKey().matchId));
                    });
            free.values().removeIf(seats -> seats[emptiest(seats)] <= 0);
        }
    }

    private static int emptiest(int[] freeSeats) {
        return IntStream.range(0, freeSeats.length)
                .reduce((a, b) -> freeSeats[b] > freeSeats[a] ? b : a)
                .orElseThrow();
    }

    private static Lineup.Place take(Waiting party, int team) {
        party.isTaken = true;
        return new Lineup.Place(party.entry, team, party.waitNs, party.reach);
    }

    private static List<Waiting> own(List<Party> some) {
        return some.stream().map(Waiting.class::cast).toList();
    }
}
