package dev.fairtick.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.game.MatchResult;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Postgres;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** A server of Tally in a process of its own, which ends with its standard input. */
final class ServerChild implements AutoCloseable {
    /** While the folder has this file, a server that starts says "tick" for each, and takes long over it. */
    static final String SLOW = "slow";

    /** With one of these, it hangs or exits on the message that ends a match. */
    static final String HANGS = "hangs";

    static final String EXITS = "exits";

    final int port;

    private final Path folder;
    private final String journal;
    private Process process;

    /** The journal is a folder or a JDBC URL. Results and recordings go into the folder. */
    ServerChild(Path folder, String journal) throws IOException {
        this.folder = folder;
        this.journal = journal;
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = probe.getLocalPort();
        }
    }

    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]);
        SyncConfig.Builder config = SyncConfig.builder(Tally.TYPE)
                .host("127.0.0.1")
                .port(Integer.parseInt(arguments[2]))
                .withoutTls()
                .authenticator(TallyMatch.TICKETS.authenticator("at " + arguments[2]))
                .recordTo(folder.resolve("recordings"))
                .onMatchOver(result -> Files.writeString(
                        folder.resolve("results"),
                        describe(result) + "\n",
                        StandardOpenOption.CREATE,
                        StandardOpenOption.APPEND));
        if (arguments[1].startsWith("jdbc:")) {
            config.journalTo(Postgres.dataSource(arguments[1]), "127.0.0.1:" + arguments[2])
                    .lease(Duration.ofSeconds(2));
        } else {
            config.journalTo(Path.of(arguments[1]));
        }
        if (Files.exists(folder.resolve(SLOW))) {
            Tally.onTick = () -> {
                System.out.println("tick");
                LockSupport.parkNanos(200_000_000);
            };
        }
        if (Files.exists(folder.resolve(HANGS))) {
            Tally.onEnd = () -> new CompletableFuture<>().join();
        } else if (Files.exists(folder.resolve(EXITS))) {
            Tally.onEnd = () -> System.exit(1);
        }
        try {
            serve(SyncServer.start(config.build()));
        } catch (IOException refused) {
            System.out.println(refused.getMessage());
        }
        Runtime.getRuntime().halt(0);
    }

    static String describe(MatchResult result) throws IOException {
        return result.getMatchId() + " " + result.getOutcome() + " "
                + result.getPlayer(1).getScore() + " " + result.getPlayer(2).getScore() + " "
                + Replay.run(result.getRecording().orElseThrow(), Tally.TYPE).getVerdict();
    }

    ServerChild launch() throws IOException {
        process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        getClass().getName(),
                        folder.toString(),
                        journal,
                        Integer.toString(port))
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        return this;
    }

    void start() throws IOException {
        assertThat(launch().answer()).isEqualTo("ready");
    }

    String answer() throws IOException {
        return process.inputReader().readLine();
    }

    /** The command is drain, suspend, or a metric's name. */
    String ask(String command) {
        try {
            process.getOutputStream().write((command + "\n").getBytes(UTF_8));
            process.getOutputStream().flush();
            return answer();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    int metric(String name) {
        return Integer.parseInt(ask(name));
    }

    void signal(String name) throws Exception {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid())
                        .start()
                        .waitFor())
                .isZero();
    }

    void awaitExit() {
        process.onExit().join();
    }

    List<String> results() {
        try {
            return Files.readAllLines(folder.resolve("results"));
        } catch (IOException noneYet) {
            return List.of();
        }
    }

    /** As kill -9. */
    @Override
    public void close() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    private static void serve(SyncServer server) {
        System.out.println("ready");
        new BufferedReader(new InputStreamReader(System.in, UTF_8)).lines().forEach(command -> {
            switch (command) {
                case "drain" ->
                    server.drain(Duration.ofMinutes(1)).thenRun(server::close).join();
                case "suspend" -> server.suspend();
                default -> {
                    System.out.println((long) server.getMetrics().get("fairtick_" + command));
                    return;
                }
            }
            server.whenStopped().join();
            System.out.println("stopped");
        });
    }
}
