package dev.fairtick.internal.login;

import dev.fairtick.internal.connection.ClientAddresses;
import dev.fairtick.internal.connection.Connection;
import dev.fairtick.internal.connection.ConnectionListener;
import dev.fairtick.internal.connection.ConnectionState;
import dev.fairtick.internal.connection.Connections;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.roster.ServerTrouble;
import dev.fairtick.internal.util.Bounds;
import dev.fairtick.internal.util.Limit;
import dev.fairtick.internal.wire.Verifier;

/** Takes connections through the handshake queue and the login queue, and tells the matches when those are jammed. */
public final class Logins implements ConnectionListener {
    private final Connections connections;
    private final ClientAddresses addresses;
    private final HandshakeQueue handshakes;
    private final LoginQueue queue;
    private final ServerTrouble trouble;
    private final LoopClock clock;
    private final PlayerAddresses playerAddresses = new PlayerAddresses();
    private final Verifier verifier = new Verifier();

    public Logins(
            Connections connections,
            ClientAddresses addresses,
            HandshakeQueue handshakes,
            LoginQueue queue,
            ServerTrouble trouble,
            LoopClock clock) {
        this.connections = connections;
        this.addresses = addresses;
        this.handshakes = handshakes;
        this.queue = queue;
        this.trouble = trouble;
        this.clock = clock;
    }

    /** Open calls of the authenticator, with the reserve for matches that are already here. */
    public static int mostCalls(Bounds bounds) {
        int most = bounds.get(Limit.CONCURRENT_LOGINS);
        return most + 1 + most / 4;
    }

    /** Starts whatever can start, with room for this many newcomers. */
    public void advance(int room) {
        queue.advance(clock.nowNs(), room);
        handshakes.advance();
    }

    public void sweep() {
        if (handshakes.expire(clock.nowNs())) {
            onCrowded();
        }
    }

    public int queuedHandshakes() {
        return handshakes.size();
    }

    public int queuedLogins() {
        return queue.size();
    }

    public boolean hasNewcomers() {
        return queue.hasNewcomers();
    }

    @Override
    public void onHandshakeTask(Connection connection) {
        handshakes.add(connection, playerAddresses.includes(connection.address(), clock.nowNs()));
    }

    @Override
    public void onConnect(Connection connection, byte[] bytes, int from, int length) {
        ConnectRequest request =
                ConnectRequest.parse(verifier, bytes, from, length, connection.address(), clock.nowNs());
        connection.name(request.toString());
        request.describeTo(connection);
        queue.add(connection, request, connections.refusalOfNewcomers(), addresses.isOverLimit(connection));
    }

    @Override
    public void onCrowded() {
        trouble.noteCongestion(clock.nowNs());
    }

    @Override
    public void onStateChange(Connection connection, ConnectionState from, ConnectionState to) {
        if (from == ConnectionState.LOGGING_IN) {
            queue.forget(connection);
        } else if (from == ConnectionState.HANDSHAKE_QUEUED) {
            handshakes.forget(connection);
        }
        if (to == ConnectionState.SEATED) {
            playerAddresses.seated(connection.address());
        } else if (from == ConnectionState.SEATED) {
            playerAddresses.unseated(connection.address(), to != ConnectionState.FINISHED, clock.nowNs());
        }
    }
}
