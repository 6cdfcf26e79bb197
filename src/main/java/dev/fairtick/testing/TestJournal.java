package dev.fairtick.testing;

import dev.fairtick.internal.journal.Ending;
import dev.fairtick.internal.journal.JournalReader;
import dev.fairtick.internal.journal.JournalWriter;
import dev.fairtick.internal.journal.StoredMatch;
import dev.fairtick.internal.match.Journals;
import dev.fairtick.internal.store.Commits;
import dev.fairtick.internal.store.Records;
import dev.fairtick.internal.wire.ByteQueue;
import java.util.ArrayDeque;
import java.util.OptionalLong;
import java.util.function.BiConsumer;

/** The journal of a test match, in memory. Its records are stored whenever the test kit says so. */
final class TestJournal implements Journals, Commits {
    private static final long KEY = 1;

    private final ByteQueue bytes = new ByteQueue();
    private final ByteQueue scratch = new ByteQueue();
    private final Records records = new Records();
    private final ArrayDeque<Waiter> waiters = new ArrayDeque<>();
    private final BiConsumer<Ending, TestJournal> onEnded;
    private long openBatch = 1;

    TestJournal(BiConsumer<Ending, TestJournal> onEnded) {
        this.onEnded = onEnded;
    }

    void store(long nowNs) {
        while (!waiters.isEmpty()) {
            waiters.remove().onStored(openBatch++, nowNs);
        }
    }

    StoredMatch read() {
        return new StoredMatch(reader()).scan();
    }

    JournalReader reader() {
        return new JournalReader(KEY, bytes.toArray());
    }

    @Override
    public OptionalLong remembersSinceMillis() {
        return OptionalLong.of(0);
    }

    /** None, so that a test need not step through it for a player who had dropped. */
    @Override
    public long graceNs() {
        return 0;
    }

    @Override
    public JournalWriter open(String matchId) {
        return new JournalWriter(this, KEY, bytes.size());
    }

    @Override
    public void ended(Ending ending, boolean mayBeResumed) {
        onEnded.accept(ending, this);
    }

    @Override
    public ByteQueue scratch() {
        return scratch;
    }

    @Override
    public long openBatch() {
        return openBatch;
    }

    @Override
    public void add(long key, long position, byte[] body, int from, int length) {
        records.put(bytes, key, position, body, from, length);
    }

    @Override
    public void await(Waiter waiter) {
        waiters.add(waiter);
    }
}
