package dev.fairtick.internal.journal;

import dev.fairtick.internal.store.Records;
import dev.fairtick.internal.wire.Cursor;
import java.util.Arrays;
import java.util.Map;

/** Steps through the good records of a journal. */
public final class JournalReader {
    private final byte[] bytes;
    private final Map<Integer, Integer> damage;
    private final Cursor cursor = new Cursor();
    private final TickRecord tick = new TickRecord();
    private int position;
    private int next;
    private int content;
    private int contentEnd;

    /** The damage gives the end of each bad stretch by its start. */
    JournalReader(byte[] bytes, Map<Integer, Integer> damage) {
        this.bytes = bytes;
        this.damage = damage;
    }

    /** Moves to the next record, and returns false if there is none. */
    public boolean next() {
        while (!damage.isEmpty() && damage.containsKey(next)) {
            next = damage.get(next);
        }
        if (next >= bytes.length) {
            return false;
        }
        position = next;
        int length = (int) cursor.over(bytes, position, bytes.length).getVarint();
        content = cursor.position() + 1;
        contentEnd = cursor.position() + length;
        next += Records.sizeOf(length);
        return true;
    }

    public int position() {
        return position;
    }

    int end() {
        return next;
    }

    public RecordKind kind() {
        return RecordKind.of(bytes[content - 1]);
    }

    /** Valid until the next call. */
    public TickRecord tick() {
        tick.point(bytes, content, contentEnd);
        return tick;
    }

    public Join join() {
        return Join.decode(content());
    }

    /** 0 for a record with no content. */
    long number() {
        return content == contentEnd
                ? 0
                : cursor.over(bytes, content, contentEnd).getLong();
    }

    public byte[] content() {
        return Arrays.copyOfRange(bytes, content, contentEnd);
    }
}
