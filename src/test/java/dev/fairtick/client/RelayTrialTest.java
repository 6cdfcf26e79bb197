package dev.fairtick.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.Limits;
import dev.fairtick.SyncConfig;
import dev.fairtick.TestServer;
import dev.fairtick.Tls;
import dev.fairtick.auth.Authenticator;
import dev.fairtick.auth.Login;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.auth.Ticket;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.protocol.Chat;
import dev.fairtick.support.Await;
import dev.fairtick.support.DatagramRelay;
import dev.fairtick.support.Messages;
import dev.fairtick.support.Relay;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Each client against a real server, through a relay that cuts the connection 100 times. The clients in other languages
 * run where their commands are given, as .ci/run does; they check their lifecycle first, straight against the server.
 */
class RelayTrialTest {
    private static final int CUTS = 100;
    private static final Authenticator PICKY = login -> login.getToken().equals("token")
            ? CompletableFuture.completedFuture(ticketFor(login))
            : CompletableFuture.failedFuture(new RejectedException(RejectReason.BAD_TICKET, "Not the token"));

    /** Returns how many numbered messages the client received and sent, with a space between. */
    private interface Trial {
        String play(int relayPort, int serverPort) throws Exception;
    }

    @Test
    void javaLosesAndDoublesNothing() throws Exception {
        run(TestServer.TLS, (relayPort, serverPort) -> {
            List<Integer> received = new ArrayList<>();
            List<ConnectionEvent> events = new ArrayList<>();
            AtomicInteger sent = new AtomicInteger();
            List<CompletableFuture<String>> answers = new ArrayList<>();
            SyncClient client = SyncClient.builder("127.0.0.1", relayPort)
                    .pinnedKeys(TestServer.TLS.getPublicKeyString())
                    .onConnection((self, event) -> events.add(event))
                    .on(Chat.class, (self, chat) -> {
                        if (chat.chatId() == -1) {
                            self.send(Messages.chat(-1));
                            return;
                        }
                        received.add((int) chat.chatId());
                        if (received.size() % 20 == 0) {
                            answers.add(self.request(Messages.chat(-2), Chat.class, Duration.ofMinutes(1))
                                    .handle((answer, refusal) ->
                                            answer != null ? "yes " + answer.chatId() : refusal.getMessage()));
                        }
                        if (received.size() % 4 == 0 && self.send(Messages.chat(sent.get() % 30_000))) {
                            sent.incrementAndGet();
                        }
                    })
                    .connect("trial", 1, "token");
            client.whenOver().join();
            assertThat(answers)
                    .hasSizeGreaterThan(100)
                    .map(CompletableFuture::join)
                    .isEqualTo(IntStream.range(0, answers.size())
                            .mapToObj(i -> (i % 3 == 0 ? "no " : "yes ") + i)
                            .toList());
            assertThat(received)
                    .isEqualTo(IntStream.range(0, received.size())
                            .map(i -> i % 30_000)
                            .boxed()
                            .toList());
            assertThat(events)
                    .doesNotContain(ConnectionEvent.RESYNCED)
                    .contains(ConnectionEvent.LOST, ConnectionEvent.RESUMED);
            return received.size() + " " + sent;
        });
    }

    @Test
    @EnabledIfSystemProperty(named = "trial.csharp", matches = ".+")
    void csharpLosesAndDoublesNothing() throws Exception {
        run(TestServer.TLS, external("trial.csharp"));
    }

    @Test
    @EnabledIfSystemProperty(named = "trial.csharp", matches = ".+")
    void csharpNeedsNoReconnectWhateverBefallsItsDatagrams() throws Exception {
        ExecutorService background = Executors.newSingleThreadExecutor();
        try (TestServer server = new TestServer(Ledger.type(), RelayTrialTest::configure);
                Relay tcp = new Relay(server.port(), 2026, 0, 2_000);
                DatagramRelay udp = new DatagramRelay(tcp.port(), server.port(), 2026)) {
            var counts = background.submit(
                    () -> external("trial.csharp", "datagrams").play(tcp.port(), server.port()));
            awaitDatagrams("at first", udp, counts);
            udp.setBlocked(true);
            await("the server's fallback", () -> server.metric("datagram_connections") == 0, counts);
            double before = server.metric("deltas_encoded_total");
            await("play through the tunnel", () -> server.metric("deltas_encoded_total") > before + 200, counts);
            udp.setBlocked(false);
            awaitDatagrams("after the block", udp, counts);
            udp.changeSourcePort();
            awaitDatagrams("at the new port", udp, counts);
            // A run of losses sends a side back to the tunnel, and one that is there cannot do without TCP.
            udp.calm();
            awaitDatagrams("with no loss", udp, counts);
            awaitDatagrams("once all that was lost has come", udp, counts);
            tcp.reset();
            awaitDatagrams("without TCP", udp, counts);
            finish(server, counts);
            assertThat(server.metric("resumes_total")).isZero();
            assertThat(server.metric("junk_datagrams_total")).as("doubles").isPositive();
        } finally {
            background.shutdownNow();
        }
    }

    @Test
    @EnabledIfSystemProperty(named = "trial.typescript", matches = ".+")
    void typeScriptLosesAndDoublesNothing() throws Exception {
        run(null, external("trial.typescript"));
    }

    /** A client sends 600 messages a second here, which the default limit lets pass for only 25 s. */
    private static SyncConfig.Builder configure(SyncConfig.Builder config) {
        return config.authenticator(PICKY)
                .datagrams(true)
                .limits(Limits.builder().messageRate(2_000, 10_000).build());
    }

    private static Trial external(String property, String... more) {
        return (relayPort, serverPort) -> {
            List<String> command =
                    new ArrayList<>(List.of(System.getProperty(property).split(" ")));
            command.addAll(List.of(
                    Integer.toString(relayPort), Integer.toString(serverPort), TestServer.TLS.getPublicKeyString()));
            command.addAll(List.of(more));
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            try {
                assertThat(process.waitFor(100, TimeUnit.SECONDS))
                        .as("finished")
                        .isTrue();
                List<String> lines = process.inputReader().lines().toList();
                assertThat(lines).noneMatch(line -> line.contains("A delta is damaged"));
                assertThat(process.exitValue()).as(String.join("\n", lines)).isZero();
                return lines.get(lines.size() - 1);
            } finally {
                process.destroyForcibly();
            }
        };
    }

    /** The match "pair" is for the clients' checks of the lifecycle. */
    private static Ticket ticketFor(Login login) {
        long[] roster = login.getMatchId().equals("pair") ? new long[] {9_007_199_254_740_993L, 2} : new long[] {1};
        return Ticket.builder(login.getMatchId(), login.getUserId())
                .roster(roster)
                .build();
    }

    private static void awaitDatagrams(String when, DatagramRelay udp, Future<String> counts) throws Exception {
        int up = udp.passedToServer();
        int down = udp.passedToClient();
        await("datagrams " + when, () -> udp.passedToServer() > up + 300 && udp.passedToClient() > down + 300, counts);
    }

    /** Fails with the client's own failure if that comes first. */
    private static void await(String what, BooleanSupplier condition, Future<String> counts) throws Exception {
        Await.until(what, () -> condition.getAsBoolean() || counts.isDone());
        assertThat(counts.isDone() ? counts.get() : null)
                .as("the client's counts before the end")
                .isNull();
    }

    /** Ends the match, and returns the client's counts once they agree with the server's. */
    private static String finish(TestServer server, Future<String> counts) throws Exception {
        String written = server.server.sendToMatch("trial", "stop").join();
        String reported = counts.get();
        MatchResult result = server.result("trial");
        assertThat(result.getOutcome()).as(result.toString()).isEqualTo(Outcome.COMPLETED);
        assertThat(reported).isEqualTo(written + " " + result.getPlayer(1).getScore());
        assertThat(result.getPlayer(1).getScore()).isGreaterThan(500);
        // A client that gave them up at a damaged one would have had far fewer.
        assertThat(server.metric("deltas_encoded_total")).isGreaterThan(Integer.parseInt(written) / 30.0);
        return reported;
    }

    private static void run(Tls tls, Trial trial) throws Exception {
        ExecutorService background = Executors.newSingleThreadExecutor();
        try (TestServer server = new TestServer(Ledger.type(), tls, RelayTrialTest::configure);
                Relay relay = new Relay(server.port(), 2026, CUTS, 2_000);
                DatagramRelay udp = new DatagramRelay(relay.port(), server.port(), 2026)) {
            // Datagrams would carry the match past the cuts.
            udp.setBlocked(true);
            var counts = background.submit(() -> trial.play(relay.port(), server.port()));
            for (int cuts = 1; cuts <= CUTS; cuts++) {
                int wanted = cuts;
                await("cut " + cuts, () -> relay.cuts() >= wanted, counts);
            }
            String reported = finish(server, counts);
            assertThat(server.metric("resumes_total")).isGreaterThan(60);
            System.out.println("Received and sent through " + relay.cuts() + " cuts: " + reported);
        } finally {
            background.shutdownNow();
        }
    }
}
