package dev.fairtick.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.fixture.State;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.PlayerOutcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.QuitReason;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Squad;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Scanner;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Teams, views, bots, steps and replays together, under bad networks and crashes. */
class TeamGameTest {
    private static final int TICK_MS = 50;

    @TempDir
    Path temporary;

    private static Ticket.Builder ticket(Scene scene, long userId, int users, boolean isOpen) {
        Ticket.Builder ticket = Ticket.builder("m", userId).issuedAt(Instant.ofEpochMilli(scene.time.epochMillis()));
        LongStream.rangeClosed(1, isOpen ? 0 : users).forEach(user -> ticket.team((int) (2 - user % 2), user));
        return ticket;
    }

    @ParameterizedTest
    @EnumSource(names = {"NONE", "SYNCED_FOLDER"})
    void anHonestPlayerIsNeverCorrectedAfterAStall(Storage storage) {
        Scene scene = new Scene(1);
        scene.storage = storage;
        scene.serve(SyncConfig.builder(Squad.withBots().build()));
        ShippedUser user = scene.shipped(ticket(scene, 1, 1, false));
        user.tracksInputs = true;
        user.route.jitterMs = 30;
        scene.start(user);
        List<Long> errors = new ArrayList<>();
        user.every(TICK_MS, () -> user.client.send(Messages.add(1)));
        user.onState = state -> errors.add(user.client.getAppliedCount() - state.score());
        for (int stall = 0; stall < 6; stall++) {
            scene.time.pass(2_000);
            user.route.block(800, true, stall % 2 == 0);
        }
        scene.time.pass(3_000);

        assertThat(errors).hasSizeGreaterThan(200).containsOnly(0L);
        assertThat(user.client.getSentCount() - user.state.score()).isLessThanOrEqualTo(4);
    }

    @Test
    void anOldClientIsToldBeforeItHasASeat() {
        Scene scene = new Scene(1);
        scene.serve(SyncConfig.builder(Squad.withBots().oldestClient(6).build()));
        ShippedUser old = scene.shipped(ticket(scene, 1, 1, false));
        old.version = 5;
        old.join();
        scene.until(old::isDone);
        assertThat(((RejectedException) old.failure).getReason()).isEqualTo(RejectReason.CLIENT_TOO_OLD);
        assertThat(scene.server.core.matches.list()).isEmpty();

        ShippedUser updated = scene.shipped(ticket(scene, 2, 2, false));
        ShippedUser other = scene.shipped(ticket(scene, 1, 2, false));
        updated.version = 6;
        other.version = 7;
        scene.start(updated, other);
        assertThat(updated.client.getSeat()).isEqualTo(1);
        assertThat(updated.client.getTeam()).isEqualTo(2);
    }

    @Test
    void whatWaitsForSpectatorsKeepsNewcomersOutOnceMemoryIsShort() {
        Scene scene = new Scene(1);
        scene.serve(SyncConfig.builder(Squad.withBots()
                        .spectatorView(State.class, Duration.ofSeconds(45), (squad, out) -> {
                            out.createString("padding".repeat(700));
                            return squad.view(0, out);
                        })
                        .build())
                .limits(Limits.builder().maxBufferedBytes(1 << 20).build()));
        ShippedUser player = scene.shipped(ticket(scene, 1, 1, false));
        scene.start(player);
        assertThat(scene.server.core.takesMatches()).isTrue();

        scene.time.pass(40_000);
        assertThat(scene.server.core.takesMatches()).isFalse();
        assertThat(player.events).containsExactly(ConnectionEvent.CONNECTED);
    }

    @Test
    void statesThatWaitForSpectatorsCostNoSnapshotAndNobodyTheirResume() {
        Scene scene = new Scene(1);
        scene.storage = Storage.FOLDER;
        scene.serve(SyncConfig.builder(Squad.withBots()
                .spectatorView(State.class, Duration.ofSeconds(45), (squad, out) -> {
                    out.createString("padding".repeat(700));
                    return squad.view(0, out);
                })
                .snapshots(
                        squad -> squad.getPlayers().stream()
                                .flatMap(walker -> Stream.of(walker.place, walker.processed))
                                .map(String::valueOf)
                                .collect(Collectors.joining(" "))
                                .getBytes(UTF_8),
                        (squad, saved) -> {
                            Scanner in = new Scanner(new String(saved, UTF_8));
                            for (Squad.Walker walker : squad.getPlayers()) {
                                walker.place = in.nextInt();
                                walker.processed = in.nextInt();
                            }
                            scene.restores++;
                        })
                .build()));
        ShippedUser player = scene.shipped(ticket(scene, 1, 1, false));
        ShippedUser spectator = scene.shipped(ticket(scene, 2, 1, false).spectator());
        scene.start(player);
        spectator.join();
        scene.time.pass(95_000);
        scene.restart();
        scene.time.pass(30_000);

        assertThat(scene.restores).isOne();
        assertThat(List.of(player, spectator))
                .allSatisfy(user -> assertThat(user.events).endsWith(ConnectionEvent.RESUMED));
        assertThat(spectator.failure).isNull();
    }

    @Test
    void everyMatchReplaysAndSettles() throws IOException {
        List<PlayerResult> all = new ArrayList<>();
        long first = Long.getLong("teams.seed", 0);
        for (long seed = first; seed < first + Long.getLong("teams.seeds", 48); seed++) {
            try {
                all.addAll(play(seed).getPlayers());
            } catch (AssertionError | RuntimeException failure) {
                throw new AssertionError("Repeat it with -Dteams.seeds=1 -Dteams.seed=" + seed, failure);
            }
        }

        assertThat(all).map(PlayerResult::getOutcome).contains(PlayerOutcome.WON, PlayerOutcome.LOST);
        assertThat(all)
                .anyMatch(player -> !player.isBot() && !player.getBotTime().isZero());
    }

    private MatchResult play(long seed) throws IOException {
        Scene scene = new Scene(seed);
        scene.storage = scene.any(Storage.values());
        boolean isOpen = scene.random.nextInt(3) == 0;
        int users = 1 + scene.random.nextInt(4);
        GameType.Builder<Squad, Squad.Walker> rules = Squad.withBots()
                // Each is shown whose view it is.
                .view(State.class, (squad, walker, out) -> squad.view((int) walker.getUserId(), out))
                .spectatorView(State.class, Duration.ofSeconds(2), (squad, out) -> squad.view(0, out))
                .pauseOnAbsence(scene.random.nextInt(4) == 0)
                .equalize(Duration.ofMillis(scene.random.nextInt(3) == 0 ? 100 : 0))
                .allowance(Duration.ofSeconds(5))
                .maxDuration(Duration.ofSeconds(20));
        GameType<Squad> type = (isOpen ? rules.open((game, applicant) -> true, (game, newcomer) -> {}) : rules).build();
        scene.serve(SyncConfig.builder(type));
        List<ShippedUser> players = new ArrayList<>();
        for (long userId = 1; userId <= users + 1; userId++) {
            Ticket.Builder ticket = ticket(scene, userId, users, isOpen);
            ShippedUser user = scene.shipped(userId > users ? ticket.spectator() : ticket);
            long shown = userId > users ? 0 : userId;
            user.onState = state -> user.require(state.score() == shown, "another's view came");
            user.route.oneWayMs = 5 + scene.random.nextInt(80);
            scene.time.after(
                    userId > users || (isOpen && userId > 1) ? 500 + scene.random.nextInt(9_000) : 0, user::join);
            if (userId <= users) {
                players.add(user);
                user.every(10 + scene.random.nextInt(2 * TICK_MS), () -> step(user));
            }
        }
        scene.until(() -> players.get(0).state != null);
        for (int fault = 0; fault < 5; fault++) {
            scene.time.pass(scene.random.nextInt(4_000));
            strike(scene, scene.any(players));
        }
        MatchResult result = scene.result();
        Invariants.replay(scene, type, result);
        assertSettles(result, players, isOpen);
        assertReplayShowsTheSame(
                scene.host.files.get(result.getRecording().orElseThrow()).toByteArray(), type, players.get(0), seed);
        return result;
    }

    /** On another server, over a link that breaks. */
    private void assertReplayShowsTheSame(byte[] recording, GameType<Squad> type, SimUser player, long seed)
            throws IOException {
        Scene scene = new Scene(seed);
        Path folder = Files.createTempDirectory(temporary, "");
        Files.setLastModifiedTime(
                Files.write(folder.resolve("m.ftr"), recording), FileTime.fromMillis(scene.time.epochMillis()));
        scene.serve(SyncConfig.builder(type));
        scene.server.config = scene.host
                .plugInto(SyncConfig.builder(type))
                .recordTo(folder)
                .replaysTo(folder, Duration.ofDays(1))
                .build();
        scene.restart();
        scene.time.pass(500);
        ShippedUser viewer = scene.shipped(ticket(scene, 1, 1, false));
        viewer.watchesReplay = true;
        viewer.join();
        viewer.client.setReplaySpeed(4);
        scene.time.pass(scene.random.nextInt(3_000));
        viewer.route.cut(true, scene.random.nextBoolean());
        scene.until(viewer::isDone);

        assertThat(viewer.failure).isNull();
        Set<Integer> shown = viewer.seen.stream().map(SimGame.Moment::tick).collect(Collectors.toSet());
        assertThat(player.seen.stream().filter(moment -> shown.contains(moment.tick())))
                .isNotEmpty()
                .isSubsetOf(viewer.seen);
    }

    private static void step(ShippedUser user) {
        if (user.client != null) {
            user.client.send(Messages.add(1));
        }
    }

    private static void strike(Scene scene, ShippedUser user) {
        switch (user.isDone() || user.state == null ? 0 : scene.random.nextInt(8)) {
            case 1 -> user.setPaused(!user.paused);
            case 2, 3 -> user.route.block(scene.random.nextInt(9_000), true, true);
            case 4 -> user.route.cut(true, true);
            case 5 -> user.forfeit();
            default -> {
                SimServer owner = scene.ownerOf("m");
                if (owner != null && scene.storage != Storage.NONE) {
                    owner.kill();
                    owner.start();
                }
            }
        }
    }

    private static void assertSettles(MatchResult result, List<ShippedUser> users, boolean isOpen) {
        List<PlayerResult> players = result.getPlayers();
        assertThat(result.getError()).isEmpty();
        assertThat(result.getDetail()).doesNotContain("rebuilt", "failed");
        if (players.stream().anyMatch(player -> player.getOutcome() == PlayerOutcome.REFUND)) {
            assertThat(players).map(PlayerResult::getOutcome).containsOnly(PlayerOutcome.REFUND);
        } else {
            assertThat(players)
                    .filteredOn(player -> player.getQuitReason() != QuitReason.NONE)
                    .allMatch(leaver -> leaver.getOutcome() == PlayerOutcome.LOST);
            assertThat(players.stream()
                            .filter(player -> player.getOutcome() == PlayerOutcome.WON)
                            .map(PlayerResult::getTeam)
                            .distinct())
                    .hasSize(players.stream().anyMatch(player -> player.getOutcome() == PlayerOutcome.DREW) ? 0 : 1);
        }
        assertThat(isOpen || players.size() == 4).isTrue();
        assertThat(users)
                .flatMap(user -> user.events)
                .as("a rebuild counts bots' notices too")
                .doesNotContain(ConnectionEvent.RESYNCED);
    }
}
