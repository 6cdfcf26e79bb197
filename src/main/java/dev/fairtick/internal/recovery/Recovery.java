package dev.fairtick.internal.recovery;

import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchResult;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.store.Store;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What the loop and the logins need of a journal. The defaults are those of a server that keeps none. For the loop's
 * thread.
 */
public interface Recovery {
    Recovery NONE = new Recovery() {};

    /**
     * A login, or a call of the host, that needs to know where its match is. It gets one answer, unless it stops
     * waiting first.
     */
    interface Seeker {
        String matchId();

        /** Null unless the login may begin its match. */
        default @Nullable Ticket ticketForNewMatch() {
            return null;
        }

        /** Unless it is null, the match is to end wherever it is, and the search goes on until it has. */
        default @Nullable String abortReason() {
            return null;
        }

        /** Whether the client has had more of the match than this server has sent. */
        default boolean hasPlayedOnElsewhere() {
            return false;
        }

        boolean isWaiting();

        /** The registry can answer now, even if only that there is no such match. */
        void onAnswerable();

        /** The address may be empty. */
        void onElsewhere(String address);

        void onRefused(RejectedException why);

        /** Is called again and again while the login waits for a parked match. */
        void onParked();

        default void onUnavailable() {
            onRefused(Refusals.journalUnavailable());
        }
    }

    default boolean keepsJournal() {
        return false;
    }

    /** Whether other servers can take its matches. */
    default boolean isShared() {
        return false;
    }

    /** Whether the matches here may be stale copies of ones that go on elsewhere. */
    default boolean isInDoubt(long nowNs) {
        return false;
    }

    /** Null with no journal, and between leases. */
    default @Nullable Directory directory() {
        return null;
    }

    default void seek(Seeker login, long nowNs) {
        login.onAnswerable();
    }

    /** Lets one match's stored output go, and returns false if there is none. */
    default boolean releaseNext(long nowNs) {
        return false;
    }

    /** Does a moment's work on a rebuild, and returns false if there is none to do. */
    default boolean rebuildSome(long nowNs) {
        return false;
    }

    /** Starts what is due, and returns the time until it is worth calling again. */
    default long advance(long nowNs) {
        return Long.MAX_VALUE;
    }

    /** Call it five times a second. */
    default void sweep(long nowNs) {}

    /** Begins to hand matches over. Past its limit, a drain gives up even those that no other server can take yet. */
    default void drain(boolean pastLimit) {}

    /** After a restart, rebuilding first gets everyone back sooner than sharing the core and the compiler with TLS does. */
    default boolean goesBeforeLogins(long nowNs) {
        return false;
    }

    default boolean isRebuilding() {
        return false;
    }

    /** How many matches are known to wait for their rebuild. */
    default int unrebuilt() {
        return 0;
    }

    /** Of all that the store has given to this server, whether or not they are rebuilt. */
    default List<String> unfinishedIds() {
        return List.of();
    }

    /** Null if no such match is parked. */
    default @Nullable CompletableFuture<MatchResult> abortParked(String matchId, String reason) {
        return null;
    }

    /** Stops every match's clock, leaves the rest to the journal by the deadline, and then sends the clients away. */
    default void close(long deadlineNs, long nowNs) {}

    default boolean isClosed() {
        return true;
    }

    /** For when the loop ends: lets go of everything at once. */
    default void abandon() {}

    /** How many stored results have yet to reach the host, with their recordings. For any thread. */
    default int unsettled() {
        return 0;
    }

    /** Stores it without the loop's help, and completes when that has worked or failed. For any thread. */
    default CompletableFuture<Void> note(Store.Hang hang) {
        return CompletableFuture.completedFuture(null);
    }

    /** Completes once the matches that were here at the start are rebuilt. For any thread. */
    default CompletableFuture<Void> recovered() {
        return CompletableFuture.completedFuture(null);
    }
}
