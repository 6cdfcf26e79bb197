package dev.fairtick.internal.match;

import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.referee.Event;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Settings;
import dev.fairtick.internal.store.Store;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A match's first tick since a rebuild. It repeats what its last server may have died of, with no time for a note. So the
 * journal first says that it is about to run, for one match of a server at a time, and a second death names its cause.
 */
public final class Probation {
    private enum Stage {
        DUE,
        QUEUED,
        STORING,
        RUNNING
    }

    private final Line line;
    private final JournalWriter journal;
    private final Runnable awaitJournal;
    private Stage stage = Stage.DUE;
    private boolean isSecondTry;

    /** Those of one server. It is the first one's turn. */
    public static final class Line {
        private final Set<Probation> waiting = new LinkedHashSet<>();
    }

    Probation(Line line, JournalWriter journal, Runnable awaitJournal) {
        this.line = line;
        this.journal = journal;
        this.awaitJournal = awaitJournal;
    }

    /** Has the tick put out the player whose code hung. False if there is none, so that the match must end. */
    boolean charge(Store.Hang hang, List<Member> players, List<Seat> seats) {
        for (int seat = 0; seat < seats.size(); seat++) {
            if (seats.get(seat).userId() == hang.userId() && !seats.get(seat).hasLeft()) {
                players.get(seat).report(Event.HUNG);
                isSecondTry = true;
            }
            // Its move is not stored, and it may choose another.
            isSecondTry |= seats.get(seat).isBotPlaying() && Settings.botOf(seat) == hang.userId();
        }
        return isSecondTry;
    }

    /** If that tick hangs too, it is not enough to put out one more. */
    boolean isSecondTry() {
        return isSecondTry;
    }

    /** Call it when the tick is due and nothing is unstored. If it returns true, the tick must run now. */
    boolean admitsTick() {
        boolean isStored = stage == Stage.STORING;
        if (isStored) {
            stage = Stage.RUNNING;
            // The next one's record is stored with this tick, or not at all.
            line.waiting.remove(this);
        } else {
            stage = Stage.QUEUED;
            line.waiting.add(this);
        }
        beginNextTurn();
        return isStored;
    }

    /** The tick is no longer due. */
    void callOff() {
        if (stage == Stage.RUNNING) {
            return;
        } else if (stage == Stage.STORING) {
            journal.write(RecordKind.PROBATION, -1L);
        }
        stage = Stage.DUE;
        line.waiting.remove(this);
        beginNextTurn();
    }

    private void beginNextTurn() {
        Probation first =
                line.waiting.isEmpty() ? null : line.waiting.iterator().next();
        if (first != null && first.stage == Stage.QUEUED) {
            first.stage = Stage.STORING;
            first.journal.write(RecordKind.PROBATION, 1L);
            first.awaitJournal.run();
        }
    }
}
