package dev.fairtick.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Cursor;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A folder's memory of finished matches: one file, which grows by a record for each and is rewritten when half is stale. */
final class TombstoneFile {
    private static final String NAME = "finished";
    private static final String DRAFT = "finished.new";
    private static final int STALE_TOLERATED = 100;
    private static final int LONGEST_ID_BYTES = 512;

    /** One finished match. */
    record Entry(String matchId, long key, long retiredAtMillis, Store.Tombstone tombstone) {}

    long createdAtMillis;
    volatile long forgottenUpToMillis = Long.MIN_VALUE;

    private final Folder folder;
    private final boolean synced;
    private final int most;
    private final Records records = new Records();

    /** Oldest first. */
    private final Map<String, Entry> entries = new LinkedHashMap<>();

    /** Of all tickets and retirements so far. Every record ends with it, so it outlives damage to an earlier one. */
    private long latestMillis;

    private long size;
    private int stale;

    TombstoneFile(Folder folder, boolean synced, int most) {
        this.folder = folder;
        this.synced = synced;
        this.most = most;
    }

    /** Returns false if the file is damaged. No older ticket can then start a match, since it may have been played. */
    boolean load(long nowMillis) throws IOException {
        createdAtMillis = nowMillis;
        boolean whole = !folder.list().contains(NAME) || read(folder.read(NAME, 0, Integer.MAX_VALUE - Long.BYTES));
        if (!whole) {
            // The clock may be behind. Capped, so that one wrong date cannot shut everyone out for good.
            long lostUpToMillis = Math.min(
                    latestMillis + Store.TICKET_MARGIN.toMillis(), nowMillis + Store.SHORTEST_MEMORY.toMillis());
            forgottenUpToMillis = Math.max(forgottenUpToMillis, Math.max(nowMillis, lostUpToMillis));
        }
        rewrite();
        return whole;
    }

    @Nullable
    Entry find(String matchId) {
        return entries.get(matchId);
    }

    void add(Entry entry) throws IOException {
        ByteQueue record = new ByteQueue();
        put(record, size, entry);
        ByteQueue seal = new ByteQueue();
        seal(seal, size + record.size());
        try (Folder.File file = folder.open(NAME)) {
            file.truncate(size);
            file.write(size, record.array(), record.head(), record.size());
            if (synced) {
                file.sync();
            }
            file.write(size + record.size(), seal.array(), seal.head(), seal.size());
            // The match's journal goes next, and without the seal, damage to its record would pass for a torn write.
            if (synced) {
                file.sync();
            }
        }
        size += record.size() + seal.size();
        entries.put(entry.matchId(), entry);
    }

    void expire(long nowMillis) throws IOException {
        for (Iterator<Entry> oldestFirst = entries.values().iterator(); oldestFirst.hasNext(); ) {
            Entry entry = oldestFirst.next();
            long ageMs = nowMillis - entry.retiredAtMillis();
            boolean usable = entry.tombstone().expiresAtMillis() > nowMillis;
            if (entries.size() <= most && ageMs < (usable ? Store.LONGEST_MEMORY : Store.SHORTEST_MEMORY).toMillis()) {
                break;
            }
            oldestFirst.remove();
            stale++;
            if (usable) {
                forgottenUpToMillis =
                        Math.max(forgottenUpToMillis, Math.min(entry.tombstone().issuedAtMillis(), nowMillis));
            }
        }
        if (stale > entries.size() + STALE_TOLERATED) {
            rewrite();
        }
    }

    private boolean read(byte[] bytes) {
        boolean whole = records.check(0, 0, bytes, 0, bytes.length) > 0;
        for (int at = 0, goodUpTo = 0; at < bytes.length; ) {
            int length = at == goodUpTo || mayBeRecord(bytes, at) ? records.check(0, at, bytes, at, bytes.length) : -1;
            if (length < 0) {
                at++;
                continue;
            }
            // Bad bytes at the very end are a torn record, which is normal: its match still has its journal.
            whole &= at == goodUpTo;
            int from = at + ByteQueue.varintSize(length);
            Cursor body = new Cursor().over(bytes, from, from + length);
            if (at == 0) {
                createdAtMillis = body.getLong();
                forgottenUpToMillis = body.getLong();
            } else if (length > Long.BYTES) {
                Entry entry = decode(body);
                entries.put(entry.matchId(), entry);
            }
            // Version 1 lacks it.
            latestMillis = body.remaining() == Long.BYTES ? body.getLong() : latestMillis;
            at += Records.sizeOf(length);
            goodUpTo = at;
        }
        return whole;
    }

    /** Most lengths in damage are false, and each would cost a checksum over so many bytes. */
    private static boolean mayBeRecord(byte[] bytes, int at) {
        Cursor in = new Cursor().over(bytes, at, bytes.length);
        return in.tryVarint() == Long.BYTES
                || (in.remaining() >= Integer.BYTES && Integer.toUnsignedLong(in.getInt()) <= LONGEST_ID_BYTES);
    }

    private void rewrite() throws IOException {
        ByteQueue all = new ByteQueue();
        ByteQueue head = new ByteQueue();
        head.putLong(createdAtMillis);
        head.putLong(forgottenUpToMillis);
        latestMillis = forgottenUpToMillis;
        put(all, 0, head);
        entries.values().forEach(entry -> put(all, all.size(), entry));
        seal(all, all.size());
        folder.replace(NAME, DRAFT, all);
        size = all.size();
        folder.sync();
        stale = 0;
    }

    /** It follows a record once that is whole, which tells damage there from a torn write. */
    private void seal(ByteQueue out, long position) {
        put(out, position, new ByteQueue());
    }

    private void put(ByteQueue out, long position, Entry entry) {
        latestMillis = Math.max(
                latestMillis,
                Math.max(entry.retiredAtMillis(), entry.tombstone().issuedAtMillis()));
        put(out, position, encode(entry));
    }

    private void put(ByteQueue out, long position, ByteQueue body) {
        body.putLong(latestMillis);
        records.put(out, 0, position, body.array(), body.head(), body.size());
    }

    private static ByteQueue encode(Entry entry) {
        ByteQueue body = new ByteQueue();
        byte[] id = entry.matchId().getBytes(UTF_8);
        body.putEntry(id, 0, id.length);
        body.putLong(entry.key());
        body.putLong(entry.retiredAtMillis());
        body.putEntry(entry.tombstone().summary(), 0, entry.tombstone().summary().length);
        body.putLong(entry.tombstone().issuedAtMillis());
        body.putLong(entry.tombstone().expiresAtMillis());
        return body;
    }

    private static Entry decode(Cursor body) {
        return new Entry(
                new String(body.getBytes(body.getInt()), UTF_8),
                body.getLong(),
                body.getLong(),
                new Store.Tombstone(body.getBytes(body.getInt()), body.getLong(), body.getLong()));
    }
}
