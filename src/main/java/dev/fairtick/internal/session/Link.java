package dev.fairtick.internal.session;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.refusal.Refusals;

/** One client's connection, as its session sees it. The defaults are those of a link with no network under it. */
public interface Link {
    /** The kind of a message that no later one replaces. The other kinds count from 0. */
    int RELIABLE = -1;

    /** Gives the link the session that takes its messages and must hear of its end. */
    void attach(PlayerSession session);

    /** Copies a message for the next flush. Never calls back into the session, so game hooks may call it. */
    void send(int kind, byte[] message, int from, int length);

    default void send(MessageBuilder message) {
        send(RELIABLE, message.dataBuffer().array(), message.dataBuffer().position(), message.offset());
    }

    /** Writes what was sent. It may find the connection dead and tell the session so. */
    default void flush() {}

    /** While a link is gated, nothing that it is sent leaves the server, and a close throws it away. */
    default void setGated(boolean gated) {}

    /** Detaches, flushes, and lets the client close first. */
    void finish();

    /** Detaches, tells the client why and whether to try again, and closes. */
    void reject(RejectedException reason, boolean retry);

    default void reject(RejectedException reason) {
        reject(reason, reason.getReason().isRetryable());
    }

    /** Detaches, tells the client that its match goes on elsewhere, at this address unless it is empty, and closes. */
    default void redirect(String address) {
        reject(Refusals.moved(address));
    }

    /** Whether each message must fit one TLS record. */
    default boolean isClassic() {
        return false;
    }

    /** The number that its Connect gave. */
    default int clientVersion() {
        return Short.MAX_VALUE;
    }

    /** Grows with each socket that the server accepts. */
    default long socketNumber() {
        return 0;
    }

    /** Grows with each Connect that the server reads. */
    default long loginNumber() {
        return 0;
    }

    /** About the longest that a message and the answer to it take, as far as can be told without a ping. */
    default long roundTripBoundNs() {
        return 0;
    }

    /** The round trip as opening the connection showed it, which includes some of the client's work, or -1. */
    default long handshakeRoundTripNs() {
        return -1;
    }

    /** Says whether messages pile up somewhere beyond the socket, so that stale ones should be left out. */
    default void setLagging(boolean lagging) {}
}
