package dev.fairtick.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.fairtick.client.LobbyStatus;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.lobby.NewMatch;
import dev.fairtick.support.CapturedLog;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The lobby's promises, under every fault that the matches' simulation has for servers, their storage and their host. */
class LobbySimulationTest {
    private static final int ENOUGH_RUNS = 60;
    private static final int RUNS = Integer.getInteger("simulation.runs", ENOUGH_RUNS);
    private static final long FIRST_SEED = Long.getLong("simulation.seed", 1);
    private static final int USERS = 10;
    private static final int BUSY_MS = 45_000;
    private static final int MOST_FAILURES = 10;

    private final Map<String, Long> counts = new TreeMap<>();

    @Test
    @Timeout(value = 6, unit = TimeUnit.HOURS)
    void everyPromiseHolds() {
        List<String> failures = new ArrayList<>();
        for (long seed = FIRST_SEED; seed < FIRST_SEED + RUNS && failures.size() < MOST_FAILURES; seed++) {
            SimLobby lobby = new SimLobby(
                    seed,
                    ServerFaults.inTurn(
                            new Storage[] {
                                Storage.DATABASE, Storage.NONE, Storage.DATABASE, Storage.FOLDER, Storage.SYNCED_FOLDER
                            },
                            seed));
            try {
                run(lobby, seed / 5);
            } catch (AssertionError | RuntimeException failure) {
                System.out.println(
                        "Seed " + seed + " fails after these faults:\n" + String.join("\n", lobby.scene.diary));
                failure.printStackTrace();
                failures.add("mvn test -Dtest=LobbySimulationTest -Dsimulation.runs=1 -Dsimulation.seed=" + seed + ": "
                        + failure.getMessage());
            }
        }

        System.out.println("Simulated " + RUNS + " lobbies: " + counts);
        assertThat(failures).isEmpty();
        if (RUNS >= ENOUGH_RUNS) {
            assertThat(counts)
                    .containsKeys(
                            "matches of gold",
                            "matches of offer",
                            "matches of 2v2",
                            "matches of open",
                            "matches of rooms",
                            "led back",
                            "cancels that won",
                            "cancels that came too late",
                            "places brought back",
                            "rooms brought back",
                            "sent back by a match",
                            "COMPLETED",
                            "NEVER_STARTED",
                            "HOST_ABORTED");
        }
    }

    private void run(SimLobby lobby, long turn) {
        CapturedLog.clear();
        Scene scene = lobby.scene;
        scene.hasSkewedClocks = true;
        scene.host.matchHookMs = scene.random.nextInt(scene.random.nextBoolean() ? 20 : 1_500);
        lobby.serve(
                MatchQueue.named("gold").stake(100).maxMeetingsPerHour(1_000),
                MatchQueue.named("offer").acceptWithin(Duration.ofSeconds(3)),
                MatchQueue.named("2v2").gameType("bots").botsAfter(Duration.ofSeconds(5)),
                MatchQueue.named("open").gameType("open"));
        List<LobbyPlayerBot> bots = new ArrayList<>();
        LongStream.rangeClosed(1, USERS).forEach(userId -> bots.add(new LobbyPlayerBot(lobby, userId, bots, counts)));
        ServerFaults faults = new ServerFaults(scene, false, List.of());
        for (int ms = 0; ms < BUSY_MS; ms += 100) {
            if (ms % 20_000 == 3_000) {
                faults.plan(10_000, turn + ms, List.of(bots.get(0).device.process));
            } else if (ms % 2_000 == 0) {
                lobby.hookFails = scene.random.nextInt(12) == 0;
                lobby.broke.clear();
                lobby.broke.add(scene.random.nextLong(3 * USERS));
            }
            scene.any(bots).act();
            scene.time.pass(100);
        }
        lobby.hookFails = false;
        lobby.broke.clear();
        bots.forEach(bot -> bot.device.showsUp = true);

        Simulation.require(
                scene.time.passUntil(
                        () -> faults.shutDown ? scene.server.stopped : isSettled(lobby, faults, bots), 1_200_000),
                "something never ends: "
                        + bots.stream().map(bot -> bot.device.status).toList());
        List<NewMatch> made = List.copyOf(lobby.seen);
        faults.calm();
        scene.time.pass(5_000);
        if (faults.shutDown) {
            // As SyncServer.close does in the end, for a listener that still hangs.
            scene.server.core.giveUpOnResults(true);
        }
        check(lobby, bots, made);
    }

    private static boolean isSettled(SimLobby lobby, ServerFaults faults, List<LobbyPlayerBot> bots) {
        return faults.isOver()
                && lobby.seen.stream()
                        .noneMatch(match -> lobby.resultsOf(match.matchId()).isEmpty())
                && bots.stream()
                        .allMatch(bot -> bot.device.status != null
                                && bot.device.status.state().compareTo(LobbyStatus.State.WAITING) <= 0
                                && bot.requests.stream().allMatch(CompletableFuture::isDone));
    }

    private void check(SimLobby lobby, List<LobbyPlayerBot> bots, List<NewMatch> made) {
        lobby.atTheEnd.forEach(Runnable::run);
        assertThat(bots.stream().flatMap(bot -> bot.wrongs.stream())).isEmpty();
        assertThat(CapturedLog.containing("The library failed")).isEmpty();
        assertThat(CapturedLog.containing("unexpected error")).isEmpty();
        for (NewMatch match : made) {
            List<MatchResult> results = lobby.resultsOf(match.matchId());
            if (results.isEmpty() && lobby.scene.storage == Storage.NONE && lobby.scene.server.stopped) {
                // With no journal, the log is the last place for a result that the listener has never taken.
                assertThat(CapturedLog.containing("match=\"" + match.matchId())).isNotEmpty();
                continue;
            }
            assertThat(results.stream()
                            .map(result -> result.toString().replaceFirst(" recording=.*", ""))
                            .distinct())
                    .as("the results of %s", match)
                    .hasSize(1);
            MatchResult result = results.get(0);
            counts.merge(result.getOutcome().name(), 1L, Long::sum);
            if (!match.gameType().equals("open")) {
                assertThat(result.getPlayers().stream()
                                .filter(player -> !player.isBot())
                                .map(PlayerResult::getUserId))
                        .containsExactlyInAnyOrderElementsOf(match.players().stream()
                                .map(LobbyPlayer::getUserId)
                                .toList());
            }
            if (!lobby.accepted.containsKey(match.matchId())) {
                assertThat(result.getPlayers())
                        .extracting(PlayerResult::getOutcome, PlayerResult::getQuitReason)
                        .containsOnly(tuple(PlayerOutcome.REFUND, QuitReason.NONE));
            }
        }
    }
}
