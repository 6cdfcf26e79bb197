package dev.fairtick.internal.registry;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.roster.Members;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Contents;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.tick.MatchMessages;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.util.Limit;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Remembers finished matches, so that a latecomer hears the result and no ticket starts its match again. */
public final class FinishedMatches {
    /** How long a client that dropped near the end can still resume and get the last messages. */
    public static final long RESUMABLE_NS = 30_000_000_000L;

    private static final int RECENT = 10;

    private final Members sessions;
    private final Bounds bounds;
    private final Stats stats;
    private final LongSupplier epochMillis;
    private final MessageBuilder out = new MessageBuilder();
    private final Map<String, Finished> byId = new LinkedHashMap<>();
    private final ArrayDeque<Finished> resumable = new ArrayDeque<>();
    private final ArrayDeque<Result> recent = new ArrayDeque<>();
    /** A ticket issued up to this time may be of a forgotten match. */
    private long forgottenUpToMillis = Long.MIN_VALUE;

    private record Kept(long userId, int seat, PlayerSession session) {}

    private static final class Finished {
        final Rules rules;
        final Result result;
        final long latestIssueMillis;
        final long latestExpiryMillis;
        final long endedAtNs;
        List<Kept> sessions;

        Finished(Rules rules, Ending ending, List<Member> members, long nowNs) {
            this.rules = rules;
            result = ending.result().forClients();
            latestIssueMillis = ending.issuedAtMillis();
            latestExpiryMillis = ending.expiresAtMillis();
            endedAtNs = nowNs;
            sessions = members.stream()
                    .filter(member -> member.session.canResume())
                    .map(member -> new Kept(member.userId, member.seat(), member.session))
                    .toList();
        }
    }

    public FinishedMatches(Members sessions, Bounds bounds, Stats stats, LongSupplier epochMillis) {
        this.sessions = sessions;
        this.bounds = bounds;
        this.stats = stats;
        this.epochMillis = epochMillis;
    }

    /** Remembers the match and sends everyone its MatchOver. */
    public void add(Rules rules, Ending ending, List<Member> members, long nowNs) {
        Finished finished = new Finished(rules, ending, members, nowNs);
        byId.put(ending.setup().matchId(), finished);
        recent.addFirst(finished.result);
        if (recent.size() > RECENT) {
            recent.removeLast();
        }
        if (!finished.sessions.isEmpty()) {
            resumable.add(finished);
        }
        if (resumable.size() > bounds.get(Limit.MATCHES)) {
            resumable.remove().sessions = List.of();
        }
        if (byId.size() > bounds.get(Limit.REMEMBERED_MATCHES)) {
            forgetOldest();
        }
        stats.set(Gauge.MATCHES_REMEMBERED, byId.size());
        RuntimeException fault = null;
        for (Member member : members) {
            try {
                member.session.finish(matchOver(finished, member.seat()));
            } catch (RuntimeException e) {
                // The others must still be told.
                fault = e;
            }
        }
        if (fault != null) {
            throw fault;
        }
    }

    /** Remembers a match of which only the result is known. */
    public void add(Ending ending, long nowNs) {
        add(
                Rules.withoutGame(ending.setup().gameType(), ending.setup().settings(), List.of()),
                ending,
                List.of(),
                nowNs);
    }

    /** Returns false if the match is not among the finished. */
    public boolean tellResult(
            Link link, String matchId, long userId, boolean spectator, ResumeRequest request, long nowNs) {
        Finished finished = byId.get(matchId);
        if (finished == null) {
            return false;
        }
        int seat = spectator ? Member.SPECTATOR : seatOf(finished, userId);
        PlayerSession session = finished.sessions.stream()
                .filter(kept -> (kept.seat() == Member.SPECTATOR) == spectator && kept.userId() == userId)
                .map(Kept::session)
                .max(Comparator.comparing(kept -> kept.isSameClient(request)))
                .orElseGet(() -> sessions.newSession(finished.rules));
        session.finish(matchOver(finished, seat));
        if (!session.refuseIfOvertaken(link, request, nowNs)) {
            session.connect(link, request);
        }
        return true;
    }

    /** Its bearer expects a new match, and must not take the old one's result for that of their own. */
    public void requireNotReused(Ticket ticket) {
        Finished finished = byId.get(ticket.getMatchId());
        if (finished != null
                && Contents.of(ticket).isPresent()
                && ticket.getIssuedAt().toEpochMilli()
                        > Math.max(
                                finished.latestIssueMillis,
                                finished.result.endedAt().toEpochMilli())) {
            throw new RejectedException(
                    RejectReason.WRONG_MATCH,
                    "The match with this id was over before the ticket was issued. A match id cannot be used again");
        }
    }

    /** As clients are told it. Null for a match that is not among them. */
    public @Nullable Result resultOf(String matchId) {
        Finished finished = byId.get(matchId);
        return finished == null ? null : finished.result;
    }

    /** The newest first. */
    List<Result> recent() {
        return List.copyOf(recent);
    }

    boolean includes(String matchId) {
        return byId.containsKey(matchId);
    }

    public void forget(String matchId) {
        byId.remove(matchId);
    }

    /** A ticket issued up to this time may be of a match that the journal has forgotten. */
    public void noteForgotten(long upToMillis) {
        forgottenUpToMillis = Math.max(forgottenUpToMillis, upToMillis);
    }

    public boolean mayHaveForgotten(Ticket ticket) {
        return ticket.getIssuedAt().toEpochMilli() <= forgottenUpToMillis;
    }

    void expire(long nowNs) {
        while (!resumable.isEmpty() && nowNs - resumable.element().endedAtNs >= RESUMABLE_NS) {
            resumable.remove().sessions = List.of();
        }
    }

    void forEachBuffer(Consumer<BufferOwner> action) {
        for (Finished finished : resumable) {
            for (Kept kept : finished.sessions) {
                action.accept(kept.session());
            }
        }
    }

    private void forgetOldest() {
        Iterator<Finished> oldestFirst = byId.values().iterator();
        Finished oldest = oldestFirst.next();
        oldestFirst.remove();
        long nowMillis = epochMillis.getAsLong();
        if (oldest.latestExpiryMillis > nowMillis) {
            // Capped, so that one ticket dated in the future cannot shut everyone out.
            noteForgotten(Math.min(oldest.latestIssueMillis, nowMillis));
        }
    }

    private MessageBuilder matchOver(Finished finished, int seat) {
        Result result = finished.result;
        return MatchMessages.matchOver(
                out,
                finished.rules.settings(),
                result.outcome(),
                result.players(),
                result.winners(),
                result.seed(),
                seat);
    }

    private static int seatOf(Finished finished, long userId) {
        List<PlayerResult> players = finished.result.players();
        for (int seat = 0; seat < players.size(); seat++) {
            if (players.get(seat).getUserId() == userId) {
                return seat;
            }
        }
        throw Refusals.noSeat();
    }
}
