package dev.fairtick;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.State;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Player;
import dev.fairtick.internal.control.AppPaused;
import dev.fairtick.internal.control.AppResumed;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.spi.ReplayThread;
import dev.fairtick.protocol.OpponentPaused;
import dev.fairtick.protocol.OpponentResumed;
import dev.fairtick.support.Await;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.Squad;
import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConsoleTest {
    private static final String TOKEN = "a-token-of-enough-length";
    private static final String NASTY = "<img src=x>\"é/../";

    @TempDir
    Path folder;

    static final class Prize extends Game<Player<Prize>> {
        static final GameType<Prize> TYPE = GameType.builder(Prize::new, Player::new)
                .on(Add.class, (player, add) -> {
                    player.setScore(player.getGame().isTaken ? 0 : add.points());
                    player.getGame().isTaken = true;
                })
                .build();

        boolean isTaken;
    }

    static final class Tag extends Game<Tag.Runner> {
        static final GameType<Tag> TYPE = GameType.builder(Tag::new, Runner::new)
                .on(Add.class, (runner, add) -> {
                    runner.getGame().getOtherPlayer(runner).isCaught = true;
                    runner.getGame().getOtherPlayer(runner).forfeit();
                })
                .build();

        static final class Runner extends Player<Tag> {
            boolean isCaught;
        }
    }

    private static String get(TestServer server, String target, String... headers) {
        try (Socket socket =
                new Socket("127.0.0.1", server.server.getAdminPort().orElseThrow())) {
            socket.setSoTimeout(8_000);
            String head = headers.length == 0
                    ? "Host: localhost:1\r\nAuthorization: Bearer " + tokenOf(server)
                    : String.join("\r\n", headers);
            socket.getOutputStream().write(("GET " + target + " HTTP/1.1\r\n" + head + "\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String tokenOf(TestServer server) {
        return server.server
                .getConsoleLink()
                .map(link -> link.getFragment().substring("token=".length()))
                .orElse("");
    }

    private static String about(TestServer server, String route, String matchId) {
        return get(
                server,
                "/console/api/" + route + (route.contains("?") ? "&" : "?") + "id="
                        + URLEncoder.encode(matchId, UTF_8));
    }

    private static String judge(TestServer server, String matchId) {
        Await.until("the verdict", () -> about(server, "dispute", matchId).startsWith("HTTP/1.1 200"));
        return about(server, "dispute", matchId);
    }

    private static List<String> valuesOf(String name, String json) {
        return Pattern.compile("\"" + name + "\":\"?(\\w+)")
                .matcher(json)
                .results()
                .map(found -> found.group(1))
                .toList();
    }

    private TestServer start(GameType.Builder<Duel, Duel.Fighter> rules) throws IOException {
        return new TestServer(
                TestServer.quick(rules), config -> config.adminPort(0).console().recordTo(folder));
    }

    private static MatchResult play(TestServer server, String matchId) throws Exception {
        server.pair(matchId).get(0).send(Messages.add(100));
        return server.result(matchId);
    }

    @Test
    void itSaysWhichSeatsBotsPlayAndPlayed() throws Exception {
        try (TestServer server = new TestServer(
                TestServer.quick(Squad.withBots()),
                config -> config.adminPort(0).console().recordTo(folder))) {
            server.join("m", 1).next(State.class);
            Await.until(
                    "three bots",
                    () -> Collections.frequency(valuesOf("state", about(server, "match", "m")), "bot") == 3);

            server.server.sendToMatch("m", "end");
            server.result("m");
            assertThat(valuesOf("bot", judge(server, "m"))).containsExactlyInAnyOrder("false", "true", "true", "true");
        }
    }

    @Test
    void itNamesAFieldOfAnotherPlayerAndTellsTheGamesDecisionFromAPlayersForfeit() throws Exception {
        TestMatch<Tag> match = TestMatch.builder(Tag.TYPE)
                .players(2)
                .recordTo(folder.resolve("test-match-000000000000.ftr"))
                .start();
        match.getPlayer(1).send(Messages.add(1));
        match.step();

        try (TestServer server =
                new TestServer(Tag.TYPE, config -> config.adminPort(0).console().recordTo(folder))) {
            assertThat(judge(server, "test-match"))
                    .containsSubsequence("\"isPutOutByGame\":false", "\"isPutOutByGame\":true");
            assertThat(about(server, "events", "test-match"))
                    .contains("[\"Runner.isCaught of user 2\"]", "is put out by the game");
            assertThat(valuesOf("userId", about(server, "dispute?user=2", "test-match")))
                    .containsExactly("2");
            assertThat(valuesOf("userId", about(server, "dispute?user=2,+1", "test-match")))
                    .containsExactly("1", "2");
            assertThat(valuesOf("userId", get(server, "/console/api/played?user=ST-MA")))
                    .containsExactly("1");
        }
    }

    @Test
    void ofTwoWhoGoForOneThingInOneTickItSaysWhoWasDrawnFirstAndWhatEachChanged() throws Exception {
        TestMatch<Prize> match = TestMatch.builder(Prize.TYPE)
                .players(2)
                .recordTo(folder.resolve("test-000000000000.ftr"))
                .start();
        match.getPlayer(1).send(Messages.add(7));
        match.getPlayer(2).send(Messages.add(7));
        match.step();
        match.abort("");
        match.step();
        long winner = match.getResult().getPlayer(1).getScore() == 7 ? 1 : 2;
        String id = match.getResult().getMatchId();
        Files.move(folder.resolve("test-000000000000.ftr"), folder.resolve(id + "-111111111111.ftr"));

        try (TestServer server = new TestServer(
                Prize.TYPE, config -> config.adminPort(0).console().recordTo(folder))) {
            judge(server, id);
            assertThat(about(server, "events", id))
                    .containsSubsequence(
                            "\"userId\":\"" + winner,
                            "\"place\":1,\"senders\":2",
                            "\"changes\":[\"score +7\",\"Prize.isTaken\"]",
                            "\"userId\":\"" + (3 - winner),
                            "\"place\":2,\"senders\":2",
                            "\"changes\":[],\"hasFields\":true");
        }
    }

    @Test
    void itListsAUsersMatches() throws Exception {
        try (TestServer server = start(Duel.rules())) {
            play(server, "earlier");
            play(server, "later");
            server.pair("now");
            Files.writeString(folder.resolve("junk.ftr"), "junk");

            assertThat(valuesOf("id", get(server, "/console/api/playing?user=+2+")))
                    .containsExactly("now");
            assertThat(valuesOf("id", get(server, "/console/api/played?user=2")))
                    .containsSubsequence("later", "earlier");
            assertThat(get(server, "/console/api/played?user=3")).contains("\"matches\":[]", "\"isDone\":true");
            assertThat(valuesOf("id", get(server, "/console/api/playing?user=3")))
                    .isEmpty();
        }
    }

    @Test
    void itIsOffUnlessAskedForAndAlwaysHasATokenOfItsOwn() throws IOException {
        try (TestServer one = start(Duel.rules());
                TestServer other = start(Duel.rules())) {
            assertThat(one.server.getConsoleLink().orElseThrow().toString())
                    .matches("http://127.0.0.1:" + one.server.getAdminPort().orElseThrow()
                            + "/console/#token=\\p{XDigit}{32}");
            assertThat(get(one, "/console/api/matches")).startsWith("HTTP/1.1 200");
            assertThat(get(one, "/console/api/matches", "Host: localhost")).startsWith("HTTP/1.1 401");
            assertThat(get(one, "/console/api/matches", "Authorization: Bearer " + tokenOf(other)))
                    .startsWith("HTTP/1.1 401");
            assertThat(CapturedLog.containing(tokenOf(one))).isEmpty();
        }
        try (TestServer server = new TestServer(config -> config.adminPort(0))) {
            assertThat(get(server, "/console")).startsWith("HTTP/1.1 404");
            assertThat(server.server.getConsoleLink()).isEmpty();
        }
        assertThatIllegalStateException()
                .isThrownBy(() -> new TestServer(SyncConfig.Builder::console))
                .withMessageContaining("needs an adminPort");

        assertThatIllegalArgumentException()
                .isThrownBy(() -> new TestServer(config -> config.console("short")))
                .withMessageNotContaining("short");
    }

    @Test
    void itChecksTheTokenAndTheSiteAndWorksUnderAnyNameAndPath() throws IOException {
        try (TestServer server = new TestServer(config -> config.adminPort(0).console(TOKEN))) {
            String bearer = "Authorization: Bearer " + TOKEN;
            for (String host : List.of("localhost", "127.0.0.1:9", "[::1]:9", "admin.example:443")) {
                assertThat(get(server, "/console/api/matches", "host: " + host, bearer))
                        .startsWith("HTTP/1.1 200");
            }
            assertThat(get(server, "/console")).startsWith("HTTP/1.1 308").contains("Location: console/\r\n");
            assertThat(get(server, "/console/") + get(server, "/console/page.js"))
                    .doesNotContain("\"/", "`/");
            for (String route : List.of("trends", "matches", "match", "dispute", "events", "playing", "played")) {
                assertThat(get(server, "/console/api/" + route, "Host: localhost", bearer + "x"))
                        .startsWith("HTTP/1.1 401");
            }
            assertThat(get(server, "/console/api/trends", "Host: localhost", bearer, "Sec-Fetch-Site: cross-site"))
                    .startsWith("HTTP/1.1 403");
            assertThat(get(server, "/console/"))
                    .contains("default-src 'none'", "<title>")
                    .doesNotContain("://");
            assertThat(get(server, "/console/../Console.class", "Host: localhost", bearer))
                    .startsWith("HTTP/1.1 404");
        }
    }

    @Test
    void aRunningMatchShowsItsPlayersAndOnlyAFinishedOneItsSeedAndInput() throws Exception {
        try (TestServer server = start(Duel.rules())) {
            List<RawClient> pair = server.pair(NASTY);
            pair.get(1).send(Messages.note(7, "</script>\u2028")).send(Messages.withOpcode(AppPaused.OPCODE));
            pair.get(0).next(OpponentPaused.class);
            pair.get(1).send(Messages.add(5)).send(Messages.withOpcode(AppResumed.OPCODE));
            pair.get(0).next(OpponentResumed.class);
            String live = about(server, "match", NASTY) + get(server, "/console/api/matches");
            assertThat(live)
                    .contains("\"userId\":\"2\",\"team\":0,\"state\":\"connected\"", "\"total\":1")
                    .contains("src=x>\\u0022\\u00e9/../\"")
                    .doesNotContain("<", "token");
            assertThat(List.of("dispute", "events"))
                    .allMatch(route -> about(server, route, NASTY).startsWith("HTTP/1.1 403"));

            pair.get(0).send(Messages.add(100));
            String seed = HexFormat.of().formatHex(server.result(NASTY).getSeed());
            assertThat(live).doesNotContain(seed);
            assertThat(judge(server, NASTY))
                    .contains("\"verdict\":\"CONFIRMED\"", seed, ",\"paused\"]", ",100]]")
                    .doesNotContain("<");
            assertThat(about(server, "events", NASTY))
                    .containsSubsequence(
                            "\"Note\",\"fields\":{\"number\":\"7\"",
                            "app paused",
                            "{\"points\":\"5\"}",
                            "\"ruling\":\"refused\"",
                            "{\"points\":\"100\"}",
                            "[\"score +100\"]",
                            "the match ends as COMPLETED")
                    .doesNotContain("<");
            assertThat(about(server, "events?user=1", NASTY)).contains("100").doesNotContain("Note");
            assertThat(about(server, "dispute", NASTY.replace('é', 'ü')))
                    .as("an id with a like file name")
                    .startsWith("HTTP/1.1 404");
        }
    }

    @Test
    void aRecordingWithoutAResultKeepsItsSeedAndADamagedOneSaysSo() throws Exception {
        try (TestServer server = start(Duel.rules())) {
            MatchResult result = play(server, "m");
            judge(server, "m");
            Path file = result.getRecording().orElseThrow();
            byte[] bytes = Files.readAllBytes(file);

            Files.write(file, Arrays.copyOf(bytes, bytes.length - 9));
            Files.setLastModifiedTime(file, FileTime.from(Instant.now().plusSeconds(60)));
            Await.until("the replay's end", () -> about(server, "events", "m").contains("may still be being written"));
            Files.setLastModifiedTime(file, FileTime.from(Instant.now().minusSeconds(60)));
            judge(server, "m");
            assertThat(about(server, "events", "m")).contains("withheld").doesNotContain("points");
            Files.setLastModifiedTime(file, FileTime.fromMillis(0));
            assertThat(judge(server, "m"))
                    .contains("CUT_SHORT")
                    .doesNotContain(HexFormat.of().formatHex(result.getSeed()));

            bytes[bytes.length - 9] ^= 1;
            Files.setLastModifiedTime(Files.write(file, bytes), FileTime.fromMillis(1_000));
            assertThat(judge(server, "m")).contains("UNCHECKED", "is damaged");
        }
    }

    @Test
    void eventsComeInPagesThatLeaveNothingOutAndMarkWhatCameTooLate() throws Exception {
        GameType.Builder<Duel, Duel.Fighter> rules = Duel.in("on", Duel::setCompleted);
        var match = TestMatch.builder(rules.build())
                .recordTo(folder.resolve("test-match-000000000000.ftr"))
                .start();
        for (int number = 0; number < 450; number++) {
            // So large that later pages begin at bookmarks.
            match.getPlayer(1).send(Messages.note(number, "x".repeat(200)));
            match.step();
        }
        match.getPlayer(1).send(Messages.add(1));
        match.getPlayer(1).send(Messages.add(2));
        match.step();

        try (TestServer server = start(rules)) {
            judge(server, "test-match");
            List<List<String>> pages = new ArrayList<>();
            for (String from = "0"; !from.equals("null") && pages.size() < 9; ) {
                String page = about(server, "events?from=" + from, "test-match");
                pages.add(valuesOf("number", page));
                from = valuesOf("next", page).get(0);
            }
            assertThat(pages).map(List::size).containsExactly(200, 200, 50);
            assertThat(pages.stream().flatMap(List::stream).map(Integer::valueOf))
                    .isSorted()
                    .doesNotHaveDuplicates();
            assertThat(valuesOf("ruling", about(server, "events?tick=450", "test-match")))
                    .containsExactly("too_late");
            assertThat(valuesOf("what", about(server, "events?message=add", "test-match")))
                    .contains("Add")
                    .doesNotContain("Note");
        }
    }

    @Test
    void anotherVersionsMatchShowsItsResultAndEvents() throws Exception {
        try (TestServer server = start(Duel.rules())) {
            play(server, "m");
        }
        try (TestServer server = start(Duel.rules().version("2.0", 2))) {
            assertThat(judge(server, "m")).contains("UNCHECKED", "needs that code", "\"score\":100");
            assertThat(about(server, "events", "m")).contains("bytes with opcode 13", "unchecked");
        }
    }

    @Test
    void aReplayNeverTouchesABuilderThatLiveMatchesShare() throws Exception {
        MessageBuilder shared = new MessageBuilder();
        AtomicInteger written = new AtomicInteger();
        try (TestServer server = start(Duel.in("on", game -> {
            game.writeToAll(shared.end(Add.createAdd(shared, Add.OPCODE, 1)));
            written.incrementAndGet();
        }))) {
            play(server, "m");
            assertThat(judge(server, "m")).contains("UNCHECKED", "shares a MessageBuilder");
            assertThat(written).hasValue(1);
        }
    }

    static final class FirstUsedByAReplay {
        static final MessageBuilder OUT = new MessageBuilder();
    }

    @Test
    void norAStaticOneThatItHasItselfCreated() throws Exception {
        try (TestServer server = start(Duel.in("on", game -> {
            if (Thread.currentThread() instanceof ReplayThread) {
                FirstUsedByAReplay.OUT.createString("");
            }
        }))) {
            play(server, "m");
            assertThat(judge(server, "m")).contains("UNCHECKED", "shares a MessageBuilder");
        }
    }

    @Test
    void aStuckReplayIsGivenUpAndHoldsUpNoOther() throws Exception {
        CompletableFuture<Void> stuck = new CompletableFuture<>();
        CompletableFuture<Void> release = new CompletableFuture<>();
        try (TestServer server = start(Duel.in("on", game -> {
            if (Thread.currentThread() instanceof ReplayThread && stuck.complete(null)) {
                release.join();
            }
        }))) {
            play(server, "stuck");
            server.pair("next").get(0).send(Messages.withOpcode(ForfeitMatch.OPCODE));
            Await.until(
                    "the replay sticks",
                    () -> about(server, "dispute", "stuck").contains("Replaying") && stuck.isDone());
            server.skip(Duration.ofSeconds(20));

            assertThat(judge(server, "next")).contains("CONFIRMED");
            assertThat(about(server, "events", "next"))
                    .containsSubsequence("forfeit", "is out: FORFEIT", "ends as FORFEITED");
            assertThat(judge(server, "stuck")).contains("UNCHECKED", "was given up", "\"score\":100");
        } finally {
            release.complete(null);
        }
    }

    @Test
    void afterTwoStuckReplaysNoGameIsRun() throws Exception {
        AtomicInteger stuck = new AtomicInteger();
        CompletableFuture<Void> release = new CompletableFuture<>();
        try (TestServer server = start(Duel.in("on", game -> {
            if (Thread.currentThread() instanceof ReplayThread) {
                stuck.incrementAndGet();
                release.join();
            }
        }))) {
            for (String matchId : List.of("1", "2", "3")) {
                play(server, matchId);
            }
            for (String matchId : List.of("1", "2")) {
                Await.until(
                        "the replay sticks",
                        () -> about(server, "dispute", matchId).contains("Replaying")
                                && stuck.toString().equals(matchId));
                server.skip(Duration.ofSeconds(20));
            }

            assertThat(judge(server, "3")).contains("UNCHECKED", "runs no more", "\"score\":100");
            assertThat(stuck).hasValue(2);
        } finally {
            release.complete(null);
        }
    }

    @Test
    void aStuckLoopHoldsUpNoProbeAndQuestionsAreBounded() throws Exception {
        CountDownLatch stuck = new CountDownLatch(1);
        CompletableFuture<Void> release = new CompletableFuture<>();
        ExecutorService visitors = Executors.newCachedThreadPool();
        try (TestServer server = start(Duel.in("on", game -> {
            stuck.countDown();
            release.join();
        }))) {
            server.pair("m").get(0).send(Messages.add(1));
            stuck.await();
            List<CompletableFuture<String>> answers = Stream.generate(
                            () -> CompletableFuture.supplyAsync(() -> get(server, "/console/api/matches"), visitors))
                    .limit(30)
                    .toList();
            Await.until(
                    "refusals",
                    () -> answers.stream().anyMatch(answer -> answer.getNow("").contains("busy")));
            assertThat(get(server, "/healthz") + get(server, "/console/api/trends"))
                    .containsSubsequence("ok\n", "samples");
            release.complete(null);
            assertThat(answers).map(CompletableFuture::join).anyMatch(answer -> answer.contains("\"total\":1"));
        } finally {
            release.complete(null);
            visitors.shutdown();
        }
    }
}
