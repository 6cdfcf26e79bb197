package dev.fairtick.internal.session;

import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.KeepAlive;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A session's exchange of pings: the client's, the server's answer with a ping of its own, the client's pong. */
final class RoundTripProbe {
    private static final long FOLLOW_EVERY_NS = 80_000_000;

    /** A ping that is open for this long will not be answered. */
    private static final long LOST_NS = 2_000_000_000;

    /** A pong wakes a match, and goes into its journal. */
    private static final int QUIET_ANSWERS_PER_PING = 10;

    /** With these it pings often, and with values that no client can answer ahead of time. */
    private final @Nullable LongSupplier nonces;

    private boolean clientTakesPart;
    private boolean answerDue;
    private long clientPing;
    private long clientPingAtNs;
    private boolean ownPingDue;
    private long ownPing;
    private long ownPingValue;
    private long ownPingAtNs;
    private long answeredPing;
    private long answeredAtNs;
    private boolean ownPingOpen;
    private int answersUntilPing;

    RoundTripProbe(@Nullable LongSupplier nonces) {
        this.nonces = nonces;
    }

    /** A ping that the old link left open goes out again. A client that resumes is taken to know of pings. */
    void onNewLink(boolean sameClient, boolean resumes) {
        clientTakesPart = resumes;
        ownPingDue = sameClient && (ownPingDue || ownPingOpen);
        answerDue = false;
        clientPing = 0;
        ownPingOpen = false;
        answersUntilPing = 0;
    }

    /** Returns the round trip that this message completes, or -1. */
    long receive(KeepAlive message, boolean wantsAcknowledgement, long nowNs) {
        if (message.ping() != 0) {
            clientTakesPart = true;
            clientPing = message.ping();
            clientPingAtNs = nowNs;
        }
        answerDue |= message.ping() != 0 || (wantsAcknowledgement && message.pong() == 0);
        if (ownPingOpen && message.pong() == ownPingValue) {
            clientTakesPart = true;
            ownPingOpen = false;
            answeredPing = ownPing;
            answeredAtNs = nowNs;
            return Math.max(0, nowNs - ownPingAtNs);
        }
        return -1;
    }

    /** Whether the client has shown that it knows of pings. */
    boolean clientTakesPart() {
        return clientTakesPart;
    }

    /** Has a ping follow all that was sent so far, and returns its number. */
    long pingSoon() {
        ownPingDue = true;
        return ownPing + 1;
    }

    boolean wasAnsweredBefore(long ping, long timeNs) {
        return answeredPing > ping || (answeredPing == ping && timeNs - answeredAtNs >= 0);
    }

    boolean isMessageDue(long nowNs) {
        ownPingDue |=
                nonces != null && (ownPing == 0 || nowNs - ownPingAtNs >= (ownPingOpen ? LOST_NS : FOLLOW_EVERY_NS));
        return answerDue || ownPingDue;
    }

    MessageBuilder message(ControlCodec codec, long received, SessionListener match, long nowNs) {
        // One ping at a time, so that a round trip longer than the client's interval is still measured.
        boolean pinging = ownPingDue || (!ownPingOpen && (!match.isQuiet() || --answersUntilPing <= 0));
        if (pinging) {
            answersUntilPing = QUIET_ANSWERS_PER_PING;
            ownPing++;
            ownPingValue = nonces == null ? ownPing : nonces.getAsLong();
            ownPingAtNs = nowNs;
            ownPingOpen = true;
        }
        int nextTick = match.nextTick();
        MessageBuilder message = codec.keepAlive(
                received,
                pinging ? ownPingValue : 0,
                clientPing,
                clientPing == 0 ? 0 : nowNs - clientPingAtNs,
                nextTick,
                nextTick < 0 ? 0 : match.nextTickNs() - nowNs,
                match.inputDelayNs());
        answerDue = false;
        ownPingDue = false;
        clientPing = 0;
        return message;
    }
}
