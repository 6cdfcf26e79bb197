package dev.fairtick.internal.match;

import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordKind;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * A match's first tick since a rebuild. It repeats what its last server may have died of, with no time for a note. So the
 * journal first says that it is about to run, for one match of a server at a time, and a second death names its cause.
 */
public final class Probation {
    private enum Stage {
        DUE,
        QUEUED,
        STORING
    }

    private final Line line;
    private final JournalWriter journal;
    private final Runnable awaitJournal;
    private Stage stage = Stage.DUE;

    /** Those of one server. It is the first one's turn. */
    public static final class Line {
        private final Set<Probation> waiting = new LinkedHashSet<>();
    }

    Probation(Line line, JournalWriter journal, Runnable awaitJournal) {
        this.line = line;
        this.journal = journal;
        this.awaitJournal = awaitJournal;
    }

    /** Call it when the tick is due and nothing is unstored. If it returns true, the tick must run now. */
    boolean admitsTick() {
        boolean isStored = stage == Stage.STORING;
        if (isStored) {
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
        if (stage == Stage.STORING) {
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
