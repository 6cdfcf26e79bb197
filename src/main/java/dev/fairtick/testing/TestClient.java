package dev.fairtick.testing;

import com.google.flatbuffers.Table;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.session.Link;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.wire.LibraryMessages;
import dev.fairtick.internal.wire.MessageType;
import dev.fairtick.internal.wire.Opcodes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * A player or spectator of a {@link TestMatch}. What it does takes effect in the next step. It keeps itself alive,
 * and asks for no seamless resume, so it misses what is sent while it is away.
 */
public final class TestClient {
    private static final byte[] KEEP_ALIVE = LibraryMessages.bare(KeepAlive.OPCODE);

    private final TestMatch<?> match;
    private final Ticket ticket;
    private final List<byte[]> received = new ArrayList<>();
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
     * @throws IllegalStateException if the client is dropped, or the match is over for it
     */
    public void send(MessageBuilder message) {
        byte[] bytes = message.sizedByteArray();
        int opcode = Opcodes.read(bytes, 0, bytes.length);
        if (match.rules.route(opcode) < 0) {
            throw new IllegalArgumentException("A server would drop this message: the game has no handler for opcode "
                    + opcode + ". Pass the OPCODE of the message's own class, and register it with on(...)");
        }
        transmit(bytes);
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
        match.join(link, ticket);
    }

    /** Every message of this type so far, oldest first. The library's own, such as MatchOver, count too. */
    public <M extends Table> List<M> getReceived(Class<M> type) {
        MessageType<M> wanted = new MessageType<>(type);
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
        MessageType<M> wanted = new MessageType<>(type);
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
            transmit(KEEP_ALIVE);
        }
    }

    private void transmit(byte[] message) {
        if (link == null || link.session == null) {
            throw new IllegalStateException(
                    "User " + getUserId() + (link == null ? " is dropped: reconnect first" : " has had MatchOver"));
        }
        silent = false;
        link.session.receive(message, 0, message.length, match.nowNs);
    }

    private final class TestLink implements Link {
        @Nullable
        PlayerSession session;

        @Override
        public void attach(PlayerSession seat) {
            session = seat;
        }

        @Override
        public void send(int kind, byte[] message, int from, int length) {
            received.add(Arrays.copyOfRange(message, from, from + length));
        }

        @Override
        public void finish() {
            session = null;
        }

        @Override
        public void reject(RejectedException reason, boolean retry) {
            session = null;
        }
    }
}
