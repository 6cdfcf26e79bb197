package dev.fairtick.examples.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.OperatingSystemMXBean;
import com.sun.management.ThreadMXBean;
import dev.fairtick.SyncServer;
import dev.fairtick.examples.scorerace.KeyFiles;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The server's process. It answers questions on its standard input, and ends when that does. */
final class ServerMain {
    static final String REPLY = "reply ";

    private ServerMain() {}

    public static void main(String[] arguments) throws Exception {
        Options options =
                CommandLine.populateCommand(new Options(), Arrays.copyOfRange(arguments, 4, arguments.length));
        Path folder = Path.of(arguments[1]);
        int port = Integer.parseInt(arguments[3]);
        SyncServer server = arguments[0].equals("Netty")
                ? null
                : SyncServer.start(ServerSettings.of(options, folder, arguments[2], port));
        if (server == null) {
            NettyBaseline.start(options, new KeyFiles(folder), port);
        }
        long listeningAtMs = System.currentTimeMillis();
        long loop = Arrays.stream(ManagementFactory.getThreadMXBean().dumpAllThreads(false, false))
                .filter(thread -> thread.getThreadName().matches("(fairtick|netty)-loop.*"))
                .findFirst()
                .orElseThrow()
                .getThreadId();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        OperatingSystemMXBean system = (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
        new BufferedReader(new InputStreamReader(System.in, UTF_8))
                .lines()
                .forEach(question -> System.out.println(REPLY
                        + switch (question) {
                            case "listening" -> Long.toString(listeningAtMs);
                            case "drain" -> drain(Objects.requireNonNull(server));
                            case "heap" -> Long.toString(liveHeapBytes());
                            default ->
                                system.getProcessCpuTime() + " " + threads.getThreadCpuTime(loop) + " "
                                        + threads.getThreadAllocatedBytes(loop) + " "
                                        + metric(server, "journal_commits_total") + " "
                                        + metric(server, "journal_bytes_total") + " "
                                        + metric(server, "sent_bytes_total") + " "
                                        + metric(server, "datagram_connections") + " "
                                        + commitNs(server);
                        }));
        System.exit(0);
    }

    private static long metric(@Nullable SyncServer server, String name) {
        return server == null ? 0 : (long) server.getMetrics().get("fairtick_" + name);
    }

    private static long commitNs(@Nullable SyncServer server) {
        return server == null ? 0 : (long) (1e9 * server.getMetrics().get("fairtick_commit_latency_seconds_sum"));
    }

    private static String drain(SyncServer server) {
        server.drain(Duration.ofMinutes(1)).join();
        server.close();
        return "0";
    }

    /** As the collection left it: the server allocates again at once. */
    private static long liveHeapBytes() {
        System.gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP && pool.getCollectionUsage() != null)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }
}
