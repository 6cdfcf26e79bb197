package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MatchInfo;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.journal.StoredMatch;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.util.Limit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All matches of one server: it keeps them, and says which is due next. */
public final class MatchRegistry {
    /** How long a client that dropped near the end can still resume and get the last messages. */
    public static final long RESUMABLE_NS = 30_000_000_000L;

    private static final long SPECTATORS_RECHECK_NS = 1_000_000_000;

    private static final byte[] NO_SEED = new byte[RandomStream.SEED_BYTES];

    public final GameTypes gameTypes;
    public final Entrance entrance;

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
        entrance = new Entrance(this, participants, new Places(bounds.get(Limit.SPECTATORS)), host, stats);
    }

    /** Call it before the first login. */
    public void keepJournals(Journals keeper) {
        journals = keeper;
        restart = new Restart(keeper, stats, host::epochMillis);
        if (keeper.isShared()) {
            slots.spread();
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

    public List<MatchInfo> list() {
        return matches.values().stream().<MatchInfo>map(MatchSnapshot::of).toList();
    }

    /** A few of the last matches that have ended, the newest first. */
    public List<Result> recentResults() {
        return finished.recent();
    }

    public boolean isEmpty() {
        return matches.isEmpty();
    }

    public void forEachBuffer(Consumer<BufferOwner> action) {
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
            return Refusals.draining();
        } else if (overloaded) {
            return full("is too busy for another match");
        } else if (matches.size() >= bounds.get(Limit.MATCHES)) {
            return full("has as many matches as it may");
        } else if (matches.size() - running >= bounds.get(Limit.WAITING_MATCHES)) {
            return full("has too many matches that wait for players");
        } else if (stats.get(Gauge.RESULTS_PENDING) + stats.get(Gauge.RESULTS_AWAITING_LISTENER)
                >= bounds.get(Limit.QUEUED_RESULTS)) {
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
        return new Roster(participants, match, expected);
    }

    HostInbox newHostInbox(String matchId) {
        return new HostInbox(host, matchId, bounds.nanos(Limit.HOST_ANSWER_MS));
    }

    boolean isDraining() {
        return draining;
    }

    /** Takes in a match that has just had its first ticket. */
    void create(Match match, long nowNs) {
        if (journals != null) {
            JournalWriter journal = journals.open(match.id());
            journal.write(
                    RecordKind.CREATED,
                    MatchSetup.of(match.id(), match.rules, host.epochMillis(), NO_SEED, match.roster.expected));
            match.writeTo(journal);
        }
        match.dueNs = nowNs + SPECTATORS_RECHECK_NS;
        add(match);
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
        addSeats(match.roster.players.size());
    }

    void addSeats(int count) {
        players += count;
        publishCounts();
    }

    void ended(Match match, Ending ending, long nowNs) {
        remove(match);
        stats.count(ending.result().outcome());
        List<Participant> members = match.roster.audienceAndLeavers();
        // The host first: whatever goes wrong with a connection, the result is out.
        if (journals != null) {
            journals.ended(ending, members.stream().anyMatch(member -> member.session.canResume()));
        } else {
            host.matchOver(ending.result());
        }
        finished.add(match.rules, ending, members, nowNs);
        match.roster.dismissApplicants();
    }

    /** Sends everyone away from a match that gets no result, and returns what they are told. */
    String drop(Match match) {
        String why = "No player came to the match";
        remove(match);
        stats.count(Count.MATCHES_DROPPED);
        if (journals != null) {
            journals.dropped(match.id());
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

    private WorldState world() {
        return new WorldState(matches.size(), players, draining);
    }

    private void publishCounts() {
        stats.set(Gauge.MATCHES_RUNNING, running);
        stats.set(Gauge.MATCHES_WAITING, matches.size() - running);
        stats.set(Gauge.PLAYERS, players);
    }

    private static RejectedException full(String why) {
        return new RejectedException(RejectReason.SERVER_FULL, "The server " + why);
    }
}
