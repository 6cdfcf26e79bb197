package dev.fairtick.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.auth.Ticket;
import dev.fairtick.auth.Tickets;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.client.SyncClient;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.State;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.support.Await;
import dev.fairtick.support.Messages;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Two of the library's clients that play Tally, and keep what they should not have seen. */
final class TallyMatch {
    static final Tickets TICKETS = Tickets.withKeys(new byte[32]);

    final String id;
    final List<Seat> seats = List.of(new Seat(), new Seat());

    private final List<String> faults = new CopyOnWriteArrayList<>();

    final class Seat {
        SyncClient client;
        volatile int echoes;
        private int sent;
        private int tick = -1;

        private void onState(SyncClient self, State state) {
            if (state.tick() <= tick) {
                faults.add("tick " + state.tick() + " after " + tick);
            }
            tick = state.tick();
            sent += self.send(Messages.note(sent)) ? 1 : 0;
        }

        private void onEcho(SyncClient self, Note note) {
            if (note.number() != echoes) {
                faults.add("echo " + note.number() + " in place of " + echoes);
            }
            echoes = note.number() + 1;
        }

        private void onEvent(SyncClient self, ConnectionEvent event) {
            if (event == ConnectionEvent.RESYNCED) {
                faults.add("a resync");
            }
        }
    }

    /** Its tickets are bound to the first of the servers. */
    TallyMatch(String id, ClientLoop loop, List<ServerChild> servers) throws IOException {
        this.id = id;
        for (int user = 1; user <= 2; user++) {
            Seat seat = seats.get(user - 1);
            SyncClient.Builder client = SyncClient.builder("127.0.0.1", servers.get(0).port);
            servers.stream().skip(1).forEach(other -> client.orAt("127.0.0.1", other.port));
            seat.client = client.withoutTls()
                    .loop(loop)
                    .on(State.class, seat::onState)
                    .on(Note.class, seat::onEcho)
                    .onConnection(seat::onEvent)
                    .connect(id, user, token(id, user, servers.get(0)));
        }
    }

    static String token(String matchId, long userId, ServerChild server) {
        return TICKETS.sign(Ticket.builder(matchId, userId)
                .roster(1, 2)
                .server("at " + server.port)
                .build());
    }

    /** Waits until every player has had this many more notes answered. */
    static void play(List<TallyMatch> matches, int notes) {
        Map<Seat, Integer> before = matches.stream()
                .flatMap(match -> match.seats.stream())
                .collect(Collectors.toMap(seat -> seat, seat -> seat.echoes));
        before.forEach((seat, echoes) -> Await.until(
                "play going on",
                () -> seat.echoes >= echoes + notes || seat.client.whenOver().isDone()));
        assertThat(before.keySet()).noneMatch(seat -> seat.client.whenOver().isDone());
    }

    /** Ends the match, and returns the line that the host must then get for it. */
    String finish() throws Exception {
        seats.get(0).client.send(Messages.add(0));
        for (Seat seat : seats) {
            MatchOver over = seat.client.whenOver().get(Await.LIMIT_SECONDS, TimeUnit.SECONDS);
            assertThat(over.playerScore()).isEqualTo(seat.echoes);
        }
        assertThat(faults).isEmpty();
        return id + " COMPLETED " + seats.get(0).echoes + " " + seats.get(1).echoes + " CONFIRMED";
    }
}
