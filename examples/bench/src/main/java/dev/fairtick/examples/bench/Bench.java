package dev.fairtick.examples.bench;

import dev.fairtick.examples.scorerace.Commands;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Measures a server on loopback, with the bots in this process and the server in another. It stops by itself. */
@Command(name = "examples/run bench", mixinStandardHelpOptions = true, showDefaultValues = true, sortOptions = false)
public final class Bench implements Callable<Integer> {
    @Mixin
    Options options = new Options();

    private final List<String> flags;

    private Bench(String[] arguments) {
        flags = List.of(arguments);
    }

    public static void main(String[] arguments) {
        Commands.run(new Bench(arguments), arguments);
    }

    static String number(double value) {
        return String.format(Locale.ROOT, Math.abs(value) < 10 ? "%.2f" : "%.1f", value);
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        int seats = options.workload().playersPerMatch();
        if (options.players < 0
                || options.burst < 0
                || options.players % seats != 0
                || options.burst % seats != 0
                || options.seconds < 1) {
            throw new IllegalArgumentException(
                    "--players and --burst must be multiples of " + seats + ", and --seconds at least 1");
        }
        boolean baseline = !options.noBaseline && !options.logins && options.workload() instanceof ScoreRaceWorkload;
        Path folder = Files.createTempDirectory("fairtick-bench");
        Map<String, Map<String, String>> columns = new LinkedHashMap<>();
        try {
            makeKey(folder);
            List<String> prefix = pinToCores();
            for (String kind : baseline ? List.of("Fairtick", "Netty") : List.of("Fairtick")) {
                System.err.println(kind + (prefix.isEmpty() ? ", sharing the cores with the bots" : ", on one core"));
                try (ServerProcess server = new ServerProcess(kind, folder, flags, prefix)) {
                    columns.put(
                            kind,
                            options.logins ? LoginRun.measure(server, options) : PlayRun.measure(server, options));
                }
            }
        } finally {
            try (Stream<Path> files = Files.walk(folder)) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
        }
        printRow("", columns.keySet().stream());
        for (String label : columns.values().iterator().next().keySet()) {
            printRow(label, columns.values().stream().map(figures -> figures.get(label)));
        }
        return 0;
    }

    private void makeKey(Path folder) throws IOException, InterruptedException {
        if (options.key == Options.Key.NONE) {
            return;
        }
        boolean curve = options.key == Options.Key.EC;
        if (!succeeds(
                ServerProcess.tool("keytool"),
                "-genkeypair",
                "-dname",
                "CN=localhost",
                "-keyalg",
                curve ? "EC" : "RSA",
                "-keysize",
                curve ? "256" : options.key.name().substring(3),
                "-storepass",
                ServerMain.PASSWORD,
                "-keystore",
                folder.resolve(ServerMain.KEY_FILE).toString())) {
            throw new IOException("keytool could not make a certificate");
        }
    }

    /** Moves the bots to core 1, and returns the words that start a command on core 0. */
    private List<String> pinToCores() throws InterruptedException {
        try {
            // Handshake threads are there to use more than one core.
            boolean pinned = options.handshakeThreads == 0
                    && succeeds("taskset", "-c", "0", "true")
                    && succeeds(
                            "taskset",
                            "-apc",
                            "1",
                            Long.toString(ProcessHandle.current().pid()));
            return pinned ? List.of("taskset", "-c", "0") : List.of();
        } catch (IOException noTaskset) {
            return List.of();
        }
    }

    private static boolean succeeds(String... command) throws IOException, InterruptedException {
        return new ProcessBuilder(command)
                        .redirectErrorStream(true)
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .start()
                        .waitFor()
                == 0;
    }

    private static void printRow(String label, Stream<String> cells) {
        System.out.printf(
                "%-36s%s%n",
                label, cells.map(cell -> String.format("%24s", cell)).collect(Collectors.joining()));
    }
}
