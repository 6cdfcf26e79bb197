package dev.fairtick.examples.arena;

import dev.fairtick.SyncServer;
import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.arena.messages.ArenaState;
import dev.fairtick.game.MatchInfo;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Sends bots into matches as clients with tickets, so that the game can keep a crowd of four on a field for eight. */
final class HouseBots {
    /** Bots have the ids below this, which is how the page tells them from people. */
    static final long FIRST_PERSON = 100;

    private final int port;
    private final Tickets tickets;
    private final ClientLoop loop = ClientLoop.start();
    private long sent;

    HouseBots(SyncServer server, Tickets tickets) throws IOException {
        port = server.getPort();
        this.tickets = tickets;
    }

    /** Returns its user id. */
    synchronized String sendInto(MatchInfo match) {
        long bot;
        do {
            bot = 1 + sent++ % (FIRST_PERSON - 1);
        } while (match.getUserIds().contains(bot));
        connect(match, bot);
        return Long.toString(bot);
    }

    /** A match outlives the process, and its bots' clients do not. */
    void bringBack(MatchInfo match) {
        match.getUserIds().stream().filter(userId -> userId < FIRST_PERSON).forEach(bot -> connect(match, bot));
    }

    private void connect(MatchInfo match, long bot) {
        Ticket ticket = Ticket.builder(match.getMatchId(), bot)
                .gameType(match.getGameType())
                .roster(bot)
                .parameter(Arena.BOT, "yes")
                .parameter("lobby.name", "Bot " + bot)
                .build();
        try {
            SyncClient.builder("127.0.0.1", port)
                    .withoutTls()
                    .loop(loop)
                    .on(ArenaState.class, new ArenaBot(bot))
                    .connect(match.getMatchId(), bot, tickets.sign(ticket));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
