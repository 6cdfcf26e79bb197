package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectedException;

/** One client's connection, as the engine sees it. */
public interface Link {
    /** Whether each message must fit one TLS record. */
    boolean isClassic();

    /** Grows with each Connect that the server reads. */
    long loginNumber();

    /** Gives the link the endpoint that takes its messages and must hear of its end. */
    void attach(Endpoint endpoint);

    /** Copies a message for the next flush. Never calls back into the engine, so game hooks may call it. */
    void send(byte[] message, int from, int length);

    /** Writes what was sent. It may find the connection dead and tell the endpoint so. */
    void flush();

    /** Detaches, flushes, and lets the client close first. */
    void finish();

    /** Detaches, tells the client why, and closes. */
    void reject(RejectedException reason);
}
