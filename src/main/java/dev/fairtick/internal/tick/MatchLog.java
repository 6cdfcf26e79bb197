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

    void beginTick() {
        if (keepsTicks) {
            journal.beginTick();
        }
        // Before a newcomer's seating changes the members' numbers.
        for (int member = 0; isDurable && member < roster.size(); member++) {
            InputCount inputs = roster.member(member).session.inputs();
            long received = inputs == null ? -1 : inputs.takeForJournal();
            if (received >= 0) {
                journal.received(member, received);
            }
        }
    }

    void event(Event event, int seat, byte[] data, int from, int length) {
        if (keepsTicks) {
            journal.event(event, seat, data, from, length);
        }
        taken |= event == Event.JOINED ? 1L << seat : 0;
    }

    void endTick(int tick, int checksum, Referee referee) {
        List<Seat> seats = referee.seats();
        for (int index = 0; index < seats.size(); index++) {
            Seat seat = seats.get(index);
            if ((taken & 1L << index) != 0) {
                history.seat(index, roster.players.get(index).entrant().withoutParameters());
            }
            if (history.note(index, seat.score(), seat.quitCode()) && isDurable) {
                journal.standing(index, seat.score(), seat.quitCode());
            }
        }
        taken = 0;
        wholeTicks = tick + 1;
        if (keepsTicks) {
            journal.endTick(tick, checksum, isDurable ? roster.numbering() : 0, referee.isOver());
        }
        if (isDurable) {
            sinceSnapshotMs += setup.settings().tickMs();
            sinceHeaderMs += setup.settings().tickMs();
        }
        if (sinceHeaderMs >= HEADER_EVERY_MS) {
            sinceHeaderMs = 0;
            journal.write(RecordKind.STARTED, setup);
        }
    }

    /** For a tick that a rebuild does not play. */
    void passOver(TickRecord tick) {
        tick.visit(history);
    }

    /** A new snapshot makes the latest the one to rebuild from, so it waits for whoever could not resume from that. */
    boolean wantsSnapshot() {
        return sinceSnapshotMs >= SNAPSHOT_EVERY_MS && !roster.isOwedMoreThanLatestSnapshot();
    }

    /** Null stands for one that could not be taken. */
    void snapshot(byte @Nullable [] snapshot) {
        sinceSnapshotMs = 0;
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
}
