package dev.fairtick.internal.roster;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.InputCount;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.session.SessionListener;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** A player or spectator of a live match. It turns what their session hears into the match's events. */
public final class Member implements SessionListener {

    public static final int SPECTATOR = -1;
    public static final int APPLICANT = -2;

    private static final byte[] NO_DATA = {};

    /** All that a member knows of its match. */
    public interface Listener {
        String id();

        /** -1 while no ticks run. */
        int nextTick();

        long dueNs();

        boolean isQuiet();

        /** Comes before anything that a member's client does. */
        void wake(long nowNs);

        /** A player is out of a match that goes on. */
        void onLeft();

        /** A forfeit that ends the match is in the queue, or before the start, is all there is. False if it is too late. */
        boolean onForfeit(int seat, long nowNs);
    }

    public final long userId;

    /** Whether it fills an empty seat, and so never connects. */
    public final boolean isBot;

    public final PlayerSession session;
    public final InputQueue queue;
    public final Excuses excuses;
    public final Awareness awareness;
    public final Announced announced = new Announced();
    public final LatencyReport latencyReport = new LatencyReport();

    /** What they have added to the match's recording. */
    public long recordedBytes;

    /** Whether the game's hook has yet to send this spectator the state. */
    public boolean awaitsGreeting;

    /** The journal's batch with their latest join, or -1 before the first. */
    public long joinBatch = -1;

    /** An index into the roster's players, or one of the constants. */
    int seat;

    /** Whether they have a seat in a match that has begun. */
    boolean isPlaying;

    Entrant entrant;

    /** Of the latest ticket that they have shown. */
    long issuedAtMillis;

    /** A ticket that was issued up to this time is of an earlier stay in an open match. */
    long spentUpToMillis = Long.MIN_VALUE;

    /** Whether they have ever been let in. */
    boolean joined;

    /** Their session's count of messages at the journal's latest snapshot. */
    long sentAtSnapshot;

    private final Members shared;
    private final Listener match;
    private final Rules rules;
    private final ServerTrouble trouble;
    private final @Nullable StepPace pace;
    private byte @Nullable [] tokenHash;
    private long holdNs;
    private int silentTicks;
    private long unheardTicks;
    private long creditedStallNs;
    private boolean heard;
    private boolean reportedSilent;
    private boolean pausedWhileWaiting;

    Member(Members shared, Listener match, Rules rules, Entrant entrant, int seat) {
        this.shared = shared;
        this.match = match;
        this.rules = rules;
        this.entrant = entrant;
        this.seat = seat;
        userId = entrant.userId();
        isBot = rules.settings().isBot(userId);
        pace = rules.stepOpcodes().isEmpty() ? null : new StepPace(rules.settings());
        trouble = shared.trouble;
        creditedStallNs = trouble.stalledNs();
        queue = new InputQueue(shared.bounds.get(Limit.QUEUED_INPUT_BYTES));
        excuses = shared.newExcuses(match.id(), userId);
        session = shared.newSession(rules, this);
        awareness = new Awareness(session, rules);
    }

    public int seat() {
        return seat;
    }

    public Entrant entrant() {
        return entrant;
    }

    /** The roster had only their id and team, and their own ticket has their parameters. */
    public void enterAs(Entrant own) {
        entrant = own;
    }

    /** Whether a ticket of this time is from an earlier stay in an open match. */
    public boolean hasSpent(long ticketIssuedAtMillis) {
        return ticketIssuedAtMillis <= spentUpToMillis;
    }

    /** For how many ticks their link has shown no sign of life, paused or not. */
    public long unheardTicks() {
        return unheardTicks;
    }

    /** Whether the client has paused before it had a seat in a running match. */
    public boolean hasPausedWhileWaiting() {
        return pausedWhileWaiting;
    }

    public boolean hasJoined() {
        return joined;
    }

    public boolean isBehind(ResumeRequest request) {
        return request.received() > session.sent();
    }

    /** Whether the authenticator last let this player in on this very token. */
    public boolean recognises(byte[] hashOfToken) {
        return tokenHash != null && MessageDigest.isEqual(tokenHash, hashOfToken);
    }

    public void rememberToken(byte @Nullable [] hashOfToken) {
        tokenHash = hashOfToken;
    }

    @Override
    public boolean onMessage(int opcode, byte[] bytes, int from, int length, long nowNs) {
        if (verify(opcode, bytes, from, length)) {
            if (isPlaying) {
                queue.requireRoom(length);
                take(awareness.onInput(opcode, -1, nowNs), isStep(opcode), bytes, from, length, nowNs);
            }
            return isPlaying;
        }
        LibraryMessages.FromPlayer message = LibraryMessages.FromPlayer.of(opcode);
        return seat != SPECTATOR
                && message != null
                && switch (message) {
                    case REQUEST -> isPlaying && takeRequest(bytes, from, length, nowNs);
                    case FORFEIT -> takeForfeit(nowNs);
                    case APP_PAUSED -> takePause(Event.APP_PAUSED, nowNs);
                    case APP_RESUMED -> takePause(Event.APP_RESUMED, nowNs);
                };
    }

    @Override
    public int opcodeInRequest(byte[] bytes, int from, int length) {
        shared.requests.read(bytes, from, length);
        return shared.requests.opcode;
    }

    @Override
    public void onHeard(long nowNs) {
        match.wake(nowNs);
        heard = true;
        awareness.onHeard(nowNs);
        if (trouble.recentStall(nowNs) != 0) {
            excuses.onHeard(nowNs);
            session.rateLimit().allowBacklog(trouble.stalledNs() - creditedStallNs);
            creditedStallNs = trouble.stalledNs();
        }
        if (reportedSilent) {
            reportedSilent = false;
            report(Event.HEARD);
        }
    }

    @Override
    public void onKeepAlive(long ping, long nowNs) {
        awareness.absence.onKeepAlive(ping, nowNs);
    }

    @Override
    public void onQueuedOffline(long count) {
        awareness.absence.onQueuedOffline(count);
    }

    @Override
    public void onRoundTrip(long nanos) {
        shared.stats.roundTrip.record(nanos);
        shared.reads.notePong();
        if (isPlaying && !rules.settings().tracksLatency()) {
            byte[] millis = new byte[Integer.BYTES];
            Bytes.putInt(millis, 0, (int) (nanos / 1_000_000));
            queue.add(Event.ROUND_TRIP, millis, 0, millis.length);
        }
    }

    @Override
    public void onDisconnecting() {
        match.wake(shared.reads.latestNs());
    }

    @Override
    public void onDisconnected() {
        unheardTicks = reportedSilent ? unheardTicks : 0;
        if (holdNs > 0 && isPlaying) {
            // A drop pauses the game too, so it must not be quicker than a pause.
            queue.hold(shared.reads.cutOffNs(session.heardAtNs()) + holdNs, null, Event.DISCONNECTED, NO_DATA, 0, 0);
        } else {
            report(Event.DISCONNECTED);
        }
    }

    @Override
    public boolean isSpectator() {
        return seat == SPECTATOR;
    }

    @Override
    public boolean isQuiet() {
        return match.isQuiet();
    }

    @Override
    public long inputDelayNs() {
        return holdNs;
    }

    @Override
    public int nextTick() {
        return match.nextTick();
    }

    @Override
    public long nextTickNs() {
        return match.dueNs();
    }

    /** Returns whether the session carries on without loss. */
    public boolean connect(Link link, ResumeRequest request, long nowNs) {
        reportedSilent = false;
        pausedWhileWaiting = false;
        excuses.onConnected(nowNs);
        boolean sameClient = session.canResume() && session.isSameClient(request);
        boolean resumed = session.connect(link, request);
        awareness.onConnected(request, sameClient);
        session.heard(nowNs);
        return resumed;
    }

    /** Tells a player that they are out of a match that goes on. */
    public void dismiss(MessageBuilder matchOver) {
        session.finish(matchOver);
        match.onLeft();
    }

    public boolean isUnreachable() {
        return reportedSilent || !session.isConnected();
    }

    /** Called once per tick, so that only time in which the server was listening counts as silence. */
    public void watchForSilence(boolean paused) {
        Settings settings = rules.settings();
        unheardTicks = heard ? 0 : unheardTicks + 1;
        if (heard || paused || !session.isConnected()) {
            heard = false;
            silentTicks = 0;
            reportedSilent = false;
        } else if (!reportedSilent && ++silentTicks * settings.tickNs() >= settings.nanos(Setting.WARNING_MS)) {
            reportedSilent = true;
            report(Event.SILENT);
        }
    }

    /** For a match whose clock has stood still: whoever came back may have lost their link again meanwhile. */
    public void reportAbsence(long nowNs) {
        if (!session.isConnected()) {
            report(Event.DISCONNECTED);
        } else if (nowNs - session.heardAtNs() >= rules.settings().nanos(Setting.WARNING_MS)) {
            heard = false;
            reportedSilent = true;
            report(Event.SILENT);
        }
    }

    /** If nothing is heard. */
    public long ticksWithoutEvents(boolean paused) {
        if (queue.hasDue() || queue.holdsAny()) {
            return 0;
        }
        return paused || reportedSilent || !session.isConnected()
                ? Long.MAX_VALUE
                : (rules.settings().nanos(Setting.WARNING_MS) - 1)
                                / rules.settings().tickNs()
                        - silentTicks;
    }

    public void report(Event event) {
        if (isPlaying) {
            queue.add(event);
        }
    }

    /** It waits as a player's would. This throws for a message that the game could not take. */
    public void takeFromBot(byte[] message, long nowNs) {
        int opcode = Opcodes.read(message, 0, message.length);
        if (!verify(opcode, message, 0, message.length)) {
            throw new IllegalArgumentException("The game has no handler for opcode " + opcode);
        }
        queue.requireRoom(message.length);
        awareness.onBotInput(opcode);
        queue.hold(shared.reads.cutOffNs(nowNs) + holdNs, null, Event.BOT_INPUT, message, 0, message.length);
    }

    /** For what arrives from now on. */
    public void holdInputFor(long nanos) {
        holdNs = nanos;
    }

    /** Settles which of the client's messages are in the tick that begins now. */
    public void closeInput(int tick, boolean paused, long nowNs) {
        if (pace != null) {
            pace.beginTick(tick, paused);
            if (announced.isBotPlaying) {
                queue.spoilUsersSteps(rules);
            }
        }
        if (queue.holdsAny()) {
            queue.release(shared.reads.cutOffNs(nowNs), rules, pace);
        }
        InputCount inputs = session.inputs();
        if (inputs != null) {
            inputs.noteApplied(queue.countDue(inputs));
        }
    }

    /** Returns whether the game has a handler for the message, and throws for one that is damaged or too large. */
    private boolean verify(int opcode, byte[] bytes, int from, int length) {
        int route = rules.route(opcode);
        LibraryMessages.FromPlayer own = route >= 0 ? null : LibraryMessages.FromPlayer.of(opcode);
        MessageType<?> type = route >= 0 ? rules.inbound().get(route) : own == null ? null : own.type;
        if (opcode == Opcodes.MALFORMED || (type != null && !type.verify(shared.verifier, bytes, from, length))) {
            throw Refusals.malformed(type, shared.verifier);
        }
        if (route >= 0 && length > rules.settings().get(Setting.MAX_MESSAGE_BYTES)) {
            throw Refusals.tooLarge(
                    length, rules.settings().get(Setting.MAX_MESSAGE_BYTES), "the game's GameType.maxMessageBytes");
        }
        return route >= 0;
    }

    private boolean takePause(Event event, long nowNs) {
        if (isPlaying) {
            queue.requireRoom(0);
            take(event, false, NO_DATA, 0, 0, nowNs);
        } else {
            pausedWhileWaiting = event == Event.APP_PAUSED;
        }
        return true;
    }

    private boolean takeForfeit(long nowNs) {
        Settings settings = rules.settings();
        if (isPlaying) {
            queue.requireRoom(0);
            take(Event.FORFEIT, false, NO_DATA, 0, 0, nowNs);
            return !settings.is(Setting.END_ON_LEAVE) || match.onForfeit(seat, nowNs);
        } else if (settings.isOpen() || settings.is(Setting.START_WITHOUT_NO_SHOWS)) {
            // Where the others can play without them, they must not be able to call the match off.
            throw new RejectedException(RejectReason.NO_SEAT, "The player gave up before they had played");
        }
        return match.onForfeit(seat, nowNs);
    }

    private boolean takeRequest(byte[] bytes, int from, int length, long nowNs) {
        RequestReader requests = shared.requests;
        requests.read(bytes, from, length);
        boolean isInput = verify(requests.opcode, bytes, requests.messageAt, requests.messageLength);
        queue.requireRoom(length);
        if (requests.id != 0) {
            Event event = isInput ? Event.REQUEST : Event.STRAY_REQUEST;
            take(event, isStep(requests.opcode), requests.eventData, 0, event.leastDataBytes(), nowNs);
        }
        if (isInput) {
            take(
                    awareness.onInput(requests.opcode, requests.seen, nowNs),
                    isStep(requests.opcode),
                    bytes,
                    requests.messageAt,
                    requests.messageLength,
                    nowNs);
        }
        return isInput;
    }

    private boolean isStep(int opcode) {
        return pace != null && rules.isStep(opcode);
    }

    private void take(Event event, boolean isStep, byte[] bytes, int from, int length, long nowNs) {
        if (holdNs == 0 && !queue.holdsAny() && !isStep) {
            queue.add(event, bytes, from, length);
        } else {
            queue.hold(shared.reads.arrivalNs(nowNs) + holdNs, session.inputs(), event, bytes, from, length);
        }
    }
}
