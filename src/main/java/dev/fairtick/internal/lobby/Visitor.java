package dev.fairtick.internal.lobby;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.control.LobbyRequest;
import dev.fairtick.internal.pairing.Pool;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.SessionListener;
import dev.fairtick.internal.session.TokenBucket;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.lobby.LobbyPlayer;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One user in the lobby, across their connections. */
final class Visitor implements SessionListener {
    private static final MessageType<LobbyRequest> REQUEST = MessageType.of(LobbyRequest.class);
    private static final int ROUND_TRIPS = 3;

    interface Listener {
        void onRequest(Visitor visitor);

        /** Something has changed that decides whether they can be paired. */
        void onChange(Visitor visitor);
    }

    /** They want a match: from this queue, or with none, of their room's own. It stands until they have played. */
    record Wish(@Nullable Pool pool, long sinceNs) {
        String queue() {
            return pool == null ? "" : pool.terms.queue.name();
        }
    }

    /** The address is empty if any will do. The pool is the one that has noted their rivals. */
    record InMatch(
            String id,
            String token,
            String address,
            @Nullable Pool metIn) {}

    final long userId;
    final PlayerSession session;
    final TokenBucket rate = new TokenBucket(5, 30);

    LobbyPlayer player;
    int clientVersion;
    int team;

    @Nullable
    Room room;

    @Nullable
    Wish wish;

    @Nullable
    Group group;

    @Nullable
    InMatch match;

    String lastMatchId = "";

    /** Whether the bookings have said whether they are in a match. */
    boolean isChecked;

    /** Whether they are booked for a match that was not made, and whose result has yet to give their stake back. */
    boolean awaitsRefund;

    /** After a match that could not be made, or that they have declined, they rest for a while. */
    int failures;

    long restsUntilNs;
    long awaySinceNs;

    /** The one that has no answer yet. */
    @Nullable
    LobbyRequest request;

    long requestedAtNs;
    long waitedInVainAtNs;
    long answeredId;
    byte @Nullable [] answer;

    /** Whether a notice may not have reached them, so that they are kept while they are away. */
    boolean hasNotice;

    long updatedAtNs;
    long countsShown;

    private final Listener lobby;
    private final Visitors.Shared shared;
    private final long[] roundTripsNs = new long[ROUND_TRIPS];
    private int roundTrips;
    private @Nullable Arrival arrival;
    private boolean isIdentifying;

    Visitor(LobbyPlayer player, Listener lobby, Visitors.Shared shared, long nowNs) {
        userId = player.getUserId();
        this.player = player;
        this.lobby = lobby;
        this.shared = shared;
        awaySinceNs = nowNs;
        restsUntilNs = nowNs;
        waitedInVainAtNs = nowNs - Integer.MAX_VALUE;
        Arrays.fill(roundTripsNs, Long.MAX_VALUE);
        session = shared.services().sessions().newSession(shared.rules(), this);
    }

    /** If not, they are known only from the stamp of another member of their room. */
    boolean hasConnected() {
        return arrival != null;
    }

    InetAddress address() {
        return Objects.requireNonNull(arrival).address();
    }

    void connect(Arrival next, long nowNs) {
        if (!session.canResume() || !session.isSameClient(next.resume())) {
            request = null;
            answeredId = 0;
            answer = null;
        }
        arrival = next;
        player = next.player();
        clientVersion = next.link().clientVersion();
        session.connect(next.link(), next.resume());
        session.heard(nowNs);
        session.flush(nowNs);
    }

    /** Whether a match is being made for them, which no request of theirs can stop any more. */
    boolean isBeingSeated() {
        return group != null && group.proposal != null && group.proposal.isBeingMade;
    }

    /** Whether they could be told of a match now. */
    boolean isAvailable(long nowNs) {
        return session.isConnected() && isChecked && !awaitsRefund && !isIdentifying && nowNs - restsUntilNs >= 0;
    }

    boolean canPlay(Rules game) {
        return game.settings().takesClient(clientVersion);
    }

    /** The least of the last few, since a late answer is no sign of distance. With none, it is {@code Long.MAX_VALUE}. */
    long roundTripNs() {
        return Arrays.stream(roundTripsNs).min().orElseThrow();
    }

    boolean isRoundTripKnown() {
        return roundTrips >= ROUND_TRIPS;
    }

    /** A host that does not answer leaves them as they were. */
    void refreshIdentity() {
        Arrival asked = arrival;
        if (asked == null || isIdentifying || !session.isConnected()) {
            return;
        }
        isIdentifying = true;
        asked.identity().refresh((fresh, refusal) -> {
            isIdentifying = false;
            if (fresh != null && fresh.getUserId() == userId) {
                player = fresh;
            } else if (refusal != null && !refusal.getReason().isRetryable() && asked.equals(arrival)) {
                session.reject(refusal);
            }
            lobby.onChange(this);
        });
    }

    @Override
    public boolean onMessage(int opcode, byte[] bytes, int from, int length, long nowNs) {
        if (opcode != LobbyRequest.OPCODE) {
            return false;
        }
        Refusals.requireWellFormed(REQUEST, shared.verifier(), bytes, from, length);
        LobbyRequest next = REQUEST.read(Arrays.copyOfRange(bytes, from, from + length));
        if (request != null && next.id() != request.id()) {
            throw new RejectedException(
                    RejectReason.PROTOCOL_ERROR, "A request of the lobby must wait for the reply to the last");
        } else if (request == null) {
            request = next;
            requestedAtNs = nowNs;
            lobby.onRequest(this);
        }
        return true;
    }

    @Override
    public void onRoundTrip(long nanos) {
        long before = roundTripNs();
        roundTripsNs[roundTrips++ % ROUND_TRIPS] = nanos;
        shared.services().reads().notePong();
        Pool pool = wish == null ? null : wish.pool;
        if (pool != null && (before <= pool.terms.roundTripNs) != (roundTripNs() <= pool.terms.roundTripNs)) {
            lobby.onChange(this);
        }
    }

    @Override
    public void onDisconnected() {
        awaySinceNs = shared.services().clock().nowNs();
        lobby.onChange(this);
    }

    @Override
    public boolean isQuiet() {
        return !shared.limitsRoundTrips();
    }

    /** So nobody is paired with a user whose link is silent. */
    @Override
    public boolean isSpectator() {
        return true;
    }
}
