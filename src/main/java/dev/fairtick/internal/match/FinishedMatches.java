package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.util.Limit;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Remembers finished matches, so that a latecomer hears the result and no ticket starts its match again. */
final class FinishedMatches {
    /** How long a client that dropped near the end can still resume and get the last messages. */
    private static final long RESUMABLE_NS = 30_000_000_000L;

    private final Context context;
    private final Map<String, Finished> byId = new LinkedHashMap<>();
    private final ArrayDeque<Finished> resumable = new ArrayDeque<>();
    /** A ticket issued up to this time may be of a forgotten match. */
    private long forgottenUpToMillis = Long.MIN_VALUE;

    private static final class Finished {
        final Rules rules;
        final Outcome outcome;
        final List<PlayerResult> players;
        final byte[] seed;
        final long latestIssueMillis;
        final long latestExpiryMillis;
        final long endedAtNs;
        List<Endpoint> endpoints;

        Finished(Match match, Result result, long nowNs) {
            rules = match.rules;
            outcome = result.outcome();
            players = result.players();
            seed = result.seed();
            latestIssueMillis = match.roster.latestIssueMillis;
            latestExpiryMillis = match.roster.latestExpiryMillis;
            endedAtNs = nowNs;
            endpoints =
                    match.roster.everyone().stream().filter(Endpoint::canResume).toList();
        }
    }

    FinishedMatches(Context context) {
        this.context = context;
    }

    /** Remembers the match and sends everyone its MatchOver. */
    void add(Match match, Result result, long nowNs) {
        Finished finished = new Finished(match, result, nowNs);
        byId.put(match.id(), finished);
        if (!finished.endpoints.isEmpty()) {
            resumable.add(finished);
        }
        if (resumable.size() > context.bounds.get(Limit.MATCHES)) {
            resumable.remove().endpoints = List.of();
        }
        if (byId.size() > context.bounds.get(Limit.REMEMBERED_MATCHES)) {
            forgetOldest();
        }
        context.stats.set(Gauge.MATCHES_REMEMBERED, byId.size());
        for (Endpoint endpoint : match.roster.everyone()) {
            endpoint.dismiss(matchOver(finished, endpoint.seat));
        }
    }

    /** Returns false if the ticket's match is not among the finished. */
    boolean tellResult(Link link, Ticket ticket, Hello hello) {
        Finished finished = byId.get(ticket.getMatchId());
        if (finished == null) {
            return false;
        }
        int seat = ticket.isSpectator() ? Endpoint.SPECTATOR : seatOf(finished, ticket.getUserId());
        Endpoint endpoint = finished.endpoints.stream()
                .filter(known -> known.seat == seat && known.userId == ticket.getUserId())
                .findFirst()
                .orElseGet(() -> new Endpoint(context, finished.rules, null, ticket.getUserId(), seat));
        endpoint.dismiss(matchOver(finished, seat));
        endpoint.connect(link, hello);
        return true;
    }

    void requireNotForgotten(Ticket ticket) {
        if (ticket.getIssuedAt().toEpochMilli() <= forgottenUpToMillis) {
            throw new RejectedException(
                    RejectReason.TICKET_EXPIRED, "The ticket is older than the matches that this server remembers");
        }
    }

    void expire(long nowNs) {
        while (!resumable.isEmpty() && nowNs - resumable.element().endedAtNs >= RESUMABLE_NS) {
            resumable.remove().endpoints = List.of();
        }
    }

    private void forgetOldest() {
        Iterator<Finished> oldestFirst = byId.values().iterator();
        Finished oldest = oldestFirst.next();
        oldestFirst.remove();
        long nowMillis = context.host.epochMillis();
        if (oldest.latestExpiryMillis > nowMillis) {
            // Capped, so that one ticket dated in the future cannot shut everyone out.
            forgottenUpToMillis = Math.max(forgottenUpToMillis, Math.min(oldest.latestIssueMillis, nowMillis));
        }
    }

    private MessageBuilder matchOver(Finished finished, int seat) {
        return Bookends.matchOver(
                context.tools.out, finished.rules.settings(), finished.outcome, finished.players, finished.seed, seat);
    }

    private static int seatOf(Finished finished, long userId) {
        for (int seat = 0; seat < finished.players.size(); seat++) {
            if (finished.players.get(seat).getUserId() == userId) {
                return seat;
            }
        }
        throw Refusals.noSeat();
    }
}
