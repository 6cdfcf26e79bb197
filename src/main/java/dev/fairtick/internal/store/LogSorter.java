package dev.fairtick.internal.store;

import dev.fairtick.internal.wire.Cursor;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;

/** Sorts the records of a log into a piece for each journal. */
final class LogSorter {
    private final Map<Long, Piece> pieces = new LinkedHashMap<>();
    private final LongPredicate wanted;
    private final Cursor cursor = new Cursor();

    LogSorter(LongPredicate wanted) {
        this.wanted = wanted;
    }

    /** Takes whole records. Their checksums are left to whoever reads the journal. */
    void add(byte[] log, int from, int to) {
        cursor.over(log, from, to);
        while (cursor.remaining() > 0) {
            long key = cursor.getLong();
            long position = cursor.getVarint();
            int record = cursor.position();
            cursor.skip(cursor.getVarint() + Integer.BYTES);
            if (wanted.test(key)) {
                pieceAt(key, position).add(position, log, record, cursor.position() - record);
            }
        }
    }

    List<Piece> pieces() {
        return List.copyOf(pieces.values());
    }

    /** The position counts only for a journal that has no piece yet. */
    Piece pieceAt(long key, long position) {
        Piece piece = pieces.get(key);
        if (piece == null) {
            piece = new Piece(key, position);
            pieces.put(key, piece);
        }
        return piece;
    }
}
