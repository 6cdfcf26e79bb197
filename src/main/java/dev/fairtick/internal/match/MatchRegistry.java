package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchInfo;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.journal.StoredMatch;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.MatchSetup.Entrant;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.BufferHolder;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.util.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All matches of one server: it lets authenticated users in, and says which match is due next. */
public final class MatchRegistry {
    /** How long a client that dropped near the end can still resume and get the last messages. */
    public static final long RESUMABLE_NS = 30_000_000_000L;

    private static final long SPECTATORS_RECHECK_NS = 1_000_000_000;

    private static final byte[] NO_SEED = new byte[RandomStream.SEED_BYTES];

    public final GameTypes gameTypes;

    final Schedule schedule = new Schedule();
    final ServerTrouble trouble;
    final RunningMatch.Factory runningMatches;
    final FinishedMatches finished;
    final TickSlots slots;
    Restart restart;

    private final Host host;
    private final Bounds bounds;
    private final Stats stats;

    private final Participant.Factory participants;

    private final Map<String, Match> matches = new LinkedHashMap<>();

    private @Nullable Journals journals;
    private int running;
    private int players;
    private boolean draining;
    private boolean overloaded;
    private boolean reusesMatchIds;

    public MatchRegistry(
            List<Rules> gameTypes, Host host, Bounds bounds, Stats stats, ServerTrouble trouble, long nowNs) {
        this.gameTypes = new GameTypes(gameTypes);
        this.host = host;
        this.bounds = bounds;
        this.stats = stats;
        this.trouble = trouble;
        slots = new TickSlots(nowNs);
        participants = new Participant.Factory(bounds, trouble, host::newSeed);
        runningMatches =
                new RunningMatch.Factory(host, stats, this::world, bounds.get(Limit.RECORDED_BYTES_PER_PLAYER));
        finished = new FinishedMatches(participants, bounds, stats, host::epochMillis);
        restart = new Restart(null, stats, host::epochMillis);
    }

    /** Call it before the first login. */
    public void keepJournals(Journals keeper) {
        journals = keeper;
        restart = new Restart(keeper, stats, host::epochMillis);
        if (keeper.isShared()) {
            slots.spread();
        }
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
        if (reusesMatchIds && !request.showsPast() && !ticket.isSpectator()) {
            finished.forget(ticket.getMatchId());
        }
        if (finished.tellResult(link, ticket.getMatchId(), ticket.getUserId(), ticket.isSpectator(), request, nowNs)) {
            stats.count(Count.LOGINS);
            return;
        }
        Rules rules = rulesFor(ticket);
        Match known = matches.get(ticket.getMatchId());
        requireFraming(known != null ? known.rules : rules, link);
        if (known == null && request.showsPast()) {
            throw noSuchMatch();
        }
        Match match = known != null ? known : newMatch(rules, ticket);
        if (!match.rules.name().equals(rules.name())) {
            throw new RejectedException(RejectReason.WRONG_MATCH, "The ticket's game type differs from the match's");
        }
        Participant member = match.roster.admit(ticket, () -> checkFirstJoin(ticket, request, match, nowNs), nowNs);
        if (known == null) {
            if (journals != null) {
                JournalWriter journal = journals.open(match.id());
                journal.write(
                        RecordKind.CREATED,
                        MatchSetup.of(match.id(), rules, host.epochMillis(), NO_SEED, expected(ticket)));
                match.writeTo(journal);
            }
            match.dueNs = nowNs + SPECTATORS_RECHECK_NS;
            add(match);
        }
        seat(match, member, link, request, nowNs);
    }

    /** As {@link #join}, for a player who has shown the token that their seat recognises. */
    public void rejoin(Link link, String matchId, long userId, ResumeRequest request, long nowNs) {
        Match match = matches.get(matchId);
        Participant player = player(matchId, userId);
        if (match != null && player != null && player.joined) {
            requireFraming(match.rules, link);
            seat(match, player, link, request, nowNs);
        } else if (!finished.tellResult(link, matchId, userId, false, request, nowNs)) {
            throw noSuchMatch();
        }
    }

    /** Whether a login for this match can be answered from what is here. */
    public boolean canAnswer(String matchId) {
        Match match = matches.get(matchId);
        return match != null ? !match.isLeaving() : finished.includes(matchId);
    }

    /** Begins to rebuild a match, or returns null if its version is not here. */
    public @Nullable Rebuild rebuild(StoredMatch stored, int snapshot, JournalWriter journal) {
        MatchSetup created = Objects.requireNonNull(stored.created());
        Rules rules = gameTypes.forStoredMatch(created);
        if (rules == null) {
            return null;
        }
        Match match = new Match(this, stats, created.matchId(), rules, created.entrants());
        match.writeTo(journal);
        return new Rebuild(this, stored, match, snapshot);
    }

    /** Remembers a finished match of which only the result is known. */
    public void remember(Ending ending, long nowNs) {
        finished.add(Rules.withoutGame(ending.setup().gameType(), ending.setup().settings()), ending, List.of(), nowNs);
    }

    /** A ticket issued up to this time may be of a match that the journal has forgotten. */
    public void noteForgotten(long upToMillis) {
        finished.noteForgotten(upToMillis);
    }

    public ReadTimes reads() {
        return participants.reads;
    }

    /** How many more matches are within the limit. */
    public int room() {
        return bounds.get(Limit.MATCHES) - matches.size();
    }

    /** Oldest first. */
    public List<Match> all() {
        return List.copyOf(matches.values());
    }

    /** The match with the soonest deadline, if that has come. */
    public @Nullable Match nextDue(long nowNs) {
        Match first = schedule.first();
        return first != null && nowNs - first.dueNs >= 0 ? first : null;
    }

    /** The time until the soonest deadline, which may be negative, or {@code Long.MAX_VALUE} with no match. */
    public long untilNextDue(long nowNs) {
        Match first = schedule.first();
        return first == null ? Long.MAX_VALUE : first.dueNs - nowNs;
    }

    /** Frees what finished matches no longer need. Call it now and then. */
    public void expire(long nowNs) {
        finished.expire(nowNs);
    }

    public @Nullable Match find(String matchId) {
        return matches.get(matchId);
    }

    /** The seat that a match here keeps for this user. */
    public @Nullable Participant player(String matchId, long userId) {
        Match match = matches.get(matchId);
        return match == null ? null : match.roster.player(userId);
    }

    /** Where to note what befalls a login, so that it excuses the seat that the login names. */
    public Excuses.Logins logins(String matchId, long userId, boolean proved) {
        Participant player = player(matchId, userId);
        return player == null ? participants.earlyLogins.of(matchId, userId) : player.excuses.logins(proved);
    }

    public List<MatchInfo> list() {
        return matches.values().stream().map(Match::snapshot).toList();
    }

    public boolean isEmpty() {
        return matches.isEmpty();
    }

    public void forEachBuffer(Consumer<BufferHolder> action) {
        for (int i = 0; i < schedule.size(); i++) {
            schedule.get(i).roster.forEachBuffer(action);
        }
        finished.forEachBuffer(action);
    }

    public void drain() {
        draining = true;
        stats.set(Gauge.DRAINING, 1);
    }

    public void setOverloaded(boolean now) {
        overloaded = now;
    }

    /** Why a new match would be refused now, if it would. */
    public @Nullable RejectedException refusalOfNewMatches() {
        if (draining) {
            return new RejectedException(RejectReason.DRAINING, "The server is shutting down");
        } else if (overloaded) {
            return full("is too busy for another match");
        } else if (matches.size() >= bounds.get(Limit.MATCHES)) {
            return full("has as many matches as it may");
        } else if (matches.size() - running >= bounds.get(Limit.WAITING_MATCHES)) {
            return full("has too many matches that wait for players");
        } else if (stats.get(Gauge.RESULTS_PENDING) >= bounds.get(Limit.QUEUED_RESULTS)) {
            return full("has too many undelivered results");
        }
        return journals == null ? null : journals.refusalOfNewMatches();
    }

    /** Ends every match now, each running one with a last tick. */
    public void shutDown(long nowNs) {
        drain();
        all().forEach(match -> match.shutDown(nowNs));
    }

    /** Gives a match its result without running its game, for when the loop has failed and its state is suspect. */
    public void abandon(String matchId, long nowNs) {
        Match match = matches.get(matchId);
        if (match != null) {
            match.abandon(nowNs);
        }
    }

    Roster newRoster(Match match, List<Entrant> expected) {
        return new Roster(participants, match, expected, bounds.get(Limit.SPECTATORS));
    }

    HostInbox newHostInbox(String matchId) {
        return new HostInbox(host, matchId, bounds.nanos(Limit.HOST_ANSWER_MS));
    }

    void add(Match match) {
        matches.put(match.id(), match);
        schedule.add(match);
        match.listen();
        if (match.isRunning()) {
            started(match);
        }
        publishCounts();
    }

    /** Spectators may wait for the first player for as long as they stay and their tickets last. */
    long spectatorsMayWaitNs(Match match) {
        boolean wanted = match.roster.spectators.stream().anyMatch(spectator -> spectator.session.isConnected());
        return wanted && !draining && match.roster.latestExpiryMillis > host.epochMillis() ? SPECTATORS_RECHECK_NS : 0;
    }

    void started(Match match) {
        running++;
        players += match.roster.players.size();

        publishCounts();
    }

    void ended(Match match, Ending ending, long nowNs) {
        remove(match);
        stats.count(ending.result().outcome());
        List<Participant> members = match.roster.everyone();
        // The host first: whatever goes wrong with a connection, the result is out.
        if (journals != null) {
            journals.ended(ending, members.stream().anyMatch(member -> member.session.canResume()));
        } else {
            host.matchOver(ending.result());
        }
        finished.add(match.rules, ending, members, nowNs);
    }

    /** Sends everyone away from a match that gets no result, and returns what they are told. */
    String drop(Match match) {
        String why = match.roster.hasHadPlayer
                ? "The match did not fill, and its tickets are older than this server, so it gets no result here"
                : "No player came to the match";
        remove(match);
        stats.count(Count.MATCHES_DROPPED);
        if (journals != null) {
            journals.dropped(match.id());
        }
        if (match.roster.hasHadPlayer) {
            host.warn(match.id(), why);
        }
        match.roster
                .everyone()
                .forEach(member -> member.session.reject(new RejectedException(RejectReason.NO_SUCH_MATCH, why)));
        return why;
    }

    void remove(Match match) {
        matches.remove(match.id());
        schedule.remove(match);
        if (match.isRunning()) {
            running--;
            players -= match.roster.players.size();
        }
        publishCounts();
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

    private WorldState world() {
        return new WorldState(matches.size(), players, draining);
    }

    private Match newMatch(Rules rules, Ticket ticket) {
        RejectedException refusal = refusalOfNewMatches();
        if (refusal != null) {
            throw refusal;
        }
        int size = ticket.getRoster().size();
        if (size == 0 && ticket.isSpectator()) {
            throw new RejectedException(RejectReason.NO_SEAT, "There is no such match to watch");
        }
        if (size != 0 && (size < rules.minPlayers() || size > rules.maxPlayers())) {
            String sizes =
                    rules.minPlayers() + (rules.minPlayers() == rules.maxPlayers() ? "" : " to " + rules.maxPlayers());
            throw new RejectedException(
                    RejectReason.BAD_TICKET,
                    "The game type " + Text.quote(rules.name()) + " takes a roster of " + sizes + ", not " + size);
        }
        return new Match(this, stats, ticket.getMatchId(), rules, expected(ticket));
    }

    private static List<Entrant> expected(Ticket ticket) {
        return ticket.getRoster().stream()
                .map(user -> new Entrant(user, ticket.getTeam(user), Map.of()))
                .toList();
    }

    private void checkFirstJoin(Ticket ticket, ResumeRequest request, Match match, long nowNs) {
        // A spectator's past may be in this very match, which forgets those who leave.
        if (request.showsPast() && !ticket.isSpectator()) {
            throw noSuchMatch();
        }
        // An outage may have kept the player out while the ticket was good. The match's wait then bounds the join.
        boolean awaited = match.attendance.isInOutage() && !ticket.isSpectator();
        if (ticket.getExpiresAt().toEpochMilli() <= host.epochMillis() && !awaited) {
            if (restart.graceLeftNs(ticket.getIssuedAt().toEpochMilli()) > 0) {
                logins(match.id(), ticket.getUserId(), false).noteRefusal(nowNs);
            }
            throw new RejectedException(RejectReason.TICKET_EXPIRED, "The ticket has expired");
        }
        if (!match.isRunning()) {
            finished.requireNotForgotten(ticket);
        }
    }

    private Rules rulesFor(Ticket ticket) {
        Rules rules = gameTypes.forNewMatch(ticket);
        if (rules == null) {
            throw new RejectedException(
                    RejectReason.UNKNOWN_GAME, "The server has no game type " + Text.quote(gameTypes.nameIn(ticket)));
        }
        return rules;
    }

    private void publishCounts() {
        stats.set(Gauge.MATCHES_RUNNING, running);
        stats.set(Gauge.MATCHES_WAITING, matches.size() - running);
        stats.set(Gauge.PLAYERS, players);
    }

    private static void requireFraming(Rules rules, Link link) {
        if (link.isClassic() && rules.settings().maxMessageBytes() > Settings.CLASSIC_MESSAGE_BYTES) {
            throw new RejectedException(
                    RejectReason.UNSUPPORTED_FRAMING, "This game's messages are too large for the classic framing");
        }
    }

    private static RejectedException noSuchMatch() {
        return new RejectedException(
                RejectReason.NO_SUCH_MATCH,
                "The match that this client was in is not on this server, and will not be started again");
    }

    private static RejectedException full(String why) {
        return new RejectedException(RejectReason.SERVER_FULL, "The server " + why);
    }
}
