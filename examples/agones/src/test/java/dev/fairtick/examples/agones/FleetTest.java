package dev.fairtick.examples.agones;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.agones.Matchmaker.Placement;
import dev.fairtick.examples.scorerace.Bot;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.KeyFiles;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.OutcomeCode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Three server processes and PostgreSQL on loopback, under stand-ins for the sidecar and the allocator. */
@EnabledOnOs({OS.LINUX, OS.MAC})
class FleetTest {
    private static final String SECRET = UUID.randomUUID().toString();
    private static final int CAPACITY = 8;

    private final List<StandInSidecar> fleet = List.of(
            new StandInSidecar("drained", CAPACITY),
            new StandInSidecar("killed", CAPACITY),
            new StandInSidecar("survivor", CAPACITY));
    private final List<Process> processes = new ArrayList<>();
    private final Map<Placement, CompletableFuture<MatchOver>> played = new LinkedHashMap<>();

    private final AtomicInteger started = new AtomicInteger();

    @TempDir
    Path folder;

    @AutoClose
    private final ClientLoop bots = ClientLoop.start();

    @AutoClose
    private final StandInAllocator allocator = new StandInAllocator(fleet, 1_000);

    private Matchmaker matchmaker;
    private String pin;
    private Path database;

    FleetTest() throws IOException {}

    @BeforeEach
    void startFleet() throws Exception {
        database = Files.createTempDirectory("fairtick-postgres");
        Process postgres = postgres("start");
        String url = new String(postgres.getInputStream().readAllBytes(), UTF_8).strip();
        Assumptions.assumeTrue(postgres.waitFor() != 3, "It needs PostgreSQL: install that and run it again");
        KeyFiles keys = new KeyFiles(folder).make("RSA", 2048);
        pin = keys.tls().getPublicKeyString();
        for (StandInSidecar sidecar : fleet) {
            ProcessBuilder server = new ProcessBuilder(
                    Commands.javaTool("java"),
                    "-cp",
                    System.getProperty("java.class.path"),
                    FleetServer.class.getName(),
                    "--port=" + sidecar.gamePort,
                    "--cert=" + keys.certificate(),
                    "--key=" + keys.key(),
                    "--join-seconds=21",
                    "--retire-seconds=0");
            server.environment()
                    .putAll(Map.of(
                            "TICKET_SECRET",
                            // As from a file.
                            SECRET + "\n",
                            "DATABASE_URL",
                            url,
                            "AGONES_SDK_HTTP_PORT",
                            Integer.toString(sidecar.sdkPort)));
            processes.add(server.redirectErrorStream(true)
                    .redirectOutput(folder.resolve(sidecar.name).toFile())
                    .start());
        }
        for (StandInSidecar sidecar : fleet) {
            Await.until(
                    "a server that waits for its sidecar",
                    () -> log(sidecar).contains("Waiting for the Agones sidecar"));
            sidecar.start();
        }
        Await.until(
                "a ready fleet",
                () -> fleet.stream()
                        .allMatch(sidecar -> sidecar.state.equals("Ready") && sidecar.healthPings.get() > 0));
        matchmaker = new Matchmaker(
                HttpClient.newHttpClient(),
                allocator.uri(),
                "games",
                Files.writeString(folder.resolve("token"), "account\n"),
                Commands.tickets(SECRET),
                Duration.ofSeconds(20));
        matchmaker.pause = time -> {};
    }

    @AfterEach
    void stopFleet() throws Exception {
        processes.forEach(Process::destroyForcibly);
        fleet.forEach(StandInSidecar::close);
        postgres("crash").waitFor();
        Commands.deleteTree(database);
    }

    @Test
    void neitherADrainedServerNorAKilledOneLosesAMatch() throws Exception {
        CompletableFuture<Void> afterFaults = new CompletableFuture<>();

        Placement latecomers = matchmaker.place(1, 2);
        for (int i = 1; i < 2 * CAPACITY + 2; i++) {
            play(matchmaker.place(1, 2), afterFaults);
        }
        Placement noShows = matchmaker.place(1, 2);
        assertThatThrownBy(bot(fleet.get(1).gamePort)
                        .connect(noShows.matchId(), 1, noShows.tokens().get(1L))
                        .whenOver()::join)
                .hasMessageContaining("WRONG_SERVER");
        Await.until("every match under way", () -> started.get() == 2 * played.size());

        processes.get(0).destroy();
        processes.get(1).destroyForcibly().waitFor();
        fleet.get(1).state = "Unhealthy";
        Await.until("the draining label", () -> fleet.get(0).labels.containsKey("agones.dev/sdk-draining"));
        assertThat(fleet.get(0).capacity).isZero();
        // Even with a free slot, it gets no match.
        fleet.get(0).capacity = 1;
        Placement afterwards = matchmaker.place(1, 2);
        fleet.get(0).capacity = 0;
        assertThat(afterwards.server()).isEqualTo("survivor");
        play(afterwards, afterFaults);
        play(latecomers, afterFaults);
        processes.get(0).waitFor();
        afterFaults.complete(null);

        Map<String, Map<String, Long>> outcomes = played.keySet().stream()
                .collect(Collectors.groupingBy(
                        Placement::server, Collectors.groupingBy(this::outcome, Collectors.counting())));
        assertThat(outcomes)
                .isEqualTo(Map.of(
                        "drained",
                        Map.of("COMPLETED", 8L),
                        "killed",
                        Map.of("COMPLETED", 8L),
                        "survivor",
                        Map.of("COMPLETED", 3L)));
        assertThat(fleet.get(0).state).isEqualTo("Shutdown");
        StandInSidecar survivor = fleet.get(2);
        Await.until(
                "every result, from the survivor",
                () -> log(survivor)
                                .lines()
                                .filter(line -> line.contains("outcome=COMPLETED"))
                                .count()
                        == played.size());
        Await.until(
                "every slot back, the no-shows' too", () -> survivor.rooms.get() == 0 && survivor.matches.isEmpty());
        survivor.labels.put("fairtick.dev/retire", "true");
        survivor.publish();
        assertThat(processes.get(2).waitFor()).isZero();
        assertThat(survivor.state).isEqualTo("Shutdown");
        assertThat(fleet).allSatisfy(sidecar -> assertThat(sidecar.refusals).isEmpty());
    }

    /** The bots send all along, but score only once they may. */
    private void play(Placement match, CompletableFuture<Void> go) throws IOException {
        for (long user : match.tokens().keySet()) {
            Bot idling = new Bot(0, 1);
            Bot scoring = new Bot(5, 1);
            SyncClient client = bot(match.port())
                    .on(MatchSuccess.class, (self, start) -> started.incrementAndGet())
                    .on(GameState.class, (self, state) -> (go.isDone() ? scoring : idling).accept(self, state))
                    .connect(match.matchId(), user, match.tokens().get(user));
            played.put(match, client.whenOver());
        }
    }

    private SyncClient.Builder bot(int port) {
        return SyncClient.builder("127.0.0.1", port)
                .orAt("127.0.0.1", fleet.get(2).gamePort)
                .pinnedKeys(pin)
                .loop(bots);
    }

    private Process postgres(String command) throws IOException {
        return new ProcessBuilder("../postgres", command, database.toString())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    private String outcome(Placement match) {
        return played.get(match)
                .handle((over, failure) -> over == null ? "lost" : OutcomeCode.name(over.outcome()))
                .join();
    }

    private String log(StandInSidecar sidecar) {
        try {
            return Files.readString(folder.resolve(sidecar.name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
