package dev.fairtick.client;

import com.google.flatbuffers.Table;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.Applied;
import dev.fairtick.internal.control.Connect;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.control.Rejected;
import dev.fairtick.internal.control.Reply;
import dev.fairtick.internal.control.Skipped;
import dev.fairtick.internal.control.Welcome;
import dev.fairtick.internal.session.OpenRequests;
import dev.fairtick.internal.util.HostAndPort;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageBuffer;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.ReplayStatus;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.security.cert.CertificateException;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One client's match, across all its connections. Apart from the volatile fields, it belongs to its loop's thread. */
final class Session {
    private static final MessageType<Welcome> WELCOME = MessageType.of(Welcome.class);
    private static final MessageType<Skipped> SKIPPED = MessageType.of(Skipped.class);
    private static final MessageType<Applied> APPLIED = MessageType.of(Applied.class);
    private static final MessageType<Rejected> REJECTED = MessageType.of(Rejected.class);
    private static final MessageType<MatchSuccess> MATCH_SUCCESS = MessageType.of(MatchSuccess.class);
    private static final MessageType<MatchOver> MATCH_OVER = MessageType.of(MatchOver.class);
    private static final long PING_NS = TimeUnit.MILLISECONDS.toNanos(900);
    private static final long FIRST_BACK_OFF_NS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long LONGEST_BACK_OFF_NS = TimeUnit.SECONDS.toNanos(2);

    /** An address that does not answer gets this long if there are others, and twice that in each later round. */
    private static final long FIRST_DIAL_NS = TimeUnit.SECONDS.toNanos(1);

    /** For TCP, and then again for TLS. */
    private static final long OPENING_NS = TimeUnit.SECONDS.toNanos(5);
    /** A first login may wait in a burst, if no other server is left to try. A reconnect's allowance is running. */
    private static final long FIRST_OPENING_NS = TimeUnit.SECONDS.toNanos(30);
    /** Servers that disagree must not send a client back and forth at full speed. */
    private static final int PROMPT_REDIRECTS = 3;

    final CompletableFuture<MatchOver> over;
    final Unacknowledged outgoing = new Unacknowledged();
    final OpenRequests requests;
    volatile int maxMessageBytes = MessageBuffer.LARGEST_BYTES;
    volatile long tickNs;
    volatile long applied;
    volatile @Nullable ServerClock clock;

    volatile boolean usesDatagrams;
    volatile boolean isSpectator;
    volatile int seat = -1;
    volatile int team;
    private volatile Set<Integer> turnOpcodes = Set.of();
    boolean takesDeltas;
    boolean takesDatagrams;

    private final ClientLoop loop;
    private final Target target;
    private final Handlers handlers;
    private final long giveUpNs;
    private final Addresses addresses;
    private final long id;
    private final long originNs;
    private final MessageBuilder out = new MessageBuilder();
    private @Nullable Attempt attempt;
    private boolean welcomed;
    private boolean everWelcomed;
    private boolean retryLastRefusal;
    private @Nullable HostAndPort redirect;
    private int redirects;
    private volatile long received;
    private byte[] replayStatus = {};
    private int failures;
    /** These three are on the loop's clock of time awake. */
    private long awaySinceNs;

    private long attemptedAtNs;
    private long nextAttemptNs;
    private long nextPingNs;
    /** Guarded by {@link #outgoing}, so that the last word on a pause is also the last message. */
    private boolean paused;

    Session(ClientLoop loop, Target target, Addresses addresses, Handlers handlers, long giveUpNs) {
        this.loop = loop;
        over = new LoopFuture<>(loop);
        this.target = target;
        takesDeltas = target.takesDeltas();
        takesDatagrams = target.takesDatagrams();
        this.addresses = addresses;
        this.handlers = handlers;
        this.giveUpNs = giveUpNs;
        id = loop.random.getAsLong() | 1;
        requests = new OpenRequests(id);
        originNs = loop.clock.nanoTime() - 1_000;
    }

    boolean isOver() {
        return over.isDone();
    }

    /** For any thread. */
    void setPaused(boolean now) {
        synchronized (outgoing) {
            paused = now;
            outgoing.add(LibraryMessages.bare(now ? AppPaused.OPCODE : AppResumed.OPCODE), true);
        }
    }

    /** What the game has been given so far, if this is a move for a turn, and otherwise -1. For any thread. */
    long seenFor(byte[] message) {
        return turnOpcodes.contains(Opcodes.read(message, 0, message.length)) ? received : -1;
    }

    /** It tries the given address first, if there is one. */
    void start(@Nullable HostAndPort first) {
        awaySinceNs = loop.awakeNs();
        if (first == null) {
            onTimer(awaySinceNs, originNs);
        } else {
            follow(first, awaySinceNs);
        }
    }

    void onTimer(long awakeNs, long nowNs) {
        if (isOver()) {
            return;
        }
        requests.expire(nowNs, outgoing::replace);
        if (attempt != null) {
            attempt.onTimer(awakeNs);
        } else if (awakeNs >= nextAttemptNs) {
            connect();
        }
        usesDatagrams = attempt != null && attempt.usesDatagrams();
        if (welcomed && nowNs - nextPingNs >= 0) {
            ping(nowNs);
        }
    }

    byte[] connectMessage() {
        Supplier<byte[]> stamp = target.lobbyStamp();
        return out.end(Connect.createConnect(
                        out,
                        Connect.OPCODE,
                        target.userId(),
                        out.createString(target.matchId()),
                        out.createString(target.token()),
                        out.createString(target.version()),
                        (short) target.versionNumber(),
                        (short) 0,
                        everWelcomed,
                        id,
                        received,
                        outgoing.everTransmitted(),
                        target.tracksInputs(),
                        takesDeltas,
                        takesDatagrams,
                        (int) Math.min(Integer.MAX_VALUE, (loop.clock.nanoTime() - originNs) / 1_000_000),
                        (int) Math.max(1, giveUpNs / 1_000_000),
                        target.watchesReplay(),
                        stamp != null,
                        out.createByteVector(stamp == null ? replayStatus : stamp.get())))
                .sizedByteArray();
    }

    void onMessage(byte[] message) {
        int opcode = Opcodes.read(message, 0, message.length);
        switch (opcode) {
            case KeepAlive.OPCODE -> onKeepAlive(read(LibraryMessages.KEEP_ALIVE, message));
            case Welcome.OPCODE -> onWelcome(read(WELCOME, message));
            case Skipped.OPCODE -> count(read(SKIPPED, message).count());
            case Rejected.OPCODE -> throw refusal(read(REJECTED, message));
            default -> onCounted(opcode, message);
        }
    }

    void onLost(Exception cause) {
        long nowNs = loop.awakeNs();
        boolean wasWelcomed = welcomed;
        attempt = null;
        welcomed = false;
        awaySinceNs = wasWelcomed ? nowNs : awaySinceNs;
        HostAndPort movedTo = redirect;
        redirect = null;
        // A server that has gone silent may be frozen or gone, and any other knows where the match is.
        boolean hasFailed = !wasWelcomed || cause instanceof SocketTimeoutException;
        boolean hasNextAddress = movedTo == null && hasFailed && addresses.noteFailure();
        if (!isWorthRetrying(cause)
                || (!hasNextAddress && (movedTo == null || redirects > 0) && hasRunOutOfPatience(nowNs))) {
            end(target.explain(cause));
            return;
        }
        if (movedTo != null) {
            follow(movedTo, nowNs);
        } else if (!hasNextAddress) {
            // An attempt that took long has done its waiting.
            backOff(cause, wasWelcomed ? nowNs : attemptedAtNs);
        }
        if (wasWelcomed) {
            handlers.fire(ConnectionEvent.LOST);
        }
    }

    void flush() {
        if (attempt != null && welcomed) {
            outgoing.transmit(attempt::send);
            attempt.flush(false);
        }
    }

    void dropConnection() {
        if (attempt != null) {
            attempt.fail(new IOException("The application asked for a new connection"));
        }
    }

    /** With no cause, the client was closed. */
    void end(@Nullable Throwable cause) {
        closeAttempt();
        over.completeExceptionally(cause != null ? cause : new CancellationException("The client was closed"));
        requests.failAll();
    }

    /** A lobby's client that has been in holds its user's place, so it waits for as long as it takes. */
    private boolean hasRunOutOfPatience(long nowNs) {
        return nowNs - awaySinceNs >= giveUpNs && !(everWelcomed && target.lobbyStamp() != null);
    }

    private void follow(HostAndPort movedTo, long nowNs) {
        long dueNs = nowNs + (redirects++ < PROMPT_REDIRECTS ? 0 : nextBackOffNs());
        // In case the lookup hangs.
        nextAttemptNs = dueNs + LONGEST_BACK_OFF_NS;
        addresses.follow(movedTo, loop.lookups, loop.mailbox, () -> {
            nextAttemptNs = dueNs;
            onTimer(loop.awakeNs(), loop.clock.nanoTime());
        });
    }

    private void backOff(Exception cause, long fromNs) {
        addresses.refresh(loop.lookups, loop.mailbox);
        if (!everWelcomed && failures == 0) {
            LoggerFactory.getLogger(SyncClient.class)
                    .info("Cannot join at {} yet, and will try again: {}", addresses, Text.quote(cause.toString()));
        }
        nextAttemptNs = fromNs + nextBackOffNs();
    }

    /** Anywhere in the window, so that clients who dropped together do not come back together. */
    private long nextBackOffNs() {
        return Math.floorMod(
                loop.random.getAsLong(), Math.min(LONGEST_BACK_OFF_NS, FIRST_BACK_OFF_NS << Math.min(failures++, 10)));
    }

    private void connect() {
        attemptedAtNs = loop.awakeNs();
        try {
            long dialNs =
                    addresses.hasOthers() ? Math.min(OPENING_NS, FIRST_DIAL_NS << Math.min(failures, 3)) : OPENING_NS;
            boolean patient = !everWelcomed && (failures > 0 || !addresses.hasOthers());
            attempt = new Attempt(
                    this, loop, target, addresses.current(), dialNs, patient ? FIRST_OPENING_NS : OPENING_NS);
            attempt.onReady(false, true);
        } catch (IOException | RuntimeException e) {
            onLost(e);
        }
    }

    private void onWelcome(Welcome welcome) {
        boolean first = !everWelcomed;
        welcomed = true;
        everWelcomed = true;
        failures = 0;
        redirects = 0;
        addresses.noteSuccess();
        maxMessageBytes = welcome.maxMessageBytes() > 0 ? welcome.maxMessageBytes() : MessageBuffer.LARGEST_BYTES;
        received = welcome.sent();
        outgoing.rewind(welcome.received());
        long queued = outgoing.added();
        if (!first && queued > outgoing.everTransmitted()) {
            // Ahead of them, so that the server knows which messages were made with no link.
            sendKeepAlive(0, 0, queued);
        }
        // A reconnect ends a pause, but the app is still in the background.
        synchronized (outgoing) {
            if (paused && !first) {
                setPaused(true);
            }
        }
        handlers.fire(
                first
                        ? ConnectionEvent.CONNECTED
                        : welcome.resumed() ? ConnectionEvent.RESUMED : ConnectionEvent.RESYNCED);
        ping(loop.clock.nanoTime());
    }

    private void onKeepAlive(KeepAlive message) {
        outgoing.acknowledge(message.received());
        if (!message.success()) {
            // The match is parked, and the server will say when its time is up.
            awaySinceNs = loop.awakeNs();
        }
        if (message.pong() != 0) {
            clock = ServerClock.from(message, originNs, loop.clock.nanoTime());
        }
        if (message.ping() != 0) {
            keepAlive(0, message.ping());
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Only the loop writes it.
    private void count(long messages) {
        received += messages;
    }

    private void onCounted(int opcode, byte[] message) {
        count(1);
        if (opcode == MatchSuccess.OPCODE) {
            MatchSuccess start = read(MATCH_SUCCESS, message);
            isSpectator = start.spectator() || target.watchesReplay();
            seat = start.seat();
            team = start.team();
            turnOpcodes = IntStream.range(0, start.turnOpcodesLength())
                    .mapToObj(i -> (int) start.turnOpcodes(i))
                    .collect(Collectors.toSet());
            tickNs = start.tickNanos() > 0 ? start.tickNanos() : start.tickRate() * 1_000_000L;
            ping(loop.clock.nanoTime());
        } else if (opcode == Applied.OPCODE) {
            applied = read(APPLIED, message).count();
        } else if (opcode == Reply.OPCODE) {
            requests.onReply(message, loop.verifier);
        } else if (opcode == ReplayStatus.OPCODE) {
            replayStatus = message;
        }
        handlers.dispatch(opcode, message, loop.verifier);
        // A viewer may yet seek back.
        if (opcode == MatchOver.OPCODE && !target.watchesReplay()) {
            MatchOver result = read(MATCH_OVER, message);
            closeAttempt();
            over.complete(result);
            requests.failAll();
        }
    }

    private void ping(long nowNs) {
        nextPingNs = nowNs + PING_NS;
        keepAlive((nowNs - originNs) / 1_000, 0);
    }

    private void keepAlive(long ping, long pong) {
        // A pong tells the server that all input from before the ping has been sent.
        if (attempt != null && welcomed) {
            outgoing.transmit(attempt::send);
        }
        sendKeepAlive(ping, pong, 0);
        flush();
    }

    private void sendKeepAlive(long ping, long pong, long queued) {
        if (attempt != null) {
            attempt.send(out.end(KeepAlive.createKeepAlive(
                            out, KeepAlive.OPCODE, true, received, ping, pong, 0, -1, 0, 0, queued))
                    .sizedByteArray());
        }
    }

    private void closeAttempt() {
        welcomed = false;
        if (attempt != null) {
            attempt.close();
            attempt = null;
        }
    }

    private <M extends Table> M read(MessageType<M> type, byte[] message) {
        return Handlers.read(type, message, loop.verifier);
    }

    /** Says whether to retry by the server's word, since the reason may be one that this release does not know. */
    private RejectedException refusal(Rejected message) {
        RejectReason[] known = RejectReason.values();
        RejectReason reason = message.reason() >= 0 && message.reason() < known.length
                ? known[message.reason()]
                : RejectReason.UNKNOWN;
        retryLastRefusal = message.retry();
        redirect = HostAndPort.parse(Objects.requireNonNullElse(message.address(), ""));
        return new RejectedException(reason, Objects.requireNonNullElse(message.text(), ""));
    }

    private boolean isWorthRetrying(Exception cause) {
        boolean retry = retryLastRefusal;
        retryLastRefusal = false;
        for (Throwable link = cause; link != null; link = link.getCause()) {
            if (link instanceof CertificateException) {
                return false;
            }
        }
        return retry || cause instanceof IOException;
    }
}
