package dev.fairtick.examples.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.KeyFiles;
import java.io.BufferedReader;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The server under test, in a JVM of its own. Where taskset exists, it gets one core and the bots get another. */
final class ServerProcess implements AutoCloseable {
    /** What the server and the bots have used so far. The loop is the thread that serves the sockets. */
    record Usage(
            long atNs,
            long cpuNs,
            long loopCpuNs,
            long loopAllocatedBytes,
            long commits,
            long journalBytes,
            long sentBytes,
            long onDatagrams,
            long commitNs,
            long botsCpuNs) {
        Map<String, String> journalSince(Usage before) {
            double seconds = (atNs - before.atNs) / 1e9;
            return commits == 0
                    ? Map.of()
                    : Map.of(
                            "journal: commits / KiB per s",
                            Bench.number((commits - before.commits) / seconds) + " / "
                                    + Bench.number((journalBytes - before.journalBytes) / 1024.0 / seconds));
        }

        double commitMsSince(Usage before) {
            return (commitNs - before.commitNs) / 1e6 / (commits - before.commits);
        }

        String botsLoadSince(Usage before) {
            return botsLoad(100.0 * (botsCpuNs - before.botsCpuNs) / (atNs - before.atNs));
        }
    }

    static final String START_UP = "start-up until listening, s";

    private static final int BUSY_BOTS_PERCENT = 80;

    private static final String SECRET = UUID.randomUUID().toString();

    private final Tickets tickets = Commands.tickets(SECRET);
    private final List<String> command;
    private final int port = Commands.freePort();
    private final @Nullable String pin;
    private Process process;
    private BufferedReader replies;
    private long startUpMs;

    ServerProcess(String kind, Path folder, List<String> flags, List<String> prefix) throws IOException {
        command = new ArrayList<>(prefix);
        command.add(Commands.javaTool("java"));
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of(
                "-cp",
                System.getProperty("java.class.path"),
                ServerMain.class.getName(),
                kind,
                folder.toString(),
                SECRET,
                Integer.toString(port)));
        command.addAll(flags);
        KeyFiles keys = new KeyFiles(folder);
        pin = Files.exists(keys.key()) ? keys.tls().getPublicKeyString() : null;
        start();
    }

    /** Also for a restart, after {@link #kill}. */
    void start(String... moreFlags) throws IOException {
        // The wall clock is the only one that two JVMs are sure to share.
        long startedAtMs = System.currentTimeMillis();
        process = new ProcessBuilder(
                        Stream.concat(command.stream(), Stream.of(moreFlags)).toList())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        replies = process.inputReader();
        startUpMs = ask("listening")[0] - startedAtMs;
    }

    void drain() throws IOException {
        ask("drain");
    }

    /** Warns if the bots were so busy that the figures may be theirs. */
    static String botsLoad(double percent) {
        if (percent > BUSY_BOTS_PERCENT) {
            System.err.println("  the bots were busy, so gaps, delays and rates may be theirs and not the server's");
        }
        return Bench.number(percent);
    }

    int port() {
        return port;
    }

    long pid() {
        return process.pid();
    }

    String startUpSeconds() {
        return Bench.number(startUpMs / 1e3);
    }

    /** Each has a TLS context of its own, so its first handshake is a full one. */
    SyncClient.Builder newClient() {
        SyncClient.Builder client = SyncClient.builder("127.0.0.1", port);
        return pin == null ? client.withoutTls() : client.pinnedKeys(pin);
    }

    String sign(Ticket ticket) {
        return tickets.sign(ticket);
    }

    Usage usage() throws IOException {
        long[] numbers = ask("usage");
        return new Usage(
                System.nanoTime(),
                numbers[0],
                numbers[1],
                numbers[2],
                numbers[3],
                numbers[4],
                numbers[5],
                numbers[6],
                numbers[7],
                ProcessHandle.current()
                        .info()
                        .totalCpuDuration()
                        .orElse(Duration.ZERO)
                        .toNanos());
    }

    /** After a full collection. */
    long liveHeapBytes() throws IOException {
        return ask("heap")[0];
    }

    void freeze() throws IOException, InterruptedException {
        Outcome stopped = Outcome.of("sh", "-c", "kill -STOP " + pid());
        if (!stopped.succeeded()) {
            throw new IOException(stopped.output());
        }
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        kill();
    }

    private long[] ask(String question) throws IOException {
        process.getOutputStream().write((question + "\n").getBytes(UTF_8));
        process.getOutputStream().flush();
        // A JVM flag may make it print lines of its own.
        for (String line = replies.readLine(); line != null; line = replies.readLine()) {
            if (line.startsWith(ServerMain.REPLY)) {
                return Arrays.stream(line.substring(ServerMain.REPLY.length()).split(" ", -1))
                        .mapToLong(Long::parseLong)
                        .toArray();
            }
        }
        throw new IOException("The server's process has ended");
    }
}
