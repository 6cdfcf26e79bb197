package dev.fairtick.internal.store;

import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * One thread's connection to the database. Each call is one transaction, sent whole, so a frozen server holds no lock.
 * Nothing is left in the session, which behind a pooler is another each time.
 */
final class DatabaseLink {
    /** Goes before a statement whose bytes may be long on their way. It waits for a lock no longer than any other. */
    static final String BULK = "SET LOCAL statement_timeout = '5 min'; ";

    /** It changes with a restart, a failover or a restored backup, and any of them may have lost commits. */
    static final String RUN =
            "(extract(epoch FROM pg_postmaster_start_time()) || ' ' || 'fairtick_log'::regclass::oid)";

    /** Plain SQL has no other way to fail a transaction. */
    private static final String IN_RUN = "SELECT WHERE 1 / (? = " + RUN + ")::int = 0; ";

    private static final String DIVISION_BY_ZERO = "22012";
    private static final String FOREIGN_KEY_VIOLATION = "23503";
    private static final Map<Class<?>, String> ARRAY_TYPES =
            Map.of(Long[].class, "int8", String[].class, "text", byte[][].class, "bytea");

    /** The database gives up so much sooner than this side, since a closed socket does not end a backend that waits. */
    private static final int CANCEL_MARGIN_MS = 500;

    /**
     * A plan that sorts would read every dead row, where the index finds the one that is wanted. One that must sort then
     * seems so dear that PostgreSQL would compile it, which takes far longer than to run it.
     */
    private static final String BEGIN = """
            BEGIN ISOLATION LEVEL READ COMMITTED;
            SELECT current_setting('transaction_read_only')::boolean, pg_backend_pid(),
              set_config('search_path', coalesce(nullif(?, ''), current_setting('search_path')), true),
              set_config('lock_timeout', set_config('statement_timeout', ?, true), true),
              set_config('synchronous_commit',
                CASE current_setting('synchronous_commit') WHEN 'remote_apply' THEN 'remote_apply' ELSE 'on' END, true),
              set_config('enable_sort', 'off', true), set_config('jit', 'off', true)
            """;

    /** The call had no effect. */
    static final class OtherRunException extends IOException {
        private static final long serialVersionUID = 1;

        OtherRunException() {
            super("The database has restarted or failed over, and has yet to get again whatever it has lost");
        }
    }

    /** Reads one row. */
    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    private final DataSource source;
    private final int timeoutMs;
    private final Runnable onTrouble;
    private String schema = "";
    private String run = "";
    private long transactions;
    private volatile @Nullable Connection connection;
    private volatile int backend;
    private volatile boolean failing;
    private volatile boolean closed;

    DatabaseLink(DataSource source, int timeoutMs, Runnable onTrouble) {
        this.source = source;
        this.timeoutMs = timeoutMs;
        this.onTrouble = onTrouble;
    }

    /** From now on tables are looked for only there. The name is quoted. */
    void useSchema(String name) {
        schema = name;
    }

    /** From now on a call fails in any other {@link #RUN} of the database, unless this is empty. */
    void useRun(String only) {
        run = only;
    }

    void update(String sql, Object... parameters) throws IOException {
        query(sql, row -> true, parameters);
    }

    /** Of several statements, the last one that has an answer gives the rows. */
    <T> List<T> query(String sql, RowReader<T> reader, Object... parameters) throws IOException {
        try (PreparedStatement statement = prepare(sql, parameters)) {
            statement.execute();
            statement.getMoreResults();
            ResultSet settings = statement.getResultSet();
            // Even a read must fail there, since a replica's answer may be stale.
            if (settings.next() && settings.getBoolean(1)) {
                throw new SQLException("The session is read-only");
            }
            backend = settings.getInt(2);
            List<T> all = new ArrayList<>();
            while (statement.getMoreResults() || statement.getUpdateCount() >= 0) {
                ResultSet rows = statement.getResultSet();
                if (rows != null) {
                    all.clear();
                    while (rows.next()) {
                        all.add(reader.read(rows));
                    }
                }
            }
            failing = false;
            return all;
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    /** The id of the database's process that answered last. For any thread. */
    int backend() {
        return backend;
    }

    /** Whether the last call failed. For any thread. */
    boolean isFailing() {
        return failing;
    }

    /** For any thread. */
    void close() {
        closed = true;
        disconnect(false);
    }

    private PreparedStatement prepare(String sql, Object[] parameters) throws SQLException {
        Connection open = connect();
        // The driver prepares a text that it has seen often under a name, which only one session knows.
        // The number is in a SELECT, where pg_stat_statements ignores it.
        PreparedStatement statement = open.prepareStatement(
                BEGIN + "/* " + transactions++ + " */; " + (run.isEmpty() ? "" : IN_RUN) + sql + "; COMMIT");
        int index = 1;
        statement.setString(index++, schema);
        statement.setString(index++, Integer.toString(timeoutMs - CANCEL_MARGIN_MS));
        if (!run.isEmpty()) {
            statement.setString(index++, run);
        }
        for (Object parameter : parameters) {
            statement.setObject(
                    index++,
                    parameter instanceof Object[] array
                            ? open.createArrayOf(ARRAY_TYPES.get(array.getClass()), array)
                            : parameter);
        }
        return statement;
    }

    private Connection connect() throws SQLException {
        Connection open = connection;
        if (open == null && !closed) {
            open = source.getConnection();
            connection = open;
            open.setNetworkTimeout(Runnable::run, timeoutMs);
            open.setAutoCommit(true);
        }
        if (open == null || closed) {
            throw new SQLException("The journal is closed");
        }
        return open;
    }

    private IOException failure(SQLException cause) {
        failing = true;
        disconnect(true);
        onTrouble.run();
        if (DIVISION_BY_ZERO.equals(cause.getSQLState())) {
            return new OtherRunException();
        }
        // Only the first line: the rest of the database's message may quote a row.
        return FOREIGN_KEY_VIOLATION.equals(cause.getSQLState())
                ? new Store.LeaseLostException()
                : new IOException(
                        "The database failed: "
                                + String.valueOf(cause.getMessage())
                                        .lines()
                                        .findFirst()
                                        .orElse(""),
                        cause);
    }

    /** A pool would hand out again a connection that is only closed. */
    private void disconnect(boolean forGood) {
        Connection open = connection;
        connection = null;
        try (open) {
            if (open != null && forGood) {
                open.abort(Runnable::run);
            }
        } catch (SQLException broken) {
            // It is gone either way.
        }
    }
}
