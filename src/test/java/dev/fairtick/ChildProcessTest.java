package dev.fairtick;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.fixture.State;
import dev.fairtick.game.GameType;
import dev.fairtick.replay.Replay;
import dev.fairtick.support.Await;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.RawClient.Style;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import jdk.jfr.FlightRecorder;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What can happen only to a whole process. */
@EnabledOnOs({OS.LINUX, OS.MAC})
class ChildProcessTest {
    private static final GameType<Duel> TYPE = TestServer.quick(Duel.rules());

    private static final String RECORDERS = "flight recorders";

    private Process child;
    private BufferedReader output;

    /** The child: it prints its port, then a metric for each line of input, and ends with its input. */
    public static void main(String[] arguments) throws Exception {
        try (TestServer server = new TestServer(
                TYPE, config -> arguments.length > 0 ? config.recordTo(Path.of(arguments[0])) : config)) {
            // Classes come from a folder here, and loading one takes a descriptor.
            Compiled.classes().forEach(Class::getName);
            server.assertServes("warm-up");
            server.join("m", 0).rejection();
            server.metric("connections");
            System.out.println(server.port());
            new BufferedReader(new InputStreamReader(System.in, UTF_8))
                    .lines()
                    .forEach(name -> System.out.println(
                            name.equals(RECORDERS) ? recordersAfterASlowTick() : (long) server.metric(name)));
        }
    }

    private static long recordersAfterASlowTick() {
        AtomicReference<TestServer> current = new AtomicReference<>();
        GameType<Duel> slow =
                TestServer.quick(Duel.in("on", game -> current.get().skip(Duration.ofSeconds(2))));
        try (TestServer server = new TestServer(slow, config -> config)) {
            current.set(server);
            server.assertServes("slow");
            Await.until("a slow tick", () -> server.metric("slow_ticks_total") > 0);
            server.server.listMatches().join();
            return FlightRecorder.isInitialized() ? 1 : 0;
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    @AfterEach
    void stopChild() throws Exception {
        child.destroyForcibly().waitFor();
    }

    @Test
    void runningOutOfDescriptorsNeitherSpinsNorEndsTheServer() throws Exception {
        int port = start("ulimit -n 96");
        List<RawClient> clients = new ArrayList<>();
        try {
            RawClient playing = join(port, clients, "early", 1);
            join(port, clients, "early", 2).next(State.class);
            for (int i = 0; i < 150; i++) {
                clients.add(new RawClient(port, Style.BARE));
            }
            join(port, clients, "honest", 1);
            join(port, clients, "honest", 2).next(State.class);
            assertThat(metric("connections_evicted_total"))
                    .as("stalled sockets gave way")
                    .isGreaterThan(50);

            // Now every descriptor goes to someone who has logged in, and the rest must wait.
            for (int i = 0; i < 100; i++) {
                int user = i + 1;
                CompletableFuture.runAsync(
                        () -> join(port, clients, "crowd" + user, user), task -> new Thread(task).start());
            }
            Await.until("only logged-in sockets", () -> metric("connections") == metric("matches_waiting") + 4);
            long failures = metric("accept_failures_total");
            int tick = playing.send(Messages.add(1))
                    .next(State.class, state -> state.score() == 1)
                    .tick();
            playing.next(State.class, state -> state.tick() > tick + 100);
            assertThat(metric("accept_failures_total") - failures)
                    .as("attempts to accept")
                    .isLessThan(200);
        } finally {
            synchronized (clients) {
                clients.forEach(RawClient::close);
            }
        }
    }

    @Test
    void aSlowTickDoesNotStartTheFlightRecorder() throws IOException {
        start("true");

        assertThat(metric(RECORDERS)).isZero();
    }

    @Test
    void aRecordingCutByKillNineReadsUpToItsLastWholeTick(@TempDir Path folder) throws Exception {
        int port = start("true", folder.toString());
        List<RawClient> clients = new ArrayList<>();
        join(port, clients, "killed", 1);
        join(port, clients, "killed", 2).next(State.class);
        File[] files = new File[1];
        Await.until("recorded ticks", () -> {
            files[0] = Arrays.stream(folder.toFile().listFiles())
                    .filter(file -> file.getName().startsWith("killed"))
                    .findAny()
                    .orElse(null);
            return files[0] != null && files[0].length() > 1_000;
        });
        stopChild();
        clients.forEach(RawClient::close);
        Replay replay = Replay.run(files[0].toPath(), TYPE);
        assertThat(replay.getVerdict()).isEqualTo(Replay.Verdict.CUT_SHORT);
        assertThat(replay.getTick()).isGreaterThan(10);
    }

    private int start(String preparation, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                "sh",
                "-c",
                preparation + " && exec \"$@\"",
                "sh",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                getClass().getName()));
        command.addAll(List.of(arguments));
        child = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        output = child.inputReader();
        return Integer.parseInt(output.readLine());
    }

    private long metric(String name) {
        try {
            child.getOutputStream().write((name + "\n").getBytes(UTF_8));
            child.getOutputStream().flush();
            return Long.parseLong(output.readLine());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static RawClient join(int port, List<RawClient> clients, String matchId, long userId) {
        try {
            RawClient client = new RawClient(port, Style.CLASSIC);
            synchronized (clients) {
                clients.add(client);
            }
            return client.send(Messages.connect(matchId, userId, ""));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
