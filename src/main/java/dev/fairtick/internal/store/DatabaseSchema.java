package dev.fairtick.internal.store;

import java.io.IOException;

/** The tables of a journal in PostgreSQL. docs/fleets.md explains them. */
final class DatabaseSchema {
    private static final int VERSION = 1;

    /** One statement under a lock, so that servers which start together make them once. */
    private static final String CREATE = """
            DO $$ BEGIN
              PERFORM pg_advisory_xact_lock(7377293604792460139);
              IF NOT EXISTS (SELECT FROM pg_class WHERE relname = 'fairtick_store' AND pg_table_is_visible(oid)) THEN
                CREATE TABLE fairtick_store (
                  version int NOT NULL, created_at bigint NOT NULL, forgotten_up_to bigint NOT NULL);
                INSERT INTO fairtick_store VALUES (:version, :now, -1);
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

    private DatabaseSchema() {}

    /** Makes the tables unless they are there, and returns when they were made. */
    static long ensure(DatabaseLink link, long nowMillis) throws IOException {
        link.update(CREATE.replace(":version", Integer.toString(VERSION)).replace(":now", Long.toString(nowMillis)));
        int version = link.query("SELECT max(version) FROM fairtick_store", row -> row.getInt(1))
                .get(0);
        if (version != VERSION) {
            throw new IOException(
                    "The journal's tables have schema version " + version + ", and this release reads " + VERSION);
        }
        return link.query("SELECT created_at FROM fairtick_store", row -> row.getLong(1))
                .get(0);
    }
}
