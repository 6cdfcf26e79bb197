package dev.fairtick.internal.store;

import dev.fairtick.internal.platform.Clock;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One server's row and its log in PostgreSQL. The row is its epoch, and the log's latest row is its lease, on the
 * database's clock. Once another server has fenced the row off, no commit succeeds again. It keeps its latest commits,
 * and makes them again if the database loses them, as in a failover to a replica that lags.
 */
final class DatabaseLog {
    /** Each server, with its latest commit. */
    static final String LEASES =
            "(fairtick_servers s LEFT JOIN LATERAL (SELECT batch, renewed_at, accepting, kept_from,"
                    + " backends FROM fairtick_log WHERE server = s.id ORDER BY batch DESC LIMIT 1) l ON true)";

    /** A commit and a fence each lock the server's row, so one waits for the other. A lock leaves no dead row. */
    private static final String APPEND =
            "INSERT INTO fairtick_log AS log SELECT s.id, ?, ?, ?, now(), ?, ?, ARRAY[pg_backend_pid(), ?] FROM "
                    + LEASES
                    + " WHERE s.id = ? AND NOT s.fenced AND coalesce(l.batch, 0) BETWEEN ? AND ? FOR SHARE OF s"
                    + " ON CONFLICT (server, batch) DO UPDATE"
                    + " SET renewed_at = greatest(log.renewed_at, now()), accepting = excluded.accepting,"
                    + " backends = excluded.backends RETURNING batch";

    /** The id is the time, since a sequence goes back with its database. */
    private static final String REGISTER =
            "INSERT INTO fairtick_servers (id, address, rules, lease, fenced, run) OVERRIDING SYSTEM VALUE"
                    + " SELECT coalesce(nullif(?, 0),"
                    + " (extract(epoch FROM clock_timestamp()) * 1e6)::bigint * 1000 + (random() * 999)::int),"
                    + " ?, ?, ? * interval '1 ms', false, "
                    + DatabaseLink.RUN;

    private static final int LOG_PAGE_BYTES = 4 << 20;

    private static final long KEPT_NS = 60_000_000_000L;
    private static final int MOST_KEPT_BYTES = 32 << 20;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Batch(long segment, long number, byte[] bytes, long atNs) {}

    final long id;

    /** A run of the database for which the log is whole, and for which this server has yet to vouch. */
    final AtomicReference<@Nullable String> unvouchedRun = new AtomicReference<>();

    /** Whether the next commit tells the others to send matches. */
    volatile boolean accepting;

    /** No server has committed to an earlier run of the database since. */
    volatile long metRunAtMillis;

    private final DatabaseLink commits;
    private final DatabaseLink calls;
    private final String address;
    private final String[] rules;
    private final int leaseMs;
    private final Clock clock;
    private final ArrayDeque<Batch> kept = new ArrayDeque<>();
    private long keptBytes;
    private boolean isBehind;
    private long rewrittenAtNs;

    /** It has only dead rows before this batch. */
    private volatile long keptFrom;

    /** Registers the server, and ties both its links to the database's present run. */
    DatabaseLog(DatabaseLink commits, DatabaseLink calls, Store.Peer self, int leaseMs, Clock clock)
            throws IOException {
        this.commits = commits;
        this.calls = calls;
        this.leaseMs = leaseMs;
        this.clock = clock;
        address = self.address();
        rules = self.rules().toArray(String[]::new);
        Map.Entry<Long, String> registered = commits.query(
                        "WITH me AS (" + REGISTER + " RETURNING id, run),"
                                + " lease AS (INSERT INTO fairtick_log SELECT id, 0, 0, '', now() FROM me) SELECT * FROM me",
                        row -> Map.entry(row.getLong(1), row.getString(2)),
                        0L,
                        address,
                        rules,
                        leaseMs)
                .get(0);
        id = registered.getKey();
        commits.useRun(registered.getValue());
        calls.useRun(registered.getValue());
        metRunAtMillis = clock.epochMillis();
    }

    /** An attempt that was given up on may yet arrive, but not once a later batch has. */
    void append(long segment, long number, byte[] bytes) throws IOException {
        Batch next = new Batch(segment, number, bytes, clock.nanoTime());
        try {
            isBehind = isBehind || !insert(next, number - 1);
        } catch (DatabaseLink.OtherRunException restarted) {
            isBehind = true;
        }
        if (isBehind) {
            rewrite(next);
            isBehind = false;
        }
        keep(next);
        if (unvouchedRun.get() != null && next.atNs() - rewrittenAtNs > leaseMs * 1_000_000L) {
            // The whole fleet waits for this server to vouch.
            throw new Store.LeaseLostException();
        }
    }

    /** It drops up to the first row that is still needed: one with records of a later segment, or else the lease. */
    void drop(DatabaseLink vouched, long droppedSegment) throws IOException {
        keptFrom = vouched.query("""
                WITH gone AS (DELETE FROM fairtick_log WHERE server = ? AND batch >= ? AND batch < coalesce(
                    (SELECT batch FROM fairtick_log WHERE server = ? AND batch >= ? AND segment > ? AND length(data) > 0
                     ORDER BY batch LIMIT 1),
                    (SELECT batch FROM fairtick_log WHERE server = ? ORDER BY batch DESC LIMIT 1)) RETURNING batch)
                SELECT coalesce(max(batch) + 1, ?) FROM gone""", row -> row.getLong(1), id, keptFrom, id, keptFrom, droppedSegment, id, keptFrom)
                .get(0);
    }

    /** Sorts all of it into the journals, since the database may have lost pieces that this server has written. */
    void sortAgain() throws IOException {
        keptFrom = 0;
        sort(calls, id, 0);
    }

    /** Any server's log, a page at a time. */
    static void sort(DatabaseLink calls, long server, long firstBatch) throws IOException {
        Map<Long, Long> sizes = new HashMap<>();
        calls.query(
                        "SELECT m.key, coalesce(max(j.position + length(j.data)), 0) FROM fairtick_matches m"
                                + " LEFT JOIN fairtick_journals j ON j.key = m.key WHERE m.owner = ? GROUP BY m.key",
                        row -> Map.entry(row.getLong(1), row.getLong(2)),
                        server)
                .forEach(size -> sizes.put(size.getKey(), size.getValue()));
        LogSalvage salvage = new LogSalvage(sizes);
        long last = calls.query("SELECT max(batch) FROM " + LEASES + " WHERE id = ?", row -> row.getLong(1), server)
                .get(0);
        for (long from = firstBatch; from <= last; ) {
            List<Long> page = calls.query(
                    DatabaseLink.BULK + """
                SELECT batch, data FROM (SELECT batch, data, sum(length(data)) OVER (ORDER BY batch) AS through
                                         FROM fairtick_log WHERE server = ? AND batch >= ?) AS log
                WHERE through - length(data) < ? ORDER BY batch""",
                    row -> {
                        salvage.addRow(row.getBytes(2));
                        return row.getLong(1);
                    },
                    server,
                    from,
                    LOG_PAGE_BYTES);
            write(calls, DatabaseLink.BULK, server, salvage.takePieces());
            from = 1 + (page.isEmpty() ? last : page.get(page.size() - 1));
        }
        write(calls, DatabaseLink.BULK, server, salvage.damageMarks());
    }

    static void write(DatabaseLink calls, String before, long owner, Collection<Piece> pieces) throws IOException {
        if (pieces.isEmpty()) {
            return;
        }
        List<Piece> inOrder = pieces.stream()
                .sorted(Comparator.comparingLong(piece -> piece.key))
                .toList();
        calls.update(
                before + """
                INSERT INTO fairtick_journals AS j
                SELECT p.key, p.position, p.data FROM unnest(?, ?, ?) AS p (key, position, data)
                WHERE EXISTS (SELECT FROM fairtick_matches m WHERE m.key = p.key AND m.owner = ? FOR KEY SHARE)
                ON CONFLICT (key, position) DO UPDATE SET data = excluded.data WHERE length(excluded.data) > length(j.data)""",
                inOrder.stream().map(piece -> piece.key).toArray(Long[]::new),
                inOrder.stream().map(piece -> piece.position).toArray(Long[]::new),
                inOrder.stream().map(piece -> piece.bytes.toArray()).toArray(byte[][]::new),
                owner);
    }

    /** False if this server is fenced off, or its log ends before the least batch or after this one. */
    private boolean insert(Batch batch, long least) throws IOException {
        return !commits.query(
                        APPEND,
                        row -> true,
                        batch.number(),
                        batch.segment(),
                        batch.bytes(),
                        accepting,
                        keptFrom,
                        calls.backend(),
                        id,
                        least,
                        batch.number())
                .isEmpty();
    }

    /** A row that is missing has been lost, unless it may have been wound up. */
    private void rewrite(Batch next) throws IOException {
        commits.useRun("");
        List<Map.Entry<String, Long>> found = commits.query(
                REGISTER + " FROM fairtick_store WHERE wound_up_to < ? ON CONFLICT DO NOTHING;" + " SELECT "
                        + DatabaseLink.RUN + ", l.batch FROM " + LEASES + " WHERE id = ? AND NOT fenced",
                row -> Map.entry(row.getString(1), row.getLong(2)),
                id,
                address,
                rules,
                leaseMs,
                id,
                id);
        if (found.isEmpty()) {
            throw new Store.LeaseLostException();
        }
        commits.useRun(found.get(0).getKey());
        metRunAtMillis = clock.epochMillis();
        keptFrom = 0;
        List<Batch> lost = new ArrayList<>(kept);
        lost.removeIf(batch -> batch.number() <= found.get(0).getValue());
        if (!lost.isEmpty()) {
            LoggerFactory.getLogger("dev.fairtick.Journal")
                    .error("The database has gone back in time. This server makes {} commits again", lost.size());
        }
        lost.add(next);
        for (Batch batch : lost) {
            if (!insert(batch, 0)) {
                throw new Store.LeaseLostException();
            }
        }
        rewrittenAtNs = clock.nanoTime();
        unvouchedRun.set(found.get(0).getKey());
    }

    private void keep(Batch batch) {
        if (batch.bytes().length > 0 && (kept.isEmpty() || kept.getLast().number() < batch.number())) {
            kept.add(batch);
            keptBytes += batch.bytes().length;
        }
        while (!kept.isEmpty()
                && (keptBytes > MOST_KEPT_BYTES || batch.atNs() - kept.element().atNs() > KEPT_NS)) {
            keptBytes -= kept.remove().bytes().length;
        }
    }
}
