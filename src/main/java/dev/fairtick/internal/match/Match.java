package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchInfo;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Rules;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One match from its first ticket to its result: waiting, then running on a fixed grid of deadlines, then over. */
public final class Match {
    private static final int LAST_TICK = Integer.MAX_VALUE - 1;

    final Rules rules;
    final Roster roster;
    /** The next tick, or when to look at the wait for players again. */
    long dueNs;
    /** Its place in the {@link Schedule}. */
    int scheduleIndex = -1;

    private final MatchRegistry registry;
    private final Stats stats;
    private final String id;
    private final HostInbox hostInbox;
    private final FillClock fillClock;
    private final CompletableFuture<MatchResult> result = new CompletableFuture<>();
    private TickSlots.@Nullable Slot slot;
    private @Nullable RunningMatch play;
    private boolean anyPlayerCame;
    private boolean running;
    private long startNs;
    private int nextTick;

    Match(MatchRegistry registry, Stats stats, Rules rules, Ticket first, HostInbox hostInbox, FillClock fillClock) {
        this.registry = registry;
        this.stats = stats;
        this.rules = rules;
        this.hostInbox = hostInbox;
        this.fillClock = fillClock;
        id = first.getMatchId();
        roster = registry.newRoster(this, first);
    }

    public String id() {
        return id;
    }

    public String gameType() {
        return rules.name();
    }

    public long dueNs() {
        return dueNs;
    }

    public boolean isRunning() {
        return running;
    }

    /** The studio's Game, once the match has started. */
    public @Nullable Object game() {
        return play == null ? null : play.referee.game();
    }

    /** The reply is completed on the matches' thread. A match that has not started takes the message in tick 0. */
    public void message(String text, CompletableFuture<String> reply) {
        hostInbox.addMessage(text, reply);
    }

    /** Ends a running match with its next tick, and a waiting one now. The result comes on the matches' thread. */
    public CompletableFuture<MatchResult> abort(String reason, long nowNs) {
        if (running) {
            hostInbox.addOnce(Event.HOST_ABORT, reason);
        } else {
            endWithoutGame(Outcome.HOST_ABORTED, reason, nowNs);
        }
        return result;
    }

    /** Does what is due. Call it only on the match that {@link MatchRegistry#nextDue} returned. */
    public void run(long nowNs) {
        if (play != null) {
            tick(play, nowNs);
        } else if (roster.isFull()) {
            start(nowNs);
        } else {
            // Someone may have dropped between the last join and tick 0.
            releaseSlot();
            keepWaiting(nowNs);
        }
    }

    void seat(Participant member, Link link, ResumeRequest request, long nowNs) {
        boolean resumed = member.connect(link, request, nowNs);
        if (member.session.isOver()) {
            return;
        }
        if (!anyPlayerCame && member.seat != Participant.SPECTATOR) {
            anyPlayerCame = true;
            registry.schedule.move(this, fillClock.begin(nowNs));
        }
        if (play != null) {
            comeBack(play, member, resumed);
        } else if (slot == null && roster.isFull()) {
            slot = registry.slots.take(rules.settings().tickNs(), roster.players.size(), link.socketNumber());
            registry.schedule.move(this, slot.firstAtOrAfter(nowNs));
        }
        if (play == null || request.session() != 0) {
            member.session.flush(nowNs);
        }
    }

    boolean hasHadPlayer() {
        return anyPlayerCame;
    }

    int nextTick() {
        return nextTick;
    }

    void noteRoundTrip(long nanos) {
        stats.roundTrip.record(nanos);
    }

    void forfeitBeforeStart(int seat, long nowNs) {
        if (!dropIfUnworthyOfResult()) {
            play().referee.quitBeforeStart(seat, QuitReason.FORFEIT);
            endWithoutGame(Outcome.NEVER_STARTED, "", nowNs);
        }
    }

    /** Ends the match now. A running one gets a last tick, so input that has arrived still counts. */
    void shutDown(long nowNs) {
        if (play != null) {
            hostInbox.addOnce(Event.SHUTDOWN, "");
            tick(play, nowNs);
        } else {
            abandon(nowNs);
        }
    }

    /** Ends the match now, without running its game. */
    void abandon(long nowNs) {
        if (play != null || !dropIfUnworthyOfResult()) {
            endWithoutGame(Outcome.SERVER_SHUTDOWN, "", nowNs);
        }
    }

    MatchInfo snapshot() {
        return new MatchSnapshot(
                id,
                rules.name(),
                running,
                play != null && play.referee.isPaused(),
                Math.max(0, nextTick - 1),
                roster.players.stream().map(player -> player.userId).toList());
    }

    private void keepWaiting(long nowNs) {
        long leftNs = anyPlayerCame ? fillClock.leftNs(roster.players, nowNs) : registry.spectatorsMayWaitNs(this);
        if (leftNs > 0) {
            registry.schedule.move(this, nowNs + leftNs);
        } else if (!dropIfUnworthyOfResult()) {
            for (Participant player : roster.players) {
                if (!player.session.isConnected() && !player.excuses.wasKeptOut()) {
                    play().referee.quitBeforeStart(player.seat, QuitReason.NO_SHOW);
                }
            }
            endWithoutGame(Outcome.NEVER_STARTED, "", nowNs);
        }
    }

    /**
     * Spectators alone decide nothing. And tickets from before this server's start may be those of a match that has been
     * played, whose loser would like a second result.
     */
    private boolean dropIfUnworthyOfResult() {
        if (anyPlayerCame && !registry.predatesServer(roster.latestIssueMillis)) {
            return false;
        }
        String why = anyPlayerCame
                ? "The match did not fill, and its tickets are older than this server, so it gets no result here"
                : "No player came to the match";
        releaseSlot();
        registry.dropped(this, why);
        hostInbox.close();
        roster.everyone()
                .forEach(member -> member.session.reject(new RejectedException(RejectReason.NO_SUCH_MATCH, why)));
        return true;
    }

    private void comeBack(RunningMatch current, Participant member, boolean resumed) {
        boolean spectator = member.seat == Participant.SPECTATOR;
        // A classic player gets no second MatchSuccess. A client that asks for resume may be a reloaded page.
        if (!resumed && (spectator || member.session.canResume())) {
            current.introduce(member);
        }
        if (!spectator) {
            member.report(resumed ? Event.RESUMED : Event.RECONNECTED);
            stats.count(Count.RECONNECTS);
            stats.add(Count.RESUMES, resumed ? 1 : 0);
        } else if (!resumed) {
            hostInbox.addOnce(Event.SPECTATOR_JOINED, "");
        }
    }

    private void start(long nowNs) {
        long tickNs = rules.settings().tickNs();
        // The first tick is number 0 even after a stall.
        startNs = dueNs + (nowNs - dueNs) / tickNs * tickNs;
        running = true;
        registry.started(this);
        RunningMatch started = play();
        for (Participant member : roster.everyone()) {
            started.introduce(member);
            if (member.pausedWhileWaiting) {
                member.report(Event.APP_PAUSED);
            }
        }
        if (!roster.spectators.isEmpty()) {
            hostInbox.addOnce(Event.SPECTATOR_JOINED, "");
        }
        tick(started, nowNs);
    }

    private void tick(RunningMatch current, long nowNs) {
        long tickNs = rules.settings().tickNs();
        int tick = (int) Math.min(LAST_TICK, Math.max(nextTick, (nowNs - startNs) / tickNs));
        if (tick == LAST_TICK) {
            hostInbox.addOnce(Event.HOST_ABORT, "The tick counter has run out");
        }
        if (tick > nextTick) {
            stats.add(Count.TICKS_SKIPPED, tick - nextTick);
        }
        stats.count(Count.TICKS);
        nextTick = tick + 1;
        current.tick(tick, nowNs);
        if (current.referee.isOver()) {
            end(current, nowNs);
        } else {
            registry.schedule.move(this, startNs + nextTick * tickNs);
            roster.flush(nowNs);
        }
    }

    private void endWithoutGame(Outcome outcome, String detail, long nowNs) {
        play().referee.endWithoutGame(outcome, detail);
        end(play(), nowNs);
    }

    private void end(RunningMatch ended, long nowNs) {
        Result outcome = ended.end();
        releaseSlot();
        registry.ended(this, outcome, nowNs);
        running = false;
        hostInbox.close();
        result.complete(outcome);
    }

    private RunningMatch play() {
        if (play == null) {
            play = registry.begin(this, hostInbox);
        }
        return play;
    }

    private void releaseSlot() {
        if (slot != null) {
            slot.release();
            slot = null;
        }
    }
}
