package dev.fairtick.examples.cards;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.Tls;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.cards.messages.Board;
import dev.fairtick.examples.cards.messages.Hand;
import dev.fairtick.examples.cards.messages.LastTrick;
import dev.fairtick.examples.cards.messages.Lay;
import dev.fairtick.examples.cards.messages.Review;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.ScoreRace;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.game.Outcome;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Two teams of bots play one match of cards, on a server that hosts score-race too. */
@Command(name = "examples/run cards", mixinStandardHelpOptions = true)
public final class CardsDemo implements Callable<Integer> {
    private static final String MATCH = "cards-demo";

    @Option(names = "--record", description = "A folder for the recording.")
    @Nullable
    Path recordings;

    public static void main(String[] arguments) {
        Commands.run(new CardsDemo(), arguments);
    }

    @Override
    public Integer call() throws Exception {
        Tickets tickets = Commands.ticketsWithRandomKey();
        Tls tls = Tls.selfSigned();
        CompletableFuture<MatchResult> over = new CompletableFuture<>();
        SyncConfig.Builder config = SyncConfig.builder(ScoreRace.rules().build(), HighCard.TYPE)
                .host("127.0.0.1")
                .port(0)
                .tls(tls)
                .authenticator(tickets.authenticator())
                .hostService((matchId, question) -> CompletableFuture.completedFuture("10"))
                .onMatchOver(over::complete);
        Optional.ofNullable(recordings).ifPresent(config::recordTo);
        try (SyncServer server = SyncServer.start(config.build());
                ClientLoop loop = ClientLoop.start()) {
            List<SyncClient> clients = new ArrayList<>();
            for (long user = 1; user <= 4; user++) {
                Ticket ticket = Ticket.builder(MATCH, user)
                        .team(1, 1, 2)
                        .team(2, 3, 4)
                        .gameType(HighCard.TYPE.getName())
                        .build();
                Bot bot = new Bot(user);
                clients.add(SyncClient.builder("127.0.0.1", server.getPort())
                        .pinnedKeys(tls.getPublicKeyString())
                        .loop(loop)
                        .on(Hand.class, bot::look)
                        .on(Board.class, bot::play)
                        .connect(MATCH, user, tickets.sign(ticket)));
            }
            MatchResult result = over.get(1, TimeUnit.MINUTES);
            // The server knows the result before the bots have heard their last answers.
            for (SyncClient client : clients) {
                client.whenOver().get(1, TimeUnit.MINUTES);
            }
            System.out.println(
                    result.getOutcome() + ": team 1 has " + result.getPlayer(1).getScore() + ", team 2 has "
                            + result.getPlayer(3).getScore());
            result.getRecording().ifPresent(file -> System.out.println("Check it with: examples/run replay " + file));
            return result.getOutcome() == Outcome.COMPLETED ? 0 : 1;
        }
    }

    /** Lays its lowest card that beats the trick, or else its lowest. The first bot also tries a card that it lacks. */
    @SuppressWarnings("FutureReturnValueIgnored") // What comes of a request is printed.
    private static final class Bot {
        private static final Duration PATIENCE = Duration.ofSeconds(5);
        private final MessageBuilder out = new MessageBuilder();
        private final long userId;
        private List<Integer> hand = List.of();
        private boolean isEager;

        Bot(long userId) {
            this.userId = userId;
            isEager = userId == 1;
        }

        void look(SyncClient client, Hand dealt) {
            if (dealt.userId() == userId) {
                hand = IntStream.range(0, dealt.cardsLength())
                        .map(dealt::cards)
                        .boxed()
                        .toList();
            }
        }

        void play(SyncClient client, Board board) {
            if (board.turnOf() == userId) {
                int highest = IntStream.range(0, board.cardsLength())
                        .map(board::cards)
                        .max()
                        .orElse(0);
                int card =
                        hand.stream().filter(held -> held > highest).findFirst().orElse(hand.get(0));
                if (highest == 0 && hand.size() < HighCard.HAND) {
                    client.request(Review.of(out), LastTrick.class, PATIENCE)
                            .thenAccept(last -> System.out.println("bot " + last.takenBy() + " took that trick with "
                                    + last.cards(last.cardsLength() - 1) + "\n"));
                }
                lay(client, card);
            } else if (isEager && !hand.isEmpty() && board.cardsLength() == 0) {
                isEager = false;
                lay(client, HighCard.DECK + 1);
            }
        }

        private void lay(SyncClient client, int card) {
            client.request(Lay.of(out, card), PATIENCE)
                    .whenComplete((taken, failure) -> System.out.println("bot " + userId
                            + (failure == null
                                    ? " lays " + card
                                    : " cannot lay " + card + ": " + failure.getMessage())));
        }
    }
}
