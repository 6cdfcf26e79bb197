package dev.fairtick.internal.match;

import static dev.fairtick.internal.match.MatchPhase.ENDING;
import static dev.fairtick.internal.match.MatchPhase.FILLING;
import static dev.fairtick.internal.match.MatchPhase.GONE;
import static dev.fairtick.internal.match.MatchPhase.OVER;
import static dev.fairtick.internal.match.MatchPhase.REBUILDING;
import static dev.fairtick.internal.match.MatchPhase.RECOVERING;
import static dev.fairtick.internal.match.MatchPhase.RESERVED;
import static dev.fairtick.internal.match.MatchPhase.RUNNING;
import static dev.fairtick.internal.match.MatchPhase.STARTING;
import static dev.fairtick.internal.match.MatchPhase.SUSPENDED;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.QuitReason;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.order.LiveEvents;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.roster.Roster;
import dev.fairtick.internal.roster.Teams;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.store.Store;
import dev.fairtick.internal.tick.HostInbox;
import dev.fairtick.internal.tick.MatchEnvironment;
import dev.fairtick.internal.tick.TickRunner;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.util.Check;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One match from its first ticket to its result. {@link #moveTo} makes every change of its phase. */
public final class Match implements Member.Listener {
    private static final long NEVER_NS = Long.MAX_VALUE / 4;
    private static final long SPECTATORS_RECHECK_NS = 1_000_000_000;
    /** No client gives up sooner. */
    private static final long PLACING_MS = 5_000;

    private static final long YIELD_NS = 100_000_000;
    private static final byte[] NO_SEED = new byte[RandomStream.SEED_BYTES];

    /** All that a match knows of those beside it. */
    public interface Listener {
        void onMoved(Match match, MatchPhase from);

        /** A match that runs has this many more seats. */
        void onSeats(int more);

        /** Someone has come to a created match or left it, and that is stored. */
        void onRoster(Match match);

        /** Its result is stored. */
        void onOver(Match match, Ending ending, long nowNs);

        /** It is gone, and no process is to take it up. */
        void onDropped(Match match);

        WorldState world();
    }

    /** The next tick, or when to look at a wait again. The {@link Schedule} sets it. */
    long dueNs;

    int scheduleIndex = -1;

    private final MatchServices services;
    private final Listener listener;
    private final String id;
    private final Rules rules;
    private final Roster roster;
    private final HostInbox hostInbox;
    private final Attendance attendance;
    private final TickGrid grid;
    private final JournalWriter journal;
    private final OutputGate gate;
    private final CompletableFuture<MatchResult> result = new CompletableFuture<>();

    private MatchPhase phase;
    private @Nullable TickRunner runner;
    private @Nullable LiveEvents liveEvents;
    private @Nullable Result unstored;
    private @Nullable Nap nap;

    /** Null unless it has had no tick since its rebuild. */
    private @Nullable Probation probation;

    /** Whether the last tick's questions and replies wait for the journal. */
    private boolean owesHost;

    /** Whether the next tick does. */
    private boolean isOverdue;

    private @Nullable Making making;
    private boolean hasRosterChanged;
    private boolean isAborting;
    private boolean isInOutage;

    /** Before the tick that is running. */
    private int storedTicks;

    Match(
            MatchServices services,
            Listener listener,
            String id,
            Rules rules,
            List<Entrant> expected,
            JournalWriter journal,
            MatchPhase phase) {
        this.services = services;
        this.listener = listener;
        this.id = id;
        this.rules = rules;
        this.journal = journal;
        this.phase = phase;
        hostInbox = new HostInbox(services.environment(), id, services.hostAnswerNs());
        roster = new Roster(services.members(), this, rules, expected);
        attendance = new Attendance(roster, rules, services.trouble());
        grid = new TickGrid(services.slots(), rules.settings().tickNs());
        gate = new OutputGate(journal, roster);
    }

    public static Match reserve(
            MatchServices services,
            Listener listener,
            String id,
            Rules rules,
            List<Entrant> expected,
            JournalWriter journal,
            long nowNs) {
        Match match = new Match(services, listener, id, rules, expected, journal, RESERVED);
        if (journal.isDurable()) {
            journal.write(
                    RecordKind.CREATED,
                    MatchSetup.of(id, rules, services.environment().epochMillis(), NO_SEED, expected));
        }
        journal.setListener(match::onStored);
        match.lookAgainAt(nowNs + SPECTATORS_RECHECK_NS);
        if (rules.settings().isCreated()) {
            match.beginMaking(Making.LONGEST_NS, nowNs);
            match.publishOnceStored(nowNs);
        }
        return match;
    }

    @Override
    public String id() {
        return id;
    }

    public Rules rules() {
        return rules;
    }

    public Roster roster() {
        return roster;
    }

    public MatchPhase phase() {
        return phase;
    }

    @Override
    public long dueNs() {
        return dueNs;
    }

    @Override
    public int nextTick() {
        return phase == RUNNING ? grid.nextTick() : -1;
    }

    @Override
    public boolean isQuiet() {
        return runner != null && runner.wasQuiet();
    }

    public int lastTick() {
        return Math.max(
                0,
                grid.nextTick()
                        - 1
                        + (nap == null ? 0 : nap.ticksOwed(services.reads().latestNs())));
    }

    /** Whether it has had its first tick, in this process or another. */
    public boolean hasBegun() {
        return roster.hasBegun();
    }

    /** Whether it takes no logins, because it is about to be over or gone. */
    public boolean isLeaving() {
        return phase.isLeaving();
    }

    /** One that the host has aborted must first have its last tick here: no journal knows of that yet. */
    public boolean maySuspend() {
        return !isLeaving() && !isAborting;
    }

    public boolean isPaused() {
        return phase == RECOVERING || (runner != null && runner.referee().isPaused());
    }

    /** Null unless it is created, and its players have yet to be told. */
    public @Nullable Making making() {
        return making;
    }

    /** Whether the server has kept its players out, and no tick has run since. */
    public boolean isInOutage() {
        return isInOutage;
    }

    /** Whether it has grown so large that it takes no more players. */
    public boolean isCrowded() {
        return runner().isCrowded();
    }

    public void forEachBuffer(Consumer<BufferOwner> action) {
        roster.forEachBuffer(action);
        if (runner != null) {
            runner.forEachBuffer(action);
        }
    }

    /** The studio's Game, once the match has begun. */
    public @Nullable Object game() {
        return runner == null ? null : runner.referee().game();
    }

    /** Empty until it has begun. */
    public List<Seat> seats() {
        return hasBegun() ? runner().referee().seats() : List.of();
    }

    /** Null for a user who is not in its result so far. */
    public @Nullable Standing standingOf(long userId) {
        return hasBegun() ? runner().referee().standingOf(userId) : null;
    }

    /** MatchOver for a user who is in the result and has no seat. It throws {@link RejectedException} for any other. */
    public MessageBuilder dismissalOf(long userId) {
        if (gate.isAwaiting() && grid.nextTick() == 1) {
            // A crash could still take the start back.
            throw Refusals.journalUnavailable();
        }
        return runner().dismissalOf(userId);
    }

    /** Gives a member of its roster this link. */
    public void seat(Member member, Link link, ResumeRequest request, long nowNs) {
        wake(nowNs);
        Check.invariant(!isLeaving(), "a match that is leaving takes no login");
        gate.closeFor(member);
        // A client that starts afresh may have seen the end.
        boolean mayHaveSeenMore = attendance.needsEveryone()
                && member.seat() >= 0
                && !member.session.isOver()
                && (!request.showsPast() || member.isBehind(request));
        boolean resumed = member.connect(link, request, nowNs);
        journal.write(roster.recordOfJoin(member, request, resumed));
        member.joinBatch = journal.lastBatch();
        hasRosterChanged = true;

        onJoined(member, resumed);
        if (member.seat() >= 0 && !member.session.isOver()) {
            attendance.onPlayerCame(services.environment().epochMillis());
        }
        if (hasBegun() && member.seat() >= 0 && !member.session.isOver()) {
            services.stats().count(Count.RECONNECTS);
            services.stats().add(Count.RESUMES, resumed ? 1 : 0);
        }
        if (phase == RESERVED && !member.isSpectator()) {
            long timeoutNs = Math.max(fillTimeoutNs(), services.restart().graceLeftNs(roster.latestIssueMillis()));
            attendance.beginWait(timeoutNs, nowNs);
            moveTo(FILLING, nowNs);
        }
        if (mayHaveSeenMore) {
            endUnplayed(Outcome.SERVER_SHUTDOWN, "The database may have lost ticks that a player has seen", nowNs);
        } else if (phase == FILLING && attendance.isEnough()) {
            moveTo(STARTING, takeSlot(nowNs));
        } else if (phase == RECOVERING && attendance.isEveryoneBack()) {
            keepRecovering(nowNs);
        }
        if (phase != RUNNING || request.session() != 0) {
            member.session.flush(nowNs);
        }
    }

    @Override
    public boolean onForfeit(int seat, long nowNs) {
        boolean counts = hasBegun() || !isLeaving();
        // Where the journal may lack the match's end, a forfeit too must wait until all are back.
        if (hasBegun() && !attendance.needsEveryone()) {
            carryOn(nowNs);
        } else if (!hasBegun() && counts) {
            neverStart(List.of(roster.players.get(seat)), QuitReason.FORFEIT, nowNs);
        }
        return counts;
    }

    @Override
    public void onLeft() {
        hasRosterChanged = true;
    }

    /** The reply is completed on the matches' thread. A match that has not started takes the message in tick 0. */
    public CompletableFuture<String> message(String text, long nowNs) {
        CompletableFuture<String> reply = new CompletableFuture<>();
        wake(nowNs);
        hostInbox.addMessage(text, reply);
        return reply;
    }

    /** Ends a running match with its next tick, and a waiting one now. The result comes on the matches' thread. */
    public CompletableFuture<MatchResult> abort(String reason, long nowNs) {
        wake(nowNs);
        if (!isLeaving() && hasBegun()) {
            isAborting = true;
            hostInbox.addOnce(Event.HOST_ABORT, reason);
            carryOn(nowNs);
        } else if (!isLeaving()) {
            endUnplayed(Outcome.HOST_ABORTED, reason, nowNs);
        }
        return result;
    }

    @Override
    public void wake(long nowNs) {
        if (nap != null) {
            try {
                endNap(nowNs);
                lookAgainAt(grid.nextDueNs());
            } catch (RuntimeException fault) {
                fail(fault, nowNs);
            }
        }
    }

    /** Does what is due. Call it only on the first match of the schedule. */
    public void run(long nowNs) {
        try {
            endNap(nowNs);
            if (gate.isAwaiting() || awaitsProbation(nowNs)) {
                isOverdue = true;
                lookAgainAt(nowNs + NEVER_NS);
                return;
            }
            switch (phase) {
                case RUNNING -> tick(nowNs);
                case RESERVED -> keepReserved(nowNs);
                case FILLING -> keepFilling(nowNs);
                case STARTING -> start(nowNs);
                case RECOVERING -> keepRecovering(nowNs);
                case REBUILDING, SUSPENDED, ENDING, OVER, GONE -> Check.invariant(false, "nothing is due in " + phase);
            }
        } catch (RuntimeException fault) {
            fail(fault, nowNs);
        }
    }

    /** Null unless it is running. It is for another thread, and means something only while the loop is stuck in it. */
    public Store.@Nullable Hang hang() {
        TickRunner running = runner;
        Probation first = probation;
        return running == null || phase != RUNNING
                ? null
                : new Store.Hang(
                        journal.key(),
                        storedTicks,
                        first != null && first.isSecondTry()
                                ? 0
                                : running.referee().cause());
    }

    /**
     * For a match that is rebuilt after its server's death. The hang is what is known of that, if its next tick was the
     * cause.
     */
    public void putOnProbation(Store.@Nullable Hang hang, long nowNs) {
        if (services.environment().isDevelopment()) {
            // The new code is most likely the cure.
            return;
        }
        probation = new Probation(services.probations(), journal, gate::awaitJournal);
        if (hang != null && !isLeaving() && !probation.charge(hang, roster.players, seats())) {
            endUnplayed(
                    Outcome.SERVER_SHUTDOWN,
                    "The game's code hung, or ended the process, after " + hang.ticks() + " ticks",
                    nowNs);
        }
    }

    /** For a match that is rebuilt from a journal which may lack its end. */
    public void needEveryoneBack() {
        attendance.needEveryone(seats());
    }

    /** Has the journal write the quiet ticks that it keeps back. */
    public void flushJournal() {
        journal.flush();
    }

    /** Stops the match's clock for good, so that another process can take it up. */
    public void suspend(long nowNs) {
        wake(nowNs);
        if (probation == null) {
            journal.write(RecordKind.SUSPENDED);
        }
        moveTo(SUSPENDED, nowNs + NEVER_NS);
    }

    /** Lets go of the match, whose journal lives on, and sends its clients to this address, which may be empty. */
    public void evict(String address) {
        if (!isLeaving()) {
            moveTo(SUSPENDED, dueNs + NEVER_NS);
        }
        moveTo(GONE, dueNs);
        hostInbox.clear("was suspended");
        roster.redirect(address);
        IllegalStateException gone = new IllegalStateException("The match goes on in another process");
        result.completeExceptionally(gone);
        if (making != null) {
            making.fail(gone);
        }
    }

    /** Has every client look for the match elsewhere. If it stays here after all, it waits for them as after a rebuild. */
    public void sendEveryoneAway(long nowNs) {
        wake(nowNs);
        if (!isLeaving()) {
            awaitReturn(
                    isInOutage
                            ? attendance.cutOffMillis()
                            : services.environment().epochMillis(),
                    nowNs);
        }
        roster.redirect("");
    }

    /** Ends the match now. A running one gets a last tick, so input that has arrived still counts. */
    public void shutDown(long nowNs) {
        wake(nowNs);
        if (!isLeaving() && hasBegun()) {
            hostInbox.addOnce(Event.SHUTDOWN, "");
            carryOn(nowNs);
            run(nowNs);
        } else {
            abandon("", nowNs);
        }
    }

    /** Ends the match now, without running its game or trusting its state. */
    public void abandon(String why, long nowNs) {
        if (phase == RESERVED && !rules.settings().isCreated()) {
            drop();
        } else if (!isLeaving()) {
            gate.close();
            end(runner().endWithoutGame(why), nowNs);
        }
    }

    /** What a join does to the match, live and in a rebuild alike. */
    void onJoined(Member member, boolean resumed) {
        if (hasBegun() && member.seat() != Member.APPLICANT && !member.session.isOver()) {
            runner().onJoined(member, resumed);
        }
    }

    /** All that comes before tick 0, live and in a rebuild alike. */
    TickRunner begin(MatchSetup setup) {
        roster.begin(setup.entrants());
        TickRunner begun = newRunner(setup);
        runner = begun;
        liveEvents = new LiveEvents(begun, roster, hostInbox, listener::world);
        begun.introduceEveryone();
        return begun;
    }

    HostInbox hostInbox() {
        return hostInbox;
    }

    /** Ends the rebuild of a match that goes on. One that has just been placed here has kept nobody out. */
    void recover(int ticks, long lastAliveMillis, boolean wasAccepted, boolean mayBePlaced, long nowNs) {
        journal.setListener(this::onStored);
        grid.continueAt(ticks);
        hasRosterChanged = true;
        if (rules.settings().isCreated() && !wasAccepted && !roster.hasHadPlayer()) {
            // Nobody has heard of it, and their stakes may be held.
            beginMaking(0, nowNs);
            moveTo(RESERVED, nowNs);
        } else if (mayBePlaced
                && wasAccepted
                && !roster.hasHadPlayer()
                && services.environment().epochMillis() - lastAliveMillis < PLACING_MS) {
            attendance.beginWait(arrivalTimeoutNs(), nowNs);
            moveTo(RESERVED, nowNs);
        } else {
            awaitReturn(lastAliveMillis, nowNs);
        }
        if (runner != null) {
            runner.goLive(journal);
            if (runner.referee().isOver()) {
                // The result was torn off from the last tick.
                end(runner.end(), nowNs);
            }
        }
    }

    /** Ends the rebuild of a match whose result is stored. */
    void finishRebuilt() {
        moveTo(OVER, 0);
    }

    /** The deadline counts for nothing in a phase that is final. */
    private void moveTo(MatchPhase next, long nextDueNs) {
        MatchPhase previous = phase;
        if (!previous.leadsTo(next)) {
            Check.invariant(false, "a match cannot go from " + previous + " to " + next);
        }
        phase = next;
        nap = null;
        if (probation != null) {
            probation.callOff();
        }
        if (next != STARTING && next != RUNNING) {
            grid.releaseSlot();
        }
        if (next.isFinal()) {
            services.schedule().remove(this);
        } else {
            lookAgainAt(nextDueNs);
        }
        if (next.isFinal() && previous != REBUILDING) {
            journal.setListener(null);
        }
        listener.onMoved(this, previous);
    }

    private void beginMaking(long withinNs, long nowNs) {
        making = new Making(journal, services.environment(), this::publishOnceStored, this::onAnnounced);
        attendance.beginWait(withinNs, nowNs);
    }

    private void onAnnounced(long nowNs) {
        making = null;
        if (phase == RESERVED) {
            attendance.beginWait(arrivalTimeoutNs(), nowNs);
        }
    }

    private boolean awaitsProbation(long nowNs) {
        if (probation == null || !(phase == RUNNING || (phase == STARTING && attendance.isEnough()))) {
            return false;
        } else if (!probation.admitsTick()) {
            return true;
        }
        grid.begin(nowNs);
        return false;
    }

    private void lookAgainAt(long atNs) {
        services.schedule().move(this, atNs);
    }

    private long takeSlot(long fromNs) {
        return grid.takeSlot(rules.settings().mostSeats(roster.players.size()), fromNs);
    }

    private long fillTimeoutNs() {
        return rules.settings().nanos(Setting.FILL_TIMEOUT_MS);
    }

    private long arrivalTimeoutNs() {
        return rules.settings().nanos(Setting.ARRIVAL_TIMEOUT_MS);
    }

    /** Spectators may wait for the first player for as long as they stay and their tickets last. They decide nothing. */
    private void keepReserved(long nowNs) {
        if (rules.settings().isCreated()) {
            keepFilling(nowNs);
        } else if (roster.spectators.stream().anyMatch(spectator -> spectator.session.isConnected())
                && !listener.world().draining()
                && roster.latestExpiryMillis() > services.environment().epochMillis()) {
            lookAgainAt(nowNs + SPECTATORS_RECHECK_NS);
        } else {
            drop();
        }
    }

    private void keepFilling(long nowNs) {
        long leftNs = attendance.leftToFillNs(nowNs);
        if (leftNs > 0) {
            lookAgainAt(nowNs + leftNs);
        } else if (attendance.giveUpOnNoShows()) {
            moveTo(STARTING, takeSlot(nowNs));
        } else {
            neverStart(making != null ? List.of() : attendance.noShows(), QuitReason.NO_SHOW, nowNs);
        }
    }

    private void start(long nowNs) {
        if (!attendance.isEnough()) {
            // Someone has dropped between the last join and tick 0.
            moveTo(FILLING, nowNs);
            keepFilling(nowNs);
            return;
        }
        grid.begin(nowNs);
        begin(writeSetup(attendance.missing(), new Teams(rules.settings())::filled));
        services.stats().count(Count.MATCHES_STARTED);
        hasRosterChanged = true;
        moveTo(RUNNING, nowNs);
        tick(nowNs);
    }

    private void tick(long nowNs) {
        int expected = grid.nextTick();
        storedTicks = expected;
        int tick = grid.advance(nowNs);
        if (tick == TickGrid.LAST_TICK) {
            hostInbox.addOnce(Event.HOST_ABORT, "The tick counter has run out");
        }
        if (tick > expected) {
            services.stats().add(Count.TICKS_SKIPPED, tick - expected);
        }
        services.stats().addOnLoop(Count.TICKS, 1);
        gate.close();
        int seats = roster.players.size();
        try {
            runner().run(tick, Objects.requireNonNull(liveEvents).of(tick, nowNs));
        } finally {
            if (roster.players.size() > seats) {
                listener.onSeats(roster.players.size() - seats);
            }
        }
        probation = null;
        if (isInOutage) {
            isInOutage = false;

            attendance.onFirstTick(services.restart().graceNs() > 0, nowNs);
            if (!runner().referee().isOver()) {
                journal.write(RecordKind.CLOCK, services.environment().epochMillis());
            }
        }
        owesHost = true;
        if (runner().referee().isOver()) {
            end(runner().end(), nowNs);
        } else {
            lookAgainAt(grid.nextDueNs());
            publishOnceStored(nowNs);
            napIfQuiet();
        }
    }

    private void napIfQuiet() {
        if (phase == RUNNING && !gate.isAwaiting()) {
            nap = Nap.ifQuiet(runner(), Objects.requireNonNull(liveEvents), grid, services.trouble());
            if (nap != null) {
                lookAgainAt(nap.endNs());
            }
        }
    }

    private void endNap(long nowNs) {
        Nap ended = nap;
        if (ended != null) {
            nap = null;
            services.stats().addOnLoop(Count.TICKS, ended.end(nowNs));
        }
    }

    private void awaitReturn(long sinceMillis, long nowNs) {
        long graceNs = services.restart().graceNs();
        isInOutage = true;
        attendance.onOutage(seats(), sinceMillis, graceNs, nowNs);
        long toFillNs = Math.max(fillTimeoutNs(), roster.hasHadPlayer() ? 0 : arrivalTimeoutNs());
        long endNs = attendance.beginWait(hasBegun() ? graceNs : Math.max(graceNs, toFillNs), nowNs);
        MatchPhase next = hasBegun() ? RECOVERING : roster.hasHadPlayer() ? FILLING : RESERVED;
        long lookNs = next == FILLING ? nowNs : endNs;
        if (next == phase) {
            lookAgainAt(lookNs);
        } else {
            moveTo(next, lookNs);
        }
    }

    private void keepRecovering(long nowNs) {
        long leftNs = attendance.isEveryoneBack() || isAborting ? 0 : attendance.leftNs(nowNs);
        if (leftNs == 0 && attendance.mayYield(nowNs) && services.restart().isBringingBackMany()) {
            lookAgainAt(nowNs + YIELD_NS);
        } else if (leftNs > 0) {
            lookAgainAt(nowNs + leftNs);
        } else {
            String obstacle = isAborting ? null : attendance.whyNotGoOn();
            if (obstacle == null) {
                carryOn(nowNs);
            } else {
                endUnplayed(Outcome.SERVER_SHUTDOWN, obstacle, nowNs);
            }
        }
    }

    /** Ends the wait after an outage, if there is one. The match's clock goes on from where it stopped. */
    private void carryOn(long nowNs) {
        if (phase == RECOVERING) {
            roster.players.stream().filter(player -> !player.isBot).forEach(player -> player.reportAbsence(nowNs));
            moveTo(RUNNING, takeSlot(nowNs + attendance.catchUpNs(seats())));
        }
    }

    private void neverStart(List<Member> toBlame, QuitReason reason, long nowNs) {
        toBlame.forEach(player -> runner().referee().quitBeforeStart(player.seat(), reason));
        endUnplayed(Outcome.NEVER_STARTED, "", nowNs);
    }

    private void endUnplayed(Outcome outcome, String detail, long nowNs) {
        runner().referee().endWithoutGame(outcome, detail);
        end(runner().end(), nowNs);
    }

    private void end(Result outcome, long nowNs) {
        unstored = outcome;
        moveTo(ENDING, nowNs + NEVER_NS);
        publishOnceStored(nowNs);
    }

    private void drop() {
        String why = "No player came to the match";
        moveTo(GONE, dueNs);
        hostInbox.clear("ended");
        listener.onDropped(this);
        roster.everyone()
                .forEach(member -> member.session.reject(new RejectedException(RejectReason.NO_SUCH_MATCH, why)));
        result.completeExceptionally(new NoSuchElementException(why));
    }

    /** A fault of the library costs this match alone, and none of its players. */
    private void fail(RuntimeException fault, long nowNs) {
        services.stats().count(Count.MATCH_FAULTS);
        services.environment().noteFault(id, fault);
        try {
            if (phase == ENDING && !gate.isAwaiting()) {
                conclude(Objects.requireNonNull(unstored), nowNs);
            } else {
                abandon(
                        "The server failed in this match with "
                                + fault.getClass().getName(),
                        nowNs);
            }
        } catch (RuntimeException again) {
            // Once it is over, the host has its result, and it is only a client that could not be told.
            if (phase != OVER) {
                throw again;
            }
        }
    }

    private void publishOnceStored(long nowNs) {
        if (!gate.awaitJournal()) {
            publish(nowNs);
        }
    }

    private void onStored(long batch, long nowNs) {
        try {
            if (gate.open(batch)) {
                publish(nowNs);
            }
        } catch (RuntimeException fault) {
            fail(fault, nowNs);
        }
    }

    /** Lets out all that the journal now accounts for. */
    private void publish(long nowNs) {
        if (owesHost || unstored != null) {
            owesHost = false;
            hostInbox.release(nowNs);
        }
        if (unstored != null) {
            conclude(unstored, nowNs);
            return;
        }
        if (hasRosterChanged) {
            hasRosterChanged = false;
            listener.onRoster(this);
        }
        if (isOverdue && phase != SUSPENDED) {
            isOverdue = false;
            lookAgainAt(phase == RUNNING || phase == STARTING ? grid.nextDueNs() : nowNs);
        }
        roster.flush(nowNs);
        if (making != null) {
            making.onStored();
        }
    }

    private void conclude(Result outcome, long nowNs) {
        moveTo(OVER, dueNs);
        hostInbox.clear("ended");
        try {
            listener.onOver(
                    this,
                    new Ending(runner().setup(), outcome, roster.latestIssueMillis(), roster.latestExpiryMillis()),
                    nowNs);
        } finally {
            result.complete(outcome);
            if (making != null) {
                making.fail(new IllegalStateException("The match has ended already"));
            }
        }
    }

    /** A match that ends before it begins needs a referee too, for its result. */
    private TickRunner runner() {
        if (runner == null) {
            runner = newRunner(writeSetup(List.of(), UnaryOperator.identity()));
        }
        return runner;
    }

    private TickRunner newRunner(MatchSetup setup) {
        return new TickRunner(services.ticks(), setup, rules, roster, hostInbox, phase == REBUILDING ? null : journal);
    }

    private MatchSetup writeSetup(List<Member> without, UnaryOperator<List<Entrant>> withBots) {
        List<Entrant> seated = roster.players.stream()
                .filter(player -> !without.contains(player))
                .map(Member::entrant)
                .toList();
        // An open match lets them in later.
        List<Entrant> noShows = rules.settings().isOpen()
                ? List.of()
                : without.stream().map(Member::entrant).toList();
        MatchEnvironment environment = services.environment();
        MatchSetup setup = MatchSetup.of(id, rules, environment.epochMillis(), environment.newSeed(), seated)
                .with(withBots.apply(seated), noShows);
        gate.close();
        journal.write(RecordKind.STARTED, setup);
        return setup;
    }
}
