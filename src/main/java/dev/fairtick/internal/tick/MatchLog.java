package dev.fairtick.internal.tick;

import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.journal.SeatHistory;
import dev.fairtick.internal.journal.TickRecord;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.referee.Referee;
import dev.fairtick.internal.referee.Result;
import dev.fairtick.internal.roster.Roster;
import dev.fairtick.internal.session.InputCount;
import dev.fairtick.internal.spi.Seat;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes down a match that has begun: its ticks, now and then a snapshot, and its result. No call blocks. */
final class MatchLog {
    private static final int SNAPSHOT_EVERY_MS = 30_000;

    /** Two snapshots follow any activity, since a rebuild takes the one before the latest. Then they are rare. */
    private static final int QUIET_SNAPSHOT_EVERY_MS = 600_000;

    /** A crash gives a match so much time back at most. It dates the outage too, for those who are connected. */
    private static final int UNWRITTEN_MS = 60_000;

    private static final int UNWRITTEN_WHILE_CONNECTED_MS = 5_000;

    /** Copies of the header let a journal whose start is damaged still say who played. */
    private static final int FIRST_HEADER_COPY_MS = 3_000;

    private static final int HEADER_EVERY_MS = 60_000;

    private final MatchSetup setup;
    private final Roster roster;
    /** As of the last whole tick. */
    private final SeatHistory history;

    private JournalWriter journal;
    private boolean keepsTicks;
    private boolean isDurable;

    /** A bit for each seat that has been taken in this tick. */
    private long taken;

    /** And for each that has been excused. */
    private long excused;

    /** Whether this tick has had any other item. */
    private boolean hasItems;

    private int numbering;
    private long firstQuietTick = 1;
    private int snapshotsOwed;
    private boolean isHeaderOwed;

    /** In ticks and events. */
    private long workSinceSnapshot;

    private int wholeTicks;
    private long sinceSnapshotMs;
    private long sinceHeaderMs = HEADER_EVERY_MS - FIRST_HEADER_COPY_MS;

    MatchLog(MatchSetup setup, Roster roster, JournalWriter journal) {
        this.setup = setup;
        this.roster = roster;
        history = new SeatHistory(setup);
        writeTo(journal);
    }

    void writeTo(JournalWriter next) {
        journal = next;
        keepsTicks = next.keepsTicks();
        isDurable = next.isDurable();
    }

    /** Whatever tick a process has died of, its next death there must find the journal at the tick before. */
    void writeEveryTickForAWhile() {
        firstQuietTick = wholeTicks + setup.settings().ticksIn(UNWRITTEN_MS);
    }

    void beginTick() {
        hasItems = false;
        excused = 0;
        if (keepsTicks) {
            journal.beginTick();
        }
        // Before a newcomer's seating changes the members' numbers.
        for (int member = 0; isDurable && member < roster.size(); member++) {
            InputCount inputs = roster.member(member).session.inputs();
            long received = inputs == null ? -1 : inputs.takeForJournal();
            if (received >= 0) {
                journal.received(member, received);
                hasItems = true;
            }
        }
    }

    void event(Event event, int seat, byte[] data, int from, int length) {
        if (keepsTicks) {
            journal.event(event, seat, data, from, length);
        }
        taken |= event == Event.JOINED ? 1L << seat : 0;
        excused |= event == Event.EXCUSED ? 1L << seat : 0;
        hasItems |= event != Event.EXCUSED;
        workSinceSnapshot++;
    }

    /** Returns whether the tick was quiet: nothing came in, and nobody can have seen anything of it. */
    boolean endTick(int tick, int checksum, Referee referee) {
        noteStandings(referee.seats());
        wholeTicks = tick + 1;
        int numberingBefore = numbering;
        numbering = isDurable ? roster.numbering() : 0;
        boolean isQuiet = !hasItems && referee.wasQuiet() && numbering == numberingBefore && tick >= firstQuietTick;
        if (keepsTicks && isQuiet) {
            long unwrittenMs = journal.endQuietTick(tick, excused, checksum, numbering)
                    * setup.settings().tickNs()
                    / 1_000_000;
            // If a timer ends the process, the journal must show that its tick was next.
            if (referee.ticksUntilTimer() == 0
                    || unwrittenMs >= UNWRITTEN_MS
                    || (unwrittenMs >= UNWRITTEN_WHILE_CONNECTED_MS && isDurable && roster.isAnyoneConnected())) {
                journal.flush();
            }
        } else if (keepsTicks) {
            journal.endTick(tick, checksum, numbering, referee.isOver());
        }
        if (isDurable) {
            passTime(isQuiet);
        }
        return isQuiet;
    }

    /** For a tick that a rebuild does not play. */
    void passOver(TickRecord tick) {
        tick.visit(history);
    }

    /**
     * A new snapshot makes the latest the one to rebuild from, so it waits for whoever could not resume from that. It has
     * all who have played, so it also waits until it saves a rebuild more than they cost.
     */
    boolean wantsSnapshot(List<Seat> seats) {
        return sinceSnapshotMs >= (snapshotsOwed > 0 ? SNAPSHOT_EVERY_MS : QUIET_SNAPSHOT_EVERY_MS)
                && workSinceSnapshot >= 2L * roster.usersSoFar()
                && !roster.isOwedMoreThanLatestSnapshot(seats);
    }

    /** Null stands for one that could not be taken. */
    void snapshot(byte @Nullable [] snapshot) {
        sinceSnapshotMs = 0;
        workSinceSnapshot = 0;
        snapshotsOwed = Math.max(0, snapshotsOwed - 1);
        if (snapshot != null) {
            journal.write(RecordKind.SNAPSHOT, snapshot);
            roster.noteSnapshot();
        }
    }

    /** Nothing of a tick that was left half done is in it. */
    Result resultWithoutGame(String why, Instant now) {
        return history.resultWithoutGame(why, wholeTicks, now);
    }

    void end(Result result) {
        journal.writeEnd(setup, result);
    }

    private void noteStandings(List<Seat> seats) {
        for (int index = 0; index < seats.size(); index++) {
            Seat seat = seats.get(index);
            if ((taken & 1L << index) != 0) {
                history.seat(index, roster.players.get(index).entrant().withoutParameters());
            }
            if (history.note(index, seat.score(), seat.quitCode()) && isDurable) {
                journal.standing(index, seat.score(), seat.quitCode());
                hasItems = true;
            }
        }
        taken = 0;
    }

    private void passTime(boolean isQuiet) {
        sinceSnapshotMs += setup.settings().tickMs();
        sinceHeaderMs += setup.settings().tickMs();
        workSinceSnapshot++;
        snapshotsOwed = isQuiet ? snapshotsOwed : 2;
        isHeaderOwed |= !isQuiet;
        if (sinceHeaderMs >= HEADER_EVERY_MS && isHeaderOwed) {
            sinceHeaderMs = 0;
            isHeaderOwed = false;
            journal.write(RecordKind.STARTED, setup);
        }
    }
}
