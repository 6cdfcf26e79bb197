package dev.fairtick.internal.store;

import java.io.IOException;
import org.slf4j.LoggerFactory;

/** The tables of a journal in PostgreSQL. docs/reference/formats.md explains them. */
final class DatabaseSchema {
    private static final int VERSION = 3;

    /** So that servers which start together make each change once. */
    private static final String LOCK = "DO $$ BEGIN PERFORM pg_advisory_xact_lock(7377293604792460139); END $$; ";

    /** Schema 1. New tables are upgraded like old ones, so that the two cannot differ. */
    private static final String CREATE = """
            DO $$ BEGIN
              IF NOT EXISTS (SELECT FROM pg_tables WHERE tablename = 'fairtick_store' AND schemaname = current_schema()) THEN
                CREATE TABLE fairtick_store (
                  version int NOT NULL, created_at bigint NOT NULL, forgotten_up_to bigint NOT NULL);
                INSERT INTO fairtick_store VALUES (1, :now, -1);
                CREATE TABLE fairtick_servers (
                  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, address text NOT NULL, rules text[] NOT NULL,
                  accepting boolean NOT NULL, lease interval NOT NULL, renewed_at timestamptz NOT NULL,
                  last_batch bigint NOT NULL) WITH (fillfactor = 10);
                CREATE TABLE fairtick_log (
                  server bigint NOT NULL, batch bigint NOT NULL, segment bigint NOT NULL, data bytea NOT NULL,
                  PRIMARY KEY (server, batch));
                ALTER TABLE fairtick_log ALTER data SET STORAGE EXTERNAL;
                CREATE TABLE fairtick_matches (
                  id bytea PRIMARY KEY, key bigint UNIQUE, rules text NOT NULL,
                  owner bigint REFERENCES fairtick_servers,
                  released_at timestamptz NOT NULL DEFAULT now(),
                  summary bytea, issued_at bigint, usable_until timestamptz, forget_at timestamptz);
                CREATE INDEX ON fairtick_matches (owner) WHERE owner IS NOT NULL;
                CREATE INDEX ON fairtick_matches (released_at) WHERE owner IS NULL AND summary IS NULL;
                CREATE INDEX ON fairtick_matches (forget_at) WHERE forget_at IS NOT NULL;
                CREATE TABLE fairtick_journals (
                  key bigint NOT NULL, position bigint NOT NULL, data bytea NOT NULL, PRIMARY KEY (key, position));
                ALTER TABLE fairtick_journals ALTER data SET STORAGE EXTERNAL;
              END IF;
            END $$""";

    /**
     * It waits a moment instead while a lease of schema 1 lasts. It looks at the leases before it locks them too, so
     * as not to stall a fleet that plays on. A server of schema 1 that wakes later finds no column to renew or fence with.
     */
    private static final String UPGRADE = """
            DO $$ BEGIN
              IF (SELECT version FROM fairtick_store) = 1 THEN
                FOR look IN 1..2 LOOP
                  IF EXISTS (SELECT FROM fairtick_servers WHERE renewed_at > to_timestamp(:since)) THEN
                    RAISE 'Servers of an earlier release are running on these tables, which have schema 1. '
                      'Stop them all first: their matches stay in the database';
                  ELSIF EXISTS (SELECT FROM fairtick_servers
                                WHERE greatest(renewed_at, pg_postmaster_start_time()) + lease >= now()) THEN
                    PERFORM pg_sleep(0.1) WHERE look = 1;
                    RETURN;
                  END IF;
                  LOCK fairtick_servers, fairtick_log, fairtick_store;
                END LOOP;
                ALTER TABLE fairtick_servers DROP accepting, DROP renewed_at, DROP last_batch,
                  ADD fenced boolean NOT NULL DEFAULT true, ADD run text, RESET (fillfactor);
                ALTER TABLE fairtick_log ADD renewed_at timestamptz NOT NULL DEFAULT '-infinity',
                  ADD accepting boolean NOT NULL DEFAULT false, ADD kept_from bigint NOT NULL DEFAULT 0, ADD backends int[];
                ALTER TABLE fairtick_matches ADD trial_of bigint, ADD refused_by bigint[] NOT NULL DEFAULT '{}',
                  ADD hung_after int, ADD hung_for bigint, ADD may_be_behind boolean NOT NULL DEFAULT false;
                -- A table that is published cannot be updated without a key.
                ALTER TABLE fairtick_store ADD PRIMARY KEY (created_at), ADD wound_up_to bigint NOT NULL DEFAULT 0;
                UPDATE fairtick_store SET version = 2;
              END IF;
              IF (SELECT version FROM fairtick_store) = 2 THEN
                CREATE TABLE fairtick_bookings (
                  user_id bigint PRIMARY KEY, match bytea NOT NULL, token text NOT NULL, queue text NOT NULL,
                  team int NOT NULL, rating bigint NOT NULL, until timestamptz);
                CREATE INDEX ON fairtick_bookings (match);
                CREATE INDEX ON fairtick_bookings (queue) WHERE queue <> '';
                CREATE INDEX ON fairtick_bookings (until) WHERE until IS NOT NULL;
                ALTER TABLE fairtick_matches ADD abort_reason bytea;
                CREATE INDEX ON fairtick_matches (owner) WHERE owner IS NOT NULL AND abort_reason IS NOT NULL;
                -- Made here, so that no log of statements has it.
                ALTER TABLE fairtick_store ADD secret bytea;
                UPDATE fairtick_store SET version = 3, secret = uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid());
              END IF;
            END $$""";

    private record Place(String current, String found, boolean syncs) {}

    private DatabaseSchema() {}

    /** The connection's current schema, quoted. */
    static String locate(DatabaseLink link) throws IOException {
        Place place = link.query("""
                        SELECT coalesce(quote_ident(current_schema()), ''),
                          coalesce((SELECT relnamespace::regnamespace::text FROM pg_class
                                    WHERE oid = to_regclass('fairtick_store')), ''),
                          current_setting('fsync')::boolean""", row -> new Place(row.getString(1), row.getString(2), row.getBoolean(3)))
                .get(0);
        if (place.current().isEmpty()) {
            throw new IOException(
                    "The connection has no current schema: none on its search_path exists and may be used");
        } else if (!place.found().isEmpty() && !place.found().equals(place.current())) {
            // A wrong guess would join another's fleet, or split one's own.
            throw new IOException(
                    "The current schema, " + place.current() + ", has no journal, but " + place.found()
                            + " further along the search_path has one. Put that first to join its fleet, or leave it out to begin another");
        } else if (!place.syncs()) {
            LoggerFactory.getLogger("dev.fairtick.Journal")
                    .error(
                            "PostgreSQL runs with fsync=off, so a crash of its machine can take back results that players"
                                    + " have seen, or destroy the journal: turn fsync on");
        }
        return place.current();
    }

    /** Makes or upgrades the tables, and returns when they were made. */
    static long ensure(DatabaseLink link, long nowMillis) throws IOException {
        String since = link.query(
                        LOCK + CREATE.replace(":now", Long.toString(nowMillis))
                                + "; SELECT extract(epoch FROM clock_timestamp())",
                        row -> row.getString(1))
                .get(0);
        int version;
        do {
            version = link.query(
                            LOCK + UPGRADE.replace(":since", since) + "; SELECT max(version) FROM fairtick_store",
                            row -> row.getInt(1))
                    .get(0);
        } while (version == 1);
        if (version != VERSION) {
            throw new IOException(
                    "The journal's tables have schema version " + version + ", and this release reads " + VERSION);
        }
        return link.query("SELECT created_at FROM fairtick_store", row -> row.getLong(1))
                .get(0);
    }
}
