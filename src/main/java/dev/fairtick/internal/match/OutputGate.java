package dev.fairtick.internal.match;

import dev.fairtick.internal.journal.Join;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.referee.Seat;
import dev.fairtick.internal.session.InputCount;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Setting;
import java.util.Arrays;
import java.util.List;

/**
 * Writes all that changes a match into its journal, and holds back whatever that causes until it is stored. So no crash
 * can take back what anyone has seen.
 */
final class OutputGate implements TickLog {
    private static final long UNWRITTEN = -1;
    private static final int SNAPSHOT_EVERY_MS = 30_000;
    /** Copies of the header let a journal whose start is damaged still say who played. */
    private static final int FIRST_HEADER_COPY_MS = 3_000;

    private static final int HEADER_EVERY_MS = 60_000;

    final JournalWriter journal;

    private final Roster roster;
    private final long tickMs;

    /** Each seat's score and quit code, as last written. */
    private final long[] standings;

    /** The batch that holds the last tick. */
    private long tickBatch;

    private boolean tickStored = true;
    private long sinceSnapshotMs;
    private long sinceHeaderMs = HEADER_EVERY_MS - FIRST_HEADER_COPY_MS;

    OutputGate(JournalWriter journal, Roster roster, Rules rules) {
        standings = new long
                [Math.max(
                        roster.players.size(),
                        rules.settings().mostSeats(rules.settings().get(Setting.LEAST_PLAYERS)))];
        Arrays.fill(standings, UNWRITTEN);
        this.journal = journal;
        this.roster = roster;
        tickMs = rules.settings().tickMs();
    }

    /** A match has one tick unstored at most, so a slow store stops its clock. */
    boolean isTickStored() {
        return tickStored;
    }

    /** Call it before anyone is sent anything that the next record accounts for. */
    void holdEveryone() {
        for (int member = 0; member < roster.size(); member++) {
            roster.member(member).session.hold();
        }
    }

    /** The member must have been held. */
    void joined(Participant member, ResumeRequest request, boolean resumed, boolean isFirst) {
        boolean spectator = member.seat == Participant.SPECTATOR;
        journal.write(new Join(
                member.userId,
                spectator,
                isFirst && !spectator ? member.entrant : null,
                roster.takeDisplaced(),
                roster.latestIssueMillis,
                roster.latestExpiryMillis,
                member.issuedAtMillis,
                request,
                resumed,
                member.session.isClassic()));
        member.heldForBatch = journal.lastBatch();
    }

    @Override
    public void beginTick() {
        journal.beginTick();
        // Before a newcomer's seating changes the members' numbers.
        for (int member = 0; member < roster.size(); member++) {
            InputCount inputs = roster.member(member).session.inputs();
            long received = inputs == null ? -1 : inputs.takeForJournal();
            if (received >= 0) {
                journal.received(member, received);
            }
        }
    }

    @Override
    public void event(Event event, int seat, byte[] data, int from, int length) {
        journal.event(event, seat, data, from, length);
        if (event == Event.JOINED) {
            standings[seat] = UNWRITTEN;
        }
    }

    @Override
    public void endTick(RunningMatch match, int tick, int checksum) {
        noteStandings(match.referee.seats());

        journal.endTick(tick, checksum, roster.numbering(), match.referee.isOver());
        sinceSnapshotMs += tickMs;
        sinceHeaderMs += tickMs;
        if (sinceHeaderMs >= HEADER_EVERY_MS) {
            sinceHeaderMs = 0;
            journal.write(RecordKind.STARTED, match.setup);
        }
        // A new snapshot makes the latest the one to rebuild from.
        if (sinceSnapshotMs >= SNAPSHOT_EVERY_MS
                && match.referee.canSnapshot()
                && !roster.isOwedMoreThanLatestSnapshot()) {
            sinceSnapshotMs = 0;
            byte[] snapshot = match.takeSnapshot();
            if (snapshot != null) {
                journal.write(RecordKind.SNAPSHOT, snapshot);
                roster.noteSnapshot();
            }
        }
        awaitEverything();
    }

    @Override
    public void end(MatchSetup setup, Result result) {
        // Twice, so that no one fault of the disk can change what players were told.
        for (int copy = 0; copy < 2; copy++) {
            journal.write(RecordKind.STARTED, setup);
            journal.write(result);
        }
        awaitEverything();
    }

    /** Lets go of all that waited for this batch. */
    void release(long batch) {
        tickStored = batch >= tickBatch;
        for (int i = 0; i < roster.size() && tickStored; i++) {
            Participant member = roster.member(i);
            if (batch >= member.heldForBatch) {
                member.session.release();
            }
        }
    }

    private void awaitEverything() {
        tickBatch = journal.lastBatch();
        tickStored = false;
    }

    /** They are for a result without the game. The first tick of each process writes them all. */
    private void noteStandings(List<Seat> seats) {
        for (int index = 0; index < seats.size(); index++) {
            Seat seat = seats.get(index);
            long standing = (long) seat.score() << Short.SIZE | seat.quitCode();
            if (standing != standings[index]) {
                standings[index] = standing;
                journal.standing(index, seat.score(), seat.quitCode());
            }
        }
    }
}
