package dev.fairtick.internal.match;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Where a server's matches are written, and where their results go. The defaults are those of a server with no journal. */
public interface Journals {
    /** Since when every match is remembered across restarts, if any is. */
    default OptionalLong remembersSinceMillis() {
        return OptionalLong.empty();
    }

    /** For how long after an outage a match waits for its players. */
    default long graceNs() {
        return 0;
    }

    /** Whether matches come to this server while others play on it, and not only when it starts. */
    default boolean isShared() {
        return false;
    }

    /** Tells the code that runs now from any other. */
    default long build() {
        return 0;
    }

    /** Why no new match can begin now, if none can. */
    default @Nullable RejectedException refusalOfNewMatches() {
        return null;
    }

    /** How many results the host has yet to take. */
    default int undeliveredResults() {
        return 0;
    }

    /** Begins a new match's journal. It throws {@link RejectedException} if that needs a claim which is lacking. */
    default JournalWriter open(String matchId) {
        return JournalWriter.discarding();
    }

    /** These users are all who are still in a created match, and that is stored. */
    default void onRoster(String matchId, List<Long> userIds) {}

    /** The match's result is stored. It is to reach the host. */
    void ended(Ending ending, boolean mayBeResumed);

    /** The match is gone with no result. */
    default void dropped(String matchId) {}
}
