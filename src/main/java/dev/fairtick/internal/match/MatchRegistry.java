package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchInfo;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.ResumeRequest;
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
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All matches of one server: it lets authenticated users in, and says which match is due next. */
public final class MatchRegistry {
    private static final long SPECTATORS_RECHECK_NS = 1_000_000_000;

    final Schedule schedule = new Schedule();
    final TickSlots slots;

    private final List<Rules> gameTypes;
    private final Host host;
    private final Bounds bounds;
    private final Stats stats;
    private final ServerTrouble trouble;
    private final Participant.Factory participants;
    private final RunningMatch.Factory runningMatches;
    private final Map<String, Match> matches = new LinkedHashMap<>();
    private final FinishedMatches finished;
    private final long startedAtMillis;
    private int running;
    private int players;
    private boolean draining;
    private boolean overloaded;

    public MatchRegistry(
            List<Rules> gameTypes, Host host, Bounds bounds, Stats stats, ServerTrouble trouble, long nowNs) {
        this.gameTypes = gameTypes;
        this.host = host;
        this.bounds = bounds;
        this.stats = stats;
        this.trouble = trouble;
        slots = new TickSlots(nowNs);
        participants = new Participant.Factory(bounds, trouble);
        runningMatches =
                new RunningMatch.Factory(host, stats, this::world, bounds.get(Limit.RECORDED_BYTES_PER_PLAYER));
        finished = new FinishedMatches(participants, bounds, stats, host::epochMillis);
        startedAtMillis = host.epochMillis();
    }

    /**
     * Gives the link the ticket's seat, or the result of its finished match. A link that its client has given up on is
     * turned away.
     *
     * @throws RejectedException if not, in which case nothing has changed
     */
    public void join(Link link, Ticket ticket, ResumeRequest request, long nowNs) {
        if (finished.tellResult(link, ticket.getMatchId(), ticket.getUserId(), ticket.isSpectator(), request, nowNs)) {
            stats.count(Count.LOGINS);
            return;
        }
        Rules rules = rulesFor(ticket);
        requireFraming(rules, link);
        Match known = matches.get(ticket.getMatchId());
        if (known == null && request.showsPast()) {
            throw noSuchMatch();
        }
        Match match = known != null ? known : newMatch(rules, ticket);
        if (!match.rules.name().equals(rules.name())) {
            throw new RejectedException(RejectReason.WRONG_MATCH, "The ticket's game type differs from the match's");
        }
        Participant member = match.roster.admit(ticket, () -> checkFirstJoin(ticket, request, match), nowNs);
        if (known == null) {
            matches.put(match.id(), match);
            match.dueNs = nowNs + SPECTATORS_RECHECK_NS;
            schedule.add(match);
            publishCounts();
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
        return null;
    }

    /** Ends every match now, each running one with a last tick. */
    public void shutDown(long nowNs) {
        drain();
        List.copyOf(matches.values()).forEach(match -> match.shutDown(nowNs));
    }

    /** Gives a match its result without running its game, for when the loop has failed and its state is suspect. */
    public void abandon(String matchId, long nowNs) {
        Match match = matches.get(matchId);
        if (match != null) {
            match.abandon(nowNs);
        }
    }

    Roster newRoster(Match match, Ticket first) {
        return new Roster(participants, match, first, bounds.get(Limit.SPECTATORS));
    }

    RunningMatch begin(Match match, HostInbox hostInbox) {
        return runningMatches.create(match.id(), match.rules, match.roster, hostInbox);
    }

    /** Spectators may wait for the first player for as long as they stay and their tickets last. */
    long spectatorsMayWaitNs(Match match) {
        boolean wanted = match.roster.spectators.stream().anyMatch(spectator -> spectator.session.isConnected());
        return wanted && !draining && match.roster.latestExpiryMillis > host.epochMillis() ? SPECTATORS_RECHECK_NS : 0;
    }

    boolean predatesServer(long epochMillis) {
        return epochMillis < startedAtMillis;
    }

    void started(Match match) {
        running++;
        players += match.roster.players.size();
        stats.count(Count.MATCHES_STARTED);
        publishCounts();
    }

    void ended(Match match, Result result, long nowNs) {
        remove(match);
        stats.count(result.outcome());
        // The host first: whatever goes wrong with a connection, the result is out.
        host.matchOver(result);
        finished.add(match, result, nowNs);
    }

    void dropped(Match match, String why) {
        remove(match);
        stats.count(Count.MATCHES_DROPPED);
        if (match.hasHadPlayer()) {
            host.warn(match.id(), why);
        }
    }

    private void remove(Match match) {
        matches.remove(match.id());
        schedule.remove(match);
        if (match.isRunning()) {
            running--;
            players -= match.roster.players.size();
        }
        publishCounts();
    }

    private void seat(Match match, Participant member, Link link, ResumeRequest request, long nowNs) {
        if (!member.session.refuseIfOvertaken(link, request, nowNs)) {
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
        HostInbox hostInbox = new HostInbox(host, ticket.getMatchId(), bounds.nanos(Limit.HOST_ANSWER_MS));
        return new Match(
                this, stats, rules, ticket, hostInbox, new FillClock(trouble, rules.fillTimeoutMs() * 1_000_000L));
    }

    private void checkFirstJoin(Ticket ticket, ResumeRequest request, Match match) {
        // A spectator's past may be in this very match, which forgets those who leave.
        if (request.showsPast() && !ticket.isSpectator()) {
            throw noSuchMatch();
        }
        if (ticket.getExpiresAt().toEpochMilli() <= host.epochMillis()) {
            throw new RejectedException(RejectReason.TICKET_EXPIRED, "The ticket has expired");
        }
        if (!match.isRunning()) {
            finished.requireNotForgotten(ticket);
        }
    }

    private Rules rulesFor(Ticket ticket) {
        String name = ticket.getGameType().orElse(gameTypes.get(0).name());
        return gameTypes.stream()
                .filter(type -> type.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new RejectedException(
                        RejectReason.UNKNOWN_GAME, "The server has no game type " + Text.quote(name)));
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
