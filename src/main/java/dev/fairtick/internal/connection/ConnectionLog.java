package dev.fairtick.internal.connection;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.LoopLog;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.util.Text;
import java.io.IOException;
import java.net.InetAddress;
import javax.net.ssl.SSLException;
import org.slf4j.event.Level;

/** Counts and logs what goes wrong with connections. */
record ConnectionLog(Stats stats, LoopLog log) {

    void loggedIn(Object connection) {
        log.debug(() -> "Logged in " + connection);
    }

    void stray(Object connection, int opcode) {
        stats.count(Count.STRAY_MESSAGES);
        log.line(
                Level.INFO,
                Count.STRAY_MESSAGES,
                () -> "Dropped opcode " + opcode + ": it has no handler, or came early, late or from a spectator "
                        + connection);
    }

    void rejected(Object connection, RejectReason reason, String text) {
        stats.count(reason);
        log.line(
                reason == RejectReason.REPLACED || reason == RejectReason.MOVED ? Level.DEBUG : Level.INFO,
                reason,
                () -> "Rejected " + connection + " reason=" + reason + " text=" + Text.quote(text));
    }

    void refusedBeforeTls(InetAddress address, RejectReason reason) {
        stats.count(reason);
        log.line(
                Level.INFO,
                reason,
                () -> "Rejected address=" + address.getHostAddress() + " reason=" + reason + " before TLS");
    }

    void acceptFailed(IOException cause) {
        stats.count(Count.ACCEPT_FAILURES);
        log.line(Level.WARN, Count.ACCEPT_FAILURES, () -> "Cannot accept connections: " + cause.getMessage());
    }

    void failed(Object connection, Exception failure) {
        if (failure instanceof SSLException) {
            stats.count(Count.TLS_FAILURES);
            log.line(
                    Level.INFO,
                    Count.TLS_FAILURES,
                    () -> "TLS failed " + connection + " error=" + Text.quote(failure.toString()));
        } else if (failure instanceof RuntimeException) {
            log.line(
                    Level.ERROR,
                    RuntimeException.class,
                    () -> "Closed after an unexpected error " + connection,
                    failure);
        } else {
            log.debug(() -> "Closed " + connection + " error=" + Text.quote(failure.toString()));
        }
    }

    void unheardDatagrams() {
        log.line(
                Level.WARN,
                DatagramServer.class,
                () ->
                        "A client's datagrams arrive, but the answers do not reach it, so it stays on TCP. If that is so for all, "
                                + "see whether a firewall drops them, or a load balancer sends UDP to another address than TCP. This is logged once.");
    }
}
