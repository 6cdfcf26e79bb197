package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.journal.Join;
import dev.fairtick.internal.journal.TickRecord;
import dev.fairtick.internal.referee.MatchSetup.Entrant;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.util.BufferHolder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Who belongs to a match, and whether a ticket gets its bearer in. */
final class Roster {
    final List<Participant> players = new ArrayList<>(2);
    final List<Participant> spectators = new ArrayList<>(0);
    final List<Entrant> entrants = new ArrayList<>(2);
    /** Over the tickets that were let in. */
    long latestIssueMillis;

    long latestExpiryMillis;
    /** Whether anyone but spectators has been let in. */
    boolean hasHadPlayer;

    private final Participant.Factory participants;
    private final Match match;
    private final int mostSpectators;
    /** Whether the first users to come are seated, for lack of a roster in the tickets. */
    private final boolean open;

    /** The spectator who has last had to make room, until the journal has that. */
    private long displaced;

    /** With no entrants, it is open. */
    Roster(Participant.Factory participants, Match match, List<Entrant> expected, int mostSpectators) {
        this.participants = participants;
        this.match = match;
        this.mostSpectators = mostSpectators;
        open = expected.isEmpty();
        expected.forEach(entrant -> addSeat(entrant.userId(), entrant.team()));
    }

    /** Returns the bearer, or throws and changes nothing. */
    Participant admit(Ticket ticket, Runnable checkFirstJoin, long nowNs) {
        if (!agreesWith(ticket)) {
            throw new RejectedException(
                    RejectReason.WRONG_MATCH,
                    "The ticket's roster differs from the match's in its users, their order or their teams");
        }
        Participant bearer = find(ticket.isSpectator() ? spectators : players, ticket.getUserId());
        if (bearer != null && bearer.joined) {
            return bearer;
        }
        checkFirstJoin.run();
        if (ticket.isSpectator()) {
            bearer = addSpectator(ticket.getUserId(), nowNs);
        } else {
            if (bearer == null) {
                if (!open || players.size() == match.rules.minPlayers()) {
                    throw Refusals.noSeat();
                }
                bearer = addSeat(ticket.getUserId(), 0);
            }
            entrants.set(
                    bearer.seat, new Entrant(bearer.userId, ticket.getTeam(bearer.userId), ticket.getParameters()));
        }
        bearer.joined = true;
        latestIssueMillis = Math.max(latestIssueMillis, ticket.getIssuedAt().toEpochMilli());
        latestExpiryMillis = Math.max(latestExpiryMillis, ticket.getExpiresAt().toEpochMilli());
        return bearer;
    }

    /** Repeats for a rebuild what {@link #admit} once did. */
    Participant admitAsRecorded(Join join) {
        spectators.removeIf(spectator -> spectator.userId == join.displaced());
        Participant member = find(join.spectator() ? spectators : players, join.userId());
        if (member == null) {
            member = join.spectator() ? seatSpectator(join.userId()) : addSeat(join.userId(), 0);
        }
        if (join.seat() != null) {
            entrants.set(member.seat, join.seat());
        }
        member.joined = true;
        latestIssueMillis = join.issuedAtMillis();
        latestExpiryMillis = join.expiresAtMillis();
        return member;
    }

    /** Returns 0 if nobody has been displaced since the last call. */
    long takeDisplaced() {
        long userId = displaced;
        displaced = 0;
        return userId;
    }

    int size() {
        return players.size() + spectators.size();
    }

    /** The players come first. */
    Participant member(int index) {
        return index < players.size() ? players.get(index) : spectators.get(index - players.size());
    }

    /** As {@link TickRecord#numbering}. */
    int numbering() {
        int sum = 0;
        for (int index = 0; index < size(); index++) {
            sum = 31 * sum + (int) member(index).session.sent();
        }
        return sum;
    }

    boolean isFull() {
        return players.size() >= match.rules.minPlayers()
                && players.stream().allMatch(player -> player.session.isConnected());
    }

    @Nullable
    Participant player(long userId) {
        return find(players, userId);
    }

    List<Participant> everyone() {
        List<Participant> all = new ArrayList<>(players);
        all.addAll(spectators);
        return all;
    }

    void forEachBuffer(Consumer<BufferHolder> action) {
        for (int i = 0; i < players.size(); i++) {
            action.accept(players.get(i).session);
            action.accept(players.get(i).inbox);
        }
        for (int i = 0; i < spectators.size(); i++) {
            action.accept(spectators.get(i).session);
        }
    }

    void redirect(String address) {
        everyone().forEach(member -> member.session.redirect(address));
    }

    void flush(long nowNs) {
        for (int index = 0; index < size(); index++) {
            member(index).session.flush(nowNs);
        }
    }

    private boolean agreesWith(Ticket ticket) {
        if (open) {
            return ticket.getRoster().isEmpty();
        }
        return ticket.getRoster().equals(entrants.stream().map(Entrant::userId).toList())
                && entrants.stream().allMatch(entrant -> entrant.team() == ticket.getTeam(entrant.userId()));
    }

    private Participant addSeat(long userId, int team) {
        Participant player = participants.create(match, userId, players.size());
        players.add(player);
        entrants.add(new Entrant(userId, team, Map.of()));
        return player;
    }

    private Participant addSpectator(long userId, long nowNs) {
        if (spectators.size() >= mostSpectators) {
            long silenceNs = match.rules.settings().warningMs() * 1_000_000L;
            Participant gone = spectators.stream()
                    .filter(spectator ->
                            !spectator.session.isConnected() || nowNs - spectator.session.heardAtNs() >= silenceNs)
                    .min(Comparator.comparingLong(spectator -> spectator.session.heardAtNs() - nowNs))
                    .orElseThrow(() ->
                            new RejectedException(RejectReason.NO_SEAT, "The match has no room for another spectator"));
            gone.session.reject(
                    new RejectedException(RejectReason.TIMED_OUT, "A silent spectator's place went to another"));
            spectators.remove(gone);
            displaced = gone.userId;
        }
        return seatSpectator(userId);
    }

    private Participant seatSpectator(long userId) {
        Participant spectator = participants.create(match, userId, Participant.SPECTATOR);
        spectators.add(spectator);
        return spectator;
    }

    private static @Nullable Participant find(List<Participant> group, long userId) {
        for (Participant member : group) {
            if (member.userId == userId) {
                return member;
            }
        }
        return null;
    }
}
