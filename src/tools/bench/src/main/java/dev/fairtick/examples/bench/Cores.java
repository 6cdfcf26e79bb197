package dev.fairtick.examples.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Keeps the server and its load on a core each. */
final class Cores {
    private static final String ALLOWED = "Cpus_allowed_list:";

    private Cores() {}

    /**
     * Moves this process, and so what it starts, to its second core. Returns the words that start a command on the
     * first, or none without Linux, taskset and two cores.
     */
    static List<String> separate() throws InterruptedException {
        try {
            List<String> cores = firstTwo();
            String self = Long.toString(ProcessHandle.current().pid());
            boolean pinned = cores.size() == 2
                    && Outcome.of("taskset", "-apc", cores.get(1), self).succeeded();
            return pinned ? List.of("taskset", "-c", cores.get(0)) : List.of();
        } catch (IOException unavailable) {
            return List.of();
        }
    }

    static void announce(String server, List<String> prefix) {
        System.err.println(server + (prefix.isEmpty() ? ", sharing the cores with the bots" : ", on one core"));
    }

    private static List<String> firstTwo() throws IOException {
        return Files.readAllLines(Path.of("/proc/self/status")).stream()
                .filter(line -> line.startsWith(ALLOWED))
                .flatMap(line ->
                        Stream.of(line.substring(ALLOWED.length()).strip().split(",", -1)))
                .map(range -> range.split("-", -1))
                .flatMapToInt(ends ->
                        IntStream.rangeClosed(Integer.parseInt(ends[0]), Integer.parseInt(ends[ends.length - 1])))
                .limit(2)
                .mapToObj(Integer::toString)
                .toList();
    }
}
