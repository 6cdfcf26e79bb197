package dev.fairtick.internal.registry;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MatchInfo;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.StoredMatch;
import dev.fairtick.internal.match.Journals;
import dev.fairtick.internal.match.Match;
import dev.fairtick.internal.match.MatchPhase;
import dev.fairtick.internal.match.MatchServices;
import dev.fairtick.internal.match.Rebuild;
import dev.fairtick.internal.match.Schedule;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.util.Limit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All matches of one server that are not over: it creates and finds them, and says which is due next. */
public final class MatchRegistry implements Match.Listener {
    private static final int PHASES = MatchPhase.values().length;

    private final MatchServices services;
    private final Schedule schedule;
    private final GameTypes gameTypes;
    private final FinishedMatches finished;
    private final Journals journals;
    private final Bounds bounds;
    private final Stats stats;
    private final Map<String, Match> matches = new LinkedHashMap<>();
    private final long[][] moves = new long[PHASES][PHASES];

    private int running;
    private int players;
    private boolean draining;
    private boolean overloaded;

    public MatchRegistry(
            MatchServices services, GameTypes gameTypes, FinishedMatches finished, Journals journals, Bounds bounds) {
        this.services = services;
        this.gameTypes = gameTypes;
        this.finished = finished;
        this.journals = journals;
        this.bounds = bounds;
        schedule = services.schedule();
        stats = services.stats();
    }

    /** Throws {@link RejectedException} if the journal has no claim to the id. */
    public Match create(String matchId, Rules rules, List<Entrant> expected, long nowNs) {
        Match match = Match.reserve(services, this, matchId, rules, expected, journals.open(matchId), nowNs);
        add(match);
        return match;
    }

    /** Begins to rebuild a match, or returns null if its version is not here. */
    public @Nullable Rebuild rebuild(StoredMatch stored, long snapshot, JournalWriter journal) {
        Rules rules = gameTypes.forStoredMatch(Objects.requireNonNull(stored.created()));
        return rules == null ? null : new Rebuild(services, this, rules, stored, snapshot, journal);
    }

    /** Takes in a match that is rebuilt, to go on or to be remembered as finished. */
    public Match install(Rebuild rebuild, long nowNs) {
        return rebuild.finish(
                (match, ending) ->
                        finished.add(match.rules(), ending, match.roster().audienceAndLeavers(), nowNs),
                nowNs);
    }

    public @Nullable Match find(String matchId) {
        return matches.get(matchId);
    }

    /** The seat that a match here keeps for this user. */
    public @Nullable Member player(String matchId, long userId) {
        Match match = matches.get(matchId);
        return match == null ? null : match.roster().player(userId);
    }

    /** Whether a match of this id is here, or was. */
    public boolean knows(String matchId) {
        return matches.containsKey(matchId) || finished.includes(matchId);
    }

    /** Whether a login for this match can be answered from what is here. */
    public boolean canAnswer(String matchId) {
        Match match = matches.get(matchId);
        return match != null ? !match.isLeaving() : finished.includes(matchId);
    }

    /** Oldest first. */
    public List<Match> all() {
        return List.copyOf(matches.values());
    }

    public List<MatchInfo> list() {
        return matches.values().stream().<MatchInfo>map(MatchSummary::of).toList();
    }

    /** A few of the last matches that have ended, the newest first. */
    public List<Result> recentResults() {
        return finished.recent();
    }

    public boolean isEmpty() {
        return matches.isEmpty();
    }

    /** The seats of the matches that have begun. */
    public int players() {
        return players;
    }

    /** How many more matches are within the limit. */
    public int room() {
        return bounds.get(Limit.MATCHES) - matches.size();
    }

    /** How often a match has gone from one phase to the other. */
    public long moves(MatchPhase from, MatchPhase to) {
        return moves[from.ordinal()][to.ordinal()];
    }

    /** The match with the soonest deadline, if that has come. */
    public @Nullable Match nextDue(long nowNs) {
        Match first = schedule.first();
        return first != null && nowNs - first.dueNs() >= 0 ? first : null;
    }

    /** The time until the soonest deadline, which may be negative, or {@code Long.MAX_VALUE} with no match. */
    public long untilNextDue(long nowNs) {
        Match first = schedule.first();
        return first == null ? Long.MAX_VALUE : first.dueNs() - nowNs;
    }

    /** Frees what finished matches no longer need. Call it now and then. */
    public void expire(long nowNs) {
        finished.expire(nowNs);
    }

    public void forEachBuffer(Consumer<BufferOwner> action) {
        for (int i = 0; i < schedule.size(); i++) {
            schedule.get(i).forEachBuffer(action);
        }
        finished.forEachBuffer(action);
    }

    public void drain() {
        draining = true;
        stats.set(Gauge.DRAINING, 1);
    }

    public boolean isDraining() {
        return draining;
    }

    /** The backlog is the number of rebuilds and handshakes that wait. */
    public void noteLoad(boolean isOverloaded, int backlog) {
        overloaded = isOverloaded;
        services.restart().noteBacklog(backlog);
    }

    /** Why a new match would be refused now, if it would. */
    public @Nullable RejectedException refusalOfNewMatches() {
        if (draining) {
            return Refusals.draining();
        } else if (overloaded) {
            return Refusals.full("is too busy for another match: see maxLoadPercent");
        } else if (room() <= 0) {
            return Refusals.full("has as many matches as maxMatches allows");
        } else if (matches.size() - running >= bounds.get(Limit.WAITING_MATCHES)) {
            return Refusals.full("has as many matches that wait for players as maxWaitingMatches allows");
        } else if (journals.undeliveredResults() >= bounds.get(Limit.QUEUED_RESULTS)) {
            return Refusals.full("has as many undelivered results as maxQueuedResults allows");
        }
        return journals.refusalOfNewMatches();
    }

    /** Ends every match now, each running one with a last tick. */
    public void shutDown(long nowNs) {
        drain();
        all().forEach(match -> match.shutDown(nowNs));
    }

    @Override
    public void onMoved(Match match, MatchPhase from) {
        MatchPhase to = match.phase();
        moves[from.ordinal()][to.ordinal()]++;
        boolean wasHere = from != MatchPhase.REBUILDING;
        if (to.isFinal() && wasHere) {
            matches.remove(match.id());
            countSeatsOf(match, -1);
        } else if (!to.isFinal() && !wasHere) {
            add(match);
            countSeatsOf(match, 1);
        } else if (from == MatchPhase.STARTING) {
            countSeatsOf(match, 1);
        }
    }

    @Override
    public void onSeats(int more) {
        players += more;
        stats.set(Gauge.MATCHES_RUNNING, running);
        stats.set(Gauge.MATCHES_WAITING, matches.size() - running);
        stats.set(Gauge.PLAYERS, players);
    }

    @Override
    public void onRoster(Match match) {
        Settings settings = match.rules().settings();
        List<Long> holders = settings.isCreated() ? match.roster().holders() : null;
        if (holders != null
                && (settings.isOpen()
                        || holders.size() < match.roster().expected.size())) {
            journals.onRoster(match.id(), holders);
        }
    }

    @Override
    public void onOver(Match match, Ending ending, long nowNs) {
        stats.count(ending.result().outcome());
        List<Member> members = match.roster().audienceAndLeavers();
        // The host first: whatever goes wrong with a connection, the result is out.
        journals.ended(ending, members.stream().anyMatch(member -> member.session.canResume()));
        finished.add(match.rules(), ending, members, nowNs);
        match.roster().dismissApplicants();
    }

    @Override
    public void onDropped(Match match) {
        stats.count(Count.MATCHES_DROPPED);
        journals.dropped(match.id());
    }

    @Override
    public WorldState world() {
        return new WorldState(matches.size(), players, draining);
    }

    private void add(Match match) {
        Check.invariant(matches.put(match.id(), match) == null, "an id has one match");
        onSeats(0);
    }

    private void countSeatsOf(Match match, int sign) {
        running += match.hasBegun() ? sign : 0;
        onSeats(match.hasBegun() ? sign * match.roster().players.size() : 0);
    }
}
