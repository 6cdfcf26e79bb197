package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.match.MatchSetup.Entrant;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Limit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Who belongs to a match, and whether a ticket gets its bearer in. */
final class Roster {
    final List<Endpoint> players = new ArrayList<>(2);
    final List<Endpoint> spectators = new ArrayList<>(0);
    final List<Entrant> entrants = new ArrayList<>(2);
    /** Over the tickets that were let in. */
    long latestIssueMillis;

    long latestExpiryMillis;

    private final Context context;
    private final Rules rules;
    private final Match match;
    /** Whether the first users to come are seated, for lack of a roster in the tickets. */
    private final boolean open;
    /** A bit for each seat that has been taken once. */
    private long joined;

    Roster(Context context, Rules rules, Match match, Ticket first) {
        this.context = context;
        this.rules = rules;
        this.match = match;
        open = first.getRoster().isEmpty();
        first.getRoster().forEach(user -> addSeat(user, first.getTeam(user)));
    }

    /** Returns the bearer's endpoint, or throws and changes nothing. */
    Endpoint admit(Ticket ticket, Runnable checkFirstJoin) {
        if (!agreesWith(ticket)) {
            throw new RejectedException(
                    RejectReason.WRONG_MATCH,
                    "The ticket's roster differs from the match's in its users, their order or their teams");
        }
        List<Endpoint> group = ticket.isSpectator() ? spectators : players;
        Endpoint endpoint = group.stream()
                .filter(member -> member.userId == ticket.getUserId())
                .findFirst()
                .orElse(null);
        if (endpoint != null && (ticket.isSpectator() || (joined & 1L << endpoint.seat) != 0)) {
            return endpoint;
        }
        checkFirstJoin.run();
        if (ticket.isSpectator()) {
            endpoint = addSpectator(ticket.getUserId());
        } else {
            if (endpoint == null) {
                if (!open || players.size() == rules.minPlayers()) {
                    throw Refusals.noSeat();
                }
                endpoint = addSeat(ticket.getUserId(), 0);
            }
            joined |= 1L << endpoint.seat;
            entrants.set(
                    endpoint.seat,
                    new Entrant(endpoint.userId, ticket.getTeam(endpoint.userId), ticket.getParameters()));
        }
        latestIssueMillis = Math.max(latestIssueMillis, ticket.getIssuedAt().toEpochMilli());
        latestExpiryMillis = Math.max(latestExpiryMillis, ticket.getExpiresAt().toEpochMilli());
        return endpoint;
    }

    boolean isFull() {
        return players.size() >= rules.minPlayers() && players.stream().allMatch(Endpoint::isConnected);
    }

    boolean hasSeat(long userId) {
        return players.stream().anyMatch(player -> player.userId == userId);
    }

    List<Endpoint> everyone() {
        List<Endpoint> all = new ArrayList<>(players);
        all.addAll(spectators);
        return all;
    }

    /** No player has the seat {@link Endpoint#SPECTATOR}, so naming that leaves nobody out. */
    void sendToAllBut(int seat, MessageBuilder message) {
        for (int i = 0; i < players.size(); i++) {
            if (i != seat) {
                players.get(i).send(message);
            }
        }
        for (int i = 0; i < spectators.size(); i++) {
            spectators.get(i).send(message);
        }
    }

    void flush(long nowNs) {
        for (int i = 0; i < players.size(); i++) {
            players.get(i).flush(nowNs);
        }
        for (int i = 0; i < spectators.size(); i++) {
            spectators.get(i).flush(nowNs);
        }
    }

    private boolean agreesWith(Ticket ticket) {
        if (open) {
            return ticket.getRoster().isEmpty();
        }
        return ticket.getRoster().equals(entrants.stream().map(Entrant::userId).toList())
                && entrants.stream().allMatch(entrant -> entrant.team() == ticket.getTeam(entrant.userId()));
    }

    private Endpoint addSeat(long userId, int team) {
        Endpoint endpoint = new Endpoint(context, rules, match, userId, players.size());
        players.add(endpoint);
        entrants.add(new Entrant(userId, team, Map.of()));
        return endpoint;
    }

    private Endpoint addSpectator(long userId) {
        if (spectators.size() >= context.bounds.get(Limit.SPECTATORS)) {
            spectators.remove(spectators.stream()
                    .filter(spectator -> !spectator.isConnected())
                    .findFirst()
                    .orElseThrow(() -> new RejectedException(
                            RejectReason.NO_SEAT, "The match has no room for another spectator")));
        }
        Endpoint endpoint = new Endpoint(context, rules, match, userId, Endpoint.SPECTATOR);
        spectators.add(endpoint);
        return endpoint;
    }
}
