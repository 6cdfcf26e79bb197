package dev.fairtick.testing;

import com.google.flatbuffers.Table;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.control.Reply;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.OpenRequests;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.internal.wire.Verifier;
import dev.fairtick.protocol.MatchOver;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A player or spectator of a {@link TestMatch}. What it does takes effect in the next step. It keeps itself alive,
 * and asks for no seamless resume, so it misses what is sent while it is away.
 */
public final class TestClient {
    private static final byte[] KEEP_ALIVE = LibraryMessages.bare(KeepAlive.OPCODE);

    private static final int LONGEST_LATENCY_MS = 60_000;

    private final TestMatch<?> match;
    private final Ticket ticket;
    private final List<byte[]> received = new ArrayList<>();
    private final ArrayDeque<byte[]> answers = new ArrayDeque<>();
    private final List<Consumer<byte[]>> listeners = new ArrayList<>();
    private long roundTripNs;
    private long jitterNs;
    private final OpenRequests requests = new OpenRequests(0);
    private @Nullable RejectReason rejection;
    private @Nullable TestLink link;
    private boolean silent;
    private boolean paused;

    TestClient(TestMatch<?> match, Ticket ticket) {
        this.match = match;
        this.ticket = ticket;
    }

    /** The user id. */
    public long getUserId() {
        return ticket.getUserId();
    }

    /**
     * Sends a message, which also ends a silence.
     *
     * @throws IllegalArgumentException if the game has no handler for its opcode
     * @throws RejectedException where a server would close the connection for it
     * @throws IllegalStateException if the client is dropped or a spectator, or the match is over for it
     */
    public void send(MessageBuilder message) {
        byte[] bytes = message.sizedByteArray();
        int opcode = Opcodes.read(bytes, 0, bytes.length);
        if (match.rules.route(opcode) < 0) {
            throw new IllegalArgumentException("A server would drop this message: the game has no handler for opcode "
                    + opcode + ". Pass the OPCODE of the message's own class, and register it with on(...)");
        }
        requirePlayer();
        long seen = seenFor(bytes);
        transmit(seen < 0 ? bytes : OpenRequests.wrap(0, bytes, seen));
    }

    /**
     * Sends a message as a request. The step in which the answer arrives completes it, or fails it as
     * {@code SyncClient.request} does, but with no time limit.
     */
    public <R extends Table> CompletableFuture<R> request(MessageBuilder message, Class<R> answer) {
        return request(message, OpenRequests.expecting(answer));
    }

    /** As {@link #request(MessageBuilder, Class)}, for only the word that the game has taken the message. */
    public CompletableFuture<Void> request(MessageBuilder message) {
        return request(message, OpenRequests.anyAnswer());
    }

    /** Why the match last closed this client's connection, such as DENIED for a newcomer whom the game turned away. */
    public Optional<RejectReason> getRejection() {
        return Optional.ofNullable(rejection);
    }

    /**
     * Puts a network between the client and the match. Each message then takes half the round trip and up to the jitter
     * more, in order, and a drop loses what is on the way. The server's measurement follows within three seconds.
     */
    public void setLatency(Duration roundTrip, Duration jitter) {
        Check.millis("A round trip", roundTrip, 0, LONGEST_LATENCY_MS);
        Check.millis("A jitter", jitter, 0, LONGEST_LATENCY_MS);
        roundTripNs = roundTrip.toNanos();
        jitterNs = jitter.toNanos();
    }

    /** Calls the listener at the very time at which each later message of this type arrives, during a step. */
    public <M extends Table> void on(Class<M> type, Consumer<M> listener) {
        MessageType<M> wanted = MessageType.of(type);
        listeners.add(bytes -> {
            if (Opcodes.read(bytes, 0, bytes.length) == wanted.opcode()) {
                listener.accept(wanted.read(bytes));
            }
        });
    }

    /** Sends AppPaused. */
    public void pause() {
        transmit(LibraryMessages.bare(AppPaused.OPCODE));
        paused = true;
    }

    /** Sends AppResumed. */
    public void resume() {
        transmit(LibraryMessages.bare(AppResumed.OPCODE));
        paused = false;
    }

    /** Sends ForfeitMatch. */
    public void forfeit() {
        transmit(LibraryMessages.bare(ForfeitMatch.OPCODE));
    }

    /** Stops the keep-alives until the client next sends or reconnects, as a dead network would. */
    public void fallSilent() {
        silent = true;
    }

    /** Closes the connection. */
    public void drop() {
        if (link != null && link.session != null) {
            link.session.disconnected(link);
        }
        link = null;
    }

    /** Connects again, whether or not the old connection is still open. */
    public void reconnect() {
        silent = false;
        paused = false;
        link = new TestLink();
        match.join(this, link, ticket);
    }

    /** Every message of this type so far, oldest first. The library's own, such as MatchOver, count too. */
    public <M extends Table> List<M> getReceived(Class<M> type) {
        MessageType<M> wanted = MessageType.of(type);
        return received.stream()
                .filter(bytes -> Opcodes.read(bytes, 0, bytes.length) == wanted.opcode())
                .map(wanted::read)
                .toList();
    }

    /**
     * The latest message of this type.
     *
     * @throws NoSuchElementException if none has come
     */
    public <M extends Table> M getLast(Class<M> type) {
        MessageType<M> wanted = MessageType.of(type);
        for (int i = received.size() - 1; i >= 0; i--) {
            if (Opcodes.read(received.get(i), 0, received.get(i).length) == wanted.opcode()) {
                return wanted.read(received.get(i));
            }
        }
        throw new NoSuchElementException("User " + getUserId() + " has received no " + wanted.name());
    }

    /** Forgets what has been received so far. */
    public void clearReceived() {
        received.clear();
    }

    /** A client whose network is dead cannot come back. */
    boolean isConnected() {
        return !silent && link != null && link.session != null;
    }

    /** Whether a step has nothing to do for it until it reconnects. */
    boolean isGone() {
        return answers.isEmpty() && (link == null || (link.session == null && link.downward.isEmpty()));
    }

    /** A pause outlasts it, as with the library's clients. */
    void reconnectAfterCrash() {
        boolean wasPaused = paused;
        reconnect();
        if (wasPaused) {
            pause();
        }
    }

    void keepAlive() {
        if (isConnected()) {
            transmit(roundTripNs + jitterNs == 0 ? KEEP_ALIVE : keepAliveWith(1, 0));
        }
    }

    /** No step follows the last, so all that is on the way arrives with that one. */
    void receiveAll() {
        while (link != null && !link.downward.isEmpty()) {
            receive(link.downward.remove());
        }
    }

    private <R> CompletableFuture<R> request(MessageBuilder message, Function<byte[], R> read) {
        requirePlayer();
        byte[] bytes = message.sizedByteArray();
        return requests.add(bytes, seenFor(bytes), read, 0, new CompletableFuture<>(), wrapped -> {
            transmit(wrapped);
            return 1;
        });
    }

    private void requirePlayer() {
        if (ticket.isSpectator()) {
            throw new IllegalStateException("User " + getUserId() + " is a spectator, and a spectator cannot send");
        }
    }

    private long seenFor(byte[] message) {
        return link != null && match.rules.needsTurn(Opcodes.read(message, 0, message.length)) ? link.counted : -1;
    }

    /**
     * Completes the requests whose answers have arrived. It must not run inside a tick, as what is chained to them
     * would.
     */
    void settleRequests() {
        while (!answers.isEmpty()) {
            byte[] message = answers.remove();
            if (Opcodes.read(message, 0, message.length) == Reply.OPCODE) {
                requests.onReply(message, new Verifier());
            } else {
                requests.failAll();
            }
        }
    }

    private void receive(byte[] message) {
        received.add(message);
        int opcode = Opcodes.read(message, 0, message.length);
        if (link != null && opcode != KeepAlive.OPCODE) {
            link.counted++;
        }
        if (opcode == Reply.OPCODE || opcode == MatchOver.OPCODE) {
            answers.add(message);
        }
    }

    private static byte[] keepAliveWith(long ping, long pong) {
        MessageBuilder out = new MessageBuilder();
        return out.end(KeepAlive.createKeepAlive(out, KeepAlive.OPCODE, true, 0, ping, pong, 0, -1, 0, 0, 0))
                .sizedByteArray();
    }

    private long arrivalNs() {
        return match.agenda.nowNs + roundTripNs / 2 + (jitterNs == 0 ? 0 : match.jitter.nextLong(jitterNs));
    }

    private void react(byte[] message) {
        if (Opcodes.read(message, 0, message.length) == KeepAlive.OPCODE) {
            long ping = LibraryMessages.KEEP_ALIVE.read(message).ping();
            if (ping != 0 && isConnected()) {
                transmit(keepAliveWith(0, ping));
            }
        }
        List.copyOf(listeners).forEach(listener -> listener.accept(message));
    }

    private void transmit(byte[] message) {
        if (link == null || link.session == null) {
            throw new IllegalStateException("User " + getUserId()
                    + (link == null
                            ? " is dropped: reconnect first"
                            : rejection != null ? " was rejected: " + rejection : " has had MatchOver"));
        }
        silent = false;
        link.carryUp(message);
    }

    private final class TestLink implements Link {
        @Nullable
        PlayerSession session;

        long counted;
        final ArrayDeque<byte[]> downward = new ArrayDeque<>();
        private final ArrayDeque<byte[]> upward = new ArrayDeque<>();

        /** Whichever time comes first carries the oldest message, so none overtakes. */
        void carryUp(byte[] message) {
            upward.add(message);
            if (roundTripNs + jitterNs == 0 && upward.size() == 1) {
                arriveUp();
            } else {
                match.agenda.at(arrivalNs(), this::arriveUp);
            }
        }

        private void arriveUp() {
            byte[] message = upward.remove();
            if (session != null && link == this) {
                try {
                    session.receive(message, 0, message.length, match.agenda.nowNs);
                } catch (RejectedException refusal) {
                    // It answers a forfeit before play, which is no mistake of the test's.
                    if (refusal.getReason() != RejectReason.NO_SEAT) {
                        throw refusal;
                    }
                    reject(refusal);
                }
            }
        }

        private void arriveDown() {
            byte[] message = downward.poll();
            if (message != null && link == this) {
                receive(message);
                settleRequests();
                react(message);
            }
        }

        @Override
        public void attach(PlayerSession seat) {
            session = seat;
        }

        @Override
        public void send(int kind, byte[] message, int from, int length) {
            byte[] copy = match.scrutiny.copyOf(message, from, length);
            if (roundTripNs + jitterNs == 0 && downward.isEmpty()) {
                receive(copy);
                match.agenda.at(match.agenda.nowNs, () -> react(copy));
            } else {
                downward.add(copy);
                match.agenda.at(arrivalNs(), this::arriveDown);
            }
        }

        @Override
        public long handshakeRoundTripNs() {
            return roundTripNs;
        }

        @Override
        public void finish() {
            session = null;
        }

        @Override
        public void reject(RejectedException reason, boolean retry) {
            if (link == this) {
                rejection = reason.getReason();
            }
            if (session != null) {
                session.disconnected(this);
            }
            session = null;
        }
    }
}
