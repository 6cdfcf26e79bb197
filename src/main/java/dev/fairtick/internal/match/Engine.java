package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchInfo;
import dev.fairtick.game.Outcome;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.util.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** All matches of one server: it lets authenticated users in, and says which match is due next. */
public final class Engine {
    final Schedule schedule = new Schedule();
    final Phases phases;

    private final Context context;
    private final List<Rules> gameTypes;
    private final Map<String, Match> matches = new LinkedHashMap<>();
    private final FinishedMatches finished;
    private int running;
    private int players;
    private boolean draining;
    private boolean overloaded;

    public Engine(List<Rules> gameTypes, Host host, Bounds bounds, Stats stats, long nowNs) {
        this.gameTypes = gameTypes;
        context = new Context(host, bounds, stats);
        phases = new Phases(nowNs);
        finished = new FinishedMatches(context);
    }

    /**
     * Gives the link the ticket's seat, or the result of its finished match.
     *
     * @throws RejectedException if not, in which case nothing has changed
     */
    public void join(Link link, Ticket ticket, Hello hello, long nowNs) {
        if (!finished.tellResult(link, ticket, hello)) {
            Rules rules = rulesFor(ticket, link);
            Match known = matches.get(ticket.getMatchId());
            Match match = known != null ? known : newMatch(rules, ticket, nowNs);
            if (!match.rules.name().equals(rules.name())) {
                throw new RejectedException(
                        RejectReason.WRONG_MATCH, "The ticket's game type differs from the match's");
            }
            Endpoint endpoint = match.roster.admit(ticket, () -> requireFresh(ticket, match));
            if (known == null) {
                matches.put(match.id(), match);
                schedule.add(match);
                publishCounts();
            }
            match.seat(endpoint, link, hello, nowNs);
        }
        context.stats.count(Count.LOGINS);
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

    /** Whether a match here keeps a seat for this user. */
    public boolean awaits(String matchId, long userId) {
        Match match = matches.get(matchId);
        return match != null && match.roster.hasSeat(userId);
    }

    public List<MatchInfo> list() {
        return matches.values().stream().map(Match::snapshot).toList();
    }

    public boolean isEmpty() {
        return matches.isEmpty();
    }

    public void drain() {
        draining = true;
        context.stats.set(Gauge.DRAINING, 1);
    }

    public void setOverloaded(boolean now) {
        overloaded = now;
    }

    /** Why a new match would be refused now, if it would. */
    public @Nullable RejectedException refusalOfNewMatches() {
        Bounds bounds = context.bounds;
        if (draining) {
            return new RejectedException(RejectReason.DRAINING, "The server is shutting down");
        } else if (overloaded) {
            return full("is too busy for another match");
        } else if (matches.size() >= bounds.get(Limit.MATCHES)) {
            return full("has as many matches as it may");
        } else if (matches.size() - running >= bounds.get(Limit.WAITING_MATCHES)) {
            return full("has too many matches that wait for players");
        } else if (context.stats.get(Gauge.RESULTS_PENDING) >= bounds.get(Limit.QUEUED_RESULTS)) {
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
            match.endWithoutGame(Outcome.SERVER_SHUTDOWN, "", nowNs);
        }
    }

    void started(Match match) {
        running++;
        players += match.roster.players.size();
        context.stats.count(Count.MATCHES_STARTED);
        publishCounts();
    }

    void ended(Match match, Result result, long nowNs) {
        matches.remove(match.id());
        schedule.remove(match);
        if (match.isRunning()) {
            running--;
            players -= match.roster.players.size();
        }
        context.stats.count(result.outcome());
        publishCounts();
        // The host first: whatever goes wrong with a connection, the result is out.
        context.host.matchOver(result);
        finished.add(match, result, nowNs);
    }

    WorldState world() {
        return new WorldState(matches.size(), players, draining);
    }

    private Match newMatch(Rules rules, Ticket ticket, long nowNs) {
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
        return new Match(this, context, rules, ticket, nowNs);
    }

    private void requireFresh(Ticket ticket, Match match) {
        if (ticket.getExpiresAt().toEpochMilli() <= context.host.epochMillis()) {
            throw Refusals.expired();
        }
        if (!match.isRunning()) {
            finished.requireNotForgotten(ticket);
        }
    }

    private Rules rulesFor(Ticket ticket, Link link) {
        String name = ticket.getGameType().orElse(gameTypes.get(0).name());
        Rules rules = gameTypes.stream()
                .filter(type -> type.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new RejectedException(
                        RejectReason.UNKNOWN_GAME, "The server has no game type " + Text.quote(name)));
        if (link.isClassic() && rules.settings().maxMessageBytes() > Settings.CLASSIC_MESSAGE_BYTES) {
            throw new RejectedException(
                    RejectReason.UNSUPPORTED_FRAMING, "This game's messages are too large for the classic framing");
        }
        return rules;
    }

    private void publishCounts() {
        context.stats.set(Gauge.MATCHES_RUNNING, running);
        context.stats.set(Gauge.MATCHES_WAITING, matches.size() - running);
        context.stats.set(Gauge.PLAYERS, players);
    }

    private static RejectedException full(String why) {
        return new RejectedException(RejectReason.SERVER_FULL, "The server " + why);
    }
}
