package dev.fairtick.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Cursor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * A folder's {@link Bookings}: one file, which grows by a record for each change and is rewritten when half is stale.
 * It begins with two copies of the folder's secret.
 */
final class BookingFile extends BookingTable {
    private static final String NAME = "bookings";
    private static final String DRAFT = "bookings.new";
    private static final int STALE_TOLERATED = 1_000;
    private static final int SECRET_COPIES = 2;

    private final Folder folder;
    private final boolean synced;
    private final Records records = new Records();
    private byte[] secret;
    private long size;

    private int rowsWritten;

    /** The secret is for a folder that has none yet. */
    BookingFile(Folder folder, boolean synced, byte[] secret, Clock clock, Predicate<String> hasJournal) {
        super(clock::epochMillis, hasJournal);
        this.folder = folder;
        this.synced = synced;
        this.secret = secret;
    }

    byte[] secret() {
        return secret.clone();
    }

    /** It passes over what is torn or damaged. Those users are then not led back to their match. */
    void load() throws IOException {
        byte[] bytes =
                folder.list().contains(NAME) ? folder.read(NAME, 0, Integer.MAX_VALUE - Long.BYTES) : new byte[0];
        int rowsAt = SECRET_COPIES * Records.sizeOf(secret.length);
        for (int at = 0; at < bytes.length; ) {
            int length = records.check(0, at, bytes, at, Math.min(bytes.length, at + (1 << 20)));
            int body = at + ByteQueue.varintSize(Math.max(0, length));
            if (length == secret.length && at < rowsAt) {
                secret = Arrays.copyOfRange(bytes, body, body + length);
            } else if (length > 0 && at >= rowsAt) {
                rowsIn(new Cursor().over(bytes, body, body + length)).forEach(this::put);
            }
            at += length < 0 ? 1 : Records.sizeOf(length);
        }
        rewrite();
    }

    @Override
    void store(List<Row> changed) throws IOException {
        if (rowsWritten > 2 * size() + STALE_TOLERATED) {
            rewrite();
        }
        ByteQueue record = new ByteQueue();
        put(record, size, changed);
        try (Folder.File file = folder.open(NAME)) {
            file.truncate(size);
            file.write(size, record.array(), record.head(), record.size());
            if (synced) {
                file.sync();
            }
        }
        size += record.size();
        rowsWritten += changed.size();
    }

    private void rewrite() throws IOException {
        ByteQueue all = new ByteQueue();
        for (int copy = 0; copy < SECRET_COPIES; copy++) {
            records.put(all, 0, all.size(), secret, 0, secret.length);
        }
        List<Row> rows = rows();
        rows.forEach(row -> put(all, all.size(), List.of(row)));
        folder.replace(NAME, DRAFT, all);
        size = all.size();
        folder.sync();
        rowsWritten = rows.size();
    }

    private void put(ByteQueue out, long position, List<Row> rows) {
        ByteQueue body = new ByteQueue();
        for (Row row : rows) {
            Booking booking = row.booking();
            body.putLong(booking.userId());
            for (String text : List.of(booking.matchId(), booking.token(), booking.queue())) {
                byte[] bytes = text.getBytes(UTF_8);
                body.putEntry(bytes, 0, bytes.length);
            }
            body.putInt(booking.team());
            body.putLong(booking.rating());
            body.putLong(row.untilMillis());
        }
        records.put(out, 0, position, body.array(), body.head(), body.size());
    }

    /** None if the record makes no sense. */
    private static List<Row> rowsIn(Cursor body) {
        List<Row> rows = new ArrayList<>();
        try {
            while (body.remaining() > 0) {
                rows.add(new Row(
                        new Booking(body.getLong(), text(body), text(body), text(body), body.getInt(), body.getLong()),
                        body.getLong()));
            }
            return rows;
        } catch (IllegalArgumentException senseless) {
            return List.of();
        }
    }

    private static String text(Cursor in) {
        return new String(in.getBytes(in.getInt()), UTF_8);
    }
}
