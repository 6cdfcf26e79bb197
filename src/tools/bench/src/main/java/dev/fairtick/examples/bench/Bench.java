package dev.fairtick.examples.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.KeyFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Measures a server on loopback, as a rule with the bots in this process and the server in another. It stops by itself. */
@Command(name = "examples/run bench", mixinStandardHelpOptions = true, showDefaultValues = true, sortOptions = false)
public final class Bench implements Callable<Integer> {
    @Mixin
    Options options = new Options();

    private final List<String> flags;

    private Bench(String[] arguments) {
        flags = new ArrayList<>(List.of(arguments));
    }

    public static void main(String[] arguments) {
        Commands.run(new Bench(arguments), arguments);
    }

    static String number(double value) {
        return String.format(Locale.ROOT, Math.abs(value) < 10 ? "%.2f" : "%.1f", value);
    }

    @Override
    public Integer call() throws IOException, GeneralSecurityException, InterruptedException, SQLException {
        options.check();
        if (options.pairing) {
            PairingTrace.run(new BufferedReader(new InputStreamReader(System.in, UTF_8)), System.out::println);
            return 0;
        }
        Path folder = Files.createTempDirectory("fairtick-bench");
        Map<String, Map<String, String>> columns;
        String schema = "bench_" + Long.toHexString(System.nanoTime());
        options.schema = schema;
        flags.add("--schema=" + schema);
        options.adminPort = Commands.freePort();
        flags.add("--admin-port=" + options.adminPort);
        try {
            inDatabase("CREATE SCHEMA " + schema);
            if (options.key != Options.Key.NONE && !options.contest) {
                boolean curve = options.key == Options.Key.EC;
                new KeyFiles(folder)
                        .make(
                                curve ? "EC" : "RSA",
                                curve
                                        ? 256
                                        : Integer.parseInt(options.key.name().substring(3)));
            }
            columns = measure(folder);
        } finally {
            Commands.deleteTree(folder);
            inDatabase("DROP SCHEMA IF EXISTS " + schema + " CASCADE");
        }
        printRow("", columns.keySet().stream());
        for (String label : columns.values().iterator().next().keySet()) {
            printRow(label, columns.values().stream().map(figures -> figures.getOrDefault(label, "-")));
        }
        return 0;
    }

    private Map<String, Map<String, String>> measure(Path folder)
            throws IOException, InterruptedException, SQLException {
        if (options.contest) {
            return ContestRun.measure(options);
        } else if (options.lobby) {
            return LobbyRun.measure(options);
        } else if (options.features) {
            return FeatureRun.measure(folder);
        } else if (options.quiet) {
            return QuietRun.measure(options, folder, flags);
        } else if (options.compare != null) {
            return PairRun.measure(options, folder, flags);
        } else if (options.crashAtSeconds.length > 0) {
            return OutageRun.crash(options, folder, flags);
        } else if (options.failover != null) {
            return OutageRun.failOver(options, folder, flags);
        } else if (options.holdSnapshot) {
            return SnapshotRun.measure(options, folder, flags);
        }
        return options.floor != null ? FloorRun.measure(options, folder, flags) : measureUnderBots(folder);
    }

    private void inDatabase(String sql) throws SQLException {
        if (options.database != null) {
            try (Connection connection = DriverManager.getConnection(options.database);
                    Statement statement = connection.createStatement()) {
                statement.execute(sql);
            }
        }
    }

    private Map<String, Map<String, String>> measureUnderBots(Path folder) throws IOException, InterruptedException {
        boolean baseline = !options.noBaseline
                && !options.keepsJournal()
                && !options.logins
                && !options.console
                && options.workload() instanceof ScoreRaceWorkload;
        // Handshake threads are there to use more than one core.
        List<String> prefix = options.handshakeThreads == 0 ? Cores.separate() : List.of();
        Map<String, Map<String, String>> columns = new LinkedHashMap<>();
        for (String kind : baseline ? List.of("Fairtick", "Netty") : List.of("Fairtick")) {
            Cores.announce(kind, prefix);
            try (ServerProcess server = new ServerProcess(kind, folder, flags, prefix);
                    ConsoleVisitors visitors = new ConsoleVisitors(options, folder)) {
                Map<String, String> figures = new LinkedHashMap<>();
                figures.put(ServerProcess.START_UP, server.startUpSeconds());
                figures.putAll(options.logins ? LoginRun.measure(server, options) : PlayRun.measure(server, options));
                figures.putAll(visitors.figures());
                columns.put(kind, figures);
            }
        }
        return columns;
    }

    private static void printRow(String label, Stream<String> cells) {
        System.out.printf(
                "%-40s%s%n",
                label, cells.map(cell -> String.format(" %23s", cell)).collect(Collectors.joining()));
    }
}
