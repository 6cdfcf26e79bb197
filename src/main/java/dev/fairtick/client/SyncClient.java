package dev.fairtick.client;

import com.google.flatbuffers.Table;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.control.ReplayAction;
import dev.fairtick.internal.control.ReplayControl;
import dev.fairtick.internal.session.OpenRequests;
import dev.fairtick.internal.tls.KeyTrust;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.internal.util.HostAndPort;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.protocol.MatchOver;
import java.io.IOException;
import java.net.InetAddress;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One user's connection to one match. It keeps itself alive, reconnects with back-off, and resumes so that every
 * message arrives once and in order.
 *
 * <p>Any thread may call any method. Callbacks run one at a time on the client's loop and must not block.
 */
public final class SyncClient implements AutoCloseable {
    private static final String SPECTATOR = "This client is a spectator, and a spectator cannot send";

    private final ClientLoop loop;
    private final boolean ownsLoop;
    private final Session session;
    private final Target target;
    private final AtomicBoolean flushPosted = new AtomicBoolean();
    private final AtomicBoolean warnedSpectator = new AtomicBoolean();

    /** It does nothing until {@link #start}. */
    @SuppressWarnings("FutureReturnValueIgnored") // Closing cannot fail.
    SyncClient(ClientPlan plan, Addresses addresses) throws IOException {
        ownsLoop = plan.loop() == null;
        target = plan.target();
        loop = plan.loop() != null ? plan.loop() : ClientLoop.start();
        session = new Session(
                loop,
                plan.target(),
                addresses,
                new Handlers(this, plan.subscriptions(), plan.listeners()),
                plan.giveUpMs() * 1_000_000L);
        session.over.whenComplete((result, failure) -> close());
    }

    SyncClient start(@Nullable HostAndPort first) {
        loop.add(session, first);
        return this;
    }

    boolean isClosedEarly() {
        return session.over.isCancelled();
    }

    <T> CompletableFuture<T> newFuture() {
        return new LoopFuture<>(loop);
    }

    /** Android 8 lacks {@code CompletableFuture.copy}. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback cannot throw.
    <T> CompletableFuture<T> copyOf(CompletableFuture<T> source) {
        CompletableFuture<T> copy = newFuture();
        source.thenApply(value -> value).whenComplete((value, failure) -> Futures.settle(copy, value, failure));
        return copy;
    }

    /** Returns false once its loop has ended. */
    boolean post(Runnable task) {
        return loop.mailbox.post(task);
    }

    /** Begins a client of the server at this address. By default its certificate is checked as for HTTPS. */
    public static Builder builder(String host, int port) {
        return new Builder(host, port);
    }

    /**
     * Sends a game's message, now or after a reconnect.
     *
     * @return false, and nothing is sent, before MatchSuccess, after the end, for a spectator, for a message over the
     * server's size
     *     limit, or while 2,000 messages or 128 KiB are unacknowledged
     * @throws IllegalArgumentException if the message's opcode is missing or is not a game's
     */
    public boolean send(MessageBuilder message) {
        return sendNumbered(message) > 0;
    }

    /**
     * Sends a game's message, and awaits the answer to it. The game gets it once, whatever reconnects come between.
     *
     * @return the answer, on the client's loop. It fails with a {@link dev.fairtick.game.RefusedException} if the game did
     *     not take the message, and with a {@link java.util.concurrent.TimeoutException} after the limit, when the game may
     *     have had it, but it is never sent again. It fails with an {@link IllegalStateException} where {@link #send}
     *     returns false, if the match ends first, and if the answer is of another type.
     */
    public <R extends Table> CompletableFuture<R> request(MessageBuilder message, Class<R> answer, Duration timeLimit) {
        return request(message, OpenRequests.expecting(answer), timeLimit);
    }

    /** As {@link #request(MessageBuilder, Class, Duration)}, for only the word that the game has taken the message. */
    public CompletableFuture<Void> request(MessageBuilder message, Duration timeLimit) {
        return request(message, OpenRequests.anyAnswer(), timeLimit);
    }

    /** The number of messages that this client has taken to send, with its pauses, resumes and forfeit. */
    public long getSentCount() {
        return session.outgoing.added();
    }

    /**
     * How many of those the server had applied when it wrote the message that is being handled, or the last.
     *
     * @throws IllegalStateException without {@link Builder#trackInputs}
     */
    public long getAppliedCount() {
        requireTracking();
        return session.applied;
    }

    void requireTracking() {
        if (!target.tracksInputs()) {
            throw new IllegalStateException("Call trackInputs() on the client's builder");
        }
    }

    /** Returns 0 where {@link #send} returns false. */
    long sendNumbered(MessageBuilder message) {
        byte[] bytes = bytesOf(message);
        if (session.isSpectator) {
            if (!warnedSpectator.getAndSet(true)) {
                LoggerFactory.getLogger(SyncClient.class).warn(SPECTATOR);
            }
            return 0;
        }
        long seen = session.seenFor(bytes);
        return submitIfAllowed(seen < 0 ? bytes : OpenRequests.wrap(0, bytes, seen));
    }

    private <R> CompletableFuture<R> request(MessageBuilder message, Function<byte[], R> read, Duration timeLimit) {
        long deadlineNs = loop.clock.nanoTime()
                + 1_000_000L * Check.millis("A request's time limit", timeLimit, 1, Integer.MAX_VALUE);
        byte[] bytes = bytesOf(message);
        CompletableFuture<R> answer = newFuture();
        if (session.isSpectator) {
            answer.completeExceptionally(new IllegalStateException(SPECTATOR));
            return answer;
        }
        return session.requests.add(bytes, session.seenFor(bytes), read, deadlineNs, answer, this::submitIfAllowed);
    }

    private static byte[] bytesOf(MessageBuilder message) {
        byte[] bytes = Objects.requireNonNull(message, "message").sizedByteArray();
        int opcode = Opcodes.read(bytes, 0, bytes.length);
        if (!Opcodes.isForGames(opcode)) {
            throw new IllegalArgumentException("The message needs a game's opcode, not " + opcode
                    + ": build it with its class's of or finish method");
        }
        return bytes;
    }

    private long submitIfAllowed(byte[] bytes) {
        if (bytes.length > session.maxMessageBytes) {
            LoggerFactory.getLogger(SyncClient.class)
                    .warn(
                            "A message of {} bytes is not sent: the server's GameType.maxMessageBytes and Limits.maxMessageBytes allow {}",
                            bytes.length,
                            session.maxMessageBytes);
            return 0;
        }
        return session.tickNs > 0 ? submit(bytes, false) : 0;
    }

    /** Pauses the game on this player's allowance. The pause outlasts a reconnect. */
    public void pause() {
        session.setPaused(true);
        flushSoon();
    }

    /** Ends this player's pause. */
    public void resume() {
        session.setPaused(false);
        flushSoon();
    }

    /** Gives up the match. Keep the client open until {@link #whenOver}. */
    public void forfeit() {
        submit(LibraryMessages.bare(ForfeitMatch.OPCODE), true);
    }

    /** The match. */
    public String getMatchId() {
        return target.matchId();
    }

    /** The user. */
    public long getUserId() {
        return target.userId();
    }

    /** What this client gets in with. It is a secret, and with the two ids also opens the match's replay. */
    public String getToken() {
        return target.token();
    }

    /**
     * This player's place on the roster, as the game's {@code getSeat}. It is -1 for a spectator, and before
     * MatchSuccess.
     */
    public int getSeat() {
        return session.seat;
    }

    /** This player's team. It is 0 for a spectator, and before MatchSuccess. */
    public int getTeam() {
        return session.team;
    }

    /** Plays a replay at this multiple of its match's speed, up to 16. {@link #pause} and {@link #resume} work on it too. */
    public void setReplaySpeed(double speed) {
        control(ReplayAction.SPEED, Math.round(speed * 1_000));
    }

    /** Goes to a tick of a replay. MatchSuccess comes again, and then the state of that tick. */
    public void seekReplay(int tick) {
        control(ReplayAction.SEEK, tick);
    }

    /** Shows a replay as this user saw the match, or with 0 as spectators did, if the host allows that. */
    public void setReplaySide(long userId) {
        control(ReplayAction.SIDE, userId);
    }

    /** Drops the connection and makes a new one, as is wise when the device has changed networks. */
    public void reconnect() {
        loop.mailbox.post(session::dropConnection);
    }

    /** The latest round trip, without the server's wait for its tick. Empty until one is measured. */
    public Optional<Duration> getRoundTrip() {
        return Optional.ofNullable(session.clock).map(clock -> Duration.ofNanos(clock.roundTripNs()));
    }

    /** Whether the client is sending by UDP now. Nothing but the delays depends on it. */
    public boolean usesDatagrams() {
        return session.usesDatagrams;
    }

    /** Where the server's tick counter is now; 10.5 is halfway from tick 10 to 11. Empty until that is known. */
    public OptionalDouble estimateServerTick() {
        return estimate(0);
    }

    /** The tick that would handle a message sent now. Empty until that is known. */
    public OptionalInt estimateInputTick() {
        ServerClock clock = session.clock;
        OptionalDouble arrival = estimate(clock == null ? 0 : clock.roundTripNs() / 2 + clock.inputDelayNs());
        return arrival.isPresent() ? OptionalInt.of((int) Math.ceil(arrival.getAsDouble())) : OptionalInt.empty();
    }

    /**
     * Completes with MatchOver, on the client's loop. It fails with a {@link dev.fairtick.auth.RejectedException} for a
     * refusal, an {@link IOException} if the server is untrusted or stays out of reach, and is cancelled by a close.
     */
    public CompletableFuture<MatchOver> whenOver() {
        return copyOf(session.over);
    }

    /** Closes the connection without forfeiting. A client closes itself when its match is over. */
    @Override
    public void close() {
        loop.mailbox.post(() -> session.end(null));
        if (ownsLoop) {
            loop.close();
        }
    }

    private void control(short action, long value) {
        if (!target.watchesReplay()) {
            throw new IllegalStateException("Only a client from watchReplay can be steered");
        }
        MessageBuilder out = new MessageBuilder();
        submit(
                out.end(ReplayControl.createReplayControl(out, ReplayControl.OPCODE, action, value))
                        .sizedByteArray(),
                true);
    }

    private OptionalDouble estimate(long aheadNs) {
        ServerClock clock = session.clock;
        return clock == null || clock.tick() < 0 || session.tickNs == 0
                ? OptionalDouble.empty()
                : OptionalDouble.of(clock.tickAt(loop.clock.nanoTime() + aheadNs, session.tickNs));
    }

    long submit(byte[] message, boolean force) {
        long number = session.isOver() ? 0 : session.outgoing.add(message, force);
        if (number > 0) {
            flushSoon();
        }
        return number;
    }

    private void flushSoon() {
        if (flushPosted.compareAndSet(false, true)) {
            loop.mailbox.post(() -> {
                flushPosted.set(false);
                session.flush();
            });
        }
    }

    /** Collects a client. It can connect any number of them, each with the settings of that moment. For one thread. */
    public static final class Builder {
        private final List<HostAndPort> servers = new ArrayList<>();
        final List<Handlers.Subscription<?>> subscriptions = new ArrayList<>();
        private final List<BiConsumer<SyncClient, ConnectionEvent>> listeners = new ArrayList<>();
        private @Nullable SSLContext tls;
        private boolean pinned;
        private boolean withoutTls;
        private boolean tracksInputs;
        private String version = "";
        private int versionNumber;
        private @Nullable ClientLoop loop;
        private int giveUpMs = 60_000;
        private boolean deltas = true;
        private boolean datagrams = true;

        private Builder(String host, int port) {
            orAt(host, port);
        }

        /**
         * Adds another server of the same fleet. They are tried in turn, and any of them can say where the match is.
         */
        public Builder orAt(String host, int port) {
            servers.add(new HostAndPort(Objects.requireNonNull(host, "host"), Check.range("port", port, 1, 65_535)));
            return this;
        }

        /** Trusts only servers with one of these keys, from {@code Tls.getPublicKeyString}, whatever their names. */
        public Builder pinnedKeys(String... publicKeyStrings) {
            Check.range("The number of pinned keys", publicKeyStrings.length, 1, Integer.MAX_VALUE);
            if (!Arrays.stream(publicKeyStrings).allMatch(key -> key.matches("\\p{XDigit}{64,}"))) {
                throw new IllegalArgumentException(
                        "A pinned key is the hex digits that the server's Tls.getPublicKeyString() returns");
            }
            List<String> pins = List.of(publicKeyStrings);
            return trust(
                    KeyTrust.context(key -> pins.stream().anyMatch(KeyTrust.publicKeyString(key)::equalsIgnoreCase)),
                    true);
        }

        /** Checks the server's certificate with this context's trust, and its name against the host. */
        public Builder sslContext(SSLContext context) {
            return trust(Objects.requireNonNull(context, "context"), false);
        }

        /** Speaks plain TCP, which shows the token to anyone on the way. */
        public Builder withoutTls() {
            withoutTls = true;
            return this;
        }

        /**
         * Adds a handler for a game's message or one of the lifecycle's, such as MatchSuccess or OpponentPaused. It gets
         * the client and the message, which it may keep.
         */
        public <M extends Table> Builder on(Class<M> message, BiConsumer<SyncClient, M> handler) {
            subscriptions.add(
                    new Handlers.Subscription<>(MessageType.of(message), Objects.requireNonNull(handler, "handler")));
            return this;
        }

        /** Adds a listener for changes in the connection. */
        public Builder onConnection(BiConsumer<SyncClient, ConnectionEvent> listener) {
            listeners.add(Objects.requireNonNull(listener, "listener"));
            return this;
        }

        /** After this long without getting in, the next failed attempt is the last. Zero never retries. Default: 60 s. */
        public Builder giveUpAfter(Duration time) {
            giveUpMs = Check.millis("giveUpAfter", time, 0, Integer.MAX_VALUE);
            return this;
        }

        /** The app's version, whose number a game type's {@code oldestClient} is compared with. Default: none, and 0. */
        public Builder version(String version, int number) {
            this.version = Check.name("a version", version);
            versionNumber = Check.range("A version number", number, 0, Short.MAX_VALUE);
            return this;
        }

        /** Has the server say which input each tick has applied, as a {@link Prediction} needs. Default: off. */
        public Builder trackInputs() {
            tracksInputs = true;
            return this;
        }

        /** Whether replaceable messages may travel as differences. Handlers get the same bytes either way. Default: true. */
        public Builder deltas(boolean take) {
            deltas = take;
            return this;
        }

        /** Whether to use UDP where the server offers it and it gets through. Default: true. */
        public Builder datagrams(boolean take) {
            datagrams = take;
            return this;
        }

        /** Runs the client on a shared loop. Default: a thread of its own. */
        public Builder loop(ClientLoop loop) {
            this.loop = Objects.requireNonNull(loop, "loop");
            return this;
        }

        /**
         * Begins to connect, and returns once the host's name is resolved. Each of its addresses is tried in turn, and
         * it is looked up again whenever the connection is lost.
         *
         * @param token the signed ticket, or whatever the server's authenticator takes
         * @throws IOException if no server's name resolves
         */
        public SyncClient connect(String matchId, long userId, String token) throws IOException {
            return connect(matchId, userId, token, false, InetAddress::getAllByName);
        }

        /**
         * As {@link #connect}, to the replay of a match that is over. The client has the same handlers, and stays open
         * after MatchOver.
         */
        public SyncClient watchReplay(String matchId, long userId, String token) throws IOException {
            return connect(matchId, userId, token, true, InetAddress::getAllByName);
        }

        /**
         * Begins a client of the server's lobby. Each match that it hands over is a client with these settings and
         * handlers.
         */
        public LobbyClient.Builder lobby() {
            return new LobbyClient.Builder(this);
        }

        SyncClient connect(String matchId, long userId, String token, boolean toReplay, Addresses.Lookup lookup)
                throws IOException {
            ClientPlan plan = plan();
            Target target = plan.target()
                    .inMatch(Check.name("a match id", matchId), userId, Check.unicode("a token", token), toReplay);
            return new SyncClient(plan.with(target), addresses(lookup)).start(null);
        }

        Addresses addresses(Addresses.Lookup lookup) throws IOException {
            return new Addresses(lookup, List.copyOf(servers));
        }

        /** Its target names nobody yet. */
        ClientPlan plan() throws IOException {
            Target target = new Target(
                    withoutTls ? null : tls != null ? tls : systemTrust(),
                    !pinned,
                    0,
                    "",
                    "",
                    version,
                    versionNumber,
                    false,
                    tracksInputs,
                    deltas,
                    datagrams,
                    null);
            return new ClientPlan(target, List.copyOf(subscriptions), List.copyOf(listeners), loop, giveUpMs);
        }

        private Builder trust(SSLContext context, boolean byPin) {
            tls = context;
            pinned = byPin;
            withoutTls = false;
            return this;
        }

        private static SSLContext systemTrust() throws IOException {
            try {
                return SSLContext.getDefault();
            } catch (NoSuchAlgorithmException e) {
                throw new IOException("This JVM has no default TLS context", e);
            }
        }
    }
}
