package dev.fairtick.internal.store;

import dev.fairtick.internal.util.Limit;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the log into the journals, a segment at a time. Until then it keeps the stored batches, to spare reading them back.
 * It works in small steps, since its thread may share the loop's core.
 */
public final class Checkpoints {
    private static final int SEGMENT_BYTES = Limit.fitting(8 << 20, 64);
    private static final long SEGMENT_NS = 10_000_000_000L;
    /** Past this, commits wait. */
    private static final int MOST_KEPT_BYTES = 8 * SEGMENT_BYTES;

    private static final int SORTED_BYTES_PER_STEP = 64 << 10;
    private static final int FILES_PER_STEP = 8;

    /** So many transactions for a segment, however many matches it has. In one, it would delay the commits. */
    private static final int SHARED_WRITES_PER_SEGMENT = 64;
    /** There is no pause while another segment waits. */
    private static final long STEP_NS = 15_000_000;

    /** Reads a journal of this server, with what is only in the log. For the store's thread. */
    public static final class Reading {
        private final long key;
        private final Supplier<List<Piece>> sorting;
        private @Nullable List<Piece> tail;

        private Reading(long key, Supplier<List<Piece>> sorting) {
            this.key = key;
            this.sorting = sorting;
        }

        public byte[] read(Store store, long position, int most) throws IOException {
            tail = tail != null ? tail : sorting.get();
            byte[] head = store.read(key, position, most);
            Piece part = new Piece(key, position);
            part.add(position, head, 0, head.length);
            tail.forEach(later -> part.addUpTo(
                    position + most, later.position, later.bytes.array(), later.bytes.head(), later.bytes.size()));
            return part.bytes.toArray();
        }
    }

    private static final class Segment {
        final long number;
        final List<byte[]> batches = new ArrayList<>();
        /** For the store's thread alone. */
        final LogSorter sorter = new LogSorter(key -> true);

        long bytes;
        int batchesSorted;
        int pieces;

        @Nullable
        List<Piece> unwritten;

        Segment(long number) {
            this.number = number;
        }
    }

    private final StoreCalls calls;
    private final boolean isShared;
    private final ArrayDeque<Segment> closed = new ArrayDeque<>();
    private Segment open = new Segment(1);
    private long openedNs;
    private long batches;
    private long keptBytes;
    private long steppedNs;
    private boolean stepping;

    public Checkpoints(StoreCalls calls, boolean isShared) {
        this.calls = calls;
        this.isShared = isShared;
    }

    /** How many batches have been stored so far. */
    public long batches() {
        return batches;
    }

    /**
     * A call that gives what these journals have only in the log. It has all that has been stored until now.
     *
     * @param skipped so many first {@link #batches} are known to have nothing of them
     */
    public Supplier<List<Piece>> piecesOf(Set<Long> keys, long skipped) {
        List<byte[]> kept = new ArrayList<>();
        closed.forEach(segment -> kept.addAll(segment.batches));
        kept.addAll(open.batches);
        List<byte[]> later = kept.subList((int) Math.max(0, kept.size() - (batches - skipped)), kept.size());
        return () -> sort(later, new LogSorter(keys::contains)).pieces();
    }

    public Reading reading(long key) {
        return new Reading(key, piecesOf(Set.of(key), 0));
    }

    long segment() {
        return open.number;
    }

    boolean isFull() {
        return keptBytes > MOST_KEPT_BYTES;
    }

    void keep(byte[] batch, long nowNs) {
        openedNs = open.bytes == 0 ? nowNs : openedNs;
        batches++;
        open.batches.add(batch);
        open.bytes += batch.length;
        keptBytes += batch.length;
    }

    /** Call it while no commit is under way. */
    void rollOver(long nowNs) {
        if (open.bytes >= SEGMENT_BYTES || (open.bytes > 0 && nowNs - openedNs >= SEGMENT_NS)) {
            steppedNs = closed.isEmpty() ? nowNs : steppedNs;
            closed.add(open);
            open = new Segment(open.number + 1);
        }
    }

    /** Takes a step if one is due, and returns the time until it is worth calling again. */
    long advance(long nowNs) {
        if (stepping || closed.isEmpty()) {
            return Long.MAX_VALUE;
        }
        boolean hurried = closed.size() > 1;
        if (!hurried && nowNs - steppedNs < STEP_NS) {
            return steppedNs + STEP_NS - nowNs;
        }
        stepping = true;
        steppedNs = nowNs;
        Segment segment = closed.element();
        if (segment.unwritten == null) {
            sortSome(segment, hurried ? Integer.MAX_VALUE : SORTED_BYTES_PER_STEP);
        } else if (!segment.unwritten.isEmpty()) {
            int fewest = isShared ? 1 + segment.pieces / SHARED_WRITES_PER_SEGMENT : FILES_PER_STEP;
            writeSome(segment.unwritten, isShared && hurried ? segment.pieces : fewest);
        } else {
            calls.insist(store -> store.dropLog(segment.number), () -> {
                keptBytes -= closed.remove().bytes;
                stepping = false;
            });
        }
        return Long.MAX_VALUE;
    }

    private void sortSome(Segment segment, int mostBytes) {
        int from = segment.batchesSorted;
        for (long bytes = 0; bytes < mostBytes && segment.batchesSorted < segment.batches.size(); ) {
            bytes += segment.batches.get(segment.batchesSorted++).length;
        }
        List<byte[]> some = segment.batches.subList(from, segment.batchesSorted);
        calls.insist(store -> sort(some, segment.sorter), sorter -> {
            segment.unwritten =
                    segment.batchesSorted < segment.batches.size() ? null : new ArrayList<>(sorter.pieces());
            segment.pieces = segment.unwritten == null ? 0 : segment.unwritten.size();
            stepping = false;
        });
    }

    private void writeSome(List<Piece> unwritten, int count) {
        List<Piece> some = unwritten.subList(Math.max(0, unwritten.size() - count), unwritten.size());
        calls.insist(store -> store.write(some), () -> {
            some.clear();
            stepping = false;
        });
    }

    private static LogSorter sort(List<byte[]> batches, LogSorter sorter) {
        batches.forEach(batch -> sorter.add(batch, 0, batch.length));
        return sorter;
    }
}
