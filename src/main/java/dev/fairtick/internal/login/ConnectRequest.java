package dev.fairtick.internal.login;

import dev.fairtick.auth.Login;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.internal.connection.Connection;
import dev.fairtick.internal.control.Connect;
import dev.fairtick.internal.creation.Passes;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.AddressedLogin;
import dev.fairtick.internal.util.Check;
import dev.fairtick.internal.util.Text;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.Opcodes;
import dev.fairtick.internal.wire.Verifier;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A verified Connect: what a client claims. */
final class ConnectRequest implements Login, AddressedLogin {
    /** Far beyond any real count, and far from overflow. */
    private static final long LARGEST_COUNT = 1L << 53;

    private final Connect connect;
    private final InetAddress address;
    private final String matchId;
    private final long arrivedNs;

    /** Set by the authenticator, on its thread. */
    private volatile @Nullable String serverName;

    private ConnectRequest(Connect connect, InetAddress address, long arrivedNs) {
        this.arrivedNs = arrivedNs;
        this.connect = connect;
        this.address = address;
        matchId = Objects.requireNonNullElse(connect.matchId(), "");
    }

    static ConnectRequest parse(
            Verifier verifier, byte[] bytes, int from, int length, InetAddress address, long nowNs) {
        int opcode = Opcodes.read(bytes, from, length);
        if (opcode == Opcodes.MALFORMED) {
            throw Refusals.malformed(null, verifier);
        } else if (opcode != Connect.OPCODE) {
            throw protocolError(
                    "The first message must be Connect, with its opcode written out, but has opcode " + opcode);
        }
        Refusals.requireWellFormed(LibraryMessages.CONNECT, verifier, bytes, from, length);
        Connect connect = LibraryMessages.CONNECT.read(Arrays.copyOfRange(bytes, from, from + length));
        ConnectRequest claim = new ConnectRequest(connect, address, nowNs);
        if (connect.lobby() && (connect.session() == 0 || connect.userId() != 0 || !claim.matchId.isEmpty())) {
            throw protocolError("A Connect for the lobby needs a session, and has no user or match id");
        } else if (!connect.lobby()
                && (connect.userId() == 0
                        || claim.matchId.isEmpty()
                        || claim.matchId.length() > Check.MAX_NAME_CHARS)) {
            throw protocolError("Connect needs a user id other than 0, and a match id of 1 to " + Check.MAX_NAME_CHARS
                    + " characters");
        }
        if (Math.min(connect.received(), connect.sent()) < 0
                || Math.max(connect.received(), connect.sent()) > LARGEST_COUNT) {
            throw protocolError("Connect has a count that is out of range");
        }
        return claim;
    }

    void describeTo(Connection connection) {
        connection.describeClient(connect.clientCode(), connect.takesDeltas(), connect.takesDatagrams());
    }

    boolean wantsReplay() {
        return connect.replay();
    }

    boolean wantsLobby() {
        return connect.lobby();
    }

    byte[] stamp() {
        return LibraryMessages.copyOf(connect.stampAsByteBuffer());
    }

    boolean hasPass() {
        return Passes.isOne(getToken());
    }

    ResumeRequest resume() {
        return new ResumeRequest(
                connect.session(),
                connect.received(),
                connect.sent(),
                connect.reconnecting(),
                connect.tracksInputs(),
                connect.patienceMillis(),
                arrivedNs - Math.max(0, connect.ageMillis()) * 1_000_000L);
    }

    @Override
    public void setServerName(String name) {
        serverName = name;
    }

    /** Whether the ticket may begin its match here. */
    boolean isAtServerOf(Ticket ticket) {
        return Objects.equals(serverName, ticket.getServer().orElse(null));
    }

    @Override
    public long getUserId() {
        return connect.userId();
    }

    @Override
    public String getMatchId() {
        return matchId;
    }

    @Override
    public String getToken() {
        return Objects.requireNonNullElse(connect.externalToken(), "");
    }

    @Override
    public String getClientVersion() {
        return Objects.requireNonNullElse(connect.clientVersion(), "");
    }

    @Override
    public int getClientVersionNumber() {
        return connect.clientCode();
    }

    @Override
    public int getClientPlatform() {
        return connect.clientPlatform();
    }

    @Override
    public InetAddress getAddress() {
        return address;
    }

    /** Has no token, so it is safe to log. */
    @Override
    public String toString() {
        return wantsLobby() ? "lobby" : "match=" + Text.quote(matchId) + " user=" + getUserId();
    }

    private static RejectedException protocolError(String text) {
        return new RejectedException(RejectReason.PROTOCOL_ERROR, text);
    }
}
