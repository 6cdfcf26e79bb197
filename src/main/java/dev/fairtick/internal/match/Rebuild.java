package dev.fairtick.internal.match;

import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.Join;
import dev.fairtick.internal.journal.JournalReader;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.StoredMatch;
import dev.fairtick.internal.journal.TickRecord;
import dev.fairtick.internal.referee.MatchSetup;
import dev.fairtick.internal.roster.Member;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.SnapshotGap;
import dev.fairtick.internal.tick.StoredEvents;
import dev.fairtick.internal.tick.TickRunner;
import java.time.Instant;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes a match live again from its journal, a few records at a time. It plays the ticks through the live match's own
 * code, with no links, so the sessions end up with the same messages under the same numbers as before.
 */
public final class Rebuild {
    public final JournalReader reader;

    private final StoredMatch stored;
    private final Match match;

    private final long snapshot;

    /** Whether the game may come out differently. A result that is stored stands even so. */
    private final boolean takesNewRules;

    private @Nullable TickRunner runner;

    /** Of those that the reader's record stands for. */
    private int ticksLeft;

    private boolean countedAlike = true;
    private boolean hasTakenShortCut;
    private boolean hasChanged;
    private @Nullable String failure;

    /** The snapshot is the position of one in the journal, or {@link StoredMatch#NO_SNAPSHOT}. */
    public Rebuild(
            MatchServices services,
            Match.Listener listener,
            Rules rules,
            StoredMatch stored,
            long snapshot,
            JournalWriter journal) {
        MatchSetup created = Objects.requireNonNull(stored.created());
        match = new Match(
                services, listener, created.matchId(), rules, created.entrants(), journal, MatchPhase.REBUILDING);
        this.stored = stored;
        this.snapshot = snapshot;
        reader = stored.reader();
        takesNewRules = services.environment().isDevelopment() && stored.ending() == null;
    }

    /** Returns whether there is more to do with the reader's chunk. */
    public boolean step(int records) {
        try {
            for (int done = 0; done < records && failure == null; ) {
                boolean hasNext = ticksLeft > 0 || reader.next();
                if (reader.hasMetDamage()) {
                    failure = "its journal read differently the second time";
                }
                if (!hasNext || failure != null) {
                    return false;
                }
                done += take() ? 1 : 0;
            }
        } catch (SnapshotGap gap) {
            failure = gap.getMessage();
        } catch (Throwable thrown) {
            failure = (reader.position() == snapshot ? "restoring its snapshot threw " : "reading its journal threw ")
                    + thrown.getClass().getName();
        }
        return failure == null;
    }

    /** Why the match cannot be rebuilt this way, if it cannot. */
    public @Nullable String failure() {
        return failure;
    }

    /** Whether it has passed over ticks or restored a snapshot, so that playing them all may yet work. */
    public boolean hasTakenShortCut() {
        return hasTakenShortCut;
    }

    /** Lets the match go on. One that is over is first given to the consumer, which tells its sessions the result. */
    public Match finish(BiConsumer<Match, Ending> ifOver, long nowNs) {
        Ending ending = stored.ending();
        if (ending == null) {
            match.recover(stored.ticks(), stored.lastAliveMillis(), stored.wasAccepted(), stored.wasSuspended(), nowNs);
        } else {
            if (!stored.isSettled()) {
                // The last tick's questions may not have gone out.
                match.hostInbox().release(nowNs);
            }
            match.finishRebuilt();
            ifOver.accept(match, ending);
        }
        if (hasChanged) {
            match.roster().everyone().forEach(member -> member.session.forgetClient());
        }
        match.roster().everyone().forEach(member -> member.session.onRebuilt(countedAlike));
        match.roster().leavers.forEach(leaver -> leaver.session.onRebuilt(countedAlike));
        return match;
    }

    /** What the game threw, which no journal can hold. */
    public @Nullable Throwable error() {
        return runner != null && runner.referee().isOver()
                ? runner.referee().result(Instant.EPOCH, null).error()
                : null;
    }

    /** Returns whether it was worth counting. */
    private boolean take() {
        if (hasChanged && Objects.requireNonNull(runner).referee().isOver()) {
            ticksLeft = 0;
            return false;
        }
        switch (reader.kind()) {
            case JOINED -> {
                Join join = reader.join();
                Member member = match.roster().admitAsRecorded(join);
                member.session.reconnectAsRecorded(join.request(), join.resumed(), join.classic());
                match.onJoined(member, join.resumed());
            }
            case TICK -> {
                if (runner != null && reader.position() < snapshot) {
                    hasTakenShortCut = true;
                    runner.passOver(reader.tick());
                    return false;
                }
                replay(reader.tick());
            }
            case SNAPSHOT -> {
                if (reader.position() == snapshot) {
                    hasTakenShortCut = true;
                    Objects.requireNonNull(runner).restore(reader.content());
                }
                match.roster().noteSnapshot();
            }
            case CREATED,
                    STARTED,
                    ENDED,
                    REBUILDING,
                    REBUILT,
                    SETTLED,
                    CLOCK,
                    PARKED,
                    PROBATION,
                    MAY_BE_BEHIND,
                    SUSPENDED -> {}
        }
        return true;
    }

    private void replay(TickRecord tick) {
        TickRunner current = runner != null ? runner : match.begin(Objects.requireNonNull(stored.started()));
        runner = current;
        ticksLeft = (ticksLeft > 0 ? ticksLeft : tick.count()) - 1;
        int number = tick.number() - ticksLeft;
        int checksum =
                current.run(number, new StoredEvents(current, match.roster(), match.hostInbox(), tick, takesNewRules));
        match.roster().dismissTurnedAway();
        boolean differs = ticksLeft > 0
                ? !current.referee().wasQuiet()
                : checksum != tick.checksum() || current.referee().isOver() != tick.isLast();
        if (differs && takesNewRules) {
            hasChanged = true;
        } else if (differs) {
            Throwable thrown = error();
            failure = "at tick " + number + " the game "
                    + (thrown != null ? "threw " + thrown.getClass().getName() : "sent or scored something else")
                    + " when it was played again";
        }
        countedAlike &= ticksLeft > 0 || match.roster().numbering() == tick.numbering();
    }
}
