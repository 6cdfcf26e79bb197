package dev.fairtick.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.fairtick.TestServer;
import dev.fairtick.fixture.State;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.game.PlayerResult;
import dev.fairtick.game.Scorecard;
import dev.fairtick.internal.journal.Outages;
import dev.fairtick.internal.journal.RecordingReader;
import dev.fairtick.protocol.Chat;
import dev.fairtick.replay.Replay.Verdict;
import dev.fairtick.support.Blank;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.RawClient.Style;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayTest {
    /** Version 1 of the fixture's game: it may never change, or the fixture would not replay. */
    private static final GameType<Duel> TYPE = Duel.rules((hook, game) -> {
                if (hook.equals("start")) {
                    game.askHost(
                            "bonus",
                            answer -> game.player(2)
                                    .setScore(answer.length() + game.getWorld().getMatchCount()),
                            failure -> {});
                } else if (hook.equals("on")) {
                    game.writeToAll(Messages.note(
                            game.getFairRandom().nextInt(1_000) + game.player(1).nextInt(6),
                            game.getGameParameters().get("map")));
                }
            })
            .build();

    /** Likewise. */
    private static final GameType<Blank> TURNS = Blank.rules(
                    Map.of("start", game -> game.getTurns().start(0)))
            .onTurn(Chat.class, (player, move) -> {
                Scorecard.of(player.getGame()).add(player, "moves", 1);
                player.getGame().getTurns().giveTo(player);
            })
            .build();

    @TempDir
    Path folder;

    @Test
    void aVersionOneRecordingStillReplays() throws IOException {
        List<String> timeline = new ArrayList<>();
        Replay replay = Replay.run(Path.of("src/test/resources/duel-v1.ftr"), timeline::add, TYPE);
        assertThat(replay.getVerdict()).isEqualTo(Verdict.CONFIRMED);
        MatchResult result = replay.getResult().orElseThrow();
        assertThat(result.getOutcome()).isEqualTo(Outcome.COMPLETED);
        assertThat(result.getPlayers()).extracting(PlayerResult::getScore).containsExactly(100, 9);
        assertThat(String.join("\n", timeline))
                .contains(
                        "{map=ice}",
                        "user 1: Add points=30",
                        "user 2: Add points=8 (refused)",
                        "user 2: app paused",
                        "user 1: disconnected",
                        "user 1: reconnected",
                        "user 2: silent",
                        "server: host message \"hello\"",
                        "server: host answer to the game's question 0: \"BONUS\"",
                        "spectator joined");
    }

    @Test
    void aVersionTwoRecordingStillReplays() throws IOException {
        List<String> timeline = new ArrayList<>();
        Replay replay = Replay.run(Path.of("src/test/resources/duel-v2.ftr"), timeline::add, TYPE);

        assertThat(replay.getVerdict()).isEqualTo(Verdict.CONFIRMED);
        assertThat(String.join("\n", timeline)).contains("(the pause does not void it)");
    }

    @Test
    void whatTheFirstReleaseDecidedOtherwiseReplaysAsItWasDecided() throws IOException {
        for (String name : OldRulings.OUTCOMES.keySet()) {
            Replay old = Replay.run(Path.of("src/test/resources/rulings-v1", name + ".ftr"), OldRulings.type(name));

            assertThat(old.getVerdict()).as(name).isEqualTo(Verdict.CONFIRMED);
            assertThat(old.getResult().orElseThrow().getOutcome()).as(name).isEqualTo(OldRulings.OUTCOMES.get(name));
            assertThat(OldRulings.play(name, folder.resolve(name)).getOutcome())
                    .as(name)
                    .isNotEqualTo(Outcome.GAME_ERROR);
        }
    }

    @Test
    void soDoesWhatTheSecondReleaseDecidedOtherwise() throws IOException {
        for (String name : LenientRulings.NAMES) {
            Path old = Path.of("src/test/resources/rulings-v2", name + ".ftr");
            LenientRulings.play(name, folder.resolve(name));

            assertThat(Replay.run(old, LenientRulings.type(name)).getVerdict())
                    .as(name)
                    .isEqualTo(Verdict.CONFIRMED);
            assertThat(storyOf(folder.resolve(name), name)).as(name).isNotEqualTo(storyOf(old, name));
        }
    }

    @Test
    void aVersionThreeRecordingStillReplays() throws IOException {
        List<String> timeline = new ArrayList<>();
        Replay replay = Replay.run(Path.of("src/test/resources/turns-v3.ftr"), timeline::add, TURNS);

        assertThat(replay.getVerdict()).isEqualTo(Verdict.CONFIRMED);
        assertThat(String.join("\n", timeline)).contains("(made for an earlier turn)", "lost their links together");
    }

    @Test
    void aRunOfQuietTicksStillReplays() throws IOException {
        Replay replay = Replay.run(Path.of("src/test/resources/quiet-v3.ftr"), TURNS);

        assertThat(replay.getVerdict()).isEqualTo(Verdict.CONFIRMED);
        assertThat(replay.getResult().orElseThrow().getTicks()).isGreaterThan(1_000);
    }

    @Test
    void theOutagesOfARecordingAreStillRead() throws IOException {
        try (RecordingReader reader = RecordingReader.open(Path.of("src/test/resources/outages-v3.ftr"))) {
            while (reader.result() == null) {
                assertThat(reader.nextTick() != null || reader.result() != null).isTrue();
            }
            assertThat(reader.outages())
                    .map(Outages.Outage::cause)
                    .containsExactly(Outages.Cause.HANDED_OVER, Outages.Cause.CRASH);
        }
    }

    /** Each message that the game sent, and the result but for its length. */
    private static List<String> storyOf(Path file, String name) throws IOException {
        List<String> story = new ArrayList<>();
        try (Playback<Blank> playback = Playback.open(file, LenientRulings.type(name))) {
            while (playback.step()) {
                playback.getMessages()
                        .forEach(message -> story.add(
                                message.getKind() + " " + HexFormat.of().formatHex(message.getBytes())));
            }
            MatchResult result = playback.getReplay().orElseThrow().getResult().orElseThrow();
            story.add(result.getOutcome() + " " + result.getPlayers() + result.getWinners() + result.getFigures());
        }
        return story;
    }

    @Test
    void aReplayUsesTheRecordedSettings() throws IOException {
        Path file = folder.resolve("short.ftr");
        TestMatch<Duel> match = TestMatch.builder(
                        Duel.rules().allowance(Duration.ofSeconds(1)).build())
                .recordTo(file)
                .start();
        match.getPlayer(1).drop();
        match.step(20);
        assertThat(Replay.run(file, Duel.rules().build()).toString()).startsWith("CONFIRMED: ABORTED after 11 ticks");
    }

    @Test
    void aGameThatReadsTheWallClockIsCaughtAtItsFirstTickThatDiffers() throws IOException {
        GameType<Duel> impure = Duel.in("process", game -> {
                    if (game.getTickCounter() >= 7) {
                        game.writeToAll(Messages.note((int) System.nanoTime()));
                    }
                })
                .build();
        Replay replay = Replay.run(record(impure), impure);
        assertThat(replay.getVerdict()).isEqualTo(Verdict.DIFFERS);
        assertThat(replay.getTick()).isEqualTo(7);
    }

    @Test
    void anotherGameOrVersionGetsAClearMessage() throws IOException {
        Path file = record(TYPE);
        assertThatIOException()
                .isThrownBy(
                        () -> Replay.run(file, Duel.rules().version("1.1", 2).build()))
                .withMessageContaining("played by game \"duel\" version \"1.0\" (1)")
                .withMessageContaining("\"1.1\" (2)");
        byte[] bytes = Files.readAllBytes(file);
        bytes[4] = 4;
        assertThatIOException()
                .isThrownBy(() -> Replay.run(Files.write(file, bytes), TYPE))
                .withMessageContaining("format version 4");
        assertThatIOException()
                .isThrownBy(() -> Replay.run(Path.of("pom.xml"), TYPE))
                .withMessageContaining("not a Fairtick recording");
    }

    @Test
    void aFileCutAtAnyByteReadsUpToItsLastWholeTickAndSaysSo() throws IOException {
        byte[] whole = Files.readAllBytes(record(TYPE));
        int lastTick = Integer.MAX_VALUE;
        for (int length = whole.length - 1; lastTick >= 0; length--) {
            Replay replay = Replay.run(Files.write(folder.resolve("cut"), Arrays.copyOf(whole, length)), TYPE);
            assertThat(replay.toString()).startsWith("CUT_SHORT: the recording ends before its result");
            assertThat(replay.getTick()).isLessThanOrEqualTo(lastTick);
            lastTick = replay.getTick();
        }
    }

    @Test
    void damageToAnyByteIsNamed() throws IOException {
        byte[] bytes = Files.readAllBytes(record(TYPE));
        for (int at = 8; at < bytes.length; at++) {
            bytes[at] ^= 0x10;
            Path file = Files.write(folder.resolve("damaged"), bytes);
            assertThatIOException()
                    .isThrownBy(() -> Replay.run(file, TYPE))
                    .withMessageContaining("is damaged in the frame at byte");
            bytes[at] ^= 0x10;
        }
    }

    @Test
    void aLiveMatchIsRecordedWithoutItsTokens() throws Exception {
        GameType<Duel> type = TestServer.quick(Duel.rules());
        MatchResult result;
        try (TestServer server = new TestServer(type, config -> config.recordTo(folder))) {
            server.join("m", 1, "secret-token", Style.CLASSIC);
            RawClient second = server.join("m", 2, "secret-token", Style.CLASSIC);
            second.next(State.class);
            second.send(Messages.add(100));
            result = server.result("m");
        }
        Path file = result.getRecording().orElseThrow();
        assertThat(new String(Files.readAllBytes(file), UTF_8)).contains("duel").doesNotContain("secret-token");
        assertThat(Replay.run(file, type).getResult().orElseThrow())
                .usingRecursiveComparison()
                .isEqualTo(result);
    }

    private Path record(GameType<Duel> type) {
        Path file = folder.resolve("match.ftr");
        TestMatch<Duel> match = TestMatch.builder(type)
                .seed(1)
                .parameter("map", "ice")
                .hostService(String::toUpperCase)
                .recordTo(file)
                .start();
        match.step();
        match.getPlayer(1).send(Messages.add(30));
        match.getPlayer(2).send(Messages.add(3));
        match.addSpectator();
        match.sendFromHost("hello");
        match.step();
        match.getPlayer(2).pause();
        match.getPlayer(1).drop();
        match.step(3);
        match.getPlayer(2).send(Messages.add(8));
        match.getPlayer(2).resume();
        match.getPlayer(2).fallSilent();
        match.getPlayer(1).reconnect();
        match.step(42);
        match.getPlayer(2).send(Messages.note(1));
        match.step();
        match.getPlayer(1).send(Messages.add(70));
        match.step();
        return file;
    }
}
