package dev.fairtick.examples.scorerace;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.zaxxer.hikari.HikariDataSource;
import dev.fairtick.SyncServer;
import dev.fairtick.auth.Tickets;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;

/** What the examples' command lines have in common. */
public final class Commands {
    private static final int SHORTEST_KEY = 16;

    /** It would print a mistyped URL with its password. A logger that nothing refers to forgets its level. */
    private static final java.util.logging.Logger DRIVER_LOG =
            java.util.logging.Logger.getLogger("org.postgresql.Driver");

    private Commands() {}

    /** Runs a command and exits. A mistake of the user's gets one line, and anything else its stack trace. */
    public static void run(Object command, String[] arguments) {
        System.exit(new CommandLine(command)
                .setExecutionExceptionHandler((failure, line, parsed) -> {
                    if (!(failure instanceof IOException || failure instanceof IllegalArgumentException)) {
                        throw failure;
                    }
                    line.getErr().println("error: " + failure.getMessage());
                    return 1;
                })
                .execute(arguments));
    }

    /** The key is the secret's UTF-8 bytes. If it ends in white space, tickets signed without that are accepted too. */
    public static Tickets tickets(String secret) {
        String trimmed = secret.stripTrailing();
        if (trimmed.isEmpty()) {
            throw new IllegalArgumentException("The secret is empty");
        }
        if (trimmed.getBytes(UTF_8).length < SHORTEST_KEY) {
            LoggerFactory.getLogger(Commands.class)
                    .warn("THE SECRET IS SHORT ENOUGH TO GUESS. Make one with: openssl rand -hex 32");
        }
        if (trimmed.equals(secret)) {
            return Tickets.withKeys(key(secret));
        }
        LoggerFactory.getLogger(Commands.class)
                .warn(
                        "The secret ends in a line end or a space. Tickets are signed with it, and accepted with or without it");
        return Tickets.withKeys(key(secret), key(trimmed));
    }

    /** HMAC pads a key with zeros itself, so this padding changes no signature. */
    private static byte[] key(String secret) {
        byte[] key = secret.getBytes(UTF_8);
        return Arrays.copyOf(key, Math.max(key.length, SHORTEST_KEY));
    }

    /** For a process that is its own matchmaker, so that nobody else needs the key. */
    public static Tickets ticketsWithRandomKey() {
        byte[] key = new byte[32];
        new SecureRandom().nextBytes(key);
        return Tickets.withKeys(key);
    }

    /** The journal keeps two connections, and tries a call again by itself, so no call should wait long for one. */
    public static DataSource database(String jdbcUrl) {
        if (!jdbcUrl.startsWith("jdbc:postgresql:")) {
            throw new IllegalArgumentException("A database is like jdbc:postgresql://HOST:PORT/NAME?user=USER");
        }
        DRIVER_LOG.setLevel(java.util.logging.Level.OFF);
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl(jdbcUrl);
        pool.setMaximumPoolSize(3);
        pool.setMinimumIdle(0);
        pool.setConnectionTimeout(2_000);
        pool.setValidationTimeout(1_000);
        pool.addDataSourceProperty("socketTimeout", "10");
        return pool;
    }

    public static String javaTool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    public static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }

    public static void deleteTree(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder())
                    .forEach(file -> file.toFile().delete());
        }
    }

    /** It has the token, so it is not for the log. */
    public static void printConsoleLink(SyncServer server) {
        server.getConsoleLink().ifPresent(link -> System.out.println("The console is at " + link));
    }

    /** Has SIGTERM and Ctrl-C leave the matches to the next process. */
    public static void suspendOnSignal(SyncServer server) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            LoggerFactory.getLogger(Commands.class)
                    .info("Suspending: the next server on this journal takes the matches up");
            server.suspend();
        }));
    }

    /** Has SIGTERM and Ctrl-C run the drain and then close the server. */
    public static void drainOnSignal(SyncServer server, Runnable drain) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try (server) {
                LoggerFactory.getLogger(Commands.class)
                        .info("Draining: running matches may finish, or go to other servers");
                drain.run();
            }
        }));
    }
}
