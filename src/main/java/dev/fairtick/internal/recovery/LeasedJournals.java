package dev.fairtick.internal.recovery;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.delivery.ResultDelivery;
import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.match.Journals;
import dev.fairtick.internal.platform.LoopClock;
import dev.fairtick.internal.refusal.Refusals;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The journals of a server's matches, under whichever lease it has. */
public final class LeasedJournals implements Journals {
    /** Null between leases, and at the end. {@link JournalRecovery} sets it. */
    volatile @Nullable Lease lease;

    private final long sinceMillis;
    private final Terms terms;
    private final ResultDelivery results;
    private final LoopClock clock;

    public LeasedJournals(long sinceMillis, Terms terms, ResultDelivery results, LoopClock clock) {
        this.sinceMillis = sinceMillis;
        this.terms = terms;
        this.results = results;
        this.clock = clock;
    }

    @Override
    public OptionalLong remembersSinceMillis() {
        return OptionalLong.of(sinceMillis);
    }

    @Override
    public long graceNs() {
        return terms.graceNs();
    }

    @Override
    public boolean isShared() {
        return terms.isShared();
    }

    @Override
    public long build() {
        return terms.build();
    }

    @Override
    public int undeliveredResults() {
        Lease current = lease;
        // One that the listener has taken keeps its journal too, for as long as its recording cannot be written.
        return current == null ? results.undelivered() : current.outbox.unsettled() + current.outbox.awaitingListener();
    }

    @Override
    public @Nullable RejectedException refusalOfNewMatches() {
        Lease current = lease;
        return current == null || current.isStuck(clock.nowNs()) || !current.store.isWhole()
                ? Refusals.journalUnavailable()
                : null;
    }

    @Override
    public JournalWriter open(String matchId) {
        Lease current = lease;
        OwnedMatch owned = current == null ? null : current.ownedMatches.find(matchId);
        if (current == null || owned == null || !owned.claimed) {
            throw new RejectedException(RejectReason.SERVER_FULL, "The server could not begin the match just now");
        }
        owned.claimed = false;
        owned.journal = new JournalWriter(current.commits, owned.key, 0);
        return owned.journal;
    }

    @Override
    public void onRoster(String matchId, List<Long> userIds) {
        Objects.requireNonNull(lease).directory.departures().onRoster(matchId, userIds);
    }

    @Override
    public void ended(Ending ending, boolean mayBeResumed) {
        Lease current = Objects.requireNonNull(lease);
        OwnedMatch owned =
                Objects.requireNonNull(current.ownedMatches.find(ending.setup().matchId()));
        current.outbox.add(owned, ending, ending.result().error(), false, mayBeResumed);
    }

    @Override
    public void dropped(String matchId) {
        OwnedMatches ownedMatches = Objects.requireNonNull(lease).ownedMatches;
        ownedMatches.retire(Objects.requireNonNull(ownedMatches.find(matchId)));
    }
}
