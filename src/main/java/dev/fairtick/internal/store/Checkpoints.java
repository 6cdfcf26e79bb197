package dev.fairtick.internal.store;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.function.Supplier;

/**
 * Sorts the log into the journals, a segment at a time. Until then it keeps the stored batches, to spare reading them
 * back.
 */
public final class Checkpoints {
    private static final int SEGMENT_BYTES = 8 << 20;
    private static final long SEGMENT_NS = 10_000_000_000L;

    /** Past this, commits wait. */
    private static final int MOST_KEPT_BYTES = 8 * SEGMENT_BYTES;

    /** Other calls get their turn in between, since each piece may need a sync. */
    private static final int PIECES_PER_CALL = 32;

    private record Segment(long number, List<byte[]> batches) {}

    private final StoreCalls calls;
    private final ArrayDeque<Segment> closed = new ArrayDeque<>();
    private Segment open = new Segment(1, new ArrayList<>());
    private long openBytes;
    private long openedNs;
    private long keptBytes;
    private boolean sorting;

    public Checkpoints(StoreCalls calls) {
        this.calls = calls;
    }

    /** A call that gives what these journals have only in the log. It holds all that has been stored until now. */
    public Supplier<List<Piece>> piecesOf(Set<Long> keys) {
        List<byte[]> batches = new ArrayList<>();
        closed.forEach(segment -> batches.addAll(segment.batches()));
        batches.addAll(open.batches());
        return () -> sort(batches, keys::contains);
    }

    /** A call that reads a whole journal of this server. */
    public StoreCalls.Call<byte[]> reading(long key) {
        Supplier<List<Piece>> tail = piecesOf(Set.of(key));
        return store -> {
            byte[] head = store.read(key);
            Piece whole = new Piece(key, 0);
            whole.add(0, head, 0, head.length);
            tail.get().forEach(whole::add);
            return whole.bytes.toArray();
        };
    }

    long segment() {
        return open.number();
    }

    boolean isFull() {
        return keptBytes > MOST_KEPT_BYTES;
    }

    void keep(byte[] batch, long nowNs) {
        openedNs = openBytes == 0 ? nowNs : openedNs;
        open.batches().add(batch);
        openBytes += batch.length;
        keptBytes += batch.length;
    }

    /** Call it while no commit is under way. */
    void advance(long nowNs) {
        if (openBytes >= SEGMENT_BYTES || (openBytes > 0 && nowNs - openedNs >= SEGMENT_NS)) {
            closed.add(open);
            open = new Segment(open.number() + 1, new ArrayList<>());
            openBytes = 0;
        }
        if (!sorting && !closed.isEmpty()) {
            sorting = true;
            List<byte[]> batches = closed.element().batches();
            calls.insist(store -> sort(batches, key -> true), pieces -> write(pieces, 0));
        }
    }

    private void write(List<Piece> pieces, int from) {
        if (from < pieces.size()) {
            List<Piece> some = pieces.subList(from, Math.min(pieces.size(), from + PIECES_PER_CALL));
            calls.insist(store -> store.write(some), () -> write(pieces, from + PIECES_PER_CALL));
            return;
        }
        long number = closed.element().number();
        calls.insist(store -> store.dropLog(number), () -> {
            closed.remove().batches().forEach(batch -> keptBytes -= batch.length);
            sorting = false;
        });
    }

    private static List<Piece> sort(List<byte[]> batches, LongPredicate wanted) {
        LogSorter sorter = new LogSorter(wanted);
        batches.forEach(batch -> sorter.add(batch, 0, batch.length));
        return sorter.pieces();
    }
}
