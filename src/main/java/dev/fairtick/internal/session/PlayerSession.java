package dev.fairtick.internal.session;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.control.Request;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.BufferOwner;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.internal.wire.States;
import java.util.List;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One player's or spectator's side of the conversation. It outlives each of their connections. */
public final class PlayerSession implements BufferOwner {
    /** Clients speak every second. */
    private static final long IN_USE_NS = 2_000_000_000;

    /** No client's count is within this distance of the server's. */
    private static final long OUT_OF_REACH = 1L << 32;

    private static final int LEAST_PATIENCE_MS = 5_000;
    /** Its third and last attempt comes then. */
    private static final int SKILLZ_PATIENCE_MS = 15_000;

    private static final int USUAL_PATIENCE_MS = 60_000;

    private final ControlCodec codec;
    private final States states;
    private final Bounds bounds;
    private final Rules rules;
    private final RateLimit rateLimit;
    private final RoundTripProbe probe;
    private final @Nullable RoundTripEstimate estimate;
    private final LagDetector lag = new LagDetector();
    private final Succession clients = new Succession();
    /** Null once the match is over for this user. */
    private @Nullable SessionListener match;

    private @Nullable Link link;
    private @Nullable ResumeBuffer resume;
    private @Nullable Receipt unsentReceipt;
    private byte @Nullable [] matchOver;
    /** Spares most ticks a cache miss. */
    private boolean probeMayBeDue;

    private boolean classic;
    private boolean onlyClassic = true;

    /** Whether a journal must have a message before the client may forget it. */
    private boolean hasJournal;

    private boolean gated;
    private boolean rebuiltWhenOver;

    /** How many of the client's next messages the server has already, though it could not say so in its Welcome. */
    private long repeatsToCome;

    private int patienceMs;

    private long socketNumber;
    private long loginNumber;
    private long roundTripBoundNs;
    private long heardAtNs;
    private long sentOnLink;

    /** With nonces for its pings, it follows the round trip closely. */
    public PlayerSession(
            ControlCodec codec,
            States states,
            Bounds bounds,
            Rules rules,
            @Nullable SessionListener match,
            @Nullable LongSupplier nonces) {
        probe = new RoundTripProbe(nonces);
        estimate = nonces == null ? null : new RoundTripEstimate();
        this.codec = codec;
        this.states = states;
        this.bounds = bounds;
        this.rules = rules;
        this.match = match;
        rateLimit = RateLimit.forPlayer(bounds);
    }

    /** It is the user's, so a new connection does not refill it. */
    public RateLimit rateLimit() {
        return rateLimit;
    }

    /** By kind. */
    public List<Integer> replaceableOpcodes() {
        return rules.replaceableOpcodes();
    }

    /** When bytes last arrived. */
    public long heardAtNs() {
        return heardAtNs;
    }

    public void heard(long nowNs) {
        heardAtNs = nowNs;
        if (match != null) {
            match.onHeard(nowNs);
        }
    }

    /**
     * Takes a message from the current link, and returns false if it was a stray and is dropped.
     *
     * @throws RejectedException if the link must be closed for it; the message then has no effect
     */
    public boolean receive(byte[] bytes, int from, int length, long nowNs) {
        SessionListener listener = match;
        int opcode = Opcodes.read(bytes, from, length);
        if (listener == null) {
            return opcode == KeepAlive.OPCODE;
        }
        heard(nowNs);
        probeMayBeDue = true;
        if (opcode == KeepAlive.OPCODE) {
            keepAlive(listener, codec.readKeepAlive(bytes, from, length), nowNs);
            return true;
        }
        if (repeatsToCome > 0) {
            repeatsToCome--;
            return true;
        }
        boolean taken = listener.onMessage(opcode, bytes, from, length, nowNs);
        if (resume != null) {
            resume.inputs.received++;
        }
        return taken;
    }

    /** Of the message that {@link #receive} has just dropped, or for a request, of the one inside. */
    public int opcodeOfStray(byte[] bytes, int from, int length) {
        int opcode = Opcodes.read(bytes, from, length);
        return opcode == Request.OPCODE && match != null ? match.opcodeInRequest(bytes, from, length) : opcode;
    }

    /** The link has ended, for whatever reason. */
    public void disconnected(Link ended) {
        if (link == ended && match != null) {
            match.onDisconnecting();
        }
        if (link == ended) {
            link = null;
            if (match != null) {
                match.onDisconnected();
            }
        }
    }

    /**
     * Refuses an attempt that its client gave up on, and whose Connect came, or was authenticated, after that of the
     * next. One client opens its sockets one after the other, and its counts never go back. It also refuses a
     * client whose seat a later one has taken.
     */
    public boolean refuseIfOvertaken(Link next, ResumeRequest request, long nowNs) {
        boolean sameClient = isSameClient(request);
        boolean inUse = link != null && nowNs - heardAtNs < IN_USE_NS;
        boolean overtaken = sameClient
                ? next.socketNumber() < socketNumber || (inUse && resume != null && resume.isAheadOf(request))
                : next.loginNumber() < loginNumber || (!isOver() && clients.isSuperseded(request, link != null));
        if (overtaken) {
            next.reject(replaced(), sameClient);
        }
        return overtaken;
    }

    /** Makes this the user's one link, and returns whether it carries on without loss where the last one stopped. */
    public boolean connect(Link next, ResumeRequest request) {
        boolean sameSession = resume != null && isSameClient(request);
        socketNumber = next.socketNumber();
        loginNumber = next.loginNumber();

        roundTripBoundNs = next.roundTripBoundNs();
        Link old = link;
        link = next;
        if (old != null) {
            // If the old link is still in use by this very client, the new one was stale, and it must come back.
            old.reject(replaced(), sameSession);
        }
        probe.onNewLink(sameSession, request.session() != 0);
        probeMayBeDue = true;
        lag.reset();
        if (estimate != null) {
            estimate.onNewLink(next.handshakeRoundTripNs(), next.isClassic());
        }
        boolean resumed = canCarryOn(request);
        open(request, resumed, next.isClassic());
        next.attach(this);
        next.setGated(gated);
        welcome(next, request, resumed);
        // A journal does not follow a finished match, so the count may have passed a MatchOver that never arrived.
        repeatMatchOver(resumed && !(rebuiltWhenOver && request.received() == sent()));
        finishLink();
        return resumed;
    }

    /** Repeats for a rebuild what {@link #connect} once did. */
    public void reconnectAsRecorded(ResumeRequest request, boolean resumed, boolean wasClassic) {
        open(request, resumed, wasClassic);
        repeatMatchOver(resumed);
    }

    /** Nothing leaves for the client until {@link #openGate}. */
    public void closeGate() {
        hasJournal = true;
        gated = true;
        if (link != null) {
            link.setGated(true);
        }
    }

    public void openGate() {
        gated = false;
        if (link != null) {
            link.setGated(false);
            finishLink();
        }
    }

    /** Null if the client does not count messages. */
    public @Nullable InputCount inputs() {
        return resume == null ? null : resume.inputs;
    }

    /** Tells a client that has asked how many of its messages the tick that is beginning has. */
    public void announceApplied() {
        long count = resume == null ? -1 : resume.inputs.takeNews();
        if (count >= 0) {
            send(codec.applied(count));
        }
    }

    /** The game is about to get the next of the client's messages. */
    public void notePlayed() {
        if (resume != null) {
            resume.inputs.notePlayed();
        }
    }

    /** The game has had all input of this tick. */
    public void announceAllApplied() {
        if (resume != null) {
            resume.inputs.noteAllPlayed();
            announceApplied();
        }
    }

    public RoundTripEstimate estimate() {
        return Objects.requireNonNull(estimate);
    }

    /** The count of messages for the client, or 0 if it does not count. */
    public long sent() {
        return resume == null ? 0 : resume.sent();
    }

    /** As {@link #sent}, but for a client that does not resume, the count on its present link. */
    public long countedByClient() {
        return resume == null ? sentOnLink : resume.sent();
    }

    /** Whether it has no seat and has gone silent, and so should not keep a connection from anyone. */
    public boolean isIdle(long nowNs) {
        return match != null
                && match.isSpectator()
                && nowNs - heardAtNs >= Math.max(IN_USE_NS, rules.settings().nanos(Setting.WARNING_MS));
    }

    /** Whether the client is away, and may come back for any of its first so many messages. */
    public boolean isAwayAndMayLack(long count) {
        return link == null && match != null && resume != null && resume.floor() < count;
    }

    /** A snapshot holds no messages, so a client that lacks any from before it gets a resync. */
    public void transfer(StateTransfer state) {
        long received = state.pass(resume == null ? 0 : resume.inputs.applied);
        long sent = state.pass(sent());
        if (state.isRestoring() && resume != null) {
            resume.inputs.restore(received);
            resume.inputs.noteAllPlayed();
            resume.inputs.takeNews();
            resume.restartAt(sent);
        }
    }

    /** Ends a rebuild. If that has not counted the messages as the client did, the client gets a resync. */
    public void onRebuilt(boolean countedAlike) {
        hasJournal = true;
        rebuiltWhenOver = match == null;
        if (resume != null && !countedAlike) {
            resume.restartAt(resume.sent() + OUT_OF_REACH);
        }
    }

    /** Whatever its client has seen, it gets a resync. */
    public void forgetClient() {
        if (resume != null) {
            resume.forgetUnacknowledged();
            resume = null;
        }
    }

    public boolean isConnected() {
        return link != null;
    }

    public long roundTripBoundNs() {
        return roundTripBoundNs;
    }

    /** Of the latest link. */
    public boolean isClassic() {
        return classic;
    }

    /** For how long its client tries to get back in. One that says less than a deploy may take is not believed. */
    public int patienceMs() {
        return patienceMs > 0
                ? Math.max(LEAST_PATIENCE_MS, patienceMs)
                : classic ? SKILLZ_PATIENCE_MS : USUAL_PATIENCE_MS;
    }

    /** Of all its links. */
    public boolean isOnlyClassic() {
        return onlyClassic;
    }

    /** Whether the client counts messages, so that it can resume. */
    public boolean canResume() {
        return resume != null;
    }

    public boolean isOver() {
        return matchOver != null;
    }

    public void send(MessageBuilder message) {
        send(Link.RELIABLE, message.dataBuffer().array(), message.dataBuffer().position(), message.offset());
    }

    public void send(int kind, byte[] message, int from, int length) {
        if (matchOver == null) {
            post(kind, message, from, length);
        }
    }

    /** Counts a message that is lost. */
    public void skip() {
        if (matchOver == null && resume != null) {
            resume.skip();
            if (link != null) {
                link.send(codec.skipped(1));
            }
        }
    }

    /** A receipt for all that has been sent so far. */
    public Receipt askForReceipt() {
        probeMayBeDue = true;
        unsentReceipt = new Receipt(probe, roundTripBoundNs);
        return unsentReceipt;
    }

    /** The message may have been lost with the last link, so the time since then does not count. */
    public Receipt renew(Receipt receipt) {
        receipt.onNewLink();
        unsentReceipt = receipt;
        return receipt;
    }

    public void flush(long nowNs) {
        if (link == null || gated) {
            return;
        }
        if (estimate != null) {
            estimate.onWritten(sent(), nowNs);
            probeMayBeDue = true;
        }
        if (probeMayBeDue && match != null && probe.isMessageDue(nowNs)) {
            link.send(probe.message(codec, acknowledged(), match, nowNs));
        }
        if (unsentReceipt != null) {
            unsentReceipt.onSent(nowNs);
            unsentReceipt = null;
        }
        probeMayBeDue = false;
        link.flush();
    }

    /** Sends MatchOver, unless an earlier one went out, and keeps it for later connections. */
    public void finish(MessageBuilder message) {
        send(message);
        matchOver = message.sizedByteArray();
        match = null;
        finishLink();
    }

    public void redirect(String address) {
        if (link != null) {
            link.redirect(address);
        }
    }

    public void reject(RejectedException reason) {
        if (link != null) {
            link.reject(reason);
        }
    }

    @Override
    public long bufferedBytes() {
        return resume == null ? 0 : resume.bufferedBytes();
    }

    @Override
    public long sheddableBytes() {
        return resume == null ? 0 : resume.keptBytes();
    }

    @Override
    public void shedBuffers() {
        if (resume != null) {
            resume.forgetUnacknowledged();
        }
    }

    /** Clients without a session cannot be told apart. */
    public boolean isSameClient(ResumeRequest request) {
        return request.session() == (resume == null ? 0 : resume.session);
    }

    private void post(int kind, byte[] message, int from, int length) {
        if (resume != null) {
            resume.add(kind, message, from, length);
        }
        if (link != null) {
            sentOnLink++;
            link.send(kind, message, from, length);
        }
    }

    private long acknowledged() {
        return resume == null
                ? 0
                : hasJournal
                        ? Math.min(resume.inputs.journaled, resume.inputs.received - repeatsToCome)
                        : resume.inputs.received;
    }

    private boolean canCarryOn(ResumeRequest request) {
        return resume != null
                && isSameClient(request)
                && resume.reaches(request.received(), bounds.get(Limit.QUEUED_OUTPUT_BYTES));
    }

    private void open(ResumeRequest request, boolean resumed, boolean isClassic) {
        classic = isClassic;
        patienceMs = request.patienceMs();
        onlyClassic &= isClassic;
        sentOnLink = 0;
        clients.onSeated(request);
        if (request.session() == 0) {
            resume = null;
        } else if (resume == null || resume.session != request.session()) {
            resume = new ResumeBuffer(
                    request, states, rules.replaceableOpcodes().size(), bounds.get(Limit.RESUME_BUFFER_BYTES));
        } else if (!resumed) {
            resume.forgetUnacknowledged();
            resume.inputs.announceAgain();
        }
        repeatsToCome = resume == null || !hasJournal ? 0 : resume.inputs.received - resume.inputs.journaled;
    }

    private void repeatMatchOver(boolean isAmongResent) {
        if (matchOver != null && !isAmongResent) {
            post(Link.RELIABLE, matchOver, 0, matchOver.length);
        }
    }

    private void finishLink() {
        Link last = link;
        if (last != null && matchOver != null && !gated) {
            link = null;
            last.finish();
        }
    }

    private void welcome(Link next, ResumeRequest request, boolean resumed) {
        if (resume == null) {
            return;
        }
        int largest = Math.min(rules.settings().get(Setting.MAX_MESSAGE_BYTES), bounds.get(Limit.MESSAGE_BYTES));
        next.send(codec.welcome(resumed, acknowledged(), resumed ? request.received() : resume.sent(), largest));
        if (resumed) {
            resume.resend(request.received(), next, codec);
        }
    }

    private void keepAlive(SessionListener listener, KeepAlive message, long nowNs) {
        if (resume != null && link != null && message.received() != 0) {
            resume.acknowledge(message.received());
            link.setLagging(lag.onAcknowledged(message.received(), resume.sent(), roundTripBoundNs, nowNs));
        }
        if (message.pong() == 0 || message.ping() != 0) {
            listener.onKeepAlive(message.ping(), nowNs);
        }
        if (message.queued() != 0) {
            listener.onQueuedOffline(message.queued());
        }
        long roundTripNs = probe.receive(message, resume != null, nowNs);
        if (estimate != null) {
            estimate.onAcknowledged(message.received(), nowNs);
        }
        if (roundTripNs >= 0) {
            if (estimate != null) {
                estimate.onPong(roundTripNs, nowNs);
            }
            listener.onRoundTrip(roundTripNs);
        }
        // A running match answers with its next tick's write.
        if (listener.nextTick() < 0) {
            flush(nowNs);
        }
    }

    private static RejectedException replaced() {
        return new RejectedException(RejectReason.REPLACED, "A newer connection took over this seat");
    }
}
