package dev.fairtick.internal.lobby;

import dev.fairtick.internal.control.LobbyCode;
import dev.fairtick.internal.creation.MatchCreator;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.pairing.Entry;
import dev.fairtick.internal.pairing.Lineup;
import dev.fairtick.internal.pairing.Pool;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.lobby.CreatedMatch;
import dev.fairtick.lobby.PlayerRefusedException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.slf4j.event.Level;

/**
 * Takes visitors from a wish to a match. A group lasts only while nothing changes for its members, and is then formed
 * anew from their wishes. So whoever goes back, for whatever reason, keeps their wait.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each is handled to its end.
final class Matchmaker {
    /** The rest of the creator's places are left to the host. */
    private static final int MADE_AT_ONCE = MatchCreator.AT_ONCE / 2;

    private static final int PROPOSED_PER_CYCLE = 64;
    private static final long FIRST_REST_NS = 250_000_000;
    private static final int MOST_DOUBLINGS = 5;

    private record Paired(Pool pool, Lineup lineup) {}

    private final Map<String, Pool> pools;
    private final Rounds rounds;
    private final MatchMaking making;
    private final Updates updates;
    private final BookingWatch watch;
    private final LobbyServices services;
    private final Executor guard;
    private final Map<Entry, Group> groups = new HashMap<>();
    private final ArrayDeque<Paired> paired = new ArrayDeque<>();
    private final Set<Proposal> offered = new LinkedHashSet<>();
    private final Set<Proposal> accepted = new LinkedHashSet<>();
    private final Set<Proposal> beingMade = new LinkedHashSet<>();
    private final Set<Visitor> resting = new LinkedHashSet<>();
    /** Those whose match has been made, or has failed, since {@link #takeSeated}. */
    private final List<Visitor> seated = new ArrayList<>();

    Matchmaker(
            Map<String, Pool> pools,
            Rounds rounds,
            MatchMaking making,
            Updates updates,
            BookingWatch watch,
            LobbyServices services,
            Executor guard) {
        this.pools = pools;
        this.rounds = rounds;
        this.making = making;
        this.updates = updates;
        this.watch = watch;
        this.services = services;
        this.guard = guard;
    }

    /** Call it after any change to a visitor, and for each room that they have left. */
    void reconsider(Visitor visitor) {
        List<Visitor> members = companyOf(visitor);
        for (Visitor member : members) {
            updates.add(member);
            if (member.group != null && !isIntact(member.group)) {
                dissolve(member.group);
            }
        }
        Visitor.Wish wish = visitor.wish;
        if (wish != null && members.stream().allMatch(member -> member.group == null)) {
            Group group = new Group(members, wish.pool());
            if (isIntact(group)) {
                form(group);
            }
        }
    }

    /** Returns false if they have been offered no match. */
    boolean accept(Visitor visitor) {
        Proposal proposal = visitor.group == null ? null : visitor.group.proposal;
        if (proposal != null && proposal.yetToAccept.remove(visitor) && proposal.yetToAccept.isEmpty()) {
            offered.remove(proposal);
            accepted.add(proposal);
            // One who accepted earlier may have gone since.
            proposal.members().forEach(this::reconsider);
        }
        return proposal != null;
    }

    boolean isMakingMatches() {
        return !beingMade.isEmpty();
    }

    List<Visitor> takeSeated() {
        List<Visitor> all = List.copyOf(seated);
        seated.clear();
        return all;
    }

    /** Returns the time until it is worth calling again. */
    long advance() {
        if (services.isDraining().getAsBoolean()) {
            return Long.MAX_VALUE;
        }
        for (int count = 0; count < PROPOSED_PER_CYCLE && !paired.isEmpty(); count++) {
            propose(paired.remove());
        }
        for (int count = 0; count < MADE_AT_ONCE && beingMade.size() < MADE_AT_ONCE && !accepted.isEmpty(); count++) {
            make(accepted.iterator().next());
        }
        boolean hasMore = !paired.isEmpty() || (!accepted.isEmpty() && beingMade.size() < MADE_AT_ONCE);
        long waitNs = hasMore ? 0 : Long.MAX_VALUE;
        for (Pool pool : pools.values()) {
            // An open match that is being made may have room for those who come meanwhile.
            if (paired.isEmpty()
                    && pool.players() > 0
                    && !(pool.terms.game.settings().isOpen() && hasProposalIn(pool))) {
                waitNs = Math.min(waitNs, rounds.startIfDue(pool, lineup -> paired.add(new Paired(pool, lineup))));
            }
        }
        return waitNs;
    }

    void sweep(long nowNs) {
        rounds.sweep(nowNs);
        for (Proposal late : offered.stream()
                .filter(proposal -> nowNs - proposal.acceptByNs >= 0)
                .toList()) {
            List<Visitor> silent = List.copyOf(late.yetToAccept);
            silent.forEach(visitor -> visitor.wish = null);
            silent.forEach(visitor -> turnAway(visitor, LobbyCode.NOT_ACCEPTED, "The match was not accepted in time"));
        }
        for (Visitor rested : resting.stream()
                .filter(visitor -> nowNs - visitor.restsUntilNs >= 0)
                .toList()) {
            resting.remove(rested);
            reconsider(rested);
        }
    }

    private boolean hasProposalIn(Pool pool) {
        return Stream.concat(accepted.stream(), beingMade.stream()).anyMatch(proposal -> proposal.pool() == pool);
    }

    private static List<Visitor> companyOf(Visitor visitor) {
        return visitor.room == null ? List.of(visitor) : List.copyOf(visitor.room.members);
    }

    private boolean isIntact(Group group) {
        Proposal proposal = group.proposal;
        if (proposal != null && proposal.isBeingMade) {
            return true;
        }
        Visitor first = group.members.get(0);
        Pool pool = group.pool;
        // Whoever drops with a match on offer has its time to come back, and otherwise has not accepted.
        boolean isOnOffer = proposal != null && offered.contains(proposal);
        long nowNs = services.clock().nowNs();
        return companyOf(first).equals(group.members)
                && group.members.stream()
                        .allMatch(member -> member.wish != null
                                && member.wish.pool() == pool
                                && member.match == null
                                && (isOnOffer
                                        || (member.isAvailable(nowNs)
                                                && (pool == null || member.roundTripNs() <= pool.terms.roundTripNs))))
                && (pool == null
                        ? first.room != null && first.room.canPlay()
                        : group.members.size() <= pool.terms.mostInParty);
    }

    private void form(Group group) {
        group.members.forEach(member -> member.group = group);
        if (group.pool == null) {
            group.proposal = new Proposal(List.of(group), null);
            accepted.add(group.proposal);
            return;
        }
        long roundTripNs = group.members.stream()
                .mapToLong(Visitor::roundTripNs)
                .filter(nanos -> nanos < Long.MAX_VALUE)
                .max()
                .orElse(0);
        group.entry = group.pool.add(
                group.members.stream().map(member -> member.player).toList(),
                group.sinceNs(),
                roundTripNs,
                group.members.stream().map(member -> member.lastMatchId).toList(),
                services.clock().nowNs());
        groups.put(group.entry, group);
        rounds.noteArrival(group.pool);
    }

    private void dissolve(Group group) {
        Proposal proposal = group.proposal;
        if (proposal == null) {
            leavePool(group);
            group.members.forEach(member -> member.group = null);
        } else {
            if (offered.remove(proposal)) {
                // Whoever turns from an offer, in whatever way, rests. Or they could keep a rival from every other.
                proposal.members().stream()
                        .filter(member -> member.wish == null || member.wish.pool() != proposal.pool())
                        .forEach(this::rest);
            }
            accepted.remove(proposal);
            proposal.members().forEach(member -> member.group = null);
            proposal.members().forEach(this::reconsider);
        }
    }

    private void leavePool(Group group) {
        Entry entry = Objects.requireNonNull(group.entry);
        Objects.requireNonNull(group.pool).remove(entry);
        groups.remove(entry);
    }

    /** A party may have left since the round began, and the others are then in the next. */
    private void propose(Paired found) {
        if (!found.pool.hasAllOf(found.lineup)) {
            rounds.noteArrival(found.pool);
            return;
        }
        Proposal proposal = new Proposal(
                found.lineup.places().stream()
                        .map(place -> Objects.requireNonNull(groups.get(place.entry())))
                        .toList(),
                found.lineup);
        for (Group group : proposal.groups) {
            leavePool(group);
            group.proposal = proposal;
            group.members.forEach(updates::add);
        }
        if (found.pool.terms.acceptNs == 0) {
            accepted.add(proposal);
        } else {
            proposal.yetToAccept.addAll(proposal.members());
            proposal.acceptByNs = services.clock().nowNs() + found.pool.terms.acceptNs;
            offered.add(proposal);
        }
    }

    private void make(Proposal proposal) {
        accepted.remove(proposal);
        beingMade.add(proposal);
        proposal.isBeingMade = true;
        making.make(proposal)
                .whenComplete((match, failure) -> guard.execute(() -> {
                    beingMade.remove(proposal);
                    List<Visitor> members = proposal.members();
                    members.forEach(member -> member.group = null);
                    if (match != null) {
                        seat(proposal, match);
                    } else {
                        sendBack(members, Futures.causeOf(failure));
                    }
                    members.forEach(this::reconsider);
                    members.forEach(updates::send);
                    seated.addAll(members);
                }));
    }

    private void seat(Proposal proposal, CreatedMatch match) {
        long nowNs = services.clock().nowNs();
        Pool pool = proposal.pool();
        if (pool != null && proposal.lineup != null) {
            pool.noteMatch(proposal.lineup, nowNs);
            proposal.lineup.places().forEach(place -> services.stats().lobbyWait.record(nowNs - place.entry().sinceNs));
            services.stats().lobbyRatingGap.record((long) (proposal.lineup.ratingGap() * 1e9));
        }
        for (Visitor member : proposal.members()) {
            member.failures = 0;
            member.match = new Visitor.InMatch(
                    match.matchId(),
                    Objects.requireNonNull(match.tokens().get(member.userId)),
                    match.address().orElse(""),
                    pool);
        }
    }

    /** A booking that has failed may have been made all the same, so each is looked up before anything else. */
    private void sendBack(List<Visitor> members, Throwable failure) {
        Visitor refused = members.stream()
                .filter(member ->
                        failure instanceof PlayerRefusedException refusal && refusal.getUserId() == member.userId)
                .findAny()
                .orElse(null);
        for (Visitor member : members) {
            member.awaitsRefund = true;
            watch.check(member.userId);
        }
        if (refused != null) {
            services.stats().count(Count.LOBBY_REFUSALS);
            rest(refused);
            turnAway(refused, LobbyCode.DENIED, String.valueOf(failure.getMessage()));
            return;
        }
        services.stats().count(Count.LOBBY_FAILURES);
        services.log()
                .line(
                        Level.WARN,
                        Matchmaker.class,
                        () -> "A match could not be made, and its players go on waiting",
                        failure);
        for (Visitor member : members) {
            rest(member);
            member.isChecked = false;
        }
    }

    /** Of uneven length, so that one whose matches always fail does not take the same others with them. */
    private void rest(Visitor visitor) {
        long mostNs = FIRST_REST_NS << Math.min(visitor.failures++, MOST_DOUBLINGS);
        visitor.restsUntilNs = services.clock().nowNs() + services.random().nextLong(mostNs / 2, mostNs);
        resting.add(visitor);
    }

    private void turnAway(Visitor visitor, short code, String text) {
        visitor.wish = null;
        reconsider(visitor);
        updates.notify(visitor, code, text);
    }
}
