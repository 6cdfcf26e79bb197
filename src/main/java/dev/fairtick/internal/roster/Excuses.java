package dev.fairtick.internal.roster;

/**
 * Decides when one player's absence is the server's fault, and so costs them nothing.
 *
 * <p>A player can bring about a queue or a refusal themselves, to pause for free. So each such ground excuses only so
 * much in a match, and what a login that was not meant has excused counts tenfold.
 */
public final class Excuses {
    private static final long MOST_NS = 120_000_000_000L;
    /** A link that lasts this long after a stall has survived it. It is longer than the longest tick. */
    private static final long SURVIVED_NS = 1_500_000_000L;

    private static final int FALSE_ALARM_FACTOR = 10;

    private final ServerTrouble trouble;
    private final Logins proved = new Logins();
    private final Logins claimed;
    private long congestionLeftNs = MOST_NS;
    private int survivedStall;
    private long connectedAtNs;
    private boolean owedReconnect;
    private boolean keptOut;

    /** From a rebuild until the match's first tick after it. */
    private boolean inOutage;

    /** Whether the player has yet to come back from an outage, for which they have until this time. */
    private boolean inGrace;

    private long graceEndNs;
    private boolean hasHadBlackout;
    private long blackoutEndNs;

    /** The tick in which an excused silence last ended. A drop in that tick shows that the link had not survived. */
    private long heardAgainAtNs = Long.MIN_VALUE;

    Excuses(ServerTrouble trouble, Logins claimed) {
        this.claimed = claimed;
        this.trouble = trouble;
    }

    /** The logins that show a token that the seat has taken before, or the others, which anyone could have sent. */
    public Logins logins(boolean areProved) {
        return areProved ? proved : claimed;
    }

    /** The match loses every connection, as it does with its process. */
    public void onOutage(long graceUntilNs) {
        inOutage = true;
        inGrace = true;
        graceEndNs = graceUntilNs;
        owedReconnect = true;
    }

    /** A link that was made in an outage may yet fail of it, as when its client has given up on a slow login. */
    public void onOutageRuled(boolean hadGrace, long nowNs) {
        inOutage = false;
        if (hadGrace && !inGrace) {
            hasHadBlackout = true;
            blackoutEndNs = nowNs;
        }
    }

    /** All players are cut off for this much longer. Returns whether the server is keeping this one out, too. */
    public boolean continueBlackout(long spanNs, long nowNs) {
        hasHadBlackout = true;
        blackoutEndNs = nowNs + spanNs;
        owedReconnect = true;
        return isServerToBlame(true, spanNs, nowNs);
    }

    void onConnected(long nowNs) {
        inGrace = false;
        connectedAtNs = nowNs;
        keptOut = false;
        proved.refused = false;
        claimed.refused = false;
    }

    /** Call it only after a recent stall. */
    void onHeard(long nowNs) {
        if (Math.min(nowNs - trouble.stallEndNs(), nowNs - connectedAtNs) > SURVIVED_NS) {
            survivedStall = trouble.recentStall(nowNs);
        }
    }

    /** Whether a drop or a silence that begins now follows from a stall. If so, the return from it is free too. */
    public boolean excusesDrop(long nowNs) {
        boolean excused = inOutage || followsBlackout(nowNs) || nowNs == heardAgainAtNs || followsStall(nowNs);
        owedReconnect |= excused;
        return excused;
    }

    public boolean excusesReconnect(long nowNs) {
        boolean excused = inOutage || followsBlackout(nowNs) || owedReconnect || followsStall(nowNs);
        owedReconnect = false;
        return excused;
    }

    /** The player is back on the link that they had. */
    public void onSilenceEnded(long nowNs) {
        heardAgainAtNs = owedReconnect ? nowNs : heardAgainAtNs;
        owedReconnect = false;
        inGrace = false;
    }

    /** Whether this much more of an absence is free. Someone who has merely paused is excused only by trying to log in. */
    public boolean excusesAbsence(boolean unreachable, long spanNs, long nowNs) {
        return followsBlackout(nowNs) || isServerToBlame(unreachable, spanNs, nowNs);
    }

    private boolean isServerToBlame(boolean unreachable, long spanNs, long nowNs) {
        return (inGrace && nowNs - graceEndNs < 0)
                || (unreachable && followsStall(nowNs))
                || keepsOut(unreachable, spanNs, nowNs);
    }

    /** Whether the server is holding up the player's login, or may be. It counts this span as excused. */
    public boolean keepsOut(boolean unreachable, long spanNs, long nowNs) {
        if (proved.spend(spanNs, nowNs) || claimed.spend(spanNs, nowNs)) {
            return true;
        }
        if (!unreachable || !trouble.isCongested(nowNs) || congestionLeftNs <= 0) {
            return false;
        }
        congestionLeftNs -= spanNs;
        keptOut = congestionLeftNs <= 0;
        return true;
    }

    /** Whether the player may be missing only because the server would not let them in. */
    public boolean wasKeptOut() {
        return keptOut || proved.refused || claimed.refused || proved.waiting + claimed.waiting > 0;
    }

    /** Being heard does not end it: a link may first deliver what its client sent before it gave up on that link. */
    private boolean followsBlackout(long nowNs) {
        return hasHadBlackout && nowNs - blackoutEndNs < ServerTrouble.RETURN_NS;
    }

    private boolean followsStall(long nowNs) {
        int stall = trouble.recentStall(nowNs);
        return stall != 0 && stall != survivedStall;
    }

    /** What the login queue says of one kind of login for the seat. */
    public static final class Logins {
        private long leftNs = MOST_NS;
        private long excusedNs;

        /** So much of that has been looked at for false alarms. */
        private long auditedNs;

        private int waiting;
        private boolean refused;
        private long refusedAtNs;

        /** Returns what {@link #noteFalseAlarm} needs. */
        public long beginWait() {
            waiting++;
            return excusedNs;
        }

        public void endWait() {
            waiting--;
        }

        /** For a reason of the server's own. */
        public void noteRefusal(long nowNs) {
            refused = true;
            refusedAtNs = nowNs;
        }

        /**
         * The ticket was bad, or its bearer did not stay for the answer. Anyone can forge that in another's name, so it
         * costs nothing unless it has excused something.
         */
        public void noteFalseAlarm(long excusedBeforeNs) {
            leftNs -= (FALSE_ALARM_FACTOR - 1) * (excusedNs - Math.max(excusedBeforeNs, auditedNs));
            auditedNs = excusedNs;
        }

        private boolean spend(long spanNs, long nowNs) {
            boolean heldUp = waiting > 0 || (refused && nowNs - refusedAtNs < ServerTrouble.RETURN_NS);
            if (!heldUp || leftNs < spanNs) {
                return false;
            }
            leftNs -= spanNs;
            excusedNs += spanNs;
            return true;
        }
    }
}
