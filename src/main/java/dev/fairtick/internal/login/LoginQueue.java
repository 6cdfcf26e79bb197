package dev.fairtick.internal.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.connection.Connection;
import dev.fairtick.internal.connection.ConnectionState;
import dev.fairtick.internal.lobby.Arrival;
import dev.fairtick.internal.lobby.LobbyServer;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.recovery.Recovery;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.registry.MatchRegistry;
import dev.fairtick.internal.roster.Excuses;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.util.Sha256;
import dev.fairtick.internal.viewing.Viewers;
import dev.fairtick.lobby.LobbyPlayer;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Logins that wait for the authenticator, which gets a bounded number at a time.
 *
 * <p>Those for a seat in a match that is already here have a lane of their own, which goes first and has some calls in
 * reserve. And a player who shows the token that their seat has taken before needs no answer: the authenticator may
 * still say no, but if it fails or is slow they are let in.
 */
public final class LoginQueue {
    private static final long PROVED_WAIT_NS = 250_000_000;

    /** Waiting for a replay excuses no seat. */
    private static final long NOBODY = 0;

    private final Authentication authentication;
    private final MatchRegistry matches;
    private final Admission admission;
    private final Viewers viewers;
    private final LobbyServer lobby;
    private final Recovery recovery;
    private final Bounds bounds;
    private final LoopClock clock;
    private final MessageDigest digest = Sha256.newDigest();
    private final TwoLanes<Pending> queue = new TwoLanes<>();
    private final Map<Connection, Pending> waiting = new HashMap<>();
    /** A call keeps its place even if its client leaves, or leaving would lift the bound. */
    private int calls;
    /** Those of them that ask anew about a player who is in the lobby. They get half the places at most. */
    private int refreshes;

    private final ArrayDeque<Runnable> dueRefreshes = new ArrayDeque<>();
    /** Oldest first. */
    private final Set<Pending> proved = new LinkedHashSet<>();

    private final class Pending {
        final Connection connection;
        final ConnectRequest request;
        final byte[] tokenHash;
        final @Nullable Member seat;
        final boolean isProved;
        final Excuses.Logins excuse;
        final long arrivedNs = clock.nowNs();

        long excusedBeforeNs;

        Pending(Connection connection, ConnectRequest request) {
            this.connection = connection;
            this.request = request;
            tokenHash = digest.digest(request.getToken().getBytes(UTF_8));
            seat = request.wantsReplay() ? null : matches.player(request.getMatchId(), request.getUserId());
            isProved = seat != null && seat.recognises(tokenHash);
            excuse = admission.logins(
                    request.getMatchId(), request.wantsReplay() ? NOBODY : request.getUserId(), isProved);
        }
    }

    public LoginQueue(
            Authentication authentication,
            MatchRegistry matches,
            Admission admission,
            Viewers viewers,
            LobbyServer lobby,
            Recovery recovery,
            Bounds bounds,
            LoopClock clock) {
        this.admission = admission;
        this.viewers = viewers;
        this.lobby = lobby;
        this.recovery = recovery;
        this.authentication = authentication;
        this.matches = matches;
        this.bounds = bounds;
        this.clock = clock;
    }

    /** Throws {@link RejectedException} if there is no room. */
    void add(
            Connection connection,
            ConnectRequest request,
            @Nullable RejectedException ifNewcomer,
            boolean overAddressLimit) {
        Pending login = new Pending(connection, request);
        boolean isAwaited = login.seat != null;
        // Whoever a match waits for would be blamed for staying away. A seat has one connection, so they are few.
        if (overAddressLimit && !isAwaited) {
            throw Refusals.tooManyFromAddress();
        } else if (ifNewcomer != null && !isAwaited) {
            throw ifNewcomer;
        }
        if (queue.size(isAwaited) < bounds.get(Limit.QUEUED_LOGINS)) {
            queue.add(login, isAwaited, connection.address());
        } else if (!login.isProved) {
            login.excuse.noteRefusal(clock.nowNs());
            throw new RejectedException(RejectReason.QUEUE_FULL, "As many logins wait as maxQueuedLogins allows");
        }
        if (login.isProved) {
            proved.add(login);
        }
        waiting.put(connection, login);
        login.excusedBeforeNs = login.excuse.beginWait();
    }

    /** The connection is seated or closed. */
    void forget(Connection connection) {
        Pending login = waiting.remove(connection);
        if (login != null) {
            queue.remove(login);
            proved.remove(login);
            login.excuse.endWait();
        }
    }

    int size() {
        return queue.size() + calls;
    }

    boolean hasNewcomers() {
        return queue.size(false) > 0;
    }

    /** The room is for newcomers, and calls that are open count against it. */
    void advance(long nowNs, int room) {
        if (calls > 0) {
            authentication.expire(nowNs);
        }
        while (!proved.isEmpty() && nowNs - proved.iterator().next().arrivedNs >= PROVED_WAIT_NS) {
            seat(proved.iterator().next(), null);
        }
        startRefreshes();
        int most = bounds.get(Limit.CONCURRENT_LOGINS);
        while (calls < Logins.mostCalls(bounds)) {
            boolean onlyAwaited = calls >= Math.min(room, most);
            if ((onlyAwaited ? queue.size(true) : queue.size()) == 0) {
                return;
            }
            call(queue.take(onlyAwaited), nowNs);
        }
    }

    private void startRefreshes() {
        while (!dueRefreshes.isEmpty()
                && 2 * refreshes < bounds.get(Limit.CONCURRENT_LOGINS)
                && calls < Logins.mostCalls(bounds)) {
            calls++;
            refreshes++;
            dueRefreshes.remove().run();
        }
    }

    private void call(Pending login, long nowNs) {
        calls++;
        if (login.request.wantsLobby()) {
            identify(login.request, (player, refusal) -> enterLobby(login, player, refusal));
            return;
        }
        try {
            authentication.start(
                    login.request,
                    nowNs + bounds.nanos(Limit.AUTHENTICATION_MS),
                    (ticket, refusal) -> settle(login, ticket, refusal));
        } catch (RejectedExecutionException e) {
            settle(login, null, Authentication.unavailable("is not keeping up"));
        }
    }

    private void identify(ConnectRequest request, Authentication.Verdict<LobbyPlayer> verdict) {
        try {
            authentication.call(
                    request,
                    () -> CompletableFuture.completedStage(lobby.identify(request.getToken())),
                    clock.nowNs() + bounds.nanos(Limit.AUTHENTICATION_MS),
                    verdict);
        } catch (RejectedExecutionException e) {
            verdict.accept(null, Authentication.unavailable("is not keeping up"));
        }
    }

    private void enterLobby(Pending login, @Nullable LobbyPlayer player, @Nullable RejectedException refusal) {
        calls--;
        Connection connection = login.connection;
        ConnectRequest request = login.request;
        if (player == null) {
            connection.reject(Objects.requireNonNull(refusal));
            return;
        }
        Arrival.Identity identity = verdict -> {
            dueRefreshes.add(() -> identify(request, (fresh, refused) -> {
                calls--;
                refreshes--;
                verdict.accept(fresh, refused);
            }));
            startRefreshes();
        };
        lobby.join(new Arrival(
                connection,
                player,
                identity,
                request.getAddress(),
                request.resume(),
                request.stamp(),
                () -> waiting.containsKey(connection),
                connection::afterLogin));
    }

    private void settle(Pending login, @Nullable Ticket ticket, @Nullable RejectedException refusal) {
        calls--;
        boolean waits = waiting.containsKey(login.connection);
        if (refusal != null && !refusal.getReason().isRetryable()) {
            deny(login, refusal);
        } else if (waits && ticket != null && login.request.wantsReplay()) {
            watch(login, ticket);
        } else if (ticket != null
                && !login.request.isAtServerOf(ticket)
                && !(ticket.getServer().isPresent() && recovery.keepsJournal())) {
            // Only through a journal can another server's match have come here.
            deny(login, wrongServer());
        } else if (waits && (ticket != null || login.isProved)) {
            seat(login, ticket);
        } else if (waits) {
            login.excuse.noteRefusal(clock.nowNs());
            login.connection.reject(Objects.requireNonNull(refusal));
        } else if (ticket != null && login.connection.state() != ConnectionState.SEATED) {
            login.excuse.noteFalseAlarm(login.excusedBeforeNs);
        }
    }

    /** A no counts even if it comes after the player was let in on their old token. */
    private void deny(Pending login, RejectedException refusal) {
        login.excuse.noteFalseAlarm(login.excusedBeforeNs);
        if (login.seat != null && login.seat.recognises(login.tokenHash)) {
            login.seat.rememberToken(null);
        }
        login.connection.reject(refusal);
    }

    private void watch(Pending login, Ticket ticket) {
        Connection connection = login.connection;
        if (matches.find(ticket.getMatchId()) != null) {
            connection.reject(new RejectedException(RejectReason.NO_SUCH_MATCH, "The match is not over"));
        } else {
            viewers.join(
                    connection,
                    ticket,
                    login.request.resume(),
                    login.request.stamp(),
                    () -> waiting.containsKey(connection),
                    connection::afterLogin);
        }
    }

    private static RejectedException wrongServer() {
        return new RejectedException(
                RejectReason.WRONG_SERVER,
                "The ticket was not made for this server, as its Authenticator.onServer names it");
    }

    private void seat(Pending login, @Nullable Ticket ticket) {
        proved.remove(login);
        recovery.seek(new Authenticated(login, ticket), clock.nowNs());
    }

    /** A login that may go in, once its match is found. With no ticket, it has shown the token that its seat knows. */
    private final class Authenticated implements Recovery.Seeker {
        private final Pending login;
        private final ConnectRequest request;
        private final @Nullable Ticket ticket;

        Authenticated(Pending login, @Nullable Ticket ticket) {
            this.login = login;
            this.ticket = ticket;
            request = login.request;
        }

        @Override
        public String matchId() {
            return request.getMatchId();
        }

        @Override
        public @Nullable Ticket ticketForNewMatch() {
            return ticket == null
                            || request.hasPass()
                            || !request.isAtServerOf(ticket)
                            || request.resume().showsPast()
                            || admission.isTooOldForNewMatch(ticket)
                    ? null
                    : ticket;
        }

        @Override
        public boolean hasPlayedOnElsewhere() {
            return login.seat != null && login.seat.isBehind(request.resume());
        }

        @Override
        public boolean isWaiting() {
            return waiting.containsKey(login.connection);
        }

        @Override
        public void onAnswerable() {
            try {
                join();
                login.connection.afterLogin();
            } catch (RejectedException refusal) {
                // With a journal there is a next process, or another server, to take the match.
                boolean outlivesDrain = refusal.getReason() == RejectReason.DRAINING && recovery.keepsJournal();
                login.connection.reject(
                        refusal,
                        outlivesDrain
                                || recovery.isInDoubt(clock.nowNs())
                                || refusal.getReason().isRetryable());
            }
            if (login.connection.state() != ConnectionState.SEATED) {
                login.excuse.noteFalseAlarm(login.excusedBeforeNs);
            }
        }

        @Override
        public void onElsewhere(String address) {
            login.connection.redirect(address);
        }

        @Override
        public void onRefused(RejectedException why) {
            login.excuse.noteRefusal(clock.nowNs());
            login.connection.reject(why);
        }

        @Override
        public void onParked() {
            login.connection.tellParked();
        }

        private void join() {
            if (ticket == null) {
                Member holder = matches.player(matchId(), request.getUserId());
                if (holder != null && holder != login.seat && !holder.recognises(login.tokenHash)) {
                    // The user has begun another stay meanwhile, for which this token proves nothing.
                    throw Authentication.unavailable("took too long");
                }
                admission.rejoin(
                        login.connection,
                        matchId(),
                        Objects.requireNonNull(login.seat),
                        request.resume(),
                        clock.nowNs());
                return;
            } else if (!request.isAtServerOf(ticket) && !matches.canAnswer(matchId())) {
                throw wrongServer();
            }
            admission.join(login.connection, ticket, request.hasPass(), request.resume(), clock.nowNs());
            Member player = matches.player(matchId(), request.getUserId());
            if (player != null && !ticket.isSpectator() && login.connection.state() == ConnectionState.SEATED) {
                player.rememberToken(login.tokenHash);
            }
        }
    }
}
