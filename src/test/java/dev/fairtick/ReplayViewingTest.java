package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.client.SyncClient;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.game.GameType;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.ReplayStatus;
import dev.fairtick.support.Await;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Folders;
import dev.fairtick.support.Squad;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real clients watch replays. A view's score is the user whose view it is. */
class ReplayViewingTest {
    private static final int TICKS = 4_000;

    private static final GameType<Squad> TYPE = Squad.withBots()
            .view(State.class, (squad, walker, out) -> {
                if (squad.getTickCounter() % 1_000 == 0) {
                    walker.write(Note.of(out, squad.getTickCounter(), 0));
                }
                return squad.view((int) walker.getUserId(), out);
            })
            .spectatorView(State.class, Duration.ofSeconds(30), (squad, out) -> squad.view(0, out))
            .build();

    @TempDir
    Path folder;

    private final List<AutoCloseable> open = new ArrayList<>();
    private TestServer server;

    private final class Watcher {
        final List<Object> seen = new CopyOnWriteArrayList<>();
        final SyncClient client;
        volatile State state;
        volatile ReplayStatus status;

        Watcher(String matchId, long userId) throws IOException {
            client = SyncClient.builder("127.0.0.1", server.port())
                    .withoutTls()
                    .on(MatchSuccess.class, (self, start) -> seen.add("start"))
                    .on(Note.class, (self, note) -> seen.add("note " + note.number()))
                    .on(State.class, (self, shown) -> {
                        state = shown;
                        seen.add(shown.tick());
                    })
                    .on(MatchOver.class, (self, over) -> seen.add("over"))
                    .on(ReplayStatus.class, (self, news) -> status = news)
                    .watchReplay(matchId, userId, "token");
            open.add(client);
        }

        /** Pauses it there, and forgets what came before. */
        Watcher at(int tick) {
            client.pause();
            Await.until("a pause", () -> status != null && status.speed() == 0);
            status = null;
            seen.clear();
            client.seekReplay(tick);
            Await.until("tick " + tick, () -> status != null && status.tick() == tick);
            return this;
        }

        void show(long side) {
            status = null;
            client.setReplaySide(side);
            Await.until("an answer", () -> status != null);
        }

        void assertRefused(RejectReason reason) {
            assertThatThrownBy(() -> client.whenOver().get(Await.LIMIT_SECONDS, TimeUnit.SECONDS))
                    .cause()
                    .isInstanceOfSatisfying(
                            RejectedException.class,
                            why -> assertThat(why.getReason()).isEqualTo(reason));
            assertThat(seen).isEmpty();
        }
    }

    @AfterEach
    void close() throws Exception {
        for (AutoCloseable each : open) {
            each.close();
        }
    }

    private void serve(GameType<?> type, UnaryOperator<SyncConfig.Builder> changes) throws IOException {
        server = new TestServer(
                type,
                null,
                config -> changes.apply(
                        config.recordTo(folder).replaysTo(folder.resolve("replays"), Duration.ofDays(36_500))));
        open.add(server);
    }

    private List<Path> replays() {
        try (Stream<Path> files = Files.list(folder.resolve("replays"))) {
            return files.filter(file -> file.toString().endsWith(".ftw")).toList();
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }

    /** Under a game that has nothing in common with the one that played it. */
    private void serveFixture(UnaryOperator<SyncConfig.Builder> changes) throws IOException {
        Folders.copy(Path.of("src/test/resources/replay-v1"), folder.resolve("replays"));
        serve(Duel.rules().build(), changes);
    }

    @Test
    void aServerMakesTheReplayThatTheLastOneLeftUnmade() throws IOException {
        TestMatch<Squad> match = TestMatch.builder(TYPE)
                .players(2)
                .recordTo(folder.resolve("old.ftr"))
                .start();
        match.step(TICKS - 1);
        match.sendFromHost("end");
        match.step();
        serve(TYPE, config -> config);
        Await.until("the replay", () -> !replays().isEmpty());

        assertSeeks(new Watcher("test-match", 2));
    }

    @Test
    void itOutlivesItsCode() throws IOException {
        serveFixture(config -> config);

        assertSeeks(new Watcher("test-match", 2));
    }

    private static void assertSeeks(Watcher watcher) {
        assertThat(watcher.at(3_456).seen).containsExactly("start", "note 0", 3_456);
        assertThat(watcher.at(1_000).seen).containsExactly("start", "note 0", "note 1000", 1_000);
        assertThat(watcher.at(TICKS).seen).endsWith(TICKS, "over");
        assertThat(watcher.at(7).seen).containsExactly("start", "note 0", 7);
        assertThat(watcher.state.score()).isEqualTo(2);
        assertThat(watcher.client.getSeat()).isEqualTo(1);
    }

    @Test
    void itPlaysEveryTickAcrossBlocksAndAReconnect() throws IOException {
        serveFixture(config -> config);
        Watcher watcher = new Watcher("test-match", 1).at(0);
        watcher.client.setReplaySpeed(16);
        watcher.client.resume();
        Await.until("play", () -> watcher.state.tick() > 0);
        watcher.client.reconnect();
        Await.until("the end", () -> {
            server.skip(Duration.ofMillis(100));
            return watcher.seen.contains("over");
        });

        assertThat(watcher.seen.stream().filter(String.class::isInstance))
                .containsExactly("start", "note 0", "note 1000", "note 2000", "note 3000", "note 4000", "over");
        assertThat(watcher.seen.stream()
                        .filter(Integer.class::isInstance)
                        .map(Integer.class::cast)
                        .toList())
                .isSorted()
                .doesNotHaveDuplicates()
                .endsWith(TICKS);
    }

    @Test
    void aViewerKeepsTheirPlaceAndSideThroughARestart() throws IOException {
        serveFixture(config -> config);
        Watcher watcher = new Watcher("test-match", 1).at(2_500);
        watcher.show(0);
        int port = server.port();
        server.close();
        watcher.status = null;
        serve(Duel.rules().build(), config -> config.port(port));

        Await.until("a status", () -> watcher.status != null);
        assertThat(watcher.status.tick()).isEqualTo(2_500);
        assertThat(watcher.status.side()).isZero();
        watcher.client.resume();
        Await.until("play", () -> watcher.state.tick() > 2_500);
    }

    @Test
    void whileTheHostsRuleHangsAViewerTooManyIsRefusedAtOnce() throws IOException {
        CompletableFuture<Boolean> verdict = new CompletableFuture<>();
        serveFixture(config -> config.replayAccess((ticket, players, side) -> verdict.join())
                .limits(Limits.builder().maxQueuedLogins(1).build()));
        try {
            new Watcher("test-match", 1);
            Await.until("the first question", () -> verdict.getNumberOfDependents() > 0);
            new Watcher("test-match", 2);
            new Watcher("test-match", 3);
            Await.until(
                    "a refusal",
                    () -> !CapturedLog.containing("is not keeping up with its replays")
                            .isEmpty());
        } finally {
            verdict.complete(true);
        }
    }

    @Test
    void aPlayerSeesTheirOwnSideAndTheSpectatorsAndNobodyElseAnything() throws IOException {
        serveFixture(config -> config);
        new Watcher("test-match", 3).assertRefused(RejectReason.DENIED);
        new Watcher("../other", 1).assertRefused(RejectReason.NO_SUCH_MATCH);
        Watcher watcher = new Watcher("test-match", 1).at(50);

        watcher.show(2);
        assertThat(watcher.status.side()).isEqualTo(1);
        assertThat(watcher.state.score()).isEqualTo(1);
        watcher.show(0);
        assertThat(watcher.state).returns(0, State::score).returns(50, State::tick);
    }

    @Test
    void theHostCanAllowOthers() throws IOException {
        serveFixture(config -> config.replayAccess((ticket, players, side) -> ticket.getUserId() == 9));
        new Watcher("test-match", 1).assertRefused(RejectReason.DENIED);
        Watcher support = new Watcher("test-match", 9).at(50);
        support.show(2);

        assertThat(support.state.score()).isEqualTo(2);
    }

    @Test
    void thereIsNoneWhileTheMatchRunsAndItComesByItselfAfterwards() throws Exception {
        serve(TYPE, config -> config);
        SyncClient player =
                SyncClient.builder("127.0.0.1", server.port()).withoutTls().connect("m", 1, "token");
        open.add(player);
        Await.until("a seat", () -> player.getSeat() == 0);
        new Watcher("m", 1).assertRefused(RejectReason.NO_SUCH_MATCH);
        server.server.sendToMatch("m", "end").join();
        int ticks = server.result("m").getTicks();
        Watcher watcher = new Watcher("m", 1);
        Await.until("the end", () -> watcher.seen.contains("over"));

        assertThat(watcher.state.tick()).isEqualTo(ticks - 1);
    }

    @Test
    void nonsenseInTheMiddleOfABlockEndsOnlyThatViewing() throws IOException {
        serveFixture(config -> config);
        try (FileSystem zip = FileSystems.newFileSystem(replays().get(0))) {
            byte[] block = Files.readAllBytes(zip.getPath("1/0"));
            Arrays.fill(block, 500, block.length, (byte) -1);
            Files.write(zip.getPath("1/0"), block);
        }
        Watcher watcher = new Watcher("test-match", 1);
        watcher.client.setReplaySpeed(16);

        assertThatThrownBy(() -> watcher.client.whenOver().get(Await.LIMIT_SECONDS, TimeUnit.SECONDS))
                .hasCauseInstanceOf(RejectedException.class);
        assertThat(watcher.seen).isNotEmpty();
    }

    @Test
    void oneWhoseTimeIsUpIsDeletedAndOneThatIsDamagedIsRefused() throws IOException {
        serveFixture(config -> config);
        Path file = replays().get(0);
        byte[] bytes = Files.readAllBytes(file);
        Files.write(file, Arrays.copyOf(bytes, bytes.length - 9));
        new Watcher("test-match", 1).assertRefused(RejectReason.NO_SUCH_MATCH);

        Files.setLastModifiedTime(file, FileTime.from(Instant.now().minus(Duration.ofDays(2))));
        open.add(new TestServer(
                config -> config.recordTo(folder).replaysTo(folder.resolve("replays"), Duration.ofDays(1))));
        Await.until("its deletion", () -> replays().isEmpty());
    }
}
