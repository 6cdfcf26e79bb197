package dev.fairtick.internal.store;

import dev.fairtick.internal.wire.Cursor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;

/** Sorts the records of a log into pieces of the journals. */
final class LogSorter {
    private final List<Piece> pieces = new ArrayList<>();
    private final Map<Long, Piece> latest = new HashMap<>();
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
        return List.copyOf(pieces);
    }

    /** A gap begins a new piece, since another server may have had the match meanwhile, and filled it. */
    private Piece pieceAt(long key, long position) {
        Piece piece = latest.get(key);
        if (piece == null || position > piece.end()) {
            piece = new Piece(key, position);
            latest.put(key, piece);
            pieces.add(piece);
        }
        return piece;
    }
}
