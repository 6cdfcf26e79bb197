package dev.fairtick.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.platform.Clock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The rows of the matches that one server has, or has lately retired. A new {@link DatabaseLink#RUN} of the database may
 * lack the latest changes to them. So each server makes them again, and then vouches for them by naming that run in its
 * own row. Until all have, no match is begun or changes hands.
 */
final class OwnRows {
    static final String HAS_NOT_VOUCHED = "s.run <> " + DatabaseLink.RUN;

    private static final int MOST_RETIRED = 10_000;

    /** The rules are empty for one that this server has adopted unseen. */
    private record Row(Store.Owned match, String rules) {}

    private record Retired(Row row, Store.Tombstone tombstone, long atNs) {}

    private final long id;
    private final Clock clock;

    /** Both are by key. */
    private final Map<Long, Row> owned = new HashMap<>();

    private final Map<Long, Retired> retired = new LinkedHashMap<>();

    OwnRows(long id, Clock clock) {
        this.id = id;
        this.clock = clock;
    }

    void add(Store.Owned match, String rules) {
        Retired before = retired.get(match.key());
        if (before == null || !before.row().match().equals(match)) {
            retired.remove(match.key());
            owned.putIfAbsent(match.key(), new Row(match, rules));
        }
    }

    List<Store.Owned> addAll(List<Store.Owned> matches) {
        matches.forEach(match -> add(match, ""));
        return matches;
    }

    void removeAll(Collection<Long> keys) {
        keys.forEach(owned::remove);
    }

    void retire(DatabaseLink calls, long key, Store.@Nullable Tombstone tombstone) throws IOException {
        String dropJournal = " RETURNING 1) DELETE FROM fairtick_journals WHERE key = ? AND EXISTS (SELECT FROM gone)";
        if (tombstone == null) {
            calls.update(
                    "WITH gone AS (DELETE FROM fairtick_matches WHERE key = ? AND owner = ?" + dropJournal,
                    key,
                    id,
                    key);
            owned.remove(key);
            return;
        }
        long nowMillis = clock.epochMillis();
        // Before the call, which may take effect though it fails.
        Row row = owned.remove(key);
        if (row != null) {
            retired.put(key, new Retired(row, tombstone, clock.nanoTime()));
            forgetOld();
        }
        long usableMs =
                Math.max(0, Math.min(2 * Store.LONGEST_MEMORY.toMillis(), tombstone.expiresAtMillis() - nowMillis));
        long keptMs = Math.max(Store.SHORTEST_MEMORY.toMillis(), Math.min(Store.LONGEST_MEMORY.toMillis(), usableMs));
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

    /** Of two servers that have one match, as when a fence was lost, the later to come loses its lease. */
    void vouch(DatabaseLink calls, DatabaseLog log) throws IOException {
        forgetOld();
        List<Row> all = new ArrayList<>(owned.values());
        retired.values().forEach(gone -> all.add(gone.row()));
        calls.update(
                "INSERT INTO fairtick_matches AS m (id, key, rules, owner) SELECT *, ? FROM unnest(?, ?, ?)"
                        + " ON CONFLICT (id) DO UPDATE SET key = excluded.key, owner = excluded.owner"
                        + " WHERE m.summary IS NULL AND (m.owner IS NULL"
                        + " OR m.owner IN (SELECT id FROM fairtick_servers s WHERE "
                        + HAS_NOT_VOUCHED + "))",
                id,
                all.stream().map(row -> row.match().matchId().getBytes(UTF_8)).toArray(byte[][]::new),
                all.stream().map(row -> row.match().key()).toArray(Long[]::new),
                all.stream().map(Row::rules).toArray(String[]::new));
        log.sortAgain();
        for (long key : calls.query("SELECT key FROM fairtick_matches WHERE owner = ?", row -> row.getLong(1), id)) {
            Retired gone = retired.get(key);
            if (gone != null) {
                retire(calls, key, gone.tombstone());
            }
        }
        // One that it has given up may have been played on elsewhere.
        List<Boolean> fenced = calls.query(
                "UPDATE fairtick_matches SET owner = NULL, released_at = now(), may_be_behind = true"
                        + " WHERE owner = ? AND key <> ALL (?); UPDATE fairtick_servers s SET run = " + DatabaseLink.RUN
                        + ", fenced = fenced OR ? > (SELECT count(*) FROM fairtick_matches WHERE owner = s.id)"
                        + " WHERE id = ? RETURNING fenced",
                row -> row.getBoolean(1),
                id,
                owned.keySet().toArray(Long[]::new),
                owned.size(),
                id);
        if (!fenced.equals(List.of(false))) {
            throw new Store.LeaseLostException();
        }
    }

    /** Sooner than the database does, or a forgotten match would come back. */
    private void forgetOld() {
        long nowNs = clock.nanoTime();
        for (var oldestFirst = retired.values().iterator(); oldestFirst.hasNext(); oldestFirst.remove()) {
            if (nowNs - oldestFirst.next().atNs() < Store.SHORTEST_MEMORY.toNanos() / 2
                    && retired.size() <= MOST_RETIRED) {
                break;
            }
        }
    }
}
