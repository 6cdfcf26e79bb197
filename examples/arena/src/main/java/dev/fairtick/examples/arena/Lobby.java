package dev.fairtick.examples.arena;

import dev.fairtick.SyncServer;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.arena.messages.ArenaState;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchInfo;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** The matchmaker: it finds people a running match, starts new ones with bots, and signs everyone's tickets. */
final class Lobby {
    /** What a page needs to join. The user id is text, since JSON's numbers would round it. */
    record Pass(int port, String matchId, String userId, String token) {}

    /** Bots have the ids below this, which is how the page tells them from people. */
    private static final long FIRST_PERSON = 100;

    private final SyncServer server;
    private final Tickets tickets;
    private final ClientLoop bots;
    private final int seconds;
    private final AtomicLong botsSent = new AtomicLong();
    private final SecureRandom random = new SecureRandom();

    Lobby(SyncServer server, Tickets tickets, ClientLoop bots, int seconds) {
        this.server = server;
        this.tickets = tickets;
        this.bots = bots;
        this.seconds = seconds;
    }

    Pass toNewMatch(GameType<Arena> type) {
        String matchId = UUID.randomUUID().toString();
        for (int bot = 1; bot < Arena.CROWD; bot++) {
            sendBot(type.getName(), matchId);
        }
        return pass(ticket(type.getName(), matchId, newPerson()));
    }

    /** For a match that a person has left. */
    CompletableFuture<String> refill(String matchId) {
        return newest(match -> match.getMatchId().equals(matchId))
                .thenApply(found -> sendBot(found.orElseThrow().getGameType(), matchId));
    }

    /** For the newest match of this type that has a free seat, or else for a new one. */
    CompletableFuture<Pass> toDropIn(GameType<Arena> type) {
        return newest(match -> match.getGameType().equals(type.getName())
                        && match.getUserIds().size() < Arena.MOST_RUNNERS)
                .thenApply(found -> found.map(match -> pass(ticket(type.getName(), match.getMatchId(), newPerson())))
                        .orElseGet(() -> toNewMatch(type)));
    }

    /** A spectator's pass for the newest match. Fails if there is none. */
    CompletableFuture<Pass> toWatch() {
        return newest(match -> true).thenApply(found -> pass(spectator(found.orElseThrow())));
    }

    /** Returns its user id. */
    private String sendBot(String type, String matchId) {
        long bot = 1 + botsSent.getAndIncrement() % (FIRST_PERSON - 1);
        Pass pass = pass(ticket(type, matchId, bot).parameter(Arena.BOT, "yes"));
        try {
            SyncClient.builder("127.0.0.1", server.getPort())
                    .withoutTls()
                    .loop(bots)
                    .on(ArenaState.class, new ArenaBot(bot))
                    .connect(matchId, bot, pass.token());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return pass.userId();
    }

    private CompletableFuture<Optional<MatchInfo>> newest(Predicate<MatchInfo> suits) {
        return server.listMatches()
                .thenApply(matches -> matches.stream().filter(suits).reduce((older, newer) -> newer));
    }

    private Ticket.Builder spectator(MatchInfo match) {
        return Ticket.builder(match.getMatchId(), newPerson())
                .gameType(match.getGameType())
                .spectator();
    }

    private Ticket.Builder ticket(String type, String matchId, long userId) {
        return Ticket.builder(matchId, userId)
                .gameType(type)
                .roster(userId)
                .parameter(Arena.ZAPS, "on")
                .parameter(Arena.REFILLS, "on")
                .parameter("seconds", Integer.toString(seconds));
    }

    private Pass pass(Ticket.Builder builder) {
        Ticket ticket = builder.build();
        return new Pass(server.getPort(), ticket.getMatchId(), Long.toString(ticket.getUserId()), tickets.sign(ticket));
    }

    private long newPerson() {
        return random.nextLong(FIRST_PERSON, Long.MAX_VALUE);
    }
}
