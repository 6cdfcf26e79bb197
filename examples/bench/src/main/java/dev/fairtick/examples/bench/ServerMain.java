package dev.fairtick.examples.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.OperatingSystemMXBean;
import com.sun.management.ThreadMXBean;
import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.Tls;
import dev.fairtick.auth.Tickets;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Executors;
import picocli.CommandLine;

/** The server's process. It answers questions on its standard input, and ends when that does. */
final class ServerMain {
    static final String KEY_FILE = "keys.p12";
    static final String PASSWORD = "benchmark";
    static final String REPLY = "reply ";

    private ServerMain() {}

    public static void main(String[] arguments) throws Exception {
        Options options =
                CommandLine.populateCommand(new Options(), Arrays.copyOfRange(arguments, 3, arguments.length));
        Path folder = Path.of(arguments[1]);
        int port = arguments[0].equals("Netty")
                ? NettyBaseline.start(options, folder.resolve(KEY_FILE))
                : startFairtick(options, folder, arguments[2]);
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
                            case "port" -> Integer.toString(port);
                            case "heap" -> Long.toString(liveHeapBytes());
                            default ->
                                system.getProcessCpuTime() + " " + threads.getThreadCpuTime(loop) + " "
                                        + threads.getThreadAllocatedBytes(loop);
                        }));
        System.exit(0);
    }

    private static int startFairtick(Options options, Path folder, String secret) throws IOException {
        SyncConfig.Builder config = SyncConfig.builder(options.workload().rules(Duration.ofMillis(options.tickMs)))
                .host("127.0.0.1")
                .port(0)
                .authenticator(Tickets.withKeys(secret.getBytes(UTF_8)).authenticator())
                .onMatchOver(result -> {});
        if (options.key == Options.Key.NONE) {
            config.withoutTls();
        } else {
            config.tls(Tls.fromPkcs12(folder.resolve(KEY_FILE), PASSWORD.toCharArray()));
        }
        if (options.handshakeThreads > 0) {
            config.handshakeExecutor(Executors.newFixedThreadPool(options.handshakeThreads));
        }
        if (options.record) {
            config.recordTo(folder);
        }
        return SyncServer.start(config.build()).getPort();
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
