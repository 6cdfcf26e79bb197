package dev.fairtick.examples.arena;

import dev.fairtick.SyncServer;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.arena.messages.ArenaState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.atomic.AtomicLong;

/** Sends bots into matches as clients with tickets, so that the game can keep a crowd of four on a field for eight. */
final class HouseBots {
    /** Bots have the ids below this, which is how the page tells them from people. */
    private static final long FIRST_PERSON = 100;

    private final int port;
    private final Tickets tickets;
    private final ClientLoop loop = ClientLoop.start();
    private final AtomicLong sent = new AtomicLong();

    HouseBots(SyncServer server, Tickets tickets) throws IOException {
        port = server.getPort();
        this.tickets = tickets;
    }

    /** Returns its user id. */
    String send(String gameType, String matchId) {
        long bot = 1 + sent.getAndIncrement() % (FIRST_PERSON - 1);
        Ticket.Builder ticket =
                Ticket.builder(matchId, bot).gameType(gameType).roster(bot).parameter(Arena.BOT, "yes");
        try {
            SyncClient.builder("127.0.0.1", port)
                    .withoutTls()
                    .loop(loop)
                    .on(ArenaState.class, new ArenaBot(bot))
                    .connect(matchId, bot, tickets.sign(ticket.build()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Long.toString(bot);
    }
}
