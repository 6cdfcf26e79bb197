package dev.fairtick.internal.match;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.KeepAlive;

/** One connection's exchange of pings: the client's, the server's answer with a ping of its own, the client's pong. */
final class Pings {
    private boolean answerDue;
    private long clientPing;
    private long clientPingAtNs;
    private long ownPing;
    private long ownPingAtNs;
    private boolean ownPingOpen;

    void reset() {
        answerDue = false;
        clientPing = 0;
        ownPingOpen = false;
    }

    /** Returns the round trip that this message completes, or -1. */
    long receive(KeepAlive message, boolean wantsAcknowledgement, long nowNs) {
        if (message.ping() != 0) {
            clientPing = message.ping();
            clientPingAtNs = nowNs;
        }
        answerDue |= message.ping() != 0 || (wantsAcknowledgement && message.pong() == 0);
        if (ownPingOpen && message.pong() == ownPing) {
            ownPingOpen = false;
            return Math.max(0, nowNs - ownPingAtNs);
        }
        return -1;
    }

    boolean isAnswerDue() {
        return answerDue;
    }

    MessageBuilder answer(MessageBuilder out, long received, Match match, long nowNs) {
        // One ping at a time, so that a round trip longer than the client's interval is still measured.
        boolean pinging = clientPing != 0 && !ownPingOpen;
        if (pinging) {
            ownPing++;
            ownPingAtNs = nowNs;
            ownPingOpen = true;
        }
        int heldMicros = clientPing == 0 ? 0 : micros(nowNs - clientPingAtNs);
        out.end(KeepAlive.createKeepAlive(
                out,
                KeepAlive.OPCODE,
                true,
                received,
                pinging ? ownPing : 0,
                clientPing,
                heldMicros,
                match.isRunning() ? match.nextTick() : -1,
                match.isRunning() ? micros(match.dueNs - nowNs) : 0));
        answerDue = false;
        clientPing = 0;
        return out;
    }

    private static int micros(long nanos) {
        return (int) Math.max(0, Math.min(Integer.MAX_VALUE, nanos / 1_000));
    }
}
