package dev.fairtick.internal.journal;

import dev.fairtick.internal.store.Records;
import dev.fairtick.internal.wire.Cursor;
import java.io.IOException;
import java.util.Arrays;

/**
 * Steps through the good records of a journal, of which it has one chunk at a time. It reads on after damage, because a
 * result that players were told may lie beyond. Threads may take turns with it.
 */
public final class JournalReader {
    private static final int CHUNK_BYTES = 1 << 20;
    private static final int LONGEST_HEAD_BYTES = 10;
    private static final int CHEAP_BYTES = 4 << 10;

    /** A record is in memory three times while it is written, so a greater length is damage. */
    private static final long LONGEST_RECORD =
            Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 3);

    /** Gives so many of a journal's bytes, or as many as there are. */
    public interface Source {
        byte[] read(long position, int most) throws IOException;
    }

    private final long key;
    private final Records records = new Records();
    private final Cursor cursor = new Cursor();
    private final TickRecord tick = new TickRecord();

    private byte[] chunk;
    private long chunkPosition;
    private boolean isLastChunk;
    /** What the next record may need beyond an ordinary chunk. */
    private int wantedBytes;

    private long position;
    private long next;
    private int content;
    private int contentEnd;
    private boolean isInDamage;
    private boolean hasMetDamage;
    private boolean hasMetUnknown;

    /** It has no chunk yet. */
    public JournalReader(long key) {
        this.key = key;
        chunk = new byte[0];
    }

    /** For a journal that is in memory. */
    public JournalReader(long key, byte[] whole) {
        this.key = key;
        chunk = whole;
        isLastChunk = true;
    }

    /** A reader at the start. A journal of one chunk need not be fetched again. */
    public JournalReader again() {
        return isLastChunk && chunkPosition == 0 ? new JournalReader(key, chunk) : new JournalReader(key);
    }

    /** Whether there is more to {@link #fetch} once {@link #next} has no record. */
    public boolean hasMoreChunks() {
        return !isLastChunk;
    }

    /** It blocks. If it throws, nothing has changed. */
    public void fetch(Source source) throws IOException {
        if (!isLastChunk) {
            chunk = source.read(next, CHUNK_BYTES + wantedBytes);
            chunkPosition = next;
            isLastChunk = chunk.length < CHUNK_BYTES + wantedBytes;
        }
    }

    /** Moves to the next record, and returns false if this chunk has none. */
    public boolean next() {
        while (next - chunkPosition < chunk.length) {
            int at = (int) (next - chunkPosition);
            long length = cursor.over(chunk, at, chunk.length).tryVarint();
            // Most lengths in damage are false, and each would cost a checksum over so many bytes.
            boolean mayBeRecord = length > 0
                    && length <= (isInDamage ? CHUNK_BYTES : LONGEST_RECORD)
                    && cursor.remaining() > 0
                    && (!isInDamage || RecordKind.isKnown(chunk[cursor.position()]));
            int size = mayBeRecord ? Records.sizeOf((int) length) : LONGEST_HEAD_BYTES;
            if (size > chunk.length - at && !isLastChunk) {
                wantedBytes = size;
                return false;
            } else if (mayBeRecord
                    && (!isInDamage || size <= CHEAP_BYTES || mayBeginRecord(at + size))
                    && records.check(key, next, chunk, at, chunk.length) > 0) {
                contentEnd = at + size - Integer.BYTES;
                content = contentEnd - (int) length + 1;
                position = next;
                next += size;
                isInDamage = false;
                if (RecordKind.isKnown(chunk[content - 1])) {
                    return true;
                }
                hasMetUnknown = true;
            } else {
                isInDamage = true;
                hasMetDamage = true;
                next++;
            }
        }
        return false;
    }

    public long position() {
        return position;
    }

    /** Up to where it has read. */
    long end() {
        return next;
    }

    /** Whether it has passed over anything. */
    public boolean hasMetDamage() {
        return hasMetDamage || hasMetUnknown;
    }

    /** Whether every checksum was right, and some record made no sense all the same. */
    boolean isFromLaterRelease() {
        return hasMetUnknown && !hasMetDamage;
    }

    /** Does this with each record of the chunk. One that makes no sense to it is passed over. */
    void forEach(Runnable action) {
        while (next()) {
            try {
                action.run();
            } catch (IllegalArgumentException senseless) {
                hasMetUnknown = true;
            }
        }
    }

    public RecordKind kind() {
        return RecordKind.of(chunk[content - 1]);
    }

    /** Valid until the next call. */
    public TickRecord tick() {
        tick.point(chunk, content, contentEnd);
        return tick;
    }

    public Join join() {
        return Join.decode(content());
    }

    /** 0 for a record with no content. */
    long number() {
        return content == contentEnd
                ? 0
                : cursor.over(chunk, content, contentEnd).getLong();
    }

    public byte[] content() {
        return Arrays.copyOfRange(chunk, content, contentEnd);
    }

    /** Or ends the chunk. */
    private boolean mayBeginRecord(int at) {
        return at >= chunk.length - LONGEST_HEAD_BYTES
                ? at <= chunk.length
                : cursor.over(chunk, at, chunk.length).tryVarint() > 0 && RecordKind.isKnown(chunk[cursor.position()]);
    }
}
