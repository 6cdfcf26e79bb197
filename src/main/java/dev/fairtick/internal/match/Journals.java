package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import org.jspecify.annotations.Nullable;

/** What the matches need of a server's journal. */
public interface Journals {
    /** The journal remembers every match since then. */
    long remembersSinceMillis();

    /** For how long after an outage a match waits for its players. */
    long graceNs();

    /** Whether matches come to this server while others play on it, and not only when it starts. */
    default boolean isShared() {
        return false;
    }

    /** Why no new match can begin now, if none can. */
    @Nullable
    RejectedException refusalOfNewMatches();

    /** Begins the journal of a match whose id has been claimed, and throws {@link RejectedException} for any other. */
    JournalWriter open(String matchId);

    /** The match's result is stored. It is to reach the host. */
    void ended(Ending ending, boolean mayBeResumed);

    /** The match is gone with no result. */
    void dropped(String matchId);
}
