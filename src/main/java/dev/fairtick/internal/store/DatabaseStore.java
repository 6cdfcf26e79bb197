package dev.fairtick.internal.store;

import static dev.fairtick.internal.store.DatabaseLog.LEASES;
import static dev.fairtick.internal.store.OwnRows.HAS_NOT_VOUCHED;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.store.Store.Hang;
import dev.fairtick.internal.util.LogThrottle;
import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Journals in PostgreSQL, which many servers share, and who has which match. {@link DatabaseLog} has a server's lease.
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

    /**
     * The end of a process ends both its connections, which no pause of it does. Behind a pooler they outlive it, and only
     * its lease tells.
     */
    private static final String HAS_HUNG_UP = "(l.backends IS NOT NULL AND NOT " + HAS_NOT_VOUCHED
            + " AND NOT EXISTS (SELECT FROM pg_stat_get_activity(NULL) a WHERE a.pid = ANY (l.backends)))";

    /** A server that is well renews four times a second. */
    private static final String IS_HEARD =
            "l.renewed_at > now() - least(s.lease / 2, interval '750 ms') AND NOT " + HAS_HUNG_UP;

    /** One that has only lost its connections has the time to make new ones. */
    private static final String RUN_OUT = "SELECT s.id FROM " + LEASES
            + " WHERE (s.fenced OR greatest(l.renewed_at, pg_postmaster_start_time()) + s.lease < now()"
            + " OR (l.renewed_at < now() - interval '500 ms' AND " + HAS_HUNG_UP + "))";

    /** Two statements, so that the second sees a commit for which the first has waited. */
    private static final String FENCE = "SELECT id FROM fairtick_servers WHERE id = ? FOR NO KEY UPDATE;"
            + " UPDATE fairtick_servers SET fenced = true WHERE id = (" + RUN_OUT + " AND s.id = ?) RETURNING id";

    /** It has had the time in which its players would have asked for it, or a server with its version would have come. */
    private static final String IS_UNWANTED = "m.released_at < now() - interval '5 s'";

    /** Only its own version can go on with a match. */
    private static final String IS_UNTRIED = "m.rules = ANY (s.rules) AND s.id <> ALL (m.refused_by)";

    private static final String ALL_HAVE_VOUCHED =
            "NOT EXISTS (SELECT FROM fairtick_servers s WHERE " + HAS_NOT_VOUCHED + ")";

    /** One whose trial has failed is kept for the server that it came from. With none left to try, any can park it. */
    private static final String MAY_ADOPT = "m.owner IS NULL AND m.summary IS NULL AND " + ALL_HAVE_VOUCHED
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
    private final DatabaseLog log;
    private final OwnRows own;
    private final DatabaseBookings bookings;
    private final byte[] secret;
    private final long id;
    private final long createdAtMillis;
    private volatile long forgottenUpToMillis = -1;
    private long droppedSegment;
    private int upkeeps;
    private boolean closed;

    /** When an upkeep last took every free match that it could. */
    private long lookedAtNs;

    /** When this server last had trouble with the database, as the others may have had too. */
    private volatile long troubledAtNs;

    private DatabaseStore(DataSource source, Peer self, int leaseMs, Clock clock) throws IOException {
        ownAddress = self.address();
        ownRules = self.rules().toArray(String[]::new);
        this.clock = clock;
        leaseNs = leaseMs * 1_000_000L;
        troubledAtNs = clock.nanoTime() - leaseNs;
        commits = new DatabaseLink(source, Math.max(SHORTEST_TIMEOUT_MS, leaseMs), this::noteTrouble);
        calls = new DatabaseLink(source, Math.max(SHORTEST_TIMEOUT_MS, leaseMs), this::noteTrouble);
        try {
            String schema = DatabaseSchema.locate(calls);
            calls.useSchema(schema);
            commits.useSchema(schema);
            createdAtMillis = DatabaseSchema.ensure(calls, clock.epochMillis());
            secret = calls.query("SELECT secret FROM fairtick_store", row -> row.getBytes(1))
                    .get(0);
            log = new DatabaseLog(commits, calls, self, leaseMs, clock);
        } catch (IOException | RuntimeException e) {
            calls.close();
            commits.close();
            throw new IOException("Cannot keep a journal in the database. " + e.getMessage(), e);
        }
        id = log.id;
        own = new OwnRows(id, clock);
        bookings = new DatabaseBookings(this::calls, id);
    }

    public static Store open(DataSource source, Peer self, int leaseMs, Clock clock) throws IOException {
        return new DatabaseStore(source, self, leaseMs, clock);
    }

    @Override
    public long createdAtMillis() {
        return createdAtMillis;
    }

    @Override
    public long forgottenUpToMillis() {
        return forgottenUpToMillis;
    }

    @Override
    public byte[] secret() {
        return secret.clone();
    }

    @Override
    public Bookings bookings() {
        return bookings;
    }

    @Override
    public long leaseNs() {
        return leaseNs;
    }

    @Override
    public boolean isWhole() {
        return !commits.isFailing() && !calls.isFailing();
    }

    @Override
    public void append(long segment, long batch, byte[] bytes) throws IOException {
        long beganNs = clock.nanoTime();
        log.append(segment, batch, bytes);
        if (clock.nanoTime() - beganNs > leaseNs / 2) {
            noteTrouble();
        }
    }

    @Override
    public void write(Collection<Piece> pieces) throws IOException {
        DatabaseLog.write(calls(), "", id, pieces);
    }

    @Override
    public void dropLog(long segment) throws IOException {
        droppedSegment = Math.max(droppedSegment, segment);
        log.drop(calls(), droppedSegment);
    }

    @Override
    public byte[] read(long key, long position, int most) throws IOException {
        Piece part = new Piece(key, position);
        // A piece beyond the part comes empty, and shows that a gap before it is not the end.
        query(
                DatabaseLink.BULK + """
                SELECT greatest(position, start), substr(data, greatest(0, start - position)::int + 1,
                                                         greatest(0, stop - greatest(position, start))::int)
                FROM fairtick_journals, (VALUES (?::bigint, ?::bigint)) AS part (start, stop)
                WHERE key = ? AND position + length(data) > start ORDER BY position""",
                row -> {
                    byte[] data = row.getBytes(2);
                    part.addUpTo(position + most, row.getLong(1), data, 0, data.length);
                    return data.length;
                },
                position,
                position + most,
                key);
        return part.bytes.toArray();
    }

    @Override
    public void note(Hang hang) throws IOException {
        update(
                "UPDATE fairtick_matches SET hung_after = ?, hung_for = ? WHERE key = ? AND owner = ?",
                hang.ticks(),
                hang.userId(),
                hang.key(),
                id);
    }

    @Override
    public Notes notesOn(long key) throws IOException {
        List<Notes> noted = query(
                "SELECT hung_after, hung_for, may_be_behind FROM fairtick_matches WHERE key = ?",
                row -> new Notes(
                        row.getObject(1) == null ? null : new Hang(key, row.getInt(1), row.getLong(2)),
                        row.getBoolean(3)),
                key);
        return noted.isEmpty() ? new Notes(null, false) : noted.get(0);
    }

    @Override
    public Location locate(String matchId, @Nullable Claim claim, boolean mayAdopt) throws IOException {
        byte[] name = matchId.getBytes(UTF_8);
        for (int round = 0; round < LOCATE_ROUNDS; round++) {
            Row row = find(name);
            if (row == null && claim == null) {
                return query("SELECT " + ALL_HAVE_VOUCHED, all -> all.getBoolean(1))
                                .get(0)
                        ? new Absent()
                        : new InDoubt();
            } else if (row == null && claim != null) {
                update(
                        "INSERT INTO fairtick_matches (id, key, rules, owner) SELECT ?, ?, ?, ? WHERE "
                                + ALL_HAVE_VOUCHED + " ON CONFLICT DO NOTHING",
                        name,
                        claim.key(),
                        claim.rules(),
                        id);
            } else if (row != null && row.finished() != null) {
                return row.finished();
            } else if (row != null && row.owner() == id) {
                own.add(new Owned(matchId, row.key()), row.rules());
                forgottenUpToMillis = row.forgottenUpToMillis();
                return new Here(row.key());
            } else if (row != null && row.owner() != 0) {
                return row.isHeard() ? elsewhere(row.address()) : new InDoubt();
            } else if (row != null && round == 0 && mayAdopt) {
                update(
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
        return own.addAll(query("SELECT id, key FROM fairtick_matches WHERE owner = ?", DatabaseStore::owned, id));
    }

    @Override
    public void retire(long key, @Nullable Tombstone tombstone) throws IOException {
        own.retire(calls(), key, tombstone);
    }

    @Override
    public List<Owned> upkeep(int room) throws IOException {
        log.accepting = room > 0;
        // After an outage of the database every lease has run out, and each server must get the time to renew its own.
        if (clock.nanoTime() - troubledAtNs >= leaseNs) {
            for (long dead : query(RUN_OUT + " AND s.id <> ? ORDER BY s.id DESC", row -> row.getLong(1), id)) {
                try {
                    if (!query(FENCE, row -> row.getLong(1), dead, dead).isEmpty()) {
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
            bookings.tidy();
        }
        return room == 0 ? List.of() : own.addAll(adopt(room));
    }

    @Override
    public List<Peer> peers() throws IOException {
        return query(
                "SELECT address, rules FROM " + LEASES + " WHERE id <> ? AND accepting AND NOT fenced AND " + IS_HEARD
                        + " ORDER BY id DESC",
                row -> new Peer(
                        row.getString(1), Set.of((String[]) row.getArray(2).getArray())),
                id);
    }

    @Override
    public void askToAbort(String matchId, String reason) throws IOException {
        update(
                "UPDATE fairtick_matches SET abort_reason = ? WHERE id = ? AND abort_reason IS NULL AND summary IS NULL",
                reason.getBytes(UTF_8),
                matchId.getBytes(UTF_8));
    }

    @Override
    public Map<String, String> askedToAbort() throws IOException {
        return query(
                        "SELECT id, abort_reason FROM fairtick_matches WHERE owner = ? AND abort_reason IS NOT NULL",
                        row -> Map.entry(new String(row.getBytes(1), UTF_8), new String(row.getBytes(2), UTF_8)),
                        id)
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    @Override
    public void release(Collection<Long> keys, boolean onTrial) throws IOException {
        update(
                "UPDATE fairtick_matches SET owner = NULL, released_at = now(), trial_of = CASE WHEN ? THEN owner END,"
                        + " refused_by = '{}' WHERE key = ANY (?) AND owner = ?",
                onTrial,
                keys.toArray(Long[]::new),
                id);
        own.removeAll(keys);
    }

    @Override
    public List<Trial> recall(Collection<Long> keys) throws IOException {
        Long[] all = keys.toArray(Long[]::new);
        List<Trial> trials = query("""
                UPDATE fairtick_matches SET owner = trial_of WHERE key = ANY (?) AND trial_of = ? AND owner IS NULL
                  AND (refused_by <> '{}' OR released_at < now() - interval '10 s');
                SELECT id, key, owner = trial_of FROM fairtick_matches WHERE key = ANY (?) AND trial_of = ?""", row -> new Trial(owned(row), row.getBoolean(3)), all, id, all, id);
        own.addAll(trials.stream().filter(Trial::isBack).map(Trial::match).toList());
        return trials;
    }

    @Override
    public void confirm(long key) throws IOException {
        update(
                "UPDATE fairtick_matches SET trial_of = NULL, refused_by = '{}', may_be_behind = false"
                        + " WHERE key = ? AND owner = ? AND (trial_of IS NOT NULL OR refused_by <> '{}' OR may_be_behind)",
                key,
                id);
    }

    @Override
    public Set<Long> refuse(Collection<Long> keys) throws IOException {
        Long[] all = keys.toArray(Long[]::new);
        Set<Long> kept = Set.copyOf(query(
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
        own.removeAll(keys.stream().filter(key -> !kept.contains(key)).toList());
        return kept;
    }

    @Override
    public void close() throws IOException {
        if (closed) {
            return;
        }
        closed = true;
        try {
            update("UPDATE fairtick_servers SET fenced = true WHERE id = ?", id);
            windUp(id);
        } finally {
            calls.close();
            commits.close();
        }
    }

    private <T> List<T> query(String sql, DatabaseLink.RowReader<T> reader, Object... parameters) throws IOException {
        return calls().query(sql, reader, parameters);
    }

    private void update(String sql, Object... parameters) throws IOException {
        calls().update(sql, parameters);
    }

    /** The link for all but commits, once this server has vouched. */
    private DatabaseLink calls() throws IOException {
        String run = log.unvouchedRun.get();
        if (run != null) {
            calls.useRun(run);
            own.vouch(calls, log);
            log.unvouchedRun.compareAndSet(run, null);
        }
        return calls;
    }

    private List<Owned> adopt(int room) throws IOException {
        long nowNs = clock.nanoTime();
        List<Owned> adopted = query(
                "UPDATE fairtick_matches SET owner = ? WHERE id = ANY (ARRAY(SELECT m.id FROM fairtick_matches m"
                        + " WHERE m.released_at > now() - ? * interval '1 ms' AND " + IS_UNWANTED + " AND "
                        + MAY_ADOPT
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

    /**
     * Sorts a fenced server's log into the journals, and frees its matches. Several servers may do that at once. One that
     * has not vouched may have played any of them further, or a free one, or one of which no row is left.
     */
    private void windUp(long server) throws IOException {
        long from = query("SELECT max(kept_from) FROM " + LEASES + " WHERE id = ?", row -> row.getLong(1), server)
                .get(0);
        DatabaseLog.sort(calls(), server, from);
        String unvouched = "EXISTS (SELECT FROM fairtick_servers s WHERE s.id = ? AND " + HAS_NOT_VOUCHED + ")";
        update(
                "UPDATE fairtick_store SET wound_up_to = greatest(wound_up_to, ?),"
                        + " forgotten_up_to = greatest(forgotten_up_to, CASE WHEN " + unvouched
                        + " THEN ? END);"
                        + " UPDATE fairtick_matches SET may_be_behind = true WHERE " + unvouched
                        + " AND (owner = ? OR (owner IS NULL AND summary IS NULL));"
                        + """
                WITH freed AS (UPDATE fairtick_matches SET owner = NULL, released_at = now(),
                                 refused_by = refused_by || CASE WHEN trial_of <> owner THEN ARRAY[owner] END
                               WHERE owner = ?),
                     dropped AS (DELETE FROM fairtick_log WHERE server = ? AND batch >= ?)
                DELETE FROM fairtick_servers WHERE id = ?""",
                server,
                server,
                log.metRunAtMillis,
                server,
                server,
                server,
                server,
                from,
                server);
    }

    private void forgetFinished() throws IOException {
        update("""
                WITH gone AS (DELETE FROM fairtick_matches WHERE id = ANY (ARRAY(
                                SELECT id FROM fairtick_matches WHERE forget_at < now()
                                ORDER BY forget_at LIMIT 10000 FOR UPDATE SKIP LOCKED))
                              RETURNING issued_at, usable_until),
                     latest AS (SELECT max(issued_at) AS issued_at FROM gone WHERE usable_until > now())
                UPDATE fairtick_store SET forgotten_up_to = issued_at FROM latest WHERE issued_at > forgotten_up_to""");
    }

    private @Nullable Row find(byte[] name) throws IOException {
        List<Row> rows = query(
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
