package dev.fairtick.examples.scorerace;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.Tls;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Outcome;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.protocol.OpponentConnectionStatus;
import dev.fairtick.protocol.PlayerReconnected;
import java.io.IOException;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A whole match in one process: a server, a matchmaker's tickets, and two bots, one of which drops and comes back. */
public final class Demo {
    private static final String MATCH = "demo";
    private static final long STEADY = 1;
    private static final long FLAKY = 2;
    private static final int DROP_AT_SCORE = 40;

    private final Tls tls = Tls.selfSigned();
    private final Tickets tickets = Commands.ticketsWithRandomKey();
    private final CompletableFuture<MatchResult> result = new CompletableFuture<>();

    private Demo() throws IOException {}

    public static void main(String[] arguments) throws Exception {
        MatchResult result = new Demo().play();
        System.out.println("\nResult: " + result.getOutcome() + " after " + result.getTicks() + " ticks");
        result.getPlayers()
                .forEach(player -> System.out.println("  bot " + player.getUserId() + " scored " + player.getScore()));
        System.out.println("  seed " + HexFormat.of().formatHex(result.getSeed()));
        System.exit(result.getOutcome() == Outcome.COMPLETED ? 0 : 1);
    }

    private MatchResult play() throws Exception {
        SyncConfig config = SyncConfig.builder(ScoreRace.rules().build())
                .host("127.0.0.1")
                .port(0)
                .tls(tls)
                .authenticator(tickets.authenticator())
                .onMatchOver(result::complete)
                .build();
        try (SyncServer server = SyncServer.start(config);
                SyncClient steady = connect(narrate(bot(server, 4)), STEADY)) {
            System.out.println("The server listens on port " + server.getPort() + ", with TLS and signed tickets.");
            CompletableFuture<GameState> halfway = new CompletableFuture<>();
            SyncClient.Builder flaky = bot(server, 5).on(GameState.class, (client, state) -> {
                if (state.playerScore() >= DROP_AT_SCORE) {
                    halfway.complete(state);
                }
            });
            SyncClient first = connect(flaky, FLAKY);
            halfway.get(30, TimeUnit.SECONDS);
            first.close();
            Thread.sleep(1_500);
            try (SyncClient second = connect(flaky, FLAKY)) {
                CompletableFuture.allOf(steady.whenOver(), second.whenOver(), result)
                        .get(30, TimeUnit.SECONDS);
            }
            return result.join();
        }
    }

    private SyncClient.Builder bot(SyncServer server, int points) {
        return SyncClient.builder("127.0.0.1", server.getPort())
                .pinnedKeys(tls.getPublicKeyString())
                .on(GameState.class, new Bot(points, 2));
    }

    private SyncClient connect(SyncClient.Builder bot, long userId) throws IOException {
        return bot.connect(
                MATCH,
                userId,
                tickets.sign(Ticket.builder(MATCH, userId).roster(STEADY, FLAKY).build()));
    }

    private static SyncClient.Builder narrate(SyncClient.Builder bot) {
        return bot.on(
                        MatchSuccess.class,
                        (client, start) ->
                                System.out.println("Both bots are in. A tick is " + start.tickRate() + " ms.\n"))
                .on(
                        OpponentConnectionStatus.class,
                        (client, away) ->
                                System.out.println("Bot " + away.userId() + " is gone. The game is paused, with "
                                        + away.timeRemaining() + " s left to come back."))
                .on(
                        PlayerReconnected.class,
                        (client, back) -> System.out.println("Bot " + back.playerReconnectedUserId() + " is back."))
                .on(GameState.class, (client, state) -> {
                    if (state.tickCount() % 5 == 0 || state.opponentScore() == ScoreRace.GOAL) {
                        System.out.printf(
                                "tick %3d   bot 1 %s   bot 2 %s%n",
                                state.tickCount(), bar(state.playerScore()), bar(state.opponentScore()));
                    }
                });
    }

    private static String bar(int score) {
        return String.format("[%-20s] %3d", "#".repeat(score / 5), score);
    }
}
