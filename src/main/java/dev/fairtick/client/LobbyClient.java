package dev.fairtick.client;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.LobbyAction;
import dev.fairtick.internal.control.LobbyCode;
import dev.fairtick.internal.control.LobbyReply;
import dev.fairtick.internal.control.LobbyRequest;
import dev.fairtick.internal.control.LobbyUpdate;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.internal.util.HostAndPort;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One user's connection to the lobby. Keep it open through their matches: it reconnects by itself, and so keeps their
 * place through a crash or a deploy. Begin with {@link SyncClient.Builder#lobby}.
 *
 * <p>Any thread may call any method. Callbacks run, and futures complete, on the client's loop, and must not block.
 * Requests are carried out once and in order. A future fails with a {@link LobbyException} for a refusal, or as {@link
 * #whenClosed} does.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Their callbacks cannot fail.
public final class LobbyClient implements AutoCloseable {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Pending(long id, byte[] message, CompletableFuture<LobbyReply> reply) {}

    private final ClientPlan matchPlan;
    private final Addresses addresses;
    private final SyncClient link;
    private final List<BiConsumer<LobbyClient, LobbyStatus>> onStatus;
    private final List<BiConsumer<LobbyClient, SyncClient>> onMatch;
    private final List<BiConsumer<LobbyClient, LobbyException>> onNotice;
    private final List<BiConsumer<LobbyClient, ConnectionEvent>> onConnection;
    private final CompletableFuture<Void> closed;
    private volatile @Nullable LobbyStatus status;
    /** Of the match that was last handed over. It is forgotten if that client gives up, so that a new one is. */
    private volatile String matchToken = "";

    // The rest belongs to the loop.
    private final ArrayDeque<Pending> pending = new ArrayDeque<>();
    private @Nullable SyncClient match;
    private byte[] stamp = {};
    private long lastId;

    private LobbyClient(Builder builder, String token, Addresses addresses) throws IOException {
        this.addresses = addresses;
        matchPlan = builder.matches.plan();
        onStatus = List.copyOf(builder.onStatus);
        onMatch = List.copyOf(builder.onMatch);
        onNotice = List.copyOf(builder.onNotice);
        onConnection = List.copyOf(builder.onConnection);
        link = new SyncClient(
                new ClientPlan(
                        matchPlan.target().inLobby(Check.unicode("a token", token), () -> stamp),
                        List.of(
                                new Handlers.Subscription<>(
                                        MessageType.of(LobbyUpdate.class), (self, update) -> take(update)),
                                new Handlers.Subscription<>(
                                        MessageType.of(LobbyReply.class), (self, reply) -> take(reply))),
                        List.of((self, event) -> take(event)),
                        matchPlan.loop(),
                        matchPlan.giveUpMs()),
                addresses);
        closed = link.newFuture();
        link.whenOver().whenComplete((never, failure) -> {
            closed.completeExceptionally(Futures.causeOf(failure));
            pending.forEach(request -> request.reply.completeExceptionally(failure));
            pending.clear();
        });
    }

    /** A new guest's token, for a lobby that takes guests. Keep it, and the same guest can come back. */
    public static String guestToken(String name) {
        return UUID.randomUUID() + ":" + name;
    }

    /** The latest. Empty until the client is in. */
    public Optional<LobbyStatus> getStatus() {
        return Optional.ofNullable(status);
    }

    /** Asks for a match. In a room, the party enters the queue once every member has asked for it. */
    public CompletableFuture<Void> queue(String name) {
        return tell(LobbyAction.QUEUE, name, 0);
    }

    /** Leaves the queue, declines an offer, or takes back {@link #ready}. If it is too late, the future has the match. */
    public CompletableFuture<Optional<SyncClient>> cancel() {
        return ask(
                LobbyAction.CANCEL,
                "",
                "",
                0,
                reply -> Optional.ofNullable(reply.refusal() == LobbyCode.IN_MATCH ? match : null));
    }

    /** Takes the match that is on offer. */
    public CompletableFuture<Void> accept() {
        return tell(LobbyAction.ACCEPT, "", 0);
    }

    /**
     * Leaves any queue or room, and enters a new room. Its owner gets the same room again.
     *
     * @param gameType empty for the server's first
     * @param title under which anyone can find it, or empty for a room that needs its code
     */
    public CompletableFuture<LobbyStatus.Room> createRoom(String gameType, String title) {
        return ask(LobbyAction.CREATE_ROOM, gameType, title, 0, reply -> room());
    }

    /** Leaves any queue or room, and enters the room with this code, in either case and with any spaces or dashes. */
    public CompletableFuture<LobbyStatus.Room> joinRoom(String code) {
        return ask(LobbyAction.JOIN_ROOM, code, "", 0, reply -> room());
    }

    /** Up to 50 public rooms that have a free seat, the oldest first. */
    public CompletableFuture<List<LobbyStatus.Listing>> listRooms() {
        return ask(LobbyAction.LIST_ROOMS, "", "", 0, LobbyStatus::listingsOf);
    }

    /** Leaves the room. Those who stay are then no longer ready. */
    public CompletableFuture<Void> leaveRoom() {
        return tell(LobbyAction.LEAVE_ROOM, "", 0);
    }

    /** Moves to a team of the room's game, from 1. Nobody is then ready for its match any more. */
    public CompletableFuture<Void> pickTeam(int team) {
        return tell(LobbyAction.PICK_TEAM, "", team);
    }

    /** The room's match begins once all are ready and its game can be played by them. Call it again for each rematch. */
    public CompletableFuture<Void> ready() {
        return tell(LobbyAction.READY, "", 0);
    }

    /** For the room's owner: puts a member out for good. */
    public CompletableFuture<Void> kick(long userId) {
        return tell(LobbyAction.KICK, "", userId);
    }

    /** It only ever fails, as {@link SyncClient#whenOver} does. */
    public CompletableFuture<Void> whenClosed() {
        return link.copyOf(closed);
    }

    /** Closes the connection, and not that of a match. The place in a queue or room is kept for a minute. */
    @Override
    public void close() {
        link.close();
    }

    private LobbyStatus.Room room() {
        return getStatus()
                .flatMap(LobbyStatus::room)
                .orElseThrow(() -> new LobbyException(LobbyCode.NOT_FOUND, "The player is in that room no longer"));
    }

    private CompletableFuture<Void> tell(short action, String text, long number) {
        return ask(action, text, "", number, reply -> reply).thenRun(() -> {});
    }

    private <T> CompletableFuture<T> ask(
            short action, String text, String title, long number, Function<LobbyReply, T> read) {
        Check.range(
                "The length of a request's text",
                Check.unicode(
                                "a text",
                                Objects.requireNonNull(text, "A name or code") + Objects.requireNonNull(title, "title"))
                        .length(),
                0,
                1_000);
        CompletableFuture<LobbyReply> answer = link.newFuture();
        Runnable fail = () -> closed.whenComplete((never, failure) -> answer.completeExceptionally(failure));
        CompletableFuture<T> outcome = answer.thenApply(reply -> {
            if (reply.refusal() != LobbyCode.NONE
                    && !(action == LobbyAction.CANCEL && reply.refusal() == LobbyCode.IN_MATCH)) {
                throw refusalOf(reply);
            }
            return read.apply(reply);
        });
        if (!link.post(
                closed.isDone()
                        ? fail
                        : () -> {
                            MessageBuilder out = new MessageBuilder();
                            out.finish(LobbyRequest.createLobbyRequest(
                                    out,
                                    LobbyRequest.OPCODE,
                                    ++lastId,
                                    action,
                                    out.createString(text),
                                    out.createString(title),
                                    number));
                            pending.add(new Pending(lastId, out.sizedByteArray(), answer));
                            if (closed.isDone()) {
                                fail.run();
                            } else if (pending.size() == 1) {
                                sendFirst();
                            }
                        })) {
            fail.run();
        }
        return outcome;
    }

    private void sendFirst() {
        if (!pending.isEmpty()) {
            link.submit(pending.element().message, true);
        }
    }

    private void take(ConnectionEvent event) {
        if (event == ConnectionEvent.RESYNCED) {
            sendFirst();
        }
        onConnection.forEach(callback -> Handlers.call(callback, this, event));
    }

    private void take(LobbyReply reply) {
        if (reply.id() == 0) {
            onNotice.forEach(callback -> Handlers.call(callback, this, refusalOf(reply)));
        } else if (!pending.isEmpty() && pending.element().id == reply.id()) {
            if (reply.refusal() == LobbyCode.IN_MATCH && match != null && match.isClosedEarly()) {
                handOver(
                        matchPlan.target().inMatch(match.getMatchId(), match.getUserId(), match.getToken(), false), "");
            }
            Pending answered = pending.remove();
            sendFirst();
            answered.reply.complete(reply);
        }
    }

    private void take(LobbyUpdate update) {
        LobbyStatus now = LobbyStatus.of(update);
        stamp = LibraryMessages.copyOf(update.stampAsByteBuffer());
        status = now;
        onStatus.forEach(callback -> Handlers.call(callback, this, now));
        String token = LobbyStatus.orEmpty(update.matchToken());
        if (!token.isEmpty() && !token.equals(matchToken)) {
            handOver(
                    matchPlan.target().inMatch(now.matchId(), now.userId(), token, false),
                    LobbyStatus.orEmpty(update.matchAddress()));
        }
    }

    private void handOver(Target target, String address) {
        SyncClient client;
        try {
            client = new SyncClient(matchPlan.with(target), new Addresses(addresses));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        match = client;
        matchToken = target.token();
        client.whenOver().whenComplete((result, failure) -> {
            Throwable cause = failure == null ? null : Futures.causeOf(failure);
            boolean hasGivenUp = cause instanceof IOException
                    || (cause instanceof RejectedException refusal
                            && refusal.getReason().isRetryable());
            if (hasGivenUp && matchToken.equals(target.token())) {
                matchToken = "";
            }
        });
        onMatch.forEach(callback -> Handlers.call(callback, this, client));
        try {
            client.start(HostAndPort.parse(address));
        } catch (IllegalStateException closedByTheCallback) {
            // That was its answer.
        }
    }

    private static LobbyException refusalOf(LobbyReply reply) {
        return new LobbyException(reply.refusal(), LobbyStatus.orEmpty(reply.text()));
    }

    /** Collects a lobby's client. For one thread. */
    public static final class Builder {
        private final SyncClient.Builder matches;
        private final List<BiConsumer<LobbyClient, LobbyStatus>> onStatus = new ArrayList<>();
        private final List<BiConsumer<LobbyClient, SyncClient>> onMatch = new ArrayList<>();
        private final List<BiConsumer<LobbyClient, LobbyException>> onNotice = new ArrayList<>();
        private final List<BiConsumer<LobbyClient, ConnectionEvent>> onConnection = new ArrayList<>();

        Builder(SyncClient.Builder matches) {
            this.matches = matches;
        }

        /** Gets each status. */
        public Builder onStatus(BiConsumer<LobbyClient, LobbyStatus> callback) {
            onStatus.add(Objects.requireNonNull(callback, "callback"));
            return this;
        }

        /**
         * Gets the client of each match, before any of its handlers runs. So it does for a match that the user was in
         * already.
         */
        public Builder onMatch(BiConsumer<LobbyClient, SyncClient> callback) {
            onMatch.add(Objects.requireNonNull(callback, "callback"));
            return this;
        }

        /** Hears why the player is out of a queue or a room that they did not ask to leave. */
        public Builder onNotice(BiConsumer<LobbyClient, LobbyException> callback) {
            onNotice.add(Objects.requireNonNull(callback, "callback"));
            return this;
        }

        /** Hears of changes in the connection to the lobby. */
        public Builder onConnection(BiConsumer<LobbyClient, ConnectionEvent> callback) {
            onConnection.add(Objects.requireNonNull(callback, "callback"));
            return this;
        }

        /**
         * Begins to connect, and returns once the host's name is resolved. Requests can be made at once.
         *
         * @param token whatever the server's lobby knows its users by
         * @throws IOException if no server's name resolves
         */
        public LobbyClient connect(String token) throws IOException {
            return connect(token, InetAddress::getAllByName);
        }

        LobbyClient connect(String token, Addresses.Lookup lookup) throws IOException {
            LobbyClient lobby = new LobbyClient(this, token, matches.addresses(lookup));
            lobby.link.start(null);
            return lobby;
        }
    }
}
