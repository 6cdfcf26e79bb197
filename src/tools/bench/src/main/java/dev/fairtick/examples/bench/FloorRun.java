package dev.fairtick.examples.bench;

import dev.fairtick.examples.bench.CProcess.Report;
import dev.fairtick.examples.scorerace.KeyFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Measures the server against the floor, a server in C with no game, under the generator in C. */
final class FloorRun {
    private static final int ONE_MATCH = 2;
    private static final int JOURNAL_SECONDS = 3;
    /** So that those who log in do not delay those who time the ticks. */
    private static final List<String> AT_IDLE_PRIORITY = List.of("chrt", "--idle", "0");

    private final Options options;
    private final Path folder;
    private final List<String> flags;
    private final CPrograms programs;
    private final List<String> onServerCore;
    private final Map<String, String> ours = new LinkedHashMap<>();
    private final Map<String, String> floors = new LinkedHashMap<>();

    private record Target(int port, long pid) {}

    private FloorRun(Options options, Path folder, List<String> flags) throws IOException, InterruptedException {
        this.options = options;
        this.folder = folder;
        this.flags = flags;
        programs = CPrograms.compileInto(folder);
        onServerCore = Cores.separate();
    }

    /** Returns each server's figures by their labels. */
    static Map<String, Map<String, String>> measure(Options options, Path folder, List<String> flags)
            throws IOException, InterruptedException {
        FloorRun run = new FloorRun(options, folder, flags);
        if (options.floor == Options.Floor.COST) {
            run.together();
        } else {
            run.inTurn();
        }
        Map<String, Map<String, String>> columns = new LinkedHashMap<>();
        columns.put("Fairtick", run.ours);
        columns.put("C floor", run.floors);
        return columns;
    }

    /** Sharing a core and a window, both meet the same noise, so their ratio repeats where their times do not. */
    private void together() throws IOException, InterruptedException {
        Cores.announce("Fairtick and the floor", onServerCore);
        try (ServerProcess server = startServer();
                CProcess ourLoad = load(target(server), options.players)) {
            ours.put(ServerProcess.START_UP, server.startUpSeconds());
            ourLoad.awaitReport();
            try (CProcess floor = startFloor();
                    CProcess floorLoad = load(target(floor), options.players)) {
                floorLoad.awaitReport();
                warmUp();
                ourLoad.openWindow();
                floorLoad.openWindow();
                TimeUnit.SECONDS.sleep(options.seconds);
                ourLoad.closeWindow();
                floorLoad.closeWindow();
                double ourCost = addCost(ourLoad.awaitReport(), ours);
                double floorCost = addCost(floorLoad.awaitReport(), floors);
                ours.put(
                        "CPU per state over the floor",
                        ourCost > 0 && floorCost > 0 ? Bench.number(ourCost / floorCost) : "no samples");
            }
        }
    }

    private static double addCost(Report window, Map<String, String> figures) {
        figures.putAll(FloorFigures.delivery(window));
        figures.putAll(FloorFigures.cost(window));
        return window.get("cpu_us_per_state");
    }

    private void inTurn() throws IOException, InterruptedException {
        Cores.announce("Fairtick", onServerCore);
        long heap;
        try (ServerProcess server = startServer();
                CProcess load = load(target(server), options.players)) {
            ours.put(ServerProcess.START_UP, server.startUpSeconds());
            try (ConsoleVisitors visitors = new ConsoleVisitors(options, folder)) {
                playAlone(target(server), load, ours);
                ours.putAll(visitors.figures());
            }
            if (options.keepsJournal()) {
                ServerProcess.Usage before = server.usage();
                TimeUnit.SECONDS.sleep(JOURNAL_SECONDS);
                ours.putAll(server.usage().journalSince(before));
            }
            heap = server.liveHeapBytes();
        }
        if (options.burst == 0 && options.players > ONE_MATCH && options.database == null) {
            ours.put(
                    "live heap per player, KiB",
                    Bench.number((heap - heapOfOneMatch()) / 1024.0 / (options.players - ONE_MATCH)));
        }
        Cores.announce("The floor", onServerCore);
        try (CProcess floor = startFloor()) {
            Target target = target(floor);
            try (CProcess load = load(target, options.players)) {
                playAlone(target, load, floors);
            }
        }
    }

    private void playAlone(Target target, CProcess load, Map<String, String> figures)
            throws IOException, InterruptedException {
        figures.putAll(FloorFigures.joining(load.awaitReport()));
        warmUp();
        load.openWindow();
        Report window;
        if (options.burst > 0) {
            try (CProcess newcomers = load(AT_IDLE_PRIORITY, target, options.burst, options.burst)) {
                figures.putAll(FloorFigures.burst(newcomers.awaitReport()));
                load.closeWindow();
                window = load.awaitReport();
            }
        } else {
            TimeUnit.SECONDS.sleep(options.seconds);
            load.closeWindow();
            window = load.awaitReport();
            figures.putAll(FloorFigures.cost(window));
        }
        figures.putAll(FloorFigures.timing(window));
        figures.putAll(FloorFigures.delivery(window));
    }

    /** What all players share. It takes a server of its own, so that the measured one starts cold. */
    private long heapOfOneMatch() throws IOException {
        try (ServerProcess server = startServer();
                CProcess load = load(target(server), ONE_MATCH)) {
            load.awaitReport();
            return server.liveHeapBytes();
        }
    }

    private void warmUp() throws InterruptedException {
        System.err.println("  warming up for " + options.warmUpSeconds + " s");
        TimeUnit.SECONDS.sleep(options.warmUpSeconds);
        System.err.println("  measuring");
    }

    private ServerProcess startServer() throws IOException {
        return new ServerProcess("Fairtick", folder, flags, onServerCore);
    }

    private CProcess startFloor() throws IOException {
        KeyFiles keys = new KeyFiles(folder);
        return new CProcess(onServerCore, programs.floor(), options.tickMs, keys.certificate(), keys.key());
    }

    private static Target target(ServerProcess server) {
        return new Target(server.port(), server.pid());
    }

    private static Target target(CProcess newFloor) throws IOException {
        return new Target((int) newFloor.awaitReport().get("port"), newFloor.pid());
    }

    private CProcess load(Target target, int players) throws IOException {
        return load(List.of(), target, players, Swarm.LOGINS_AT_ONCE);
    }

    private CProcess load(List<String> prefix, Target target, int players, int atOnce) throws IOException {
        return new CProcess(prefix, programs.load(), target.port(), target.pid(), players, options.tickMs, atOnce);
    }
}
