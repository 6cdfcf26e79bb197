package dev.fairtick.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Comparator;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.postgresql.ds.PGSimpleDataSource;

/** A real PostgreSQL for one test class. Where none is installed, the tests that ask for it are skipped, and say so. */
public final class Postgres implements AfterAllCallback {
    private static final int NOT_INSTALLED = 3;
    private static final String ADVICE =
            "SKIPPED, since it needs PostgreSQL: install that (on Debian, apt install postgresql) and run mvn verify again";

    private static final Path PGBOUNCER = Path.of("/usr/sbin/pgbouncer");

    private Path folder;
    private Process pooler;
    private String url;
    private int schemas;

    /** The URL of a new, empty schema. */
    public String newSchema() throws Exception {
        if (url == null) {
            start();
        }
        String schema = "test" + ++schemas;
        execute(url, "CREATE SCHEMA " + schema);
        return url + "&currentSchema=" + schema;
    }

    public void start() throws Exception {
        Assumptions.assumeFalse(OS.WINDOWS.isCurrentOs(), ADVICE);
        folder = folder != null ? folder : Files.createTempDirectory("fairtick-postgres");
        Process script = run("start");
        String printed = new String(script.getInputStream().readAllBytes(), UTF_8).strip();
        if (script.waitFor() == NOT_INSTALLED && !Boolean.getBoolean("postgres.required")) {
            System.out.println(callingTest() + " is " + ADVICE);
            Assumptions.abort(ADVICE);
        }
        assertThat(script.exitValue()).as("the exit code of examples/postgres").isZero();
        url = printed;
    }

    /** The URL of PgBouncer in transaction mode, with one session for all its clients. */
    public String startPooler() throws Exception {
        if (!Files.exists(PGBOUNCER) && !Boolean.getBoolean("postgres.required")) {
            String advice = "SKIPPED in part, since it needs " + PGBOUNCER + ": on Debian, apt install pgbouncer";
            System.out.println(callingTest() + " is " + advice);
            Assumptions.abort(advice);
        }
        int port;
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = probe.getLocalPort();
        }
        Path settings = Files.writeString(folder.resolve("pooler.ini"), """
                [databases]
                postgres = host=127.0.0.1 port=%d user=postgres
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = any
                pool_mode = transaction
                default_pool_size = 1
                ignore_startup_parameters = extra_float_digits
                %s
                """.formatted(
                        URI.create(url.substring("jdbc:".length())).getPort(),
                        port,
                        System.getProperty("user.name").equals("root") ? "user = nobody" : ""));
        pooler = new ProcessBuilder(PGBOUNCER.toString(), "--quiet", settings.toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String pooled = "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=postgres";
        Await.until("PgBouncer", () -> {
            try {
                return execute(pooled, "SELECT 1") == 1;
            } catch (IllegalStateException notYet) {
                return false;
            }
        });
        return pooled;
    }

    public void crash() throws Exception {
        assertThat(run("crash").waitFor()).isZero();
    }

    /** Copies the database's files, and restarts it. */
    public void backUp() throws Exception {
        restartAfter("rm -rf backup && cp -a data backup");
    }

    /** Restarts it from the copy, as in a failover to a replica that lags. */
    public void goBack() throws Exception {
        restartAfter("rm -rf data && cp -a backup data");
    }

    private void restartAfter(String command) throws Exception {
        crash();
        assertThat(new ProcessBuilder("sh", "-c", command)
                        .directory(folder.toFile())
                        .start()
                        .waitFor())
                .isZero();
        start();
    }

    @Override
    public void afterAll(ExtensionContext context) throws Exception {
        if (pooler != null) {
            pooler.destroyForcibly().waitFor();
        }
        if (url != null) {
            run("crash").waitFor();
        }
        if (folder != null) {
            try (Stream<Path> files = Files.walk(folder)) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
        }
    }

    public static DataSource dataSource(String url) {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setUrl(url);
        return source;
    }

    /** Returns the first number of the answer, or 0 if there is none. */
    public static long execute(String url, String sql) {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            return statement.execute(sql) && statement.getResultSet().next()
                    ? statement.getResultSet().getLong(1)
                    : 0;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    private Process run(String command) throws IOException {
        return new ProcessBuilder("examples/postgres", command, folder.toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    private static String callingTest() {
        return StackWalker.getInstance()
                .walk(frames -> frames.map(StackWalker.StackFrame::getClassName)
                        .filter(name -> name.matches("dev\\.fairtick.*Test"))
                        .findFirst()
                        .orElse("A test"));
    }
}
