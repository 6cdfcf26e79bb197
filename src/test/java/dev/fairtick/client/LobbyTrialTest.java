package dev.fairtick.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.support.Await;
import dev.fairtick.support.Duel;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Each client through the whole lobby, on real sockets. Those in other languages run where their commands are given, as
 * .ci/run does.
 */
class LobbyTrialTest {
    @TempDir
    Path folder;

    private SyncServer server;

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void java() throws Exception {
        start(0);
        String token = LobbyClient.guestToken("<b>\u00e9");
        try (ClientLoop loop = ClientLoop.start()) {
            Guest first = new Guest(loop, token);
            Guest two = new Guest(loop, LobbyClient.guestToken("two"));
            assertThatThrownBy(() -> first.lobby.queue("none").join())
                    .cause()
                    .extracting("reason")
                    .isEqualTo(LobbyException.Reason.NOT_FOUND);
            first.lobby.queue("duel").join();
            assertThat(first.lobby.cancel().join()).isEmpty();

            both(first, two, guest -> guest.lobby.queue("duel").join() == null);
            both(first, two, guest -> guest.is(LobbyStatus.State.OFFERED));
            both(first, two, guest -> guest.lobby.accept().join() == null);
            both(first, two, guest -> guest.started.get() == 1);
            assertThat(first.lobby.cancel().join()).contains(first.match);
            SyncClient closed = first.match;
            closed.close();
            assertThat(first.lobby.cancel().join()).contains(first.match).get().isNotSameAs(closed);
            first.lobby.close();
            first.match.close();
            Guest one = new Guest(loop, token);
            both(one, two, guest -> guest.started.get() == 1);
            assertThat(one.match.getMatchId()).isEqualTo(two.match.getMatchId());
            one.match.forfeit();
            both(one, two, guest -> guest.is(LobbyStatus.State.IDLE));

            String code = one.lobby.createRoom("", "Open to all").join().code();
            assertThat(two.lobby.joinRoom(code).join().members().get(0).name()).isEqualTo("<b>\u00e9");
            one.lobby.ready().join();
            restart();
            two.lobby.ready().join();
            both(one, two, guest -> guest.started.get() == 2);
            assertThat(two.lobby.getStatus().flatMap(LobbyStatus::room).map(LobbyStatus.Room::code))
                    .contains(code);
        }
    }

    @Test
    @EnabledIfSystemProperty(named = "trial.csharp", matches = ".+")
    void csharp() throws Exception {
        external("trial.csharp");
    }

    @Test
    @EnabledIfSystemProperty(named = "trial.typescript", matches = ".+")
    void typeScript() throws Exception {
        external("trial.typescript");
    }

    private void external(String property) throws Exception {
        start(0);
        Process client = new ProcessBuilder((System.getProperty(property) + " lobby " + server.getPort()).split(" "))
                .redirectErrorStream(true)
                .start();
        CompletableFuture.delayedExecutor(60, TimeUnit.SECONDS).execute(client::destroyForcibly);
        String first = client.inputReader().readLine();
        restart();
        String rest = client.inputReader().lines().collect(Collectors.joining("\n"));
        assertThat(first + rest).isEqualTo("restart");
        assertThat(client.waitFor()).isZero();
        assertThat(server.getMetrics().get("fairtick_matches_created_total")).isEqualTo(1);
    }

    private void restart() throws IOException {
        server.suspend();
        start(server.getPort());
    }

    private void start(int port) throws IOException {
        server = SyncServer.start(SyncConfig.builder(Duel.rules().build())
                .host("127.0.0.1")
                .port(port)
                .withoutTls()
                .journalTo(folder)
                .onMatchOver(result -> {})
                .lobby(Lobby.forGuests()
                        .queue(MatchQueue.named("duel").acceptWithin(Duration.ofMinutes(1)))
                        .rooms()
                        .build())
                .build());
    }

    private static void both(Guest one, Guest two, Predicate<Guest> condition) throws InterruptedException {
        for (Guest guest : List.of(one, two)) {
            Await.until("a guest", () -> condition.test(guest));
        }
    }

    private final class Guest {
        final AtomicInteger started = new AtomicInteger();
        final LobbyClient lobby;
        volatile SyncClient match;

        Guest(ClientLoop loop, String token) throws IOException {
            lobby = SyncClient.builder("127.0.0.1", server.getPort())
                    .withoutTls()
                    .loop(loop)
                    .on(MatchSuccess.class, (client, start) -> started.incrementAndGet())
                    .lobby()
                    .onMatch((self, client) -> match = client)
                    .connect(token);
        }

        boolean is(LobbyStatus.State state) {
            return lobby.getStatus().filter(status -> status.state() == state).isPresent();
        }
    }
}
