package dev.fairtick.internal.recovery;

import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One match that the store has given to this server, from then until it is retired or released. */
final class OwnedMatch {
    final String matchId;
    final long key;

    /** Whether it is new, and a login may begin it now. */
    boolean claimed;

    /** So many of the log's batches are from before this server had it, where that is known. */
    long batchesBefore;

    /** Whether this build cannot rebuild it. Its logins then wait for as long as that lasts. */
    boolean isParked;

    /** Whether another server waits for its result, which it gets only once the match is retired. */
    boolean isAwaitedElsewhere;

    /** Null until the match has begun or its journal has been read. */
    @Nullable
    JournalWriter journal;

    /** Null until its result is stored. */
    @Nullable
    Ending ending;

    /** For a host that has aborted it while it was parked. */
    final CompletableFuture<MatchResult> unplayed = new CompletableFuture<>();

    OwnedMatch(String matchId, long key) {
        this.matchId = matchId;
        this.key = key;
    }

    /** It is no longer this server's. */
    void letGo() {
        unplayed.completeExceptionally(new IllegalStateException("The match goes on in another process"));
    }

    boolean isStored() {
        return Objects.requireNonNull(journal).isStored();
    }
}
