package dev.fairtick.examples.agones;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatNoException;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.auth.Authenticator;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.ScoreRace;
import java.io.IOException;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A fleet of the manifests' sizes whose servers are all allocated, on a clock that the test moves. */
class RolloutTest {
    private static final Duration QUIET = Duration.ofSeconds(120);
    private static final Duration JOIN_WINDOW = Duration.ofSeconds(40);

    private record Member(StandInSidecar sidecar, SyncServer server, Agent agent, Retirement retirement) {}

    private final JsonNode template = manifest("fleet.yaml").at("/spec/template/spec");
    private final JsonNode policy = manifest("autoscaler.yaml").at("/spec/policy/counter");
    private final int roomsEach = template.at("/counters/rooms/capacity").asInt();
    private final List<StandInSidecar> fleet = new CopyOnWriteArrayList<>();
    private final List<Member> members = new ArrayList<>();
    private final AtomicLong nowNs = new AtomicLong();

    @AutoClose
    private final StandInAllocator allocator =
            new StandInAllocator(fleet, template.at("/lists/matches/capacity").asInt());

    private Matchmaker matchmaker;

    RolloutTest() throws IOException {}

    @BeforeEach
    void allocateEveryServer(@TempDir Path folder) throws Exception {
        matchmaker = new Matchmaker(
                HttpClient.newHttpClient(),
                allocator.uri(),
                "games",
                Files.writeString(folder.resolve("token"), "account"),
                Commands.ticketsWithRandomKey(),
                Duration.ofSeconds(20));
        matchmaker.pause = time -> {};
        autoscale();
        fleet.forEach(sidecar -> sidecar.state = "Allocated");
        matchmaker.place(1, 2);
        autoscale();
        assertThat(fleet).hasSize(2);
    }

    @AfterEach
    void stop() {
        for (Member member : members) {
            member.agent().close();
            member.server().close();
            member.sidecar().close();
        }
        assertThat(fleet).allSatisfy(sidecar -> assertThat(sidecar.refusals).isEmpty());
    }

    @Test
    void retiredServersTakeMatchesUntilTheirReplacementsDo() throws Exception {
        retireAll();
        nowNs.addAndGet(QUIET.toNanos() - 1);
        Await.until("the no-shows unlisted", () -> fleet.get(0).matches.isEmpty());
        assertThat(matchmaker.place(1, 2).server()).isEqualTo("server-0");
        Await.until("a longer stay", () -> !members.get(0).retirement().isDue(nowNs.get() + 1));

        autoscale();
        assertThat(fleet).hasSize(4);
        assertThat(matchmaker.place(1, 2).server()).isEqualTo("server-2");
        nowNs.incrementAndGet();
        members.get(1).agent().retired.get();
        assertThat(members.get(0).agent().retired).isNotDone();
        nowNs.addAndGet(QUIET.toNanos());
        members.get(0).agent().retired.get();
        assertThat(members.get(2).agent().retired).isNotDone();
    }

    @Test
    void aRetiredServerTakesNoMoreMatchesThanItHadRooms() throws Exception {
        retireAll();
        for (StandInSidecar sidecar : fleet) {
            while (sidecar.matches.size() < roomsEach - 1) {
                sidecar.matches.add("match-" + sidecar.matches.size());
            }
        }
        assertThat(List.of(
                        matchmaker.place(1, 2).server(), matchmaker.place(1, 2).server()))
                .containsExactly("server-0", "server-1");
        assertThatIOException().isThrownBy(() -> matchmaker.place(1, 2)).withMessageContaining("UnAllocated");
    }

    @Test
    void aBurstWaitsForAsManyBatchesAsItNeeds() throws Exception {
        AtomicInteger batches = new AtomicInteger();
        allocator.isBatchUsedUp = true;
        matchmaker.pause = new Matchmaker.Pause() {
            @Override
            public void until(Duration passed) {
                allocator.isBatchUsedUp = false;
                if (batches.incrementAndGet() < 25) {
                    matchmaker.pause = time -> {};
                    assertThatNoException().as("another caller comes first").isThrownBy(() -> matchmaker.place(3, 4));
                    matchmaker.pause = this;
                    allocator.isBatchUsedUp = true;
                }
            }
        };
        assertThat(matchmaker.place(1, 2).tokens()).containsOnlyKeys(1L, 2L);
        assertThat(batches).hasValueGreaterThanOrEqualTo(25);
    }

    @Test
    void aServerThatIsEvictedIsReplacedWhileItDrains() throws Exception {
        assertThat(template.at("/eviction/safe").asText()).isEqualTo("Always");
        members.get(1).agent().drain(JOIN_WINDOW, Duration.ofSeconds(1));
        autoscale();
        assertThat(fleet).hasSize(3);
    }

    /** What a rollout does when no server is Ready. */
    private void retireAll() throws InterruptedException {
        for (StandInSidecar sidecar : fleet) {
            sidecar.labels.put("fairtick.dev/retire", "true");
            sidecar.publish();
        }
        Await.until("no rooms", () -> fleet.stream().allMatch(sidecar -> sidecar.capacity == 0));
    }

    /** Scales up as Agones's counter policy does, which counts the rooms of every server, whatever its labels. */
    private void autoscale() throws Exception {
        while (fleet.stream().mapToInt(sidecar -> sidecar.capacity).sum()
                        < policy.get("minCapacity").asInt()
                || fleet.stream().mapToInt(StandInSidecar::freeRooms).sum()
                        < policy.get("bufferSize").asInt()) {
            StandInSidecar sidecar = new StandInSidecar("server-" + fleet.size(), roomsEach);
            sidecar.start();
            SyncServer server =
                    SyncServer.start(SyncConfig.builder(ScoreRace.rules().build())
                            .host("127.0.0.1")
                            .port(0)
                            .withoutTls()
                            .authenticator(Authenticator.insecureAcceptAll())
                            .build());
            Retirement retirement = new Retirement(QUIET);
            Agent agent =
                    new Agent(new Sidecar(sidecar.sdkPort), server, new Rooms(JOIN_WINDOW), retirement, nowNs::get);
            members.add(new Member(sidecar, server, agent, retirement));
            agent.start();
            fleet.add(sidecar);
        }
    }

    private static JsonNode manifest(String name) throws IOException {
        return new YAMLMapper().readTree(Path.of("manifests", name).toFile());
    }
}
