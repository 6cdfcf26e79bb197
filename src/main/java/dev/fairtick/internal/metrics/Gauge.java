package dev.fairtick.internal.metrics;

/** The gauges. Each is exposed as {@code fairtick_<name in lower case>}, so names never change. */
public enum Gauge {
    CONNECTIONS("Open sockets."),
    HANDSHAKE_QUEUE_DEPTH("Connections that wait for the server's part of a TLS handshake."),
    DATAGRAM_CONNECTIONS("Connections to which the server sends by datagram."),
    LOGIN_QUEUE_DEPTH("Logins that are queued or being authenticated."),
    MATCHES_WAITING("Matches that wait for players."),
    MATCHES_RUNNING("Matches in play."),
    MATCHES_REMEMBERED("Finished matches that latecomers can still hear of."),
    MATCHES_REBUILDING("Matches of the journal that are yet to be rebuilt."),
    MATCHES_PARKED("Matches that this build cannot rebuild, which wait for one that can."),
    MATCHES_HELD("Matches whose output waits for the journal."),
    LOBBY_PLAYERS("Players in the lobby, if it is on this server."),
    LOBBY_WAITING("Those of them who wait in a queue."),
    LOBBY_ROOMS("Rooms in the lobby."),
    PLAYERS("Seats in running matches."),
    RESULTS_AWAITING_LISTENER("Results that stay in the journal because the server has no listener."),
    RESULTS_PENDING("Results that the listener has not taken yet."),
    RESULTS_SET_ASIDE("Those of them that it keeps refusing, which no longer make the server unready."),
    LOOP_LOAD_PERCENT("Share of the last second that the loop spent on running matches."),
    DRAINING("1 once the server has begun to drain."),
    CERTIFICATE_EXPIRY_TIMESTAMP_SECONDS("When the first certificate of the served chain expires, or 0 if unknown.");

    public final String help;

    Gauge(String help) {
        this.help = help;
    }
}
