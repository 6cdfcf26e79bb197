package dev.fairtick.internal.login;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.match.Restart;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.registry.FinishedMatches;
import dev.fairtick.internal.registry.GameTypes;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.roster.Excuses;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.roster.Members;
import dev.fairtick.internal.roster.Teams;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Contents;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.tick.MatchEnvironment;
import dev.fairtick.internal.util.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lets authenticated users into their matches, and makes a match for its first ticket. */
public final class Admission {
    private final MatchRegistry registry;
    private final FinishedMatches finished;
    private final GameTypes gameTypes;
    private final Members members;
    private final Restart restart;
    private final MatchEnvironment environment;
    private final Stats stats;
    private final Eligibility eligibility;
    private boolean reusesMatchIds;
    private boolean hasWarnedOfUndatedTicket;

    public Admission(
            MatchRegistry registry,
            FinishedMatches finished,
            GameTypes gameTypes,
            Members members,
            Restart restart,
            MatchEnvironment environment,
            Stats stats,
            int mostSpectators) {
        this.registry = registry;
        this.finished = finished;
        this.gameTypes = gameTypes;
        this.members = members;
        this.restart = restart;
        this.environment = environment;
        this.stats = stats;
        eligibility = new Eligibility(mostSpectators);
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
        join(link, ticket, false, request, nowNs);
    }

    /** A pass is a ticket that a server has given out itself. Its roster is only its bearer, and it begins no match. */
    void join(Link link, Ticket ticket, boolean isPass, ResumeRequest request, long nowNs) {
        if (!request.showsPast() && !ticket.isSpectator()) {
            if (reusesMatchIds) {
                finished.forget(ticket.getMatchId());
            }
            finished.requireNotReused(ticket);
        }
        if (finished.tellResult(link, ticket.getMatchId(), ticket.getUserId(), ticket.isSpectator(), request, nowNs)) {
            stats.count(Count.LOGINS);
            return;
        }
        Rules rules = rulesFor(ticket);
        Match known = registry.find(ticket.getMatchId());
        requireClient(known != null ? known.rules() : rules, link);
        if (known == null && (isPass || request.showsPast())) {
            throw noSuchMatch();
        }
        Match match = known != null ? known : newMatch(rules, ticket, request, nowNs);
        if (!match.rules().name().equals(rules.name())) {
            throw new RejectedException(RejectReason.WRONG_MATCH, "The ticket's game type differs from the match's");
        }
        if (!isPass) {
            Eligibility.requireAgreement(match, ticket);
        }
        // The ticks that it has put off belong before any change to its roster.
        match.wake(nowNs);
        if (Eligibility.isTooLate(match, ticket, request)
                || match.roster().leavers.sessionOf(ticket.getUserId(), request) != null) {
            dismiss(match, ticket.getUserId(), link, request, nowNs);
            return;
        }
        Member member = eligibility.admit(
                match,
                ticket,
                () -> {
                    if (known != null) {
                        checkFirstJoin(ticket, request, known, nowNs);
                    }
                },
                nowNs);
        seat(match, member, link, request, nowNs);
    }

    /** As {@link #join}, for a player who has shown the token that their seat recognises. */
    public void rejoin(Link link, String matchId, Member recognised, ResumeRequest request, long nowNs) {
        long userId = recognised.userId;
        Match match = registry.find(matchId);
        Member player = registry.player(matchId, userId);
        if (match != null && player != null && player.hasJoined()) {
            requireClient(match.rules(), link);
            seat(match, player, link, request, nowNs);
        } else if (match != null && match.hasBegun() && match.roster().hasDecidedOn(recognised)) {
            // The seat has gone to another while the login waited.
            dismiss(match, userId, link, request, nowNs);
        } else if (!finished.tellResult(link, matchId, userId, false, request, nowNs)) {
            // The match has been rebuilt meanwhile, from a journal that lacks their join. Only their ticket can tell.
            throw Authentication.unavailable("took too long");
        }
    }

    /** Where to note what befalls a login, so that it excuses the seat that the login names. */
    public Excuses.Logins logins(String matchId, long userId, boolean proved) {
        Member player = registry.player(matchId, userId);
        return player == null ? members.earlyLogins(matchId, userId) : player.excuses.logins(proved);
    }

    private void seat(Match match, Member member, Link link, ResumeRequest request, long nowNs) {
        if (member.queue.isFull()) {
            // Each login adds events, and no tick has been taking them.
            throw new RejectedException(RejectReason.RATE_LIMITED, "Too many logins while the match stands still");
        } else if (!member.session.refuseIfOvertaken(link, request, nowNs)) {
            match.seat(member, link, request, nowNs);
            stats.count(Count.LOGINS);
        }
    }

    /** Gives MatchOver to someone who is out of a match that goes on. */
    private void dismiss(Match match, long userId, Link link, ResumeRequest request, long nowNs) {
        PlayerSession session = match.roster().leavers.sessionOf(userId, request);
        Member leaver = match.roster().player(userId);
        if (session == null && leaver != null) {
            seat(match, leaver, link, request, nowNs);
            return;
        } else if (session == null) {
            session = members.newSession(match.rules());
            session.finish(match.dismissalOf(userId));
        }
        session.connect(link, request);
        stats.count(Count.LOGINS);
    }

    private Match newMatch(Rules rules, Ticket ticket, ResumeRequest request, long nowNs) {
        RejectedException refusal = registry.refusalOfNewMatches();
        if (refusal != null) {
            throw refusal;
        }
        List<Entrant> expected = Eligibility.expectedBy(ticket, rules);
        int size = expected.size();
        if (size == 0 && ticket.isSpectator()) {
            throw new RejectedException(RejectReason.NO_SEAT, "There is no such match to watch");
        }
        Teams teams = new Teams(rules.settings());
        if (size > 0) {
            teams.requireFit(expected, rules.name());
        } else {
            Eligibility.entrantOf(ticket, teams, () -> teams.smallest(List.of()));
        }
        if (size > 0 && Contents.of(ticket).isEmpty() && !restart.isRemembered() && !hasWarnedOfUndatedTicket) {
            hasWarnedOfUndatedTicket = true;
            environment.warn(
                    ticket.getMatchId(),
                    "The authenticator's tickets have no issuedAt, so after a restart this server cannot tell"
                            + " that their matches have been played. Set it to when the match was made, or keep a journal");
        }
        // A ticket that has had its time must leave no match behind.
        checkFirstJoin(ticket, request, null, nowNs);

        return registry.create(ticket.getMatchId(), rules, expected, nowNs);
    }

    /** The match is null if the ticket would make it. */
    private void checkFirstJoin(Ticket ticket, ResumeRequest request, @Nullable Match match, long nowNs) {
        boolean hasBegun = match != null && match.hasBegun();
        boolean isOpen = match != null && match.rules().settings().isOpen();
        boolean applies = hasBegun && isOpen && !ticket.isSpectator();
        // A spectator's past may be in this very match, which forgets those who leave. So may an applicant's.
        if (request.showsPast() && !ticket.isSpectator() && !applies) {
            // In a fleet, this may be a stale copy on a server that has yet to learn that it is fenced off.
            throw match != null && restart.isInFleet() ? Refusals.journalUnavailable() : noSuchMatch();
        } else if (applies && registry.isDraining()) {
            throw Refusals.draining();
        }
        // An outage may have kept the player out while the ticket was good. The match's wait then bounds the join.
        boolean awaited = match != null && match.isInOutage() && !ticket.isSpectator() && !isOpen;
        if (isExpired(ticket) && !awaited) {
            if (restart.graceLeftNs(ticket.getIssuedAt().toEpochMilli()) > 0) {
                logins(ticket.getMatchId(), ticket.getUserId(), false).noteRefusal(nowNs);
            }
            throw new RejectedException(RejectReason.TICKET_EXPIRED, "The ticket has expired");
        }
        // A match that its journal has brought back has not been played to its end.
        if ((match == null || !(ticket.isSpectator() || match.rules().settings().isCreated()))
                && !awaited
                && restart.isBeforeMemory(ticket)) {
            logins(ticket.getMatchId(), ticket.getUserId(), false).noteRefusal(nowNs);
            throw new RejectedException(
                    RejectReason.TICKET_EXPIRED,
                    "The ticket is older than this server or its journal, so its match may have been played already");
        }
        // Once a match is here, refusing the rest of its roster would only get them blamed.
        if (match == null && finished.mayHaveForgotten(ticket)) {
            throw new RejectedException(
                    RejectReason.TICKET_EXPIRED, "The ticket is older than the matches that this server remembers");
        }
    }

    /** Its match may have had its result, and an empty journal that damage then hit would give it another. */
    boolean isTooOldForNewMatch(Ticket ticket) {
        return isExpired(ticket) || restart.isBeforeMemory(ticket) || finished.mayHaveForgotten(ticket);
    }

    private boolean isExpired(Ticket ticket) {
        return ticket.getExpiresAt().toEpochMilli() <= environment.epochMillis();
    }

    private Rules rulesFor(Ticket ticket) {
        Rules rules = gameTypes.forNewMatch(ticket);
        if (rules == null) {
            throw new RejectedException(
                    RejectReason.UNKNOWN_GAME, "The server has no game type " + Text.quote(gameTypes.nameIn(ticket)));
        }
        return rules;
    }

    private static void requireClient(Rules rules, Link link) {
        if (!rules.settings().takesClient(link.clientVersion())) {
            throw Refusals.tooOld(link.clientVersion(), rules.settings().get(Setting.OLDEST_CLIENT));
        } else if (link.isClassic()
                && rules.settings().get(Setting.MAX_MESSAGE_BYTES) > Settings.CLASSIC_MESSAGE_BYTES) {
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
