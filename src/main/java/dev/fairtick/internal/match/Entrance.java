package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Text;
import java.util.List;

/** Lets authenticated users into their matches, and makes a match for its first ticket. */
public final class Entrance {
    private final MatchRegistry registry;
    private final Participant.Factory participants;
    private final Places places;
    private final Host host;
    private final Stats stats;
    private boolean reusesMatchIds;
    private boolean hasWarnedOfUndatedTicket;

    Entrance(MatchRegistry registry, Participant.Factory participants, Places places, Host host, Stats stats) {
        this.registry = registry;
        this.participants = participants;
        this.places = places;
        this.host = host;
        this.stats = stats;
    }

    /** For development: a player who shows no past then starts a finished match anew. */
    public void reuseMatchIds() {
        reusesMatchIds = true;
    }

    /**
     * Gives the link the ticket's seat, or the result of its finished match. A link that its client has given up on is
     * turned away.
     *
     * @throws RejectedException if not, in which case nothing has changed
     */
    public void join(Link link, Ticket ticket, ResumeRequest request, long nowNs) {
        if (!request.showsPast() && !ticket.isSpectator()) {
            if (reusesMatchIds) {
                registry.finished.forget(ticket.getMatchId());
            }
            registry.finished.requireNotReused(ticket);
        }
        if (registry.finished.tellResult(
                link, ticket.getMatchId(), ticket.getUserId(), ticket.isSpectator(), request, nowNs)) {
            stats.count(Count.LOGINS);
            return;
        }
        Rules rules = rulesFor(ticket);
        Match known = registry.find(ticket.getMatchId());
        requireFraming(known != null ? known.rules : rules, link);
        if (known == null && request.showsPast()) {
            throw noSuchMatch();
        }
        Match match = known != null ? known : newMatch(rules, ticket);
        if (!match.rules.name().equals(rules.name())) {
            throw new RejectedException(RejectReason.WRONG_MATCH, "The ticket's game type differs from the match's");
        }
        Places.requireAgreement(match, ticket);
        if (Places.isTooLate(match, ticket, request)
                || match.roster.leavers.sessionOf(ticket.getUserId(), request) != null) {
            dismiss(match, ticket.getUserId(), link, request, nowNs);
            return;
        }
        Participant member = places.admit(match, ticket, () -> checkFirstJoin(ticket, request, match, nowNs), nowNs);
        if (known == null) {
            registry.create(match, nowNs);
        }
        seat(match, member, link, request, nowNs);
    }

    /** As {@link #join}, for a player who has shown the token that their seat recognises. */
    public void rejoin(Link link, String matchId, long userId, ResumeRequest request, long nowNs) {
        Match match = registry.find(matchId);
        Participant player = registry.player(matchId, userId);
        if (match != null && player != null && player.joined) {
            requireFraming(match.rules, link);
            seat(match, player, link, request, nowNs);
        } else if (match != null && match.isRunning()) {
            // The seat has gone to another while the login waited.
            dismiss(match, userId, link, request, nowNs);
        } else if (!registry.finished.tellResult(link, matchId, userId, false, request, nowNs)) {
            throw noSuchMatch();
        }
    }

    /** Where to note what befalls a login, so that it excuses the seat that the login names. */
    public Excuses.Logins logins(String matchId, long userId, boolean proved) {
        Participant player = registry.player(matchId, userId);
        return player == null ? participants.earlyLogins.of(matchId, userId) : player.excuses.logins(proved);
    }

    private void seat(Match match, Participant member, Link link, ResumeRequest request, long nowNs) {
        if (member.inbox.isFull()) {
            // Each login adds events, and no tick has been taking them.
            throw new RejectedException(RejectReason.RATE_LIMITED, "Too many logins while the match stands still");
        } else if (!member.session.refuseIfOvertaken(link, request, nowNs)) {
            match.seat(member, link, request, nowNs);
            stats.count(Count.LOGINS);
        }
    }

    /** Gives MatchOver to someone who is out of a match that goes on. */
    private void dismiss(Match match, long userId, Link link, ResumeRequest request, long nowNs) {
        PlayerSession session = match.roster.leavers.sessionOf(userId, request);
        Participant leaver = match.roster.player(userId);
        if (session == null && leaver != null) {
            seat(match, leaver, link, request, nowNs);
            return;
        } else if (session == null) {
            session = participants.newSession(match.rules, null);
            session.finish(match.dismissalOf(userId));
        }
        session.connect(link, request);
        stats.count(Count.LOGINS);
    }

    private Match newMatch(Rules rules, Ticket ticket) {
        RejectedException refusal = registry.refusalOfNewMatches();
        if (refusal != null) {
            throw refusal;
        }
        List<Entrant> expected = Places.expectedBy(ticket, rules);
        int size = expected.size();
        if (size == 0 && ticket.isSpectator()) {
            throw new RejectedException(RejectReason.NO_SEAT, "There is no such match to watch");
        }
        if (size != 0
                && (size < rules.settings().get(Setting.LEAST_PLAYERS)
                        || size > rules.settings().get(Setting.MOST_PLAYERS))) {
            String sizes = rules.settings().get(Setting.LEAST_PLAYERS)
                    + (rules.settings().get(Setting.LEAST_PLAYERS)
                                    == rules.settings().get(Setting.MOST_PLAYERS)
                            ? ""
                            : " to " + rules.settings().get(Setting.MOST_PLAYERS));
            throw new RejectedException(
                    RejectReason.BAD_TICKET,
                    "The game type " + Text.quote(rules.name()) + " takes a roster of " + sizes + ", not " + size);
        }
        if (size > 0 && !ticket.hasIssueTime() && !registry.restart.isRemembered() && !hasWarnedOfUndatedTicket) {
            hasWarnedOfUndatedTicket = true;
            host.warn(
                    ticket.getMatchId(),
                    "The authenticator's tickets have no issuedAt, so after a restart this server cannot tell"
                            + " that their matches have been played. Set it to when the match was made, or keep a journal");
        }
        return new Match(registry, stats, ticket.getMatchId(), rules, expected);
    }

    private void checkFirstJoin(Ticket ticket, ResumeRequest request, Match match, long nowNs) {
        boolean applies = match.isRunning() && match.rules.settings().isOpen() && !ticket.isSpectator();
        // A spectator's past may be in this very match, which forgets those who leave. So may an applicant's.
        if (request.showsPast() && !ticket.isSpectator() && !applies) {
            throw noSuchMatch();
        } else if (applies && registry.isDraining()) {
            throw Refusals.draining();
        }
        // An outage may have kept the player out while the ticket was good. The match's wait then bounds the join.
        boolean awaited = match.attendance.isInOutage()
                && !ticket.isSpectator()
                && !match.rules.settings().isOpen();
        if (ticket.getExpiresAt().toEpochMilli() <= host.epochMillis() && !awaited) {
            if (registry.restart.graceLeftNs(ticket.getIssuedAt().toEpochMilli()) > 0) {
                logins(match.id(), ticket.getUserId(), false).noteRefusal(nowNs);
            }
            throw new RejectedException(RejectReason.TICKET_EXPIRED, "The ticket has expired");
        }
        if (!ticket.isSpectator() && registry.restart.isBeforeMemory(ticket)) {
            logins(match.id(), ticket.getUserId(), false).noteRefusal(nowNs);
            throw new RejectedException(
                    RejectReason.TICKET_EXPIRED,
                    "The ticket is older than this server or its journal, so its match may have been played already");
        }
        if (!match.isRunning()) {
            registry.finished.requireNotForgotten(ticket);
        }
    }

    private Rules rulesFor(Ticket ticket) {
        Rules rules = registry.gameTypes.forNewMatch(ticket);
        if (rules == null) {
            throw new RejectedException(
                    RejectReason.UNKNOWN_GAME,
                    "The server has no game type " + Text.quote(registry.gameTypes.nameIn(ticket)));
        }
        return rules;
    }

    private static void requireFraming(Rules rules, Link link) {
        if (link.isClassic() && rules.settings().get(Setting.MAX_MESSAGE_BYTES) > Settings.CLASSIC_MESSAGE_BYTES) {
            throw new RejectedException(
                    RejectReason.UNSUPPORTED_FRAMING, "This game's messages are too large for the classic framing");
        }
    }

    private static RejectedException noSuchMatch() {
        return new RejectedException(
                RejectReason.NO_SUCH_MATCH,
                "The match that this client was in is not on this server, and will not be started again");
    }
}
