package dev.fairtick.internal.tick;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.internal.control.RefusalCode;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.TickRecord;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Referee;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Ruling;
import dev.fairtick.internal.referee.Standing;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.roster.Leavers;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.roster.Roster;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.spi.MatchBuffers;
import dev.fairtick.internal.spi.MatchOutput;
import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.spi.SnapshotGap;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.spi.WorldState;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.MessageBuffer;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.internal.wire.Verifier;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Plays a match's ticks, live and stored alike: it logs each event, gives it to the referee, and sends what comes of it. */
public final class TickRunner implements MatchOutput {
    /** A message past its game's limit still goes out up to this size, which leaves room in a client's queue. */
    private static final int LARGEST_OVERSIZED = 256 << 10;

    /** A snapshot of another layout is passed over, at no cost but time. */
    private static final int SNAPSHOT_LAYOUT = 9;

    /** The game's 1 MiB, and as much again for all who have played in an open match. */
    private static final int LARGEST_SNAPSHOT = (2 << 20) + (512 << 10);

    private final MatchSetup setup;
    private final Rules rules;
    private final Roster roster;
    private final HostInbox hostInbox;
    private final MatchEnvironment environment;
    private final Stats stats;
    private final MessageBuilder out;
    private final Verifier verifier;
    private final Referee referee;
    private final MatchLog log;
    private final AbsenceNotices notices;
    private final RecordingBudget budget;
    private final OutputWatch watch;
    private final @Nullable SpectatorDelay delay;
    private final boolean hasTurns;
    private final boolean hasBots;
    private final int maxMessageBytes;
    private final long build;

    /** The operator has heard of stored ticks when they were live. */
    private boolean isRebuilding;

    private int tick;
    private boolean wasPaused;
    private boolean wasQuiet;
    private boolean isTakingInput;

    /** Null unless this tick has written something that a player cannot be sent. */
    private @Nullable Runnable stopBlindPlay;

    private @Nullable Events events;
    private @Nullable WorldState worldThisTick;
    private @Nullable Member greeted;

    /** What the library has thrown inside one of the game's hooks, where it would pass for the game's. */
    private @Nullable RuntimeException fault;

    /** What the runners of one server share. */
    public static final class Shared {
        private final MatchBuffers buffers = new MatchBuffers();
        private final MessageBuilder out = new MessageBuilder();
        private final MatchEnvironment environment;
        private final Stats stats;
        private final int recordedBytesPerPlayer;
        private final int queuedOutputBytes;
        private final long build;

        public Shared(MatchEnvironment environment, Stats stats, Bounds bounds, long build) {
            this.build = build;
            this.environment = environment;
            this.stats = stats;
            recordedBytesPerPlayer = bounds.get(Limit.RECORDED_BYTES_PER_PLAYER);
            queuedOutputBytes = bounds.get(Limit.QUEUED_OUTPUT_BYTES);
        }
    }

    /** With no journal it rebuilds the match, until {@link #goLive}. */
    public TickRunner(
            Shared shared,
            MatchSetup setup,
            Rules rules,
            Roster roster,
            HostInbox hostInbox,
            @Nullable JournalWriter journal) {
        this.setup = setup;
        this.rules = rules;
        this.roster = roster;
        this.hostInbox = hostInbox;
        environment = shared.environment;
        stats = shared.stats;
        out = shared.out;
        verifier = shared.buffers.verifier;
        build = shared.build;

        isRebuilding = journal == null;
        maxMessageBytes = setup.settings().get(Setting.MAX_MESSAGE_BYTES);
        hasTurns = !rules.turnOpcodes().isEmpty();
        hasBots = setup.settings().is(Setting.BOTS);
        long delayTicks = setup.settings().ticksIn(setup.settings().get(Setting.SPECTATOR_DELAY_MS));
        delay = delayTicks == 0 ? null : new SpectatorDelay(this::sendToSpectators, delayTicks);
        referee = new Referee(setup, rules, this, shared.buffers, journal == null || journal.keepsTicks());
        log = new MatchLog(setup, roster, journal == null ? JournalWriter.discarding() : journal);
        notices = new AbsenceNotices(roster, referee.seats(), setup.settings(), out);
        int mostSeats = setup.settings().mostSeats(setup.entrants().size());
        budget = new RecordingBudget(roster.players, shared.recordedBytesPerPlayer, mostSeats);
        watch = new OutputWatch(roster.players, mostSeats, shared.queuedOutputBytes);
        hostInbox.nameQuestionsAfter(setup.seed());
    }

    public MatchSetup setup() {
        return setup;
    }

    public Referee referee() {
        return referee;
    }

    public void goLive(JournalWriter journal) {
        isRebuilding = false;
        log.writeTo(journal);
        if (referee.runsInEveryTick()) {
            log.writeEveryTickForAWhile();
        }
    }

    /** All that comes before tick 0. */
    public void introduceEveryone() {
        roster.audience().forEach(this::introduce);
    }

    public void onJoined(Member member, boolean resumed) {
        // A classic player gets no second MatchSuccess. A client that asks for resume may be a reloaded page.
        if (!resumed && (member.isSpectator() || member.session.canResume())) {
            introduce(member);
        }
        member.report(resumed ? Event.RESUMED : Event.RECONNECTED);
    }

    public void forEachBuffer(Consumer<BufferOwner> action) {
        if (delay != null) {
            action.accept(delay);
        }
    }

    public boolean isCrowded() {
        return budget.isSpent() || referee.isCrowded();
    }

    /** For someone who has been out for a while, and must not learn how the others have done since. */
    public MessageBuilder dismissalOf(long userId) {
        Standing standing = referee.standingOf(userId);
        if (standing == null) {
            throw Refusals.turnedAway();
        }
        List<PlayerResult> seated = referee.standings().stream()
                .map(other -> other.getUserId() == userId
                        ? other
                        : new Standing(other.getUserId(), other.getTeam(), 0, other.getQuitReason()))
                .toList();
        return MatchMessages.dismissal(out, setup.settings(), seated, standing);
    }

    /** Everything of a tick but the socket writes. Returns its checksum. */
    public int run(int number, Events source) {
        Check.invariant(!referee.isOver() && (number > tick || events == null), "ticks go forward, until the end");
        tick = number;
        events = source;
        worldThisTick = null;
        stopBlindPlay = null;
        source.close();
        isTakingInput = true;
        log.beginTick();
        referee.beginTick(tick);
        source.play();
        isTakingInput = false;
        for (int member = 0; member < roster.size(); member++) {
            roster.member(member).session.announceAllApplied();
        }
        referee.update();
        long toldAway = referee.isOver() ? 0 : notices.announce(tick);
        int checksum = referee.endTick();
        if (fault != null) {
            throw fault;
        }
        Check.invariant(referee.seats().size() == roster.players.size(), "each seat has one member");
        if (!referee.isOver()) {
            closeTick(toldAway);
        } else if (delay != null) {
            delay.sendRest();
        }
        wasQuiet = log.endTick(tick, checksum, referee);
        if (log.wantsSnapshot(referee.seats()) && referee.canSnapshot()) {
            log.snapshot(takeSnapshot());
        }
        return checksum;
    }

    public boolean wasQuiet() {
        return wasQuiet;
    }

    /** With no events, so many of the next ticks will be quiet, and run none of the game's code. */
    public long quietTicks() {
        return wasQuiet && !referee.runsInEveryTick()
                ? Math.min(referee.ticksUntilTimer(), notices.quietTicks(tick))
                : 0;
    }

    /** Whether the event is within what its seat may add to the recording. */
    public boolean hasRoomFor(Event event, int seat, int length) {
        return budget.allows(event, seat, length);
    }

    /** Whether an event that other rules have stored is one that these can take. */
    public boolean understands(Event event, byte[] data, int from, int length) {
        if (!event.isInput()) {
            return true;
        }
        int route = rules.route(Opcodes.read(data, from, length));
        if (route >= 0 && rules.inbound().get(route).verify(verifier, data, from, length)) {
            return true;
        }
        environment.warn(setup.matchId(), "The new rules cannot read some of a match's input, which is passed over");
        return false;
    }

    /** Takes the next event of the tick that is running. */
    public void play(Event event, int seat, byte[] data, int from, int length) {
        if (event.isApplication()) {
            // With the decision, so that a journal tells who has which seat even where the game cannot be run.
            log.event(
                    admits(event, seat, data, from, length) ? Event.JOINED : Event.TURNED_AWAY,
                    seat,
                    data,
                    from,
                    length);
            return;
        }
        log.event(event, seat, data, from, length);
        budget.charge(event, seat, length);
        if (event.isCounted()) {
            roster.players.get(seat).session.notePlayed();
        }
        if (event == Event.INPUT || event == Event.INPUT_BEFORE_PAUSE || event == Event.REQUEST) {
            watch.onInput(seat, data, from, length);
        }
        if (event == Event.INPUT_BEFORE_PAUSE || (event == Event.INPUT && !referee.isPaused())) {
            notices.onActed(seat, tick);
        } else if (event.isFromSeat()) {
            notices.onEvent(event, seat, tick);
        } else if (event == Event.SPECTATOR_GREETED) {
            beginGreeting(data, from);
        }
        if (referee.apply(event, seat, data, from, length) == Ruling.REFUSED) {
            count(Count.REFUSED_INPUTS);
        }
    }

    /** Does to the roster what a tick did that lies before the snapshot from which the match is rebuilt. */
    public void passOver(TickRecord record) {
        if (!setup.settings().isOpen() && !rules.greetsSpectators()) {
            return;
        }
        log.passOver(record);
        record.visit(new TickRecord.Visitor() {
            @Override
            public void onEvent(Event event, int seat, byte[] data, int from, int length) {
                if (event.isApplication()) {
                    roster.decide(Entrant.decode(data, from, length).userId(), event == Event.JOINED, seat);
                } else if (event == Event.SPECTATOR_GREETED) {
                    beginGreeting(data, from);
                }
            }
        });
        roster.dismissTurnedAway();
    }

    /** Null if the game's hook fails, which costs the match nothing but a quick rebuild. */
    private byte @Nullable [] takeSnapshot() {
        try {
            StateTransfer state = StateTransfer.saving();
            transfer(state);
            byte[] snapshot = state.saved();
            if (snapshot.length <= LARGEST_SNAPSHOT) {
                return snapshot;
            }
            environment.warn(setup.matchId(), "A game's snapshot is over 1 MiB, and is not kept");
        } catch (SnapshotGap gap) {
            environment.warn(setup.matchId(), "A game's snapshot is not kept: " + gap.getMessage());
        } catch (Throwable thrown) {
            environment.warn(setup.matchId(), "A game's hook for saving a snapshot threw");
        }
        return null;
    }

    /** The match must have replayed tick 0 and no other. It throws whatever the game's hook throws. */
    public void restore(byte[] snapshot) {
        roster.players.forEach(player -> player.queue.clear());
        hostInbox.clear("was rebuilt");
        transfer(StateTransfer.restoring(snapshot));
    }

    /** Logs the referee's result. */
    public Result end() {
        return log(referee.result(Instant.ofEpochMilli(environment.epochMillis()), null));
    }

    /** For when the state is suspect: logs a result that blames nobody, with the scores of the last whole tick. */
    public Result endWithoutGame(String why) {
        return log(log.resultWithoutGame(why, Instant.ofEpochMilli(environment.epochMillis())));
    }

    @Override
    public void deliver(int recipient, int opcode, byte[] message, int from, int length) {
        try {
            warnIfOversized(length);
            int kind = rules.replaceableKind(opcode);
            if (recipient == MatchPort.SPECTATORS && delay != null) {
                if (length <= Math.max(maxMessageBytes, LARGEST_OVERSIZED)) {
                    delay.add(tick, kind, message, from, length);
                }
            } else if (recipient == MatchPort.SPECTATORS) {
                sendToSpectators(kind, message, from, length);
            } else {
                Member member = recipient == MatchPort.NEW_SPECTATOR ? greeted : roster.players.get(recipient);
                send(Objects.requireNonNull(member), kind, message, from, length);
            }
        } catch (RuntimeException e) {
            fault = e;
        }
    }

    @Override
    public void reply(int seat, long request, short refusal, String text, byte[] message, int from, int length) {
        try {
            warnIfOversized(length);
            PlayerSession session = roster.players.get(seat).session;
            MatchMessages.reply(out, request, refusal, text, message, from, length);
            // The game's limit is on its own message, and only the wire's is on the wrapping too.
            if (!fits(session, length) || out.offset() > MessageBuffer.LARGEST_BYTES) {
                MatchMessages.reply(out, request, RefusalCode.INVALID, "The reply is too large", message, from, 0);
            }
            session.announceApplied();
            session.send(out);
        } catch (RuntimeException e) {
            fault = e;
        }
    }

    @Override
    public void onSeated(int seat) {
        try {
            Member leaver = seat < roster.players.size() ? roster.players.get(seat) : null;
            if (leaver != null && leaver.isBot && !leaver.session.isOver()) {
                notices.onBotLeft(leaver);
            }
            roster.decide(referee.seats().get(seat).userId(), true, seat);
            budget.onSeated(leaver, roster.players.get(seat));
            watch.onSeated(seat);
            if (leaver != null) {
                roster.leavers.add(leaver, tick + setup.settings().ticksIn(Leavers.KEPT_MS));
            }
            notices.onSeated(seat, tick);
            introduce(roster.players.get(seat));
        } catch (RuntimeException e) {
            fault = e;
        }
    }

    @Override
    public void ask(int question, int asker, String text) {
        hostInbox.ask(question, asker, text);
    }

    @Override
    public void noteMistake(String text) {
        if (!isRebuilding) {
            environment.noteMistake(setup.matchId(), text);
        }
    }

    @Override
    public void noteThrow(String detail, Throwable thrown) {
        if (!isRebuilding || environment.isDevelopment()) {
            environment.noteThrow(setup.matchId(), detail, thrown);
        }
    }

    @Override
    public void onTurnBegun(int seat) {
        roster.players.get(seat).awareness.onTurnBegun();
    }

    @Override
    public void onTurnTimedOut(int seat) {
        roster.players.get(seat).awareness.onTurnTimedOut();
    }

    @Override
    public WorldState world() {
        if (worldThisTick == null) {
            worldThisTick = Objects.requireNonNull(events).world();
            byte[] data = worldThisTick.encode();
            log.event(Event.WORLD, 0, data, 0, data.length);
        }
        return worldThisTick;
    }

    /** Sends MatchSuccess to someone who knows nothing of the match. */
    private void introduce(Member member) {
        // On the way to a snapshot, the referee has no late joiners' seats yet. The message is then only counted.
        int seat = member.seat() < referee.seats().size() ? member.seat() : Member.SPECTATOR;
        member.session.send(MatchMessages.matchSuccess(out, setup, rules.turnOpcodes(), referee.standings(), seat));
        notices.catchUp(member);
        if (member.hasPausedWhileWaiting()) {
            member.report(Event.APP_PAUSED);
        } else if (member.isSpectator()) {
            hostInbox.addOnce(Event.SPECTATOR_JOINED, "");
            member.awaitsGreeting = rules.greetsSpectators();
        }
    }

    /** Tells of those who have left in this tick, and notes who has been told of a pause. */
    private void closeTick(long toldAway) {
        notices.announceLeavers(tick);
        if (hasBots) {
            notices.announceBots();
        }
        if (delay != null) {
            delay.sendDue(tick);
        }
        long paused = referee.isPaused() ? toldAway : 0;
        // Most ticks of most games have no news of either kind, and each object that is passed over spares a cache
        // miss.
        boolean hasNews = paused != 0 || wasPaused || hasTurns;
        wasPaused = paused != 0;
        for (int seat = 0; seat < roster.players.size(); seat++) {
            Member player = roster.players.get(seat);
            if (hasNews) {
                player.awareness.setToldOfPause((paused & ~(1L << seat)) != 0);
                player.awareness.endTick();
            }
            if (isUntoldLeaver(player)) {
                // Scores may be among what the views hide.
                if (rules.hasViews()) {
                    player.dismiss(dismissalOf(player.userId));
                } else {
                    List<PlayerResult> seated = referee.standings();
                    player.dismiss(MatchMessages.dismissal(out, setup.settings(), seated, seated.get(seat)));
                }
            }
        }
        if (rules.settings().isOpen()) {
            roster.leavers.expire(tick);
        }
        watch.endTick();
        if (stopBlindPlay != null) {
            stopBlindPlay.run();
        }
    }

    private boolean admits(Event event, int seat, byte[] data, int from, int length) {
        int applicants = roster.applicants.size();
        referee.apply(event, seat, data, from, length);
        boolean isSeated = roster.applicants.size() < applicants;
        if (!isSeated) {
            roster.decide(Entrant.decode(data, from, length).userId(), false, seat);
        }
        count(isSeated ? Count.LATE_JOINS : Count.LATE_JOINS_REFUSED);
        return isSeated;
    }

    private void beginGreeting(byte[] data, int from) {
        greeted = Objects.requireNonNull(roster.spectator(Bytes.getLong(data, from)));
        greeted.awaitsGreeting = false;
    }

    private void count(Count count) {
        stats.add(count, isRebuilding ? 0 : 1);
    }

    private Result log(Result result) {
        log.end(result);
        return result.with(result.error(), environment.recordingFile(setup));
    }

    private void transfer(StateTransfer state) {
        Check.range("a snapshot's layout", state.pass(SNAPSHOT_LAYOUT), SNAPSHOT_LAYOUT, SNAPSHOT_LAYOUT);
        if (state.pass(build) != build) {
            throw SnapshotGap.ofAnotherBuild();
        }
        referee.transfer(state);
        notices.transfer(state);
        budget.transfer(state);
        if (delay != null) {
            delay.transfer(state);
        }
        roster.players.stream()
                .filter(this::isUntoldLeaver)
                .forEach(leaver -> leaver.session.finish(dismissalOf(leaver.userId)));
        roster.everyone().forEach(member -> member.session.transfer(state));
    }

    private void warnIfOversized(int length) {
        if (length > maxMessageBytes && !isRebuilding) {
            stats.count(Count.OVERSIZED_MESSAGES);
            environment.warn(
                    setup.matchId(),
                    "A game wrote a message over its maxMessageBytes, which may not reach every client");
        }
    }

    /** With a length of 0, it is a state that a snapshot has left out. */
    private void sendToSpectators(int kind, byte[] message, int from, int length) {
        for (int i = 0; i < roster.spectators.size(); i++) {
            if (length == 0) {
                roster.spectators.get(i).session.skip();
            } else {
                send(roster.spectators.get(i), kind, message, from, length);
            }
        }
    }

    private void send(Member member, int kind, byte[] message, int from, int length) {
        boolean isOverfull = member.seat() >= 0 && watch.onWritten(member.seat(), length);
        if (fits(member.session, length)) {
            if (isTakingInput) {
                member.session.announceApplied();
            }
            member.session.send(kind, message, from, length);
            if (isOverfull) {
                noteBlind(member, null, "more in each tick than its player can be sent: see maxQueuedOutputBytes");
            }
        } else if (stopBlindPlay == null && (length > LARGEST_OVERSIZED || member.session.isOnlyClassic())) {
            // Whoever has turned to the classic framing in mid-match has chosen not to see it.
            noteBlind(
                    member,
                    watch.causeOf(message, from, length),
                    "a message of " + length + " bytes, which could not reach its player: see maxMessageBytes");
        }
    }

    /** Players who cannot see their match must not play it out. The next tick has the event. */
    private void noteBlind(Member blind, @Nullable Member cause, String written) {
        if (!isRebuilding
                && !blind.isSpectator()
                && !blind.session.isOver()
                && !setup.settings().isLenient()) {
            stopBlindPlay = cause != null
                    ? () -> cause.report(Event.OVER_MESSAGE_LIMIT)
                    : () -> hostInbox.addOnce(Event.SHUTDOWN, "The game wrote " + written);
        }
    }

    private boolean fits(PlayerSession session, int length) {
        return length <= maxMessageBytes
                || length <= (session.isClassic() ? Settings.CLASSIC_MESSAGE_BYTES : LARGEST_OVERSIZED);
    }

    private boolean isUntoldLeaver(Member player) {
        return referee.seats().get(player.seat()).hasLeft() && !player.session.isOver();
    }
}
