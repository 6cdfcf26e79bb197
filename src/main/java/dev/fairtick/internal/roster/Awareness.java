package dev.fairtick.internal.roster;

import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.session.InputCount;
import dev.fairtick.internal.session.PlayerSession;
import dev.fairtick.internal.session.Receipt;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Rules;
import org.jspecify.annotations.Nullable;

/** What one player could know when they made an input: of a pause, and of whose turn it was. */
public final class Awareness {
    /** Clients speak every second, so a longer gap is a stall. */
    private static final long STALL_NS = 1_250_000_000;

    /** What a stall has held up arrives within this time. */
    private static final long BURST_NS = 50_000_000;

    public final OwnAbsence absence;

    private final PlayerSession session;
    private final Rules rules;

    private boolean toldOfPause;
    private @Nullable Receipt pauseReceipt;

    /** A client that has had fewer messages than this cannot know of its present turn. */
    private long turnKnownAt;

    /** Whose count that is. A rebuild changes clients without a connection. */
    private @Nullable InputCount countedBy;

    private long sentBeforeTick;
    private boolean turnBegan;
    private boolean missedTurn;
    private long heardAtNs;
    private @Nullable Long burstEndNs;
    private int waitingMoves;

    /** So many of the moves that wait, from the first, are for a turn that is over. */
    private int staleMoves;

    Awareness(PlayerSession session, Rules rules) {
        this.session = session;
        this.rules = rules;
        absence = new OwnAbsence(session, rules.settings());
    }

    /** Call it once the session has the link. */
    void onConnected(ResumeRequest request, boolean sameClient) {
        if (toldOfPause) {
            pauseReceipt = pauseReceipt == null ? session.askForReceipt() : session.renew(pauseReceipt);
        }
        if (!sameClient) {
            countAnew();
        }
        absence.onConnected(request, sameClient);
        missedTurn = false;
    }

    /** Says whether the notices that were sent to this player have someone else away. */
    public void setToldOfPause(boolean told) {
        if (told != toldOfPause) {
            toldOfPause = told;
            pauseReceipt = told && session.isConnected() ? session.askForReceipt() : null;
        }
    }

    void onHeard(long nowNs) {
        absence.onHeard(nowNs);
        if (missedTurn && nowNs - heardAtNs > STALL_NS) {
            burstEndNs = nowNs + BURST_NS;
        }
        missedTurn = false;
        heardAtNs = nowNs;
    }

    public void onTurnBegun() {
        turnBegan = true;
        staleMoves = waitingMoves;
    }

    public void onTurnTimedOut() {
        missedTurn = true;
    }

    /** Any message of the tick in which a turn began may be the one that tells of it. */
    public void endTick() {
        if (countedBy != session.inputs()) {
            countAnew();
        }
        if (turnBegan) {
            turnBegan = false;
            turnKnownAt = Math.min(sentBeforeTick + 1, session.countedByClient());
        }
        sentBeforeTick = session.countedByClient();
    }

    /**
     * Returns the event for an input that arrives now.
     *
     * @param seen how many messages its sender had when they made it, or -1 from a client that does not say. Of such a
     *     client only a stall that cost it a turn gives a move away.
     */
    Event onInput(int opcode, long seen, long nowNs) {
        if (rules.needsTurn(opcode)) {
            waitingMoves++;
            if (seen >= 0
                    ? seen < turnKnownAt && countedBy == session.inputs()
                    : burstEndNs != null && nowNs - burstEndNs < 0) {
                staleMoves = waitingMoves;
            }
        } else if (absence.includesInput(nowNs)) {
            return Event.INPUT_IN_PAUSE;
        }
        return pauseReceipt != null && pauseReceipt.isIn(nowNs) ? Event.INPUT : Event.INPUT_BEFORE_PAUSE;
    }

    /** A bot has seen all of the last tick. */
    void onBotInput(int opcode) {
        waitingMoves += rules.needsTurn(opcode) ? 1 : 0;
    }

    /** Call it for each input as a tick takes it, since a turn may have begun while it waited. */
    public boolean isForPastTurn(int opcode) {
        if (!rules.needsTurn(opcode)) {
            return false;
        }
        boolean isStale = staleMoves > 0;
        waitingMoves--;
        staleMoves -= isStale ? 1 : 0;
        return isStale;
    }

    private void countAnew() {
        countedBy = session.inputs();
        turnKnownAt = 0;
        sentBeforeTick = 0;
    }
}
