package dev.fairtick.internal.match;

import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.Join;
import dev.fairtick.internal.journal.JournalReader;
import dev.fairtick.internal.journal.StoredMatch;
import dev.fairtick.internal.journal.TickRecord;
import dev.fairtick.internal.spi.SnapshotGap;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Makes a match live again from its journal, a few records at a time. It plays the ticks through the live match's own
 * code, with no links, so the sessions end up with the same messages under the same numbers as before.
 */
public final class Rebuild {
    private final MatchRegistry registry;
    private final StoredMatch stored;
    private final Match match;
    private final JournalReader reader;
    private final int snapshot;
    private @Nullable RunningMatch play;

    private boolean countedAlike = true;
    private @Nullable String failure;

    /** The snapshot is the position of one in the journal, or {@link StoredMatch#NO_SNAPSHOT}. */
    Rebuild(MatchRegistry registry, StoredMatch stored, Match match, int snapshot) {
        this.registry = registry;
        this.stored = stored;
        this.match = match;
        this.snapshot = snapshot;
        reader = stored.reader();
    }

    /** Returns whether there is more to do. */
    public boolean step(int records) {
        try {
            for (int done = 0; done < records && failure == null; ) {
                if (!reader.next()) {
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

    /** Gives the rebuilt match to the registry, to go on or to be remembered as finished. */
    public Match install(long nowNs) {
        Ending ending = stored.ending();
        if (ending == null) {
            match.dueNs = nowNs;
            registry.add(match);
            match.recover(stored.ticks(), nowNs);
        } else {
            if (!stored.isSettled()) {
                // The last tick's questions may not have gone out.
                match.hostInbox.release(nowNs);
            }
            registry.finished.add(match.rules, ending, match.roster.audienceAndLeavers(), nowNs);
        }
        match.roster.everyone().forEach(member -> member.session.onRebuilt(countedAlike));
        match.roster.leavers.forEach(leaver -> leaver.session.onRebuilt(countedAlike));
        return match;
    }

    /** What the game threw, which no journal can hold. */
    public @Nullable Throwable error() {
        return play != null && play.referee.isOver()
                ? play.referee.result(Instant.EPOCH, null).error()
                : null;
    }

    /** Returns whether it was worth counting. */
    private boolean take() {
        switch (reader.kind()) {
            case JOINED -> {
                Join join = reader.join();
                Participant member = match.roster.admitAsRecorded(join);
                member.session.reconnectAsRecorded(join.request(), join.resumed(), join.classic());
                match.onJoined(member, join.resumed());
            }
            case TICK -> {
                if (play != null && reader.position() < snapshot) {
                    play.passOver(reader.tick());
                    return false;
                }
                replay(reader.tick());
            }
            case SNAPSHOT -> {
                if (reader.position() == snapshot) {
                    Objects.requireNonNull(play).restore(reader.content());
                }
                match.roster.noteSnapshot();
            }
            default -> {}
        }
        return true;
    }

    private void replay(TickRecord tick) {
        RunningMatch current = play != null ? play : match.begin(Objects.requireNonNull(stored.started()));
        play = current;
        if (!current.replay(tick)) {
            Throwable thrown = error();
            failure = "at tick " + tick.number() + " the game "
                    + (thrown != null ? "threw " + thrown.getClass().getName() : "sent or scored something else")
                    + " when it was played again";
        }
        countedAlike &= match.roster.numbering() == tick.numbering();
    }
}
