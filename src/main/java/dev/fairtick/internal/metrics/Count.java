package dev.fairtick.internal.metrics;

/** The plain counters. Each is exposed as {@code fairtick_<name in lower case>_total}, so names never change. */
public enum Count {
    CONNECTIONS_ACCEPTED("Sockets accepted."),
    CONNECTIONS_EVICTED("Sockets closed before Connect to make room for others."),
    ACCEPT_FAILURES("Failed accepts, usually for lack of file descriptors."),
    TLS_HANDSHAKES("TLS handshakes completed."),
    TLS_FAILURES("Connections that ended in a TLS error."),
    CERTIFICATE_RENEWALS("Certificates taken up after the start."),
    LOGINS("Connections that were given a seat, a place to watch or a result."),
    RECONNECTS("Players who came back to a running match."),
    RESUMES("Reconnects that lost no message."),
    LATE_JOINS("Players who took a seat in an open match that was running."),
    LATE_JOINS_REFUSED("Players whom the game of an open match turned away."),
    MATCHES_CREATED("Matches that the host or the lobby has created, and whose players have been told."),
    LOBBY_REFUSALS("Players whom the lobby's onMatchMade has refused."),
    LOBBY_FAILURES("Times that a hook of the lobby has failed, or that a match found no server."),
    MATCHES_STARTED("Matches that filled and started."),
    MATCHES_DROPPED("Matches that no player came to, or that may have been played before, dropped with no result."),
    MATCH_FAULTS("Errors of the library itself in a match, which then ends and blames nobody."),
    STALLS("Times that the loop stood still for long enough to excuse its players."),
    TICKS("Ticks run, over all matches."),
    TICKS_SKIPPED("Ticks left out after a stall."),
    SLOW_TICKS("Ticks that took longer than the slow-tick limit."),
    RECEIVED_MESSAGES("Messages from clients."),
    SENT_MESSAGES("Messages to clients."),
    STRAY_MESSAGES("Well-formed messages dropped for their opcode, sender or time."),
    REFUSED_INPUTS("Inputs that were invalid or out of turn."),
    SKIPPED_MESSAGES("Replaceable messages left out on a link that was too slow for them."),
    OVERSIZED_MESSAGES("Messages that a game wrote although they are over its maxMessageBytes."),
    RECEIVED_BYTES("Bytes read from sockets."),
    SENT_BYTES("Bytes written to sockets."),
    SOCKET_WRITES("Write calls on sockets."),
    DELTAS_ENCODED("Times that a message was compared with the last of its kind, for any number of recipients."),
    SENT_DATAGRAMS("Datagrams to clients."),
    RECEIVED_DATAGRAMS("Genuine datagrams from clients."),
    JUNK_DATAGRAMS("Datagrams that were dropped as forged, repeated or too late."),
    RESULTS_DELIVERED("Results that the listener took."),
    RESULT_RETRIES("Calls of the result listener that failed and are repeated."),
    RESULTS_ABANDONED("Results that were given up on and logged instead."),
    RECORDING_FAILURES("Recordings cut short by a slow or failing disk."),
    JOURNAL_COMMITS("Batches stored in the journal."),
    JOURNAL_BYTES("Bytes of those batches."),
    JOURNAL_FAILURES("Calls of the journal's disk or database that failed."),
    MATCHES_RECOVERED("Matches that were rebuilt from the journal, whether left by an earlier process or adopted."),
    MATCHES_UNRECOVERABLE("Matches that could not be rebuilt, and were ended with a result that says why."),
    MATCHES_ADOPTED("Matches taken over from another server of the database."),
    MATCHES_HANDED_OVER("Matches that a drain gave to other servers."),
    LEASES_LOST("Times that this server found its matches taken by others.");

    public final String help;

    Count(String help) {
        this.help = help;
    }
}
