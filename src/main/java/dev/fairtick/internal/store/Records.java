package dev.fairtick.internal.store;

import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Bytes;
import dev.fairtick.internal.wire.Cursor;
import java.util.zip.CRC32C;

/**
 * The framing of journals and logs. In a journal a record is its length, its body, and a checksum that also covers the
 * journal's key and the record's position. In a log, that key and position come before it.
 */
public final class Records {
    static final int SHORTEST_IN_LOG = Long.BYTES + 3 + Integer.BYTES;

    private final CRC32C crc = new CRC32C();
    private final byte[] place = new byte[2 * Long.BYTES];
    private final Cursor cursor = new Cursor();

    /** The size in a journal of a record with a body of this length. */
    public static int sizeOf(int length) {
        return ByteQueue.varintSize(length) + length + Integer.BYTES;
    }

    public void put(ByteQueue journal, long key, long position, byte[] body, int from, int length) {
        journal.putVarint(length);
        journal.put(body, from, length);
        journal.putInt(checksum(key, position, body, from, length));
    }

    public void putInLog(ByteQueue log, long key, long position, byte[] body, int from, int length) {
        log.putLong(key);
        log.putVarint(position);
        put(log, key, position, body, from, length);
    }

    /** The length of the body of the record at this index, or -1 if that is damaged or not whole. */
    public int check(long key, long position, byte[] bytes, int at, int end) {
        long length = cursor.over(bytes, at, end).tryVarint();
        int body = cursor.position();
        // A flipped bit can make the length a byte longer and keep its value, which the checksum would not show.
        if (length < 1 || length > end - body - Integer.BYTES || body - at != ByteQueue.varintSize(length)) {
            return -1;
        }
        return checksum(key, position, bytes, body, (int) length) == Bytes.getInt(bytes, body + (int) length)
                ? (int) length
                : -1;
    }

    private int checksum(long key, long position, byte[] body, int from, int length) {
        Bytes.putLong(place, 0, key);
        Bytes.putLong(place, Long.BYTES, position);
        crc.reset();
        crc.update(place, 0, place.length);
        crc.update(body, from, length);
        return (int) crc.getValue();
    }
}
