package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.control.Request;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.ControlCodec;
import dev.fairtick.internal.session.InputCount;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.session.SessionListener;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.util.Sha256;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.internal.wire.Verifier;
import java.security.MessageDigest;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A player or spectator of a live match. It turns what their session hears into the match's events. */
public final class Participant implements SessionListener {
    static final int SPECTATOR = -1;
    static final int APPLICANT = -2;
    private static final byte[] NO_DATA = {};

    final long userId;
    final PlayerSession session;
    final SeatInbox inbox;
    final Excuses excuses;
    final Awareness awareness;
    /** An index into the roster's players, or one of the constants. */
    int seat;

    Entrant entrant;

    /** Of the latest ticket that they have shown. */
    long issuedAtMillis;

    /** A ticket that was issued up to this time is of an earlier stay in an open match. */
    long spentUpToMillis = Long.MIN_VALUE;

    /** Whether the game's hook has yet to send this spectator the state. */
    boolean awaitsGreeting;

    /** Whether they have ever been let in. */
    boolean joined;
    /** What the client asked for before it had a seat in a running match. */
    boolean pausedWhileWaiting;

    /** Whether the journal has their first join. */
    boolean journaled;

    /** The journal's batch that holds their latest join. */
    long heldForBatch;

    /** Their session's count of messages at the journal's latest snapshot. */
    long sentAtSnapshot;

    /** For how many ticks their link has shown no sign of life, paused or not. */
    long unheardTicks;

    private final Match match;
    private final Rules rules;
    private final Verifier verifier;
    private final RequestReader requests;
    private final ServerTrouble trouble;
    private final ReadTimes reads;

    /** Null unless the game equalises. */
    private final @Nullable DelayLine delayLine;

    private byte @Nullable [] tokenHash;
    private int silentTicks;
    private long creditedStallNs;
    private boolean heard;
    private boolean reportedSilent;

    /** Makes the participants of one server. */
    static final class Factory {
        final EarlyLogins earlyLogins = new EarlyLogins();
        final ReadTimes reads = new ReadTimes();
        private final RequestReader requests = new RequestReader();
        private final ControlCodec codec = new ControlCodec();
        private final Supplier<byte[]> seeds;
        private @Nullable RandomStream nonces;
        private final Verifier verifier = new Verifier();
        private final Bounds bounds;
        private final ServerTrouble trouble;

        Factory(Bounds bounds, ServerTrouble trouble, Supplier<byte[]> seeds) {
            this.seeds = seeds;
            this.bounds = bounds;
            this.trouble = trouble;
        }

        Participant create(Match match, Entrant entrant, int seat) {
            return new Participant(this, match, entrant, seat);
        }

        PlayerSession newSession(Rules rules, @Nullable Participant listener) {
            boolean followed = listener != null
                    && listener.seat != SPECTATOR
                    && rules.settings().tracksLatency();
            return new PlayerSession(codec, bounds, rules, listener, followed ? this::nextNonce : null);
        }

        private long nextNonce() {
            if (nonces == null) {
                nonces = new RandomStream(Sha256.newDigest(), seeds.get(), RandomStream.PINGS);
            }
            return 1L + Integer.toUnsignedLong(nonces.nextWord());
        }
    }

    private Participant(Factory factory, Match match, Entrant entrant, int seat) {
        this.match = match;
        this.entrant = entrant;
        userId = entrant.userId();
        requests = factory.requests;
        this.seat = seat;
        rules = match.rules;
        verifier = factory.verifier;
        trouble = factory.trouble;
        reads = factory.reads;
        delayLine = rules.settings().get(Setting.EQUALIZE_MS) > 0 ? new DelayLine() : null;
        creditedStallNs = trouble.stalledNs();
        inbox = new SeatInbox(factory.bounds.get(Limit.QUEUED_INPUT_BYTES));
        excuses = new Excuses(factory.trouble, factory.earlyLogins.take(match.id(), userId));
        session = factory.newSession(rules, this);
        awareness = new Awareness(session, rules);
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
        boolean isInput = verify(opcode, bytes, from, length);
        if (seat == SPECTATOR || (!isInput && LibraryMessages.fromSeatedClient(opcode) == null)) {
            return false;
        } else if (!isPlaying()) {
            return !isInput && onMessageWhileWaiting(opcode, nowNs);
        } else if (opcode == Request.OPCODE) {
            return takeRequest(bytes, from, length, nowNs);
        }
        int dataBytes = isInput ? length : 0;
        requireRoom(dataBytes);
        take(isInput ? awareness.onInput(opcode, -1, nowNs) : eventOf(opcode), bytes, from, dataBytes, nowNs);
        if (opcode == ForfeitMatch.OPCODE && rules.settings().is(Setting.END_ON_LEAVE)) {
            match.carryOn(nowNs);
        }
        return true;
    }

    @Override
    public int opcodeInRequest(byte[] bytes, int from, int length) {
        requests.read(bytes, from, length);
        return requests.opcode;
    }

    @Override
    public void onHeard(long nowNs) {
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
    public void onRoundTrip(long nanos) {
        match.noteRoundTrip(nanos);
        if (isPlaying() && !rules.settings().tracksLatency()) {
            inbox.report(Event.ROUND_TRIP, (int) (nanos / 1_000_000));
        }
    }

    @Override
    public void onDisconnected() {
        unheardTicks = reportedSilent ? unheardTicks : 0;
        if (delayLine != null && delayLine.holdNs > 0 && isPlaying()) {
            // A drop pauses the game too, so it must not be quicker than a pause.
            delayLine.add(
                    reads.cutOffNs(session.heardAtNs()) + delayLine.holdNs, null, Event.DISCONNECTED, NO_DATA, 0, 0);
        } else {
            report(Event.DISCONNECTED);
        }
    }

    @Override
    public boolean isSpectator() {
        return seat == SPECTATOR;
    }

    @Override
    public long inputDelayNs() {
        return delayLine == null ? 0 : delayLine.holdNs;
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
    boolean connect(Link link, ResumeRequest request, long nowNs) {
        reportedSilent = false;
        pausedWhileWaiting = false;
        excuses.onConnected(nowNs);
        boolean sameClient = session.canResume() && session.isSameClient(request);
        boolean resumed = session.connect(link, request);
        awareness.onConnected(request, sameClient);
        session.heard(nowNs);
        return resumed;
    }

    boolean isUnreachable() {
        return reportedSilent || !session.isConnected();
    }

    /** Called once per tick, so that only time in which the server was listening counts as silence. */
    void watchForSilence(boolean paused) {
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

    void report(Event event) {
        if (isPlaying() && delayLine != null && !delayLine.isEmpty()) {
            delayLine.addBehind(event);
        } else if (isPlaying()) {
            inbox.report(event);
        }
    }

    /** For what arrives from now on. */
    void holdInputFor(long nanos) {
        if (delayLine != null) {
            delayLine.holdNs = nanos;
        }
    }

    /** Settles which of the client's messages are in the tick that begins now. */
    void closeInput(long nowNs) {
        if (delayLine != null) {
            delayLine.release(reads.cutOffNs(nowNs), inbox);
        }
        InputCount inputs = session.inputs();
        if (inputs != null) {
            inputs.noteApplied(delayLine == null ? inputs.received() : delayLine.countPassed(inputs));
            session.announceApplied();
        }
    }

    /** Returns whether the game has a handler for the message, and throws for one that is damaged or too large. */
    private boolean verify(int opcode, byte[] bytes, int from, int length) {
        int route = rules.route(opcode);
        MessageType<?> type = route >= 0 ? rules.inbound().get(route) : LibraryMessages.fromSeatedClient(opcode);
        if (opcode == Opcodes.MALFORMED || (type != null && !type.verify(verifier, bytes, from, length))) {
            throw Refusals.malformed(type, verifier);
        }
        if (route >= 0 && length > rules.settings().get(Setting.MAX_MESSAGE_BYTES)) {
            throw Refusals.tooLarge(
                    length, rules.settings().get(Setting.MAX_MESSAGE_BYTES), "the game's GameType.maxMessageBytes");
        }
        return route >= 0;
    }

    private boolean onMessageWhileWaiting(int opcode, long nowNs) {
        if (opcode == Request.OPCODE) {
            return false;
        } else if (opcode != ForfeitMatch.OPCODE) {
            pausedWhileWaiting = opcode == AppPaused.OPCODE;
            return true;
        } else if (rules.settings().isOpen() || rules.settings().is(Setting.START_WITHOUT_NO_SHOWS)) {
            // Where the others can play without them, they must not be able to call the match off.
            throw new RejectedException(RejectReason.NO_SEAT, "The player gave up before they had played");
        }
        return match.forfeitBeforeStart(seat, nowNs);
    }

    private boolean takeRequest(byte[] bytes, int from, int length, long nowNs) {
        requests.read(bytes, from, length);
        boolean isInput = verify(requests.opcode, bytes, requests.messageAt, requests.messageLength);
        requireRoom(length);
        if (requests.id != 0) {
            Event event = isInput ? Event.REQUEST : Event.STRAY_REQUEST;
            take(event, requests.eventData, 0, event.leastDataBytes(), nowNs);
        }
        if (isInput) {
            take(
                    awareness.onInput(requests.opcode, requests.seen, nowNs),
                    bytes,
                    requests.messageAt,
                    requests.messageLength,
                    nowNs);
        }
        return isInput;
    }

    private void requireRoom(int bytes) {
        inbox.requireRoom(bytes + (delayLine == null ? 0 : delayLine.size()));
    }

    private void take(Event event, byte[] bytes, int from, int length, long nowNs) {
        if (delayLine == null || (delayLine.holdNs == 0 && delayLine.isEmpty())) {
            inbox.add(event, bytes, from, length);
        } else {
            delayLine.add(reads.arrivalNs(nowNs) + delayLine.holdNs, session.inputs(), event, bytes, from, length);
        }
    }

    private boolean isPlaying() {
        return match.isRunning() && seat >= 0;
    }

    private static Event eventOf(int opcode) {
        return switch (opcode) {
            case AppPaused.OPCODE -> Event.APP_PAUSED;
            case AppResumed.OPCODE -> Event.APP_RESUMED;
            default -> Event.FORFEIT;
        };
    }
}
