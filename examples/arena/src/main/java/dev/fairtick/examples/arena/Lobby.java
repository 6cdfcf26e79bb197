package dev.fairtick.examples.arena;

import dev.fairtick.SyncServer;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.arena.messages.ArenaState;
import dev.fairtick.game.MatchInfo;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The matchmaker: it pairs people, fills their match with bots, and signs everyone's tickets. */
final class Lobby {
    /** What a page needs to join. The user id is text, since JSON's numbers would round it. */
    record Pass(int port, String matchId, String userId, String token) {}

    private record Waiting(String visitor, boolean equalized, CompletableFuture<Pass> pass) {}

    private static final int RUNNERS = 4;
    /** Bots have the ids below this, which is how the page tells them from people. */
    private static final long FIRST_PERSON = 100;

    private static final int WAIT_SECONDS = 20;

    private final SyncServer server;
    private final Tickets tickets;
    private final ClientLoop bots;
    private final int seconds;
    private final SecureRandom random = new SecureRandom();
    private @Nullable Waiting waiting;

    Lobby(SyncServer server, Tickets tickets, ClientLoop bots, int seconds) {
        this.server = server;
        this.tickets = tickets;
        this.bots = bots;
        this.seconds = seconds;
    }

    Pass againstBots(boolean equalized) throws IOException {
        return makeMatch(1, equalized).get(0);
    }

    /** Fails with a time-out if nobody else comes; the page then asks again under the same name. */
    synchronized CompletableFuture<Pass> withSomeone(String visitor, boolean equalized) throws IOException {
        Waiting other = waiting;
        if (other == null || other.pass().isDone() || other.visitor().equals(visitor)) {
            waiting = new Waiting(
                    visitor, equalized, new CompletableFuture<Pass>().orTimeout(WAIT_SECONDS, TimeUnit.SECONDS));
            return waiting.pass();
        }
        List<Pass> passes = makeMatch(2, equalized || other.equalized());
        other.pass().complete(passes.get(0));
        return CompletableFuture.completedFuture(passes.get(1));
    }

    /** A spectator's pass for the newest match. Fails if there is none. */
    CompletableFuture<Pass> toWatch() {
        return server.listMatches().thenApply(matches -> {
            MatchInfo newest = matches.stream().reduce((older, newer) -> newer).orElseThrow();
            long[] roster =
                    newest.getUserIds().stream().mapToLong(Long::longValue).toArray();
            return pass(ticket(newest.getGameType(), newest.getMatchId(), newPerson(), roster)
                    .spectator());
        });
    }

    private List<Pass> makeMatch(int people, boolean equalized) throws IOException {
        String type = (equalized ? Arena.TYPE : Arena.UNEQUALIZED).getName();
        String matchId = UUID.randomUUID().toString();
        long[] roster = LongStream.range(0, RUNNERS)
                .map(seat -> seat < people ? newPerson() : seat)
                .toArray();
        List<Pass> passes = Arrays.stream(roster)
                .mapToObj(userId -> pass(ticket(type, matchId, userId, roster)))
                .toList();
        for (int seat = people; seat < RUNNERS; seat++) {
            SyncClient.builder("127.0.0.1", server.getPort())
                    .withoutTls()
                    .loop(bots)
                    .on(ArenaState.class, new ArenaBot(roster[seat]))
                    .connect(matchId, roster[seat], passes.get(seat).token());
        }
        return passes.subList(0, people);
    }

    private Ticket.Builder ticket(String type, String matchId, long userId, long[] roster) {
        return Ticket.builder(matchId, userId)
                .gameType(type)
                .roster(roster)
                .parameter(Arena.ZAPS, "on")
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
