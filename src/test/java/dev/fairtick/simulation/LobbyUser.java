package dev.fairtick.simulation;

import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.client.LobbyClient;
import dev.fairtick.client.LobbyException;
import dev.fairtick.client.LobbyStatus;
import dev.fairtick.client.SteppedClients;
import dev.fairtick.client.SyncClient;
import dev.fairtick.internal.util.Futures;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.MatchSuccess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** One device with the library's own lobby client. Its token is its user id. */
final class LobbyUser {
    /** One match that the lobby has handed over. */
    static final class Stay {
        final String matchId;
        final SyncClient client;
        MatchSuccess start;
        MatchOver over;
        Throwable failure;

        Stay(String matchId, SyncClient client) {
            this.matchId = matchId;
            this.client = client;
        }

        boolean isDone() {
            return over != null || failure != null;
        }
    }

    final long userId;
    final Route route;
    final SimProcess process;
    final List<Stay> stays = new ArrayList<>();
    final List<LobbyException> notices = new ArrayList<>();
    final List<ConnectionEvent> events = new ArrayList<>();
    LobbyClient client;
    LobbyStatus status;
    Throwable failure;
    String token;
    int version;
    /** If not, it closes each match's client at once. */
    boolean showsUp = true;

    Consumer<LobbyStatus> onStatus = any -> {};
    Consumer<Stay> onMatch = any -> {};
    Consumer<ConnectionEvent> onEvent = any -> {};

    private final Scene scene;
    private final SimPoller poller;

    LobbyUser(Scene scene, long userId, int device) {
        this.scene = scene;
        this.userId = userId;
        token = Long.toString(userId);
        route = new Route(scene.time, scene.random, device);
        process = new SimProcess(scene.time, scene.newClock());
        poller = new SimPoller(scene.time, process, route, scene);
        poller.slackNs = 40 * SimTime.MS;
    }

    LobbyUser connect() {
        ClientLoop loop = SteppedClients.newLoop(poller, process.clock, scene.random, process);
        InetAddress[] addresses = scene.addresses();
        LobbyClient.Builder builder = SyncClient.builder("server", SimServer.PORT)
                .withoutTls()
                .loop(loop)
                .version("test", version)
                .giveUpAfter(Duration.ofMinutes(10))
                .on(
                        MatchSuccess.class,
                        (match, start) -> stays.stream()
                                .filter(stay -> stay.client == match)
                                .forEach(stay -> stay.start = start))
                .lobby()
                .onStatus((lobby, next) -> {
                    status = next;
                    onStatus.accept(next);
                })
                .onNotice((lobby, notice) -> notices.add(notice))
                .onConnection((lobby, event) -> {
                    events.add(event);
                    onEvent.accept(event);
                })
                .onMatch((lobby, match) -> take(new Stay(status.matchId(), match)));
        try {
            client = SteppedClients.connect(
                    builder,
                    token,
                    name -> Stream.of(addresses)
                            .filter(address -> name.equals("server")
                                    || address.getHostAddress().equals(name))
                            .toArray(InetAddress[]::new));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        client.whenClosed().whenComplete((never, cause) -> failure = Futures.causeOf(cause));
        poller.run(() -> SteppedClients.cycle(loop));
        return this;
    }

    /** Runs the scene until the request has its answer. */
    <T> T await(Function<LobbyClient, CompletableFuture<T>> request) {
        CompletableFuture<T> answer = request.apply(client);
        scene.until(answer::isDone);
        return answer.join();
    }

    LobbyException.Reason refusalOf(Function<LobbyClient, CompletableFuture<?>> request) {
        return await(lobby -> request.apply(lobby)
                .handle((answer, cause) ->
                        cause == null ? null : ((LobbyException) Futures.causeOf(cause)).getReason()));
    }

    LobbyUser queue(String name) {
        await(lobby -> lobby.queue(name));
        return this;
    }

    /** Runs the scene until its match of this number, from 1, has started. */
    Stay playing(int number) {
        scene.until(() -> stays.size() >= number && stays.get(number - 1).start != null);
        return stays.get(number - 1);
    }

    LobbyStatus.Room room() {
        return status.room().orElseThrow();
    }

    /** The page is closed, or the device dies. */
    void vanish(boolean serverLearns) {
        process.kill();
        route.cut(false, serverLearns);
    }

    @Override
    public String toString() {
        return "user " + userId;
    }

    private void take(Stay stay) {
        stays.add(stay);
        stay.client.whenOver().whenComplete((over, cause) -> {
            stay.over = over;
            stay.failure = cause == null ? null : Futures.causeOf(cause);
        });
        if (!showsUp) {
            stay.client.close();
        }
        onMatch.accept(stay);
    }
}
