package dev.fairtick.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.TestServer;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.support.Await;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Postgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import javax.sql.ConnectionEvent;
import javax.sql.ConnectionEventListener;
import javax.sql.DataSource;
import javax.sql.PooledConnection;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.postgresql.ds.PGConnectionPoolDataSource;
import org.postgresql.ds.PGSimpleDataSource;

/** PostgreSQL as studios run it: with pools, backups, locks, other people's settings, and servers of the last release. */
class DatabaseInProductionTest {
    @RegisterExtension
    static final Postgres POSTGRES = new Postgres();

    private static final byte[] RECORDS = {1, 2, 3};
    private static final String WAITING = "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'";

    /** What a server of schema 1 renews its lease with, and fences others off with. */
    private static final String OLD_RENEWAL =
            "UPDATE fairtick_servers SET renewed_at = now(), last_batch = 71 WHERE id = 1 AND last_batch <= 71";

    private static final String OLD_FENCE =
            "UPDATE fairtick_servers SET last_batch = 9223372036854775807, accepting = false"
                    + " WHERE id <> 1 AND greatest(renewed_at, pg_postmaster_start_time()) + lease < now()";

    private final ArrayDeque<AutoCloseable> opened = new ArrayDeque<>();
    private String url;

    @BeforeEach
    void makeSchema() throws Exception {
        url = POSTGRES.newSchema();
    }

    @AfterEach
    void closeAll() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }

    @ParameterizedTest
    @CsvSource({"off, on", "local, on", "remote_write, on", "remote_apply, remote_apply"})
    void commitsAreDurableWhateverTheDefaults(String given, String used) throws Exception {
        Store store = open(
                url + "&options=-c%20default_transaction_isolation=serializable%20-c%20synchronous_commit=" + given);
        for (String table : List.of("fairtick_log", "fairtick_matches")) {
            sql("ALTER TABLE " + table
                    + " ADD CHECK (current_setting('jit') = 'off' AND current_setting('synchronous_commit') = '" + used
                    + "' AND current_setting('transaction_isolation') = 'read committed') NOT VALID");
        }
        StoreContract.claim(store, "m", 1).append(1, 1, RECORDS);
    }

    @Test
    void aDatabaseThatNeverSyncsIsReported() throws Exception {
        configure("fsync", "off");
        open(url);
        assertThat(CapturedLog.await("fsync=off")).startsWith("ERROR");
    }

    @Test
    void aBlockedStatementLeavesNoBackendBehind() throws Exception {
        Store store = open(url);
        Statement migration = begin("LOCK fairtick_log, fairtick_journals");
        Future<?> read = inBackground(() -> store.read(1, 0, 1 << 20));
        assertThatIOException().isThrownBy(() -> store.append(1, 1, RECORDS));
        assertThatThrownBy(read::get).hasCauseInstanceOf(IOException.class);
        assertThat(sql(WAITING)).isZero();
        migration.execute("COMMIT");
        store.append(1, 1, RECORDS);
    }

    @Test
    void aCommitThatNoStandbyConfirmsFailsAndItsRepeatsDoNotPileUp() throws Exception {
        Store store = open(url);
        configure("synchronous_standby_names", "absent");
        // The checkpointer announces the setting, and has done so by the end of its next run.
        sql("CHECKPOINT");
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThatIOException().isThrownBy(() -> store.append(1, 1, RECORDS));
        }
        assertThat(sql(WAITING + " OR wait_event = 'SyncRep'")).isEqualTo(1);
    }

    @Test
    void aPoolGetsNoReadOnlyConnectionBack() throws Exception {
        // The driver's own pooling, which hands out again whatever session is still open.
        PGConnectionPoolDataSource sessions = new PGConnectionPoolDataSource();
        sessions.setUrl(urlOfNewRole("switched"));
        List<PooledConnection> idle = new ArrayList<>();
        DataSource pool = new PGSimpleDataSource() {
            @Override
            public Connection getConnection() throws SQLException {
                while (!idle.isEmpty()) {
                    try {
                        return idle.remove(0).getConnection();
                    } catch (SQLException closed) {
                        // It was aborted.
                    }
                }
                PooledConnection session = sessions.getPooledConnection();
                opened.addLast(session::close);
                session.addConnectionEventListener(new ConnectionEventListener() {
                    @Override
                    public void connectionClosed(ConnectionEvent event) {
                        idle.add(session);
                    }

                    @Override
                    public void connectionErrorOccurred(ConnectionEvent event) {}
                });
                return session.getConnection();
            }
        };
        Store store = open(pool);
        sql("ALTER ROLE switched SET default_transaction_read_only = on");
        sql("SELECT pg_terminate_backend(pid, 30000)::int FROM pg_stat_activity WHERE usename = 'switched'");
        assertThatIOException().isThrownBy(() -> store.append(1, 1, RECORDS));
        assertThatIOException().isThrownBy(store::owned);
        assertThatIOException().isThrownBy(() -> store.append(1, 1, RECORDS)).withMessageContaining("read-only");
        assertThatIOException().isThrownBy(store::owned).withMessageContaining("read-only");

        sql("ALTER ROLE switched RESET default_transaction_read_only");
        store.append(1, 1, RECORDS);
        assertThat(store.owned()).isEmpty();
        assertThat(store.isWhole()).isTrue();
    }

    @Test
    void aServerThatLacksAConnectionIsNotReady() throws Exception {
        DataSource source = Postgres.dataSource(urlOfNewRole("limited"));
        try (TestServer test = new TestServer(config -> config.journalTo(source, "127.0.0.1:1"))) {
            Await.until("readiness", test.server::isReady);
            sql("ALTER ROLE limited CONNECTION LIMIT 1");
            // The older one is not the one that commits.
            sql("SELECT pg_terminate_backend((SELECT pid FROM pg_stat_activity WHERE usename = 'limited'"
                    + " ORDER BY backend_start LIMIT 1))::int");
            Await.until("failures", () -> test.server.getMetrics().get("fairtick_journal_failures_total") > 3);
            assertThat(test.server.isReady()).isFalse();
            sql("ALTER ROLE limited CONNECTION LIMIT -1");
            Await.until("readiness", test.server::isReady);
        }
    }

    @Test
    void serversShareOneSessionBehindPgBouncerAndLeaveNothingInIt() throws Exception {
        String pooled = POSTGRES.startPooler();
        List<Store> stores = List.of(open(pooled), open(pooled));
        long key = 0;
        for (long batch = 1; batch <= 12; batch++) {
            for (Store store : stores) {
                StoreContract.claim(store, "m" + ++key, key).upkeep(1);
                store.append(1, batch, RECORDS);
                store.write(List.of(new Piece(key, 0)));
                store.release(List.of(key), false);
                store.peers();
            }
        }
        assertThat(Postgres.execute(pooled, "SELECT count(*) FROM pg_prepared_statements"))
                .isZero();
        assertThat(Postgres.execute(
                        pooled,
                        "SELECT count(*) FROM pg_settings WHERE source = 'session' AND name <> ALL"
                                + " ('{application_name, client_encoding, DateStyle, TimeZone, extra_float_digits}')"))
                .isZero();

        Postgres.execute(pooled, "SET search_path = another_clients");
        assertThat(stores.get(0).owned()).isEmpty();
    }

    @Test
    void everyTableMayBePublished() throws Exception {
        sql("CREATE PUBLICATION warehouse FOR ALL TABLES");
        opened.push(() -> sql("DROP PUBLICATION warehouse"));
        Store store = StoreContract.claim(open(url), "m", 1);
        store.retire(1, new Store.Tombstone(RECORDS, 5, Long.MAX_VALUE));
        sql("UPDATE fairtick_matches SET forget_at = now()");
        store.upkeep(1);
        assertThat(StoreContract.forgottenAfterClaim(store, "m", 2)).isEqualTo(5);
    }

    @Test
    void theTablesOfAnotherSchemaAreNeverUsed() throws Exception {
        open(url);
        String production = url.substring(url.lastIndexOf('=') + 1);
        String staging = POSTGRES.newSchema();
        assertThatIOException()
                .isThrownBy(() -> open(staging + "," + production))
                .withMessageContaining(production + " further along the search_path");
        open(staging);
        open(staging + "," + production);
        assertThat(sql("SELECT count(*) FROM fairtick_servers")).isEqualTo(1);
        assertThatIOException().isThrownBy(() -> open(url + "_misspelt")).withMessageContaining("no current schema");
    }

    @Test
    void aFenceWaitsForACommitThatIsUnderWayAndThenSparesItsServer() throws Exception {
        Store owner = StoreContract.claim(open(url), "m", 1);
        Store other = open(url);
        long id = sql("SELECT owner FROM fairtick_matches");
        sql("UPDATE fairtick_servers SET lease = '0' WHERE id = " + id);
        // The commit has its server's row, and then waits for this one. It renews the lease for longer than the test
        // lasts.
        Statement obstacle = begin("INSERT INTO fairtick_log VALUES (" + id + ", 1, 1, '', now() + interval '1 h')");
        Future<?> commit = inBackground(() -> succeeds(() -> owner.append(1, 1, RECORDS)));
        Await.until("a waiting commit", () -> sql(WAITING) == 1);
        Future<?> upkeep = inBackground(() -> other.upkeep(0));
        Await.until("a waiting fence", () -> sql(WAITING) == 2);
        obstacle.execute("COMMIT");
        upkeep.get();
        assertThat(commit.get()).isEqualTo(true);
        assertThat(owner.owned()).hasSize(1);
    }

    @Test
    void aCommitWaitsForAFenceThatIsUnderWayAndThenFails() throws Exception {
        Store store = open(url);
        Statement fence = begin("UPDATE fairtick_servers SET fenced = true");
        Future<?> commit = inBackground(() -> {
            store.append(1, 1, RECORDS);
            return true;
        });
        Await.until("a waiting commit", () -> sql(WAITING) == 1);
        fence.execute("COMMIT");
        assertThatThrownBy(commit::get).hasCauseInstanceOf(Store.LeaseLostException.class);
        assertThat(sql("SELECT max(batch) FROM fairtick_log")).isZero();
    }

    @Test
    void anIdleServersRenewalsGo() throws Exception {
        Store store = open(url);
        for (long batch = 1; batch <= 5; batch++) {
            store.append(1, batch, new byte[0]);
        }
        store.upkeep(0);
        assertThat(sql("SELECT count(*) FROM fairtick_log")).isEqualTo(1);
    }

    /** It counts pages, which unlike time do not depend on the machine. */
    @Test
    void deadRowsUnderASnapshotCostCommitsAndUpkeepNothing() throws Exception {
        RememberingSource source = new RememberingSource();
        source.setUrl(url);
        Store store = StoreContract.claim(open(source), "m", 1);
        begin("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT 1");
        sql("""
                INSERT INTO fairtick_log SELECT id, n, 1, repeat('x', 500)::bytea, now()
                  FROM fairtick_servers, generate_series(1, 20000) n;
                INSERT INTO fairtick_matches (id, key, rules, released_at)
                  SELECT n::text::bytea, n, repeat('x', 500), now() - interval '1 min' FROM generate_series(2, 20000) n;
                UPDATE fairtick_matches SET owner = (SELECT id FROM fairtick_servers)""");
        store.dropLog(1);
        store.upkeep(1);
        long batch = 20_000;
        for (String statistics : List.of("SELECT 1", "ANALYZE fairtick_log, fairtick_matches, fairtick_servers")) {
            sql(statistics);
            long before = source.total(
                    "heap_blks_hit + heap_blks_read + idx_blks_hit + idx_blks_read", "pg_statio_user_tables");
            long updates = source.total("n_tup_upd", "pg_stat_user_tables");
            for (int round = 0; round < 10; round++) {
                store.append(2, ++batch, RECORDS);
                store.upkeep(round % 2);
                store.peers();
                store.dropLog(2);
            }
            long pages = source.total(
                            "heap_blks_hit + heap_blks_read + idx_blks_hit + idx_blks_read", "pg_statio_user_tables")
                    - before;
            assertThat(pages)
                    .as("pages read, where the dead rows fill over 2,500")
                    .isBetween(10L, 1_000L);
            assertThat(source.total("n_tup_upd", "pg_stat_user_tables")).isEqualTo(updates);
        }
    }

    @Test
    void schemaOneIsLeftAloneWhileAServerRunsOnIt() throws Exception {
        sql(Files.readString(Path.of("src/test/resources/database-v1.sql")));
        sql("UPDATE fairtick_servers SET lease = '1 h', renewed_at = now()");
        Future<Store> newer = inBackground(() -> open(url));
        Await.until("a refusal", () -> sql(OLD_RENEWAL) == 0 && newer.isDone());
        assertThatThrownBy(newer::get).hasMessageContaining("Stop them all first");
        assertThat(sql("SELECT version FROM fairtick_store")).isEqualTo(1);
    }

    @Test
    void theUpgradeWaitsOutASilentServersLeaseAndThenShutsItOut() throws Exception {
        sql(Files.readString(Path.of("src/test/resources/database-v1.sql")));
        sql("UPDATE fairtick_servers SET lease = '1 h', renewed_at = now()");
        Future<Store> newer = inBackground(() -> open(url));
        Await.until("a wait", () -> sql("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") > 0);
        sql("UPDATE fairtick_servers SET lease = '0'");
        Store store = newer.get();
        assertThatThrownBy(() -> sql(OLD_RENEWAL)).hasMessageContaining("does not exist");
        assertThatThrownBy(() -> sql(OLD_FENCE)).hasMessageContaining("does not exist");

        store.upkeep(0);
        assertThat(sql("SELECT count(*) FROM fairtick_log WHERE server = 1")).isZero();
        assertThat(sql("SELECT count(DISTINCT key) FROM fairtick_journals")).isEqualTo(3);
    }

    private Store open(String address) throws IOException {
        return open(Postgres.dataSource(address));
    }

    private Store open(DataSource source) throws IOException {
        Store store =
                DatabaseStore.open(source, new Store.Peer("a:1", Set.of(StoreContract.RULES)), 2_000, Clock.SYSTEM);
        opened.push(store::close);
        return store;
    }

    private long sql(String text) {
        return Postgres.execute(url, text);
    }

    /** A transaction that stays open. */
    private Statement begin(String text) throws SQLException {
        Connection connection = DriverManager.getConnection(url);
        opened.push(connection);
        Statement statement = connection.createStatement();
        statement.execute("BEGIN; " + text);
        return statement;
    }

    /** For the whole cluster, until the test ends. */
    private void configure(String name, String value) {
        String isSet = "SELECT (current_setting('" + name + "') = '" + value + "')::int";
        sql("ALTER SYSTEM SET " + name + " = '" + value + "'");
        opened.push(() -> {
            sql("ALTER SYSTEM RESET " + name);
            sql("SELECT pg_reload_conf()::int");
            Await.until("the default", () -> sql(isSet) == 0);
        });
        sql("SELECT pg_reload_conf()::int");
        Await.until("the setting", () -> sql(isSet) == 1);
    }

    private String urlOfNewRole(String role) {
        sql("CREATE ROLE " + role + " LOGIN; GRANT ALL ON SCHEMA " + url.substring(url.lastIndexOf('=') + 1) + " TO "
                + role);
        return url.replace("user=postgres", "user=" + role);
    }

    private static <T> Future<T> inBackground(Callable<T> call) {
        FutureTask<T> task = new FutureTask<>(call);
        new Thread(task).start();
        return task;
    }

    private static boolean succeeds(Call call) {
        try {
            call.run();
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private interface Call {
        void run() throws IOException;
    }

    private final class RememberingSource extends PGSimpleDataSource {
        private static final long serialVersionUID = 1;

        private final transient List<Connection> connections = new ArrayList<>();

        @Override
        public Connection getConnection() throws SQLException {
            connections.add(super.getConnection());
            return connections.get(connections.size() - 1);
        }

        /** A session reports what it has counted only now and then, unless it is told to. */
        long total(String count, String view) throws SQLException {
            for (Connection connection : connections) {
                try (Statement statement = connection.createStatement()) {
                    statement.execute("SELECT pg_stat_force_next_flush()");
                }
            }
            return sql("SELECT sum(" + count + ") FROM " + view + " WHERE schemaname = current_schema()");
        }
    }
}
