package dev.fairtick.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.util.LogThrottle;
import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Journals in PostgreSQL, which many servers share. A server's row is its epoch, and its latest row in the log is its
 * lease, on the database's clock. Once another server has fenced its row off, no commit of that epoch succeeds again.
 *
 * <p>While anyone holds a snapshot, as a backup does, PostgreSQL keeps every row that is updated or deleted. So a commit
 * only inserts, and what runs often enters an index past the dead rows.
 */
public final class DatabaseStore implements Store {
    private static final int SHORTEST_TIMEOUT_MS = 2_000;
    private static final int UPKEEPS_PER_TIDYING = 50;
    private static final int LOCATE_ROUNDS = 3;

    /** How far before its last look an upkeep looks for free matches, since a release may be slow to commit. */
    private static final long LOOK_BACK_MS = 30_000;

    private static final long AGES_NS = Long.MAX_VALUE / 4;

    /** Each server, with its latest commit. */
    private static final String LEASES =
            "(fairtick_servers s LEFT JOIN LATERAL (SELECT batch, renewed_at, accepting, kept_from"
                    + " FROM fairtick_log WHERE server = s.id ORDER BY batch DESC LIMIT 1) l ON true)";

    /** A server that is well renews four times a second. */
    private static final String IS_HEARD = "l.renewed_at > now() - least(s.lease / 2, interval '750 ms')";

    private static final String RUN_OUT = "SELECT s.id FROM " + LEASES
            + " WHERE (s.fenced OR greatest(l.renewed_at, pg_postmaster_start_time()) + s.lease < now())";

    /** A commit and a fence each lock the server's row, so one waits for the other. A lock leaves no dead row. */
    private static final String APPEND =
            "INSERT INTO fairtick_log AS log SELECT s.id, ?, ?, ?, now(), ?, ? FROM " + LEASES
                    + " WHERE s.id = ? AND NOT s.fenced AND l.batch <= ? FOR SHARE OF s ON CONFLICT (server, batch) DO UPDATE"
                    + " SET renewed_at = greatest(log.renewed_at, now()), accepting = excluded.accepting RETURNING batch";

    /** Two statements, so that the second sees a commit for which the first has waited. */
    private static final String FENCE = "SELECT id FROM fairtick_servers WHERE id = ? FOR NO KEY UPDATE;"
            + " UPDATE fairtick_servers SET fenced = true WHERE id = (" + RUN_OUT + " AND s.id = ?) RETURNING id";

    /** It has had the time in which its players would have asked for it, or a server with its version would have come. */
    private static final String IS_UNWANTED = "m.released_at < now() - interval '5 s'";

    /** Only its own version can go on with a match. */
    private static final String IS_UNTRIED = "m.rules = ANY (s.rules) AND s.id <> ALL (m.refused_by)";

    /** One whose trial has failed is kept for the server that it came from. With none left to try, any can park it. */
    private static final String MAY_ADOPT = "m.owner IS NULL AND m.summary IS NULL"
            + " AND (m.refused_by = '{}' OR NOT EXISTS (SELECT FROM fairtick_servers s WHERE s.id = m.trial_of))"
            + " AND ((m.rules = ANY (?) AND ? <> ALL (m.refused_by)) OR (" + IS_UNWANTED
            + " AND NOT EXISTS (SELECT FROM fairtick_servers s WHERE " + IS_UNTRIED + ")))";

    private record Row(
            long key,
            long owner,
            String rules,
            @Nullable Finished finished,
            String address,
            boolean isHeard,
            long forgottenUpToMillis) {}

    private final DatabaseLink commits;
    private final DatabaseLink calls;
    private final String ownAddress;
    private final String[] ownRules;
    private final long leaseNs;
    private final Clock clock;
    private final LogThrottle sharedAddress = new LogThrottle();
    private long id;
    private long createdAtMillis;
    private long droppedSegment;
    private int upkeeps;
    private boolean closed;
    private volatile boolean accepting;

    /** When an upkeep last took every free match that it could. */
    private long lookedAtNs;

    /** This server's log has only dead rows before this batch. */
    private volatile long keptFrom;

    /** When this server last had trouble with the database, as the others may have had too. */
    private volatile long troubledAtNs;

    private DatabaseStore(DataSource source, Peer self, int leaseMs, Clock clock) {
        ownAddress = self.address();
        ownRules = self.rules().toArray(String[]::new);
        this.clock = clock;
        leaseNs = leaseMs * 1_000_000L;
        troubledAtNs = clock.nanoTime() - leaseNs;
        commits = new DatabaseLink(source, Math.max(SHORTEST_TIMEOUT_MS, leaseMs), this::noteTrouble);
        calls = new DatabaseLink(source, Math.max(SHORTEST_TIMEOUT_MS, leaseMs), this::noteTrouble);
    }

    public static Store open(DataSource source, Peer self, int leaseMs, Clock clock) throws IOException {
        DatabaseStore store = new DatabaseStore(source, self, leaseMs, clock);
        try {
            String schema = DatabaseSchema.locate(store.calls);
            store.calls.useSchema(schema);
            store.commits.useSchema(schema);
            store.createdAtMillis = DatabaseSchema.ensure(store.calls, clock.epochMillis());
            store.id = store.commits
                    .query("""
                            WITH me AS (INSERT INTO fairtick_servers (address, rules, lease, fenced)
                                        VALUES (?, ?, ? * interval '1 ms', false) RETURNING id)
                            INSERT INTO fairtick_log SELECT id, 0, 0, '', now() FROM me RETURNING server""", row -> row.getLong(1), self.address(), store.ownRules, leaseMs)
                    .get(0);
            return store;
        } catch (IOException | RuntimeException e) {
            store.calls.close();
            store.commits.close();
            throw new IOException("Cannot keep a journal in the database. " + e.getMessage(), e);
        }
    }

    @Override
    public long createdAtMillis() {
        return createdAtMillis;
    }

    @Override
    public long leaseNs() {
        return leaseNs;
    }

    @Override
    public boolean isWhole() {
        return !commits.isFailing() && !calls.isFailing();
    }

    /** An attempt that was given up on may yet arrive, but not once a later batch has. */
    @Override
    public void append(long segment, long batch, byte[] bytes) throws IOException {
        long beganNs = clock.nanoTime();
        List<Long> renewed =
                commits.query(APPEND, row -> row.getLong(1), batch, segment, bytes, accepting, keptFrom, id, batch);
        if (renewed.isEmpty()) {
            throw new LeaseLostException();
        } else if (clock.nanoTime() - beganNs > leaseNs / 2) {
            noteTrouble();
        }
    }

    @Override
    public void write(Collection<Piece> pieces) throws IOException {
        write("", id, pieces);
    }

    /** It drops up to the first row that is still needed: one with records of a later segment, or else the lease. */
    @Override
    public void dropLog(long segment) throws IOException {
        droppedSegment = Math.max(droppedSegment, segment);
        keptFrom = calls.query("""
                WITH gone AS (DELETE FROM fairtick_log WHERE server = ? AND batch >= ? AND batch < coalesce(
                    (SELECT batch FROM fairtick_log WHERE server = ? AND batch >= ? AND segment > ? AND length(data) > 0
                     ORDER BY batch LIMIT 1),
                    (SELECT batch FROM fairtick_log WHERE server = ? ORDER BY batch DESC LIMIT 1)) RETURNING batch)
                SELECT coalesce(max(batch) + 1, ?) FROM gone""", row -> row.getLong(1), id, keptFrom, id, keptFrom, droppedSegment, id, keptFrom)
                .get(0);
    }

    @Override
    public byte[] read(long key) throws IOException {
        Piece whole = new Piece(key, 0);
        calls.query(
                DatabaseLink.BULK + "SELECT position, data FROM fairtick_journals WHERE key = ? ORDER BY position",
                row -> {
                    byte[] data = row.getBytes(2);
                    whole.add(row.getLong(1), data, 0, data.length);
                    return data.length;
                },
                key);
        return whole.bytes.toArray();
    }

    @Override
    public void note(Hang hang) throws IOException {
        calls.update(
                "UPDATE fairtick_matches SET hung_after = ?, hung_for = ? WHERE key = ? AND owner = ?",
                hang.ticks(),
                hang.userId(),
                hang.key(),
                id);
    }

    @Override
    public @Nullable Hang hangOf(long key) throws IOException {
        List<Hang> noted = calls.query(
                "SELECT hung_after, hung_for FROM fairtick_matches WHERE key = ? AND hung_after IS NOT NULL",
                row -> new Hang(key, row.getInt(1), row.getLong(2)),
                key);
        return noted.isEmpty() ? null : noted.get(0);
    }

    @Override
    public Location locate(String matchId, @Nullable Claim claim, boolean mayAdopt) throws IOException {
        byte[] name = matchId.getBytes(UTF_8);
        for (int round = 0; round < LOCATE_ROUNDS; round++) {
            Row row = find(name);
            if (row == null && claim == null) {
                return new Absent();
            } else if (row == null && claim != null) {
                calls.update(
                        "INSERT INTO fairtick_matches (id, key, rules, owner) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING",
                        name,
                        claim.key(),
                        claim.rules(),
                        id);
            } else if (row != null && row.finished() != null) {
                return row.finished();
            } else if (row != null && row.owner() != 0) {
                return row.owner() == id
                        ? new Here(row.key(), row.forgottenUpToMillis())
                        : row.isHeard() ? elsewhere(row.address()) : new InDoubt();
            } else if (row != null && round == 0 && mayAdopt) {
                calls.update(
                        "UPDATE fairtick_matches m SET owner = ? WHERE m.id = ? AND " + MAY_ADOPT,
                        id,
                        name,
                        ownRules,
                        id);
            } else if (row != null) {
                return peers().stream()
                        .filter(peer -> peer.rules().contains(row.rules()))
                        .<Location>map(peer -> elsewhere(peer.address()))
                        .findFirst()
                        .orElse(new InDoubt());
            }
        }
        return new InDoubt();
    }

    @Override
    public List<Owned> owned() throws IOException {
        return calls.query("SELECT id, key FROM fairtick_matches WHERE owner = ?", DatabaseStore::owned, id);
    }

    @Override
    public void retire(long key, @Nullable Tombstone tombstone) throws IOException {
        String dropJournal = " RETURNING 1) DELETE FROM fairtick_journals WHERE key = ? AND EXISTS (SELECT FROM gone)";
        if (tombstone == null) {
            calls.update(
                    "WITH gone AS (DELETE FROM fairtick_matches WHERE key = ? AND owner = ?" + dropJournal,
                    key,
                    id,
                    key);
            return;
        }
        long nowMillis = clock.epochMillis();
        long usableMs = Math.max(0, Math.min(2 * LONGEST_MEMORY.toMillis(), tombstone.expiresAtMillis() - nowMillis));
        long keptMs = Math.max(SHORTEST_MEMORY.toMillis(), Math.min(LONGEST_MEMORY.toMillis(), usableMs));
        calls.update(
                "WITH gone AS (UPDATE fairtick_matches SET key = NULL, owner = NULL, rules = '', summary = ?, issued_at = ?,"
                        + " usable_until = now() + ? * interval '1 ms', forget_at = now() + ? * interval '1 ms'"
                        + " WHERE key = ? AND owner = ?" + dropJournal,
                tombstone.summary(),
                Math.min(tombstone.issuedAtMillis(), nowMillis),
                usableMs,
                keptMs,
                key,
                id,
                key);
    }

    @Override
    public List<Owned> upkeep(int room) throws IOException {
        accepting = room > 0;
        // After an outage of the database every lease has run out, and each server must get the time to renew its own.
        if (clock.nanoTime() - troubledAtNs >= leaseNs) {
            for (long dead : calls.query(RUN_OUT + " AND s.id <> ?", row -> row.getLong(1), id)) {
                try {
                    if (!calls.query(FENCE, row -> row.getLong(1), dead, dead).isEmpty()) {
                        windUp(dead);
                    }
                } catch (LeaseLostException notOurs) {
                    throw new IOException("A fenced server has claimed one more match meanwhile", notOurs);
                }
            }
        }
        if (upkeeps++ % UPKEEPS_PER_TIDYING == 0) {
            // A match that was passed over may have lost the last server with its version.
            lookedAtNs = clock.nanoTime() - AGES_NS;
            // An idle server ends no segment, and its renewals must go too.
            dropLog(droppedSegment);
            forgetFinished();
        }
        return room == 0 ? List.of() : adopt(room);
    }

    @Override
    public List<Peer> peers() throws IOException {
        return calls.query(
                "SELECT address, rules FROM " + LEASES + " WHERE id <> ? AND accepting AND NOT fenced AND " + IS_HEARD
                        + " ORDER BY id DESC",
                row -> new Peer(
                        row.getString(1), Set.of((String[]) row.getArray(2).getArray())),
                id);
    }

    @Override
    public void release(Collection<Long> keys, boolean onTrial) throws IOException {
        calls.update(
                "UPDATE fairtick_matches SET owner = NULL, released_at = now(), trial_of = CASE WHEN ? THEN owner END,"
                        + " refused_by = '{}' WHERE key = ANY (?) AND owner = ?",
                onTrial,
                keys.toArray(Long[]::new),
                id);
    }

    @Override
    public List<Trial> recall(Collection<Long> keys) throws IOException {
        Long[] all = keys.toArray(Long[]::new);
        return calls.query("""
                UPDATE fairtick_matches SET owner = trial_of WHERE key = ANY (?) AND trial_of = ? AND owner IS NULL
                  AND (refused_by <> '{}' OR released_at < now() - interval '10 s');
                SELECT id, key, owner = trial_of FROM fairtick_matches WHERE key = ANY (?) AND trial_of = ?""", row -> new Trial(owned(row), row.getBoolean(3)), all, id, all, id);
    }

    @Override
    public void confirm(long key) throws IOException {
        calls.update(
                "UPDATE fairtick_matches SET trial_of = NULL, refused_by = '{}'"
                        + " WHERE key = ? AND owner = ? AND (trial_of IS NOT NULL OR refused_by <> '{}')",
                key,
                id);
    }

    @Override
    public Set<Long> refuse(Collection<Long> keys) throws IOException {
        Long[] all = keys.toArray(Long[]::new);
        return Set.copyOf(calls.query(
                "UPDATE fairtick_matches m SET owner = NULL, released_at = now(), refused_by = refused_by || owner,"
                        + " trial_of = nullif(trial_of, owner) WHERE key = ANY (?) AND owner = ? AND EXISTS (SELECT FROM "
                        + LEASES + " WHERE s.id <> m.owner AND (s.id = m.trial_of OR (" + IS_UNTRIED
                        + " AND accepting AND NOT fenced AND " + IS_HEARD + ")));"
                        + " SELECT key FROM fairtick_matches WHERE key = ANY (?) AND owner = ?",
                row -> row.getLong(1),
                all,
                id,
                all,
                id));
    }

    @Override
    public void close() throws IOException {
        if (closed) {
            return;
        }
        closed = true;
        try {
            calls.update("UPDATE fairtick_servers SET fenced = true WHERE id = ?", id);
            windUp(id);
        } finally {
            calls.close();
            commits.close();
        }
    }

    private List<Owned> adopt(int room) throws IOException {
        long nowNs = clock.nanoTime();
        List<Owned> adopted = calls.query(
                "UPDATE fairtick_matches SET owner = ? WHERE id = ANY (ARRAY(SELECT m.id FROM fairtick_matches m"
                        + " WHERE m.released_at > now() - ? * interval '1 ms' AND " + IS_UNWANTED + " AND " + MAY_ADOPT
                        + " ORDER BY m.released_at LIMIT ? FOR UPDATE SKIP LOCKED)) RETURNING id, key",
                DatabaseStore::owned,
                id,
                (nowNs - lookedAtNs) / 1_000_000 + LOOK_BACK_MS,
                ownRules,
                id,
                room);
        lookedAtNs = adopted.size() < room ? nowNs : lookedAtNs;
        return adopted;
    }

    /** A client that was sent to this very server would go round in circles. */
    private Location elsewhere(String address) {
        if (!address.equals(ownAddress)) {
            return new Elsewhere(address);
        }
        if (sharedAddress.allows(clock.nanoTime())) {
            LoggerFactory.getLogger("dev.fairtick.Journal")
                    .warn(
                            "Another live server also has the public address {}, so clients cannot be sent there: give each its own",
                            address);
        }
        return new Elsewhere("");
    }

    /** Sorts a fenced server's log into the journals, and frees its matches. Several servers may do that at once. */
    private void windUp(long server) throws IOException {
        Map<Long, Long> sizes = new HashMap<>();
        calls.query(
                        "SELECT m.key, coalesce(max(j.position + length(j.data)), 0) FROM fairtick_matches m"
                                + " LEFT JOIN fairtick_journals j ON j.key = m.key WHERE m.owner = ? GROUP BY m.key",
                        row -> Map.entry(row.getLong(1), row.getLong(2)),
                        server)
                .forEach(size -> sizes.put(size.getKey(), size.getValue()));
        long from = calls.query("SELECT max(kept_from) FROM " + LEASES + " WHERE id = ?", row -> row.getLong(1), server)
                .get(0);
        List<byte[]> log = calls.query(
                DatabaseLink.BULK + "SELECT data FROM fairtick_log WHERE server = ? AND batch >= ? ORDER BY batch",
                row -> row.getBytes(1),
                server,
                from);
        write(DatabaseLink.BULK, server, LogSalvage.ofRows(sizes, log));
        calls.update("""
                WITH freed AS (UPDATE fairtick_matches SET owner = NULL, released_at = now(),
                                 refused_by = refused_by || CASE WHEN trial_of <> owner THEN ARRAY[owner] END
                               WHERE owner = ?),
                     dropped AS (DELETE FROM fairtick_log WHERE server = ? AND batch >= ?)
                DELETE FROM fairtick_servers WHERE id = ?""", server, server, from, server);
    }

    private void write(String before, long owner, Collection<Piece> pieces) throws IOException {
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

    private void forgetFinished() throws IOException {
        calls.update("""
                WITH gone AS (DELETE FROM fairtick_matches WHERE id = ANY (ARRAY(
                                SELECT id FROM fairtick_matches WHERE forget_at < now()
                                ORDER BY forget_at LIMIT 10000 FOR UPDATE SKIP LOCKED))
                              RETURNING issued_at, usable_until),
                     latest AS (SELECT max(issued_at) AS issued_at FROM gone WHERE usable_until > now())
                UPDATE fairtick_store SET forgotten_up_to = issued_at FROM latest WHERE issued_at > forgotten_up_to""");
    }

    private @Nullable Row find(byte[] name) throws IOException {
        List<Row> rows = calls.query(
                "SELECT m.key, m.owner, m.rules, m.summary, coalesce(s.address, ''), " + IS_HEARD
                        + ", (SELECT forgotten_up_to FROM fairtick_store)"
                        + " FROM fairtick_matches m LEFT JOIN " + LEASES + " ON s.id = m.owner WHERE m.id = ?",
                row -> {
                    byte[] summary = row.getBytes(4);
                    return new Row(
                            row.getLong(1),
                            row.getLong(2),
                            row.getString(3),
                            summary == null ? null : new Finished(summary),
                            row.getString(5),
                            row.getBoolean(6),
                            row.getLong(7));
                },
                (Object) name);
        return rows.isEmpty() ? null : rows.get(0);
    }

    private void noteTrouble() {
        troubledAtNs = clock.nanoTime();
    }

    private static Owned owned(ResultSet row) throws SQLException {
        return new Owned(new String(row.getBytes(1), UTF_8), row.getLong(2));
    }
}
