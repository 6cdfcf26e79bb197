package dev.fairtick.internal.match;

import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.RecordKind;
import dev.fairtick.internal.tick.MatchEnvironment;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;

/**
 * The steps between a match's creation and the moment at which its players are told: it is stored, the host accepts it, and
 * that is stored too. Until then nobody is to blame for not coming.
 */
public final class Making {
    /** A bound, for a creator that never answers. */
    static final long LONGEST_NS = 600_000_000_000L;

    private final JournalWriter journal;
    private final MatchEnvironment environment;
    private final LongConsumer awaitJournal;
    private final LongConsumer onAnnounced;
    private CompletableFuture<Void> stored = new CompletableFuture<>();

    /** Both are given the time. The first must lead to {@link #onStored}. */
    Making(JournalWriter journal, MatchEnvironment environment, LongConsumer awaitJournal, LongConsumer onAnnounced) {
        this.journal = journal;
        this.environment = environment;
        this.awaitJournal = awaitJournal;
        this.onAnnounced = onAnnounced;
    }

    public CompletableFuture<Void> whenStored() {
        return stored;
    }

    /** Once this is stored its players may be told, and a rebuild no longer ends it. */
    public CompletableFuture<Void> accept(long nowNs) {
        stored = new CompletableFuture<>();
        journal.write(RecordKind.CLOCK, environment.epochMillis());
        awaitJournal.accept(nowNs);
        return stored;
    }

    /** Its players are being told, and their time to come runs from now. */
    public void announce(long nowNs) {
        onAnnounced.accept(nowNs);
    }

    void onStored() {
        stored.complete(null);
    }

    void fail(IllegalStateException why) {
        stored.completeExceptionally(why);
    }
}
