package dev.fairtick.internal.connection;

import static dev.fairtick.internal.connection.ConnectionState.AWAITING_CONNECT;
import static dev.fairtick.internal.connection.ConnectionState.LOGGING_IN;
import static dev.fairtick.internal.connection.ConnectionState.SEATED;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.connection.Outbox.Ending;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.RateLimit;
import dev.fairtick.internal.transport.Framing;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Opcodes;
import org.jspecify.annotations.Nullable;

/** Charges for what one client sends, and hands each message to the login or the session. */
final class Inbox implements Framing.Sink {
    private static final int EARLY_BYTES = 16 << 10;

    RateLimit rate = RateLimit.forStranger();

    private final Connections owner;
    private final Connection connection;
    /** What followed Connect before the login was through. */
    private @Nullable ByteQueue early;

    Inbox(Connections owner, Connection connection) {
        this.owner = owner;
        this.connection = connection;
    }

    @Override
    public void onMessage(byte[] bytes, int from, int length) {
        owner.stats.count(Count.RECEIVED_MESSAGES);
        take(bytes, from, length);
    }

    @Override
    public void onOverhead() {
        rate.chargeMessages(1, owner.nowNs());
    }

    @Override
    public void onForwardedFor(String header) {
        owner.addresses.onForwardedFor(connection, header);
    }

    @Override
    public void onAnswerReady() {
        // A seated client's answer goes with its next tick or keep-alive.
        if (connection.state() != SEATED) {
            connection.write(Ending.SEND, null);
        }
    }

    @Override
    public void onGoodbye() {
        connection.outbox.discard();
        connection.closeGently(null);
    }

    /** Throws {@link RejectedException} as any input may. */
    void deliverEarly() {
        ByteQueue kept = early;
        early = null;
        if (kept != null) {
            for (int at = kept.head(); at < kept.tail() && connection.session != null; at = kept.nextEntry(at)) {
                rate.chargeBytes(kept.entryLength(at), owner.nowNs());
                take(kept.array(), at + ByteQueue.ENTRY_OVERHEAD, kept.entryLength(at));
            }
        }
    }

    int bufferedBytes() {
        return early == null ? 0 : early.array().length;
    }

    private void take(byte[] bytes, int from, int length) {
        rate.chargeMessages(1, owner.nowNs());
        PlayerSession session = connection.session;
        if (session != null) {
            if (!session.receive(bytes, from, length, owner.nowNs())) {
                owner.log.stray(connection, session.opcodeOfStray(bytes, from, length));
            }
        } else if (connection.state() == AWAITING_CONNECT) {
            connection.logIn(bytes, from, length);
        } else if (connection.state() == LOGGING_IN && Opcodes.read(bytes, from, length) != KeepAlive.OPCODE) {
            early = early != null ? early : new ByteQueue();
            if (early.size() + length > EARLY_BYTES) {
                throw new RejectedException(RejectReason.RATE_LIMITED, "Too much input before the login was through");
            }
            early.putEntry(bytes, from, length);
        }
    }
}
