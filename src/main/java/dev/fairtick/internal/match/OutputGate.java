package dev.fairtick.internal.match;

import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.roster.Roster;

/** Keeps from clients whatever the journal has yet to store, so that no crash can take back what anyone has seen. */
final class OutputGate {
    private final JournalWriter journal;
    private final Roster roster;

    /** Where a crash ends the match anyway, it is never closed. */
    private final boolean isNeeded;

    /** The batch that has the last tick or the result. */
    private long awaitedBatch;

    private boolean isAwaiting;

    OutputGate(JournalWriter journal, Roster roster) {
        this.journal = journal;
        this.roster = roster;
        isNeeded = journal.isDurable();
    }

    /** A match has one tick unstored at most, so a slow store stops its clock. */
    boolean isAwaiting() {
        return isAwaiting;
    }

    /** Call it before anyone is sent anything that the next record accounts for. */
    void close() {
        for (int member = 0; isNeeded && member < roster.size(); member++) {
            roster.member(member).session.closeGate();
        }
    }

    void closeFor(Member member) {
        if (isNeeded) {
            member.session.closeGate();
        }
    }

    /** Stays closed until all that is written by now is stored. Returns false if there is nothing to wait for. */
    boolean awaitJournal() {
        if (isNeeded) {
            awaitedBatch = journal.lastBatch();
            isAwaiting = !journal.isStored() || !open(awaitedBatch);
        }
        return isAwaiting;
    }

    /** Lets go of all that waited for this batch, and returns false if that is not the one. */
    boolean open(long batch) {
        isAwaiting = batch < awaitedBatch;
        for (int i = 0; i < roster.size() && !isAwaiting; i++) {
            Member member = roster.member(i);
            if (batch >= member.joinBatch) {
                member.session.openGate();
            }
        }
        return !isAwaiting;
    }
}
