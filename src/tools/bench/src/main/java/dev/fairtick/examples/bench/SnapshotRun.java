package dev.fairtick.examples.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Holds a snapshot of the database, as pg_dump does, and measures the commits of a server meanwhile. */
final class SnapshotRun {
    private static final int SPAN_SECONDS = 60;

    private final Map<String, String> rates = new LinkedHashMap<>();
    private final Map<String, String> means = new LinkedHashMap<>();
    private final Map<String, String> bests = new LinkedHashMap<>();

    private SnapshotRun() {}

    /** A row for the time before the snapshot, and one for each minute of it. */
    static Map<String, Map<String, String>> measure(Options options, Path folder, List<String> flags)
            throws IOException, InterruptedException, SQLException {
        SnapshotRun run = new SnapshotRun();
        try (ServerProcess server = new ServerProcess("Fairtick", folder, flags, List.of());
                Swarm players = new Swarm(server, options.workload(), "play-");
                Connection backup = DriverManager.getConnection(options.database);
                Statement statement = backup.createStatement()) {
            players.growTo(options.players, Swarm.LOGINS_AT_ONCE);
            System.err.println("  warming up for " + options.warmUpSeconds + " s");
            TimeUnit.SECONDS.sleep(options.warmUpSeconds);
            run.addRow("before the snapshot", server, Math.min(SPAN_SECONDS, options.seconds));
            statement.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SELECT count(*) FROM pg_class");
            for (int from = 0; from < options.seconds; from += SPAN_SECONDS) {
                int to = Math.min(options.seconds, from + SPAN_SECONDS);
                run.addRow("held, " + from + " to " + to + " s", server, to - from);
            }
            // It fails if the database has ended the snapshot meanwhile.
            statement.execute("COMMIT");
        }
        Map<String, Map<String, String>> columns = new LinkedHashMap<>();
        columns.put("commits per s", run.rates);
        columns.put("mean commit, ms", run.means);
        columns.put("in the best second, ms", run.bests);
        return columns;
    }

    private void addRow(String label, ServerProcess server, int seconds) throws IOException, InterruptedException {
        ServerProcess.Usage first = server.usage();
        ServerProcess.Usage last = first;
        // Other work on the machine raises the mean, but dead rows would slow every second.
        double best = Double.POSITIVE_INFINITY;
        for (int second = 0; second < seconds; second++) {
            TimeUnit.SECONDS.sleep(1);
            ServerProcess.Usage before = last;
            last = server.usage();
            best = last.commits() > before.commits() ? Math.min(best, last.commitMsSince(before)) : best;
        }
        rates.put(label, Bench.number((last.commits() - first.commits()) * 1e9 / (last.atNs() - first.atNs())));
        means.put(label, Bench.number(last.commitMsSince(first)));
        bests.put(label, Bench.number(best));
        System.err.println("  " + label + ": " + means.get(label) + " ms");
    }
}
