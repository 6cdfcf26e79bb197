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

/** One thread's connection to the database. Each statement is its own transaction, so a frozen server holds no lock. */
final class DatabaseLink {
    private static final String FOREIGN_KEY_VIOLATION = "23503";
    private static final Map<Class<?>, String> ARRAY_TYPES =
            Map.of(Long[].class, "int8", String[].class, "text", byte[][].class, "bytea");

    /** Reads one row. */
    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    private final DataSource source;
    private final int timeoutMs;
    private final Runnable onTrouble;
    private volatile @Nullable Connection connection;
    private volatile boolean closed;

    DatabaseLink(DataSource source, int timeoutMs, Runnable onTrouble) {
        this.source = source;
        this.timeoutMs = timeoutMs;
        this.onTrouble = onTrouble;
    }

    /** Returns the number of rows that it changed. */
    int update(String sql, @Nullable Object... parameters) throws IOException {
        try (PreparedStatement statement = prepare(sql, parameters)) {
            return statement.executeUpdate();
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... parameters) throws IOException {
        try (PreparedStatement statement = prepare(sql, parameters);
                ResultSet rows = statement.executeQuery()) {
            List<T> all = new ArrayList<>();
            while (rows.next()) {
                all.add(reader.read(rows));
            }
            return all;
        } catch (SQLException e) {
            throw failure(e);
        }
    }

    /** For any thread. */
    void close() {
        closed = true;
        disconnect();
    }

    private PreparedStatement prepare(String sql, @Nullable Object[] parameters) throws SQLException {
        Connection open = connect();
        PreparedStatement statement = open.prepareStatement(sql);
        for (int i = 0; i < parameters.length; i++) {
            statement.setObject(
                    i + 1,
                    parameters[i] instanceof Object[] array
                            ? open.createArrayOf(ARRAY_TYPES.get(array.getClass()), array)
                            : parameters[i]);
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
            open.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
        }
        if (open == null || closed) {
            throw new SQLException("The journal is closed");
        }
        return open;
    }

    private IOException failure(SQLException cause) {
        disconnect();
        onTrouble.run();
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

    private void disconnect() {
        Connection open = connection;
        connection = null;
        try {
            if (open != null) {
                open.close();
            }
        } catch (SQLException broken) {
            // It is gone either way.
        }
    }
}
