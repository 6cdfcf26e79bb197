package dev.fairtick.internal.login;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.roster.Roster;
import dev.fairtick.internal.roster.Teams;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Decides whether a ticket gets its bearer a place on a roster. */
record Eligibility(int mostSpectators) {
    /** Each is in the result, so this bounds what an open match holds, however long it runs. */
    private static final int MOST_USERS = 10_000;

    private static final int MOST_WATCHERS = 100_000;

    static void requireAgreement(Match match, Ticket ticket) {
        List<Entrant> expected =
                match.roster().expected.stream().map(Entrant::withoutParameters).toList();
        if (!match.rules().settings().isOpen()
                && !expectedBy(ticket, match.rules()).equals(expected)) {
            throw new RejectedException(
                    RejectReason.WRONG_MATCH,
                    "The ticket's roster differs from the match's in its users, their order or their teams");
        }
    }

    /** An open match keeps no seat for anyone, and reads only the bearer's team from a roster. */
    static List<Entrant> expectedBy(Ticket ticket, Rules rules) {
        return rules.settings().isOpen()
                ? List.of()
                : ticket.getRoster().stream()
                        .map(user -> new Entrant(user, ticket.getTeam(user), Map.of()))
                        .toList();
    }

    /** Whether the login is that of a player who has had their turn: a no-show, a leaver, or one who was turned away. */
    static boolean isTooLate(Match match, Ticket ticket, ResumeRequest request) {
        Member known = match.roster().player(ticket.getUserId());
        if (ticket.isSpectator() || !match.hasBegun() || (known != null && !known.session.isOver())) {
            return false;
        }
        return match.rules().settings().isOpen()
                ? match.roster()
                        .hasUsed(
                                ticket.getUserId(),
                                request.showsPast()
                                        ? Long.MIN_VALUE
                                        : ticket.getIssuedAt().toEpochMilli())
                : !match.roster().expected.isEmpty() || known != null;
    }

    /** Returns the bearer, or throws and changes nothing. */
    Member admit(Match match, Ticket ticket, Runnable checkFirstJoin, long nowNs) {
        Roster roster = match.roster();
        long userId = ticket.getUserId();
        Member bearer = ticket.isSpectator() ? roster.spectator(userId) : roster.player(userId);
        if (bearer == null || !bearer.hasJoined() || bearer.session.isOver()) {
            checkFirstJoin.run();
            Teams teams = new Teams(match.rules().settings());
            Entrant entrant = entrantOf(ticket, teams, () -> freeTeam(match, userId, teams));
            requireOneSide(match, ticket, entrant.team());
            if (ticket.isSpectator()) {
                makeRoom(
                        match, roster.spectators, mostSpectators, "The match has no room for another spectator", nowNs);
                bearer = roster.addSpectator(userId);
            } else if (bearer != null && !bearer.hasJoined()) {
                bearer.enterAs(entrant);
            } else {
                requireSeat(match, entrant, teams, nowNs);
                bearer = roster.addPlayer(entrant);
            }
        } else if (bearer.hasSpent(ticket.getIssuedAt().toEpochMilli())) {
            throw new RejectedException(
                    RejectReason.REPLACED, "The ticket's stay is over, and its user has come back on a later one");
        }
        roster.noteTicket(
                bearer,
                ticket.getIssuedAt().toEpochMilli(),
                ticket.getExpiresAt().toEpochMilli());
        return bearer;
    }

    /** A player whose ticket names no team gets one, if the type has teams. It throws if the type cannot take the bearer. */
    static Entrant entrantOf(Ticket ticket, Teams teams, IntSupplier freeTeam) {
        int named = ticket.getTeam(ticket.getUserId());
        Entrant entrant = new Entrant(
                ticket.getUserId(),
                named == 0 && teams.areDeclared() ? freeTeam.getAsInt() : named,
                ticket.getParameters());
        teams.requireKnown(entrant);
        return entrant;
    }

    private static int freeTeam(Match match, long userId, Teams teams) {
        Standing before = match.standingOf(userId);
        Roster roster = match.roster();
        return before != null
                ? before.team()
                : teams.smallest(Stream.concat(roster.users(), roster.applicants.stream())
                        .map(Member::entrant)
                        .toList());
    }

    private static void requirePlaceOnTeam(Match match, Entrant entrant, Teams teams, long nowNs) {
        if (teams.areDeclared()) {
            Predicate<Member> isOnIt = member -> member.entrant().team() == entrant.team();
            makeRoom(
                    match,
                    match.roster().applicants.stream().filter(isOnIt).toList(),
                    teams.size() - (int) match.roster().users().filter(isOnIt).count(),
                    "Team " + entrant.team() + " is full",
                    nowNs);
        }
    }

    /** A spectator may be shown what players hide from each other, and one line of the result can have only one team. */
    private static void requireOneSide(Match match, Ticket ticket, int team) {
        Roster roster = match.roster();
        long userId = ticket.getUserId();
        Standing before = match.standingOf(userId);
        if (ticket.isSpectator() ? before != null || roster.player(userId) != null : roster.hasWatched(userId)) {
            throw new RejectedException(RejectReason.NO_SEAT, "Nobody can both play and watch one match");
        } else if (ticket.isSpectator() && roster.watchersSoFar() >= MOST_WATCHERS && !roster.hasWatched(userId)) {
            throw new RejectedException(
                    RejectReason.NO_SEAT, "The match has had as many spectators as it can remember");
        } else if (before != null && before.team() != team) {
            throw new RejectedException(
                    RejectReason.WRONG_MATCH,
                    "The user has scored for team " + before.team()
                            + " in this match, and cannot come back on another");
        }
    }

    private static void requireSeat(Match match, Entrant entrant, Teams teams, long nowNs) {
        long userId = entrant.userId();
        Roster roster = match.roster();
        Settings settings = match.rules().settings();
        if (settings.isOpen() && match.hasBegun()) {
            if (match.isCrowded() || (roster.usersSoFar() >= MOST_USERS && !roster.hasUsed(userId, Long.MIN_VALUE))) {
                throw new RejectedException(
                        RejectReason.NO_SEAT, "The match has grown too large, and takes no more players");
            }
            // Whoever gives way on the team makes room in the match too, so no login displaces two.
            requirePlaceOnTeam(match, entrant, teams, nowNs);
            long playing = roster.users().count();
            makeRoom(
                    match,
                    roster.applicants,
                    settings.get(Setting.MOST_PLAYERS) - (int) playing,
                    "The match is full",
                    nowNs);
        } else if (match.hasBegun()
                || (!roster.expected.isEmpty() && !settings.isOpen())
                || roster.players.size() == settings.mostSeats(settings.get(Setting.LEAST_PLAYERS))) {
            throw Refusals.noSeat();
        } else {
            requirePlaceOnTeam(match, entrant, teams, nowNs);
        }
    }

    /** In a group that is full, the one who has been silent for longest gives way, if any is silent. */
    private static void makeRoom(Match match, List<Member> group, int most, String otherwise, long nowNs) {
        if (group.size() >= most) {
            long silenceNs = match.rules().settings().nanos(Setting.WARNING_MS);
            match.roster()
                    .displace(group.stream()
                            .filter(member ->
                                    !member.session.isConnected() || nowNs - member.session.heardAtNs() >= silenceNs)
                            .min(Comparator.comparingLong(member -> member.session.heardAtNs() - nowNs))
                            .orElseThrow(() -> new RejectedException(RejectReason.NO_SEAT, otherwise)));
        }
    }
}
