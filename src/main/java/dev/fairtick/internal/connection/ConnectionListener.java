package dev.fairtick.internal.connection;

/** What takes a connection from its handshake to a seat. */
public interface ConnectionListener {
    /** Have {@link Connection#runHandshakeTasks} called on any thread, then {@link Connection#continueHandshake}. */
    void onHandshakeTask(Connection connection);

    /**
     * Takes the first message.
     *
     * @throws RejectedException if it is no Connect, or cannot be queued
     */
    void onConnect(Connection connection, byte[] bytes, int from, int length);

    /** Sockets that have not said who they are get closed, or cannot be accepted, for lack of room. */
    void onCrowded();

    void onStateChange(Connection connection, ConnectionState from, ConnectionState to);
}
