package dev.fairtick.internal.match;

import dev.fairtick.game.MatchResult;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Seat;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Rules;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One match from its first ticket to its result: waiting, then running on a fixed grid of deadlines, then over. */
public final class Match {

    private static final long NEVER_NS = Long.MAX_VALUE / 4;

    private enum Stage {
        WAITING,
        RUNNING,
        /** Rebuilt, and waiting for its players to come back. */
        RECOVERING,
        /** Its result waits for the journal. */
        ENDING,
        OVER
    }

    final Rules rules;
    final Roster roster;
    final HostInbox hostInbox;

    /** The next tick, or when to look at the wait for players again. */
    long dueNs;

    /** Its place in the {@link Schedule}. */
    int scheduleIndex = -1;
    /** Of the latest login. */
    long socketNumber;

    private final MatchRegistry registry;
    private final Stats stats;
    private final String id;
    final Attendance attendance;
    private final MatchWaits waits;
    private final TickGrid grid;
    private final CompletableFuture<MatchResult> result = new CompletableFuture<>();
    private @Nullable OutputGate gate;

    private @Nullable RunningMatch play;
    private @Nullable Result unstored;
    private Stage stage = Stage.WAITING;
    private boolean started;
    private boolean tickOverdue;
    private boolean suspended;

    Match(MatchRegistry registry, Stats stats, String id, Rules rules, List<Entrant> expected) {
        this.registry = registry;
        this.stats = stats;
        this.id = id;
        this.rules = rules;
        hostInbox = registry.newHostInbox(id);
        roster = registry.newRoster(this, expected);
        attendance = new Attendance(roster, rules, registry.trouble);
        waits = new MatchWaits(this, registry);
        grid = new TickGrid(registry.slots, rules.settings().tickNs());
    }

    public String id() {
        return id;
    }

    public String gameType() {
        return rules.name();
    }

    public String rulesLabel() {
        return rules.label();
    }

    public long dueNs() {
        return dueNs;
    }

    public boolean isRunning() {
        return started;
    }

    /** Whether it takes no logins, because it is about to be over or gone. */
    public boolean isLeaving() {
        return suspended || stage == Stage.ENDING;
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
        if (!isLeaving() && started) {
            hostInbox.addOnce(Event.HOST_ABORT, reason);
            carryOn(nowNs);
        } else if (!isLeaving()) {
            endWithoutGame(Outcome.HOST_ABORTED, reason, nowNs);
        }
        return result;
    }

    /** Does what is due. Call it only on the match that {@link MatchRegistry#nextDue} returned. */
    public void run(long nowNs) {
        if (gate != null && !gate.isTickStored()) {
            tickOverdue = true;
            registry.schedule.move(this, nowNs + NEVER_NS);
        } else if (stage == Stage.RUNNING) {
            tick(nowNs);
        } else if (stage == Stage.RECOVERING) {
            waits.keepRecovering(nowNs);
        } else if (attendance.isEnough()) {
            start(nowNs);
        } else {
            // Someone may have dropped between the last join and tick 0.
            grid.releaseSlot();
            waits.keepWaiting(nowNs);
        }
    }

    /** Stops the match's clock for good, so that another process can take it up. It must not be leaving. */
    public void suspend(long nowNs) {
        suspended = true;
        registry.schedule.move(this, nowNs + NEVER_NS);
    }

    /** Lets go of the match, whose journal lives on, and sends its clients to this address, which may be empty. */
    public void evict(String address) {
        leave("was suspended");
        registry.remove(this);
        roster.redirect(address);
        result.completeExceptionally(new IllegalStateException("The match goes on in another process"));
    }

    /** Has every client look for the match elsewhere. If it stays here after all, it waits for them as after a rebuild. */
    public void sendEveryoneAway(long nowNs) {
        if (!isLeaving()) {
            grid.releaseSlot();
            awaitReturn(nowNs);
        }
        roster.redirect("");
    }

    void writeTo(JournalWriter journal) {
        gate = new OutputGate(journal, roster, rules);
    }

    /** From now on the match hears when its journal is stored. */
    void listen() {
        if (gate != null) {
            gate.journal.setListener(this::onStored);
        }
    }

    void seat(Participant member, Link link, ResumeRequest request, long nowNs) {
        if (gate != null) {
            member.session.hold();
        }
        boolean resumed = member.connect(link, request, nowNs);
        if (gate != null) {
            gate.joined(member, request, resumed, !member.journaled);
        }
        socketNumber = link.socketNumber();
        boolean isFirstPlayer = !roster.hasHadPlayer && member.seat != Participant.SPECTATOR;
        onJoined(member, resumed);
        if (started && member.seat >= 0 && !member.session.isOver()) {
            attendance.onPlayerCame();
            stats.count(Count.RECONNECTS);
            stats.add(Count.RESUMES, resumed ? 1 : 0);
        }
        if (isFirstPlayer) {
            waits.awaitRoster(nowNs);
        }
        if (stage == Stage.WAITING && !grid.hasSlot() && attendance.isEnough()) {
            takeSlot(nowNs);
        } else if (stage == Stage.RECOVERING && attendance.isEveryoneBack()) {
            waits.keepRecovering(nowNs);
        }
        if (stage != Stage.RUNNING || request.session() != 0) {
            member.session.flush(nowNs);
        }
    }

    /** What a join does to the match, live and in a rebuild alike. */
    void onJoined(Participant member, boolean resumed) {
        member.journaled = true;
        roster.hasHadPlayer |= member.seat != Participant.SPECTATOR;
        if (started && member.seat != Participant.APPLICANT && !member.session.isOver()) {
            play().onJoined(member, resumed);
        }
    }

    /** All that comes before tick 0, live and in a rebuild alike. */
    RunningMatch begin(MatchSetup setup) {
        roster.begin(setup.entrants());
        RunningMatch begun = registry.runningMatches.create(this, setup, gate);
        play = begun;
        started = true;
        stage = Stage.RUNNING;
        begun.introduceEveryone();
        return begun;
    }

    /** Ends a rebuild. */
    void recover(int ticks, long nowNs) {
        grid.continueAt(ticks);
        awaitReturn(nowNs);
        if (started && play().referee.isOver()) {
            // The result was torn off from the last tick.
            end(nowNs);
        }
    }

    /** -1 while no ticks run. */
    int nextTick() {
        return stage == Stage.RUNNING && !suspended ? grid.nextTick() : -1;
    }

    void noteRoundTrip(long nanos) {
        stats.roundTrip.record(nanos);
    }

    /** Returns false if it came too late. */
    boolean forfeitBeforeStart(int seat, long nowNs) {
        boolean inTime = !isLeaving();
        if (inTime) {
            neverStart(List.of(roster.players.get(seat)), QuitReason.FORFEIT, nowNs);
        }
        return inTime;
    }

    /** Ends the match now. A running one gets a last tick, so input that has arrived still counts. */
    void shutDown(long nowNs) {
        if (!isLeaving() && started) {
            hostInbox.addOnce(Event.SHUTDOWN, "");
            carryOn(nowNs);
            tick(nowNs);
        } else {
            abandon(nowNs);
        }
    }

    /** Ends the match now, without running its game. */
    void abandon(long nowNs) {
        if (!isLeaving() && !dropIfOnlyWatched()) {
            endWithoutGame(Outcome.SERVER_SHUTDOWN, "", nowNs);
        }
    }

    boolean isPaused() {
        return stage == Stage.RECOVERING || (play != null && play.referee.isPaused());
    }

    /** Empty until it has started. */
    List<Seat> seats() {
        return started ? play().referee.seats() : List.of();
    }

    int lastTick() {
        return Math.max(0, grid.nextTick() - 1);
    }

    /** Whether it has grown so large that it takes no more players. */
    boolean isCrowded() {
        return play().isCrowded();
    }

    /** Null for a user who is not in its result so far. */
    @Nullable
    Standing standingOf(long userId) {
        return started ? play().referee.standingOf(userId) : null;
    }

    /** MatchOver for a user who is in the result and has no seat. It throws {@link RejectedException} for any other. */
    MessageBuilder dismissalOf(long userId) {
        if (gate != null && !gate.isTickStored() && grid.nextTick() == 1) {
            // A crash could still take the start back.
            throw Refusals.journalUnavailable();
        }
        return play().dismissalOf(userId);
    }

    void takeSlot(long fromNs) {
        registry.schedule.move(this, grid.takeSlot(rules.settings().mostSeats(roster.players.size()), fromNs));
    }

    private void awaitReturn(long nowNs) {
        stage = started ? Stage.RECOVERING : Stage.WAITING;
        waits.awaitReturn(nowNs);
    }

    void neverStart(List<Participant> toBlame, QuitReason reason, long nowNs) {
        toBlame.forEach(player -> play().referee.quitBeforeStart(player.seat, reason));
        endWithoutGame(Outcome.NEVER_STARTED, "", nowNs);
    }

    /** Ends the wait after an outage, if there is one. The match's clock goes on from where it stopped. */
    void carryOn(long nowNs) {
        if (stage == Stage.RECOVERING && !suspended) {
            stage = Stage.RUNNING;
            attendance.missing().forEach(player -> player.report(Event.DISCONNECTED));
            takeSlot(nowNs + attendance.catchUpNs(seats()));
        }
    }

    /** Spectators alone decide nothing. */
    boolean dropIfOnlyWatched() {
        if (!roster.hasHadPlayer) {
            leave("ended");
            result.completeExceptionally(new NoSuchElementException(registry.drop(this)));
        }
        return !roster.hasHadPlayer;
    }

    private void start(long nowNs) {
        grid.begin(nowNs);
        begin(newSetup(attendance.missing()));
        stats.count(Count.MATCHES_STARTED);
        registry.started(this);
        tick(nowNs);
    }

    private void tick(long nowNs) {
        int expected = grid.nextTick();
        int tick = grid.advance(nowNs);
        if (tick == TickGrid.LAST_TICK) {
            hostInbox.addOnce(Event.HOST_ABORT, "The tick counter has run out");
        }
        if (tick > expected) {
            stats.add(Count.TICKS_SKIPPED, tick - expected);
        }
        stats.count(Count.TICKS);
        if (gate != null) {
            gate.holdEveryone();
        }
        int seats = roster.players.size();
        play().tick(tick, nowNs);
        if (roster.players.size() > seats) {
            registry.addSeats(roster.players.size() - seats);
        }
        attendance.onTick();
        if (play().referee.isOver()) {
            end(nowNs);
            return;
        }
        registry.schedule.move(this, grid.nextDueNs());
        if (gate == null) {
            hostInbox.release(nowNs);
            roster.flush(nowNs);
        }
    }

    void endWithoutGame(Outcome outcome, String detail, long nowNs) {
        play().referee.endWithoutGame(outcome, detail);
        end(nowNs);
    }

    private void end(long nowNs) {
        Result outcome = play().end();
        if (gate == null) {
            conclude(outcome, nowNs);
        } else {
            stage = Stage.ENDING;
            unstored = outcome;
            registry.schedule.move(this, nowNs + NEVER_NS);
        }
    }

    private void onStored(long batch, long nowNs) {
        OutputGate open = Objects.requireNonNull(gate);
        open.release(batch);
        if (!open.isTickStored()) {
            return;
        } else if (unstored != null) {
            conclude(unstored, nowNs);
            return;
        }
        if (tickOverdue && !suspended) {
            tickOverdue = false;
            registry.schedule.move(this, grid.nextDueNs());
        }
        if (stage == Stage.RUNNING) {
            hostInbox.release(nowNs);
        }
        roster.flush(nowNs);
    }

    private void conclude(Result outcome, long nowNs) {
        hostInbox.release(nowNs);
        leave("ended");
        Ending ending = new Ending(play().setup, outcome, roster.latestIssueMillis, roster.latestExpiryMillis);
        registry.ended(this, ending, nowNs);
        result.complete(outcome);
    }

    private void leave(String why) {
        stage = Stage.OVER;
        grid.releaseSlot();
        hostInbox.clear(why);
        if (gate != null) {
            gate.journal.setListener(null);
        }
    }

    /** A match that ends unstarted needs a referee too, for its result. */
    private RunningMatch play() {
        if (play == null) {
            play = registry.runningMatches.create(this, newSetup(List.of()), gate);
        }
        return play;
    }

    private MatchSetup newSetup(List<Participant> without) {
        MatchSetup setup = registry.runningMatches.newSetup(this, without);
        if (gate != null) {
            gate.holdEveryone();
            gate.journal.write(RecordKind.STARTED, setup);
        }
        return setup;
    }
}
