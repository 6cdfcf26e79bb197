package dev.fairtick.internal.store;

import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Cursor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Reads the log that a dead server has left. Bad bytes that no mark follows are a torn write, which nobody was
 * told of. Anywhere else they are damage, which must cost only the matches that it hit.
 */
public final class LogSalvage {
    /** Any value does that a row is unlikely to have. */
    private static final long NO_MARK = Long.MIN_VALUE + 0x5EED;

    private enum Kind {
        MARK,
        RECORD,
        BAD
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Stretch(Kind kind, byte[] log, int from, int to) {}

    private final Map<Long, Long> journalSizes;
    /** Where each journal's last record in the log ends. */
    private final Map<Long, Long> ends = new HashMap<>();

    private LogSorter sorter;
    private final Records records = new Records();
    private final Cursor cursor = new Cursor();

    /** From the first bad bytes of the current batch on. */
    private final List<Stretch> doubtful = new ArrayList<>();

    /** Those that may have lost a record, until a later one shows whether they have. */
    private final Set<Long> suspects = new HashSet<>();

    /** The keys of all good records so far, with those of retired matches. */
    private final Set<Long> seen = new HashSet<>();

    public LogSalvage(Map<Long, Long> journalSizes) {
        this.journalSizes = journalSizes;
        sorter = new LogSorter(journalSizes::containsKey);
    }

    /** For a database, in which no batch is torn. */
    public void addRow(byte[] batch) {
        for (int at = 0; at < batch.length; ) {
            int size = recordSize(batch, at);
            int to = size > 0 ? at + size : nextGood(batch, at, NO_MARK);
            apply(new Stretch(size > 0 ? Kind.RECORD : Kind.BAD, batch, at, to));
            at = to;
        }
    }

    void add(byte[] log, long mark) {
        for (int at = 0; at < log.length; ) {
            int size = recordSize(log, at);
            Kind kind = isMark(log, at, mark) ? Kind.MARK : size > 0 ? Kind.RECORD : Kind.BAD;
            int to = kind == Kind.BAD ? nextGood(log, at, mark) : at + (kind == Kind.MARK ? Long.BYTES : size);
            // Too short for a record, and not at the end: only a mark was hit.
            boolean wasMark = kind == Kind.BAD && to - at < Records.SHORTEST_IN_LOG && to < log.length;
            take(new Stretch(wasMark ? Kind.MARK : kind, log, at, to));
            at = to;
        }
    }

    /** Call it at the lost segment's place among the others. */
    void addLost() {
        take(new Stretch(Kind.MARK, new byte[0], 0, 0));
        suspects.addAll(journalSizes.keySet());
    }

    /** What it has found since the last call, so that a long log need not be in memory at once. */
    public List<Piece> takePieces() {
        List<Piece> found = sorter.pieces();
        found.forEach(piece -> ends.put(piece.key, piece.end()));
        sorter = new LogSorter(journalSizes::containsKey);
        return found;
    }

    /** Once all pieces are taken: a bad byte for the end of each journal that may have lost a record. */
    public List<Piece> damageMarks() {
        List<Piece> marks = new ArrayList<>();
        for (long key : suspects) {
            long size = journalSizes.getOrDefault(key, 0L);
            Piece mark = new Piece(key, ends.getOrDefault(key, size));
            mark.bytes.putByte(0);
            // A journal that reaches further than the log was given the lost record before it was lost.
            if (mark.position >= size) {
                marks.add(mark);
            }
        }
        return marks;
    }

    private void take(Stretch stretch) {
        if (stretch.kind() == Kind.MARK) {
            doubtful.forEach(this::apply);
            doubtful.clear();
        } else if (stretch.kind() == Kind.BAD || !doubtful.isEmpty()) {
            doubtful.add(stretch);
        } else {
            apply(stretch);
        }
    }

    private void apply(Stretch stretch) {
        if (stretch.kind() == Kind.RECORD) {
            sorter.add(stretch.log(), stretch.from(), stretch.to());
            suspects.remove(Bytes.getLong(stretch.log(), stretch.from()));
            seen.add(Bytes.getLong(stretch.log(), stretch.from()));
            return;
        }
        // If it is one record with its key intact, the victim is known.
        boolean isOne = statedEnd(stretch.log(), stretch.from()) == stretch.to();
        long key = isOne ? Bytes.getLong(stretch.log(), stretch.from()) : 0;
        if (isOne && journalSizes.containsKey(key)) {
            suspects.add(key);
        } else if (!isOne || !seen.contains(key)) {
            suspects.addAll(journalSizes.keySet());
        }
    }

    /** A player's input can pass for a record of an unknown key, so a retired match's counts only where one is due. */
    private int nextGood(byte[] log, int from, long mark) {
        long due = statedEnd(log, from);
        int at = from + 1;
        while (at < log.length
                && !isMark(log, at, mark)
                && !(log.length - at > Long.BYTES
                        && (at == due || journalSizes.containsKey(Bytes.getLong(log, at)))
                        && recordSize(log, at) > 0)) {
            at++;
        }
        return at;
    }

    /** Where a record that begins here ends by its own account, or a negative number. */
    private long statedEnd(byte[] log, int at) {
        cursor.over(log, at + Long.BYTES, log.length);
        long length = cursor.tryVarint() < 0 ? -1 : cursor.tryVarint();
        return length < 0 ? -1 : cursor.position() + length + Integer.BYTES;
    }

    /** 0 unless a good record begins here. */
    private int recordSize(byte[] log, int at) {
        if (log.length - at < Records.SHORTEST_IN_LOG) {
            return 0;
        }
        long key = cursor.over(log, at, log.length).getLong();
        long position = cursor.tryVarint();
        int length = position < 0 ? -1 : records.check(key, position, log, cursor.position(), log.length);
        return length < 0 ? 0 : cursor.position() - at + Records.sizeOf(length);
    }

    private static boolean isMark(byte[] log, int at, long mark) {
        return log.length - at >= Long.BYTES && Bytes.getLong(log, at) == mark;
    }
}
