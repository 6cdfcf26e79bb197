package dev.fairtick.examples.spring;

import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.LobbyClient;
import dev.fairtick.client.LobbyException;
import dev.fairtick.client.LobbyStatus;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.Bot;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.PlayerOutcomeCode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * Bots that play for stakes again and again, and count what they are told that they have won. One who is broke
 * practises.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each status says what became of a request.
final class Gamblers {
    private final List<Integer> ports;
    private final String pin;
    private final ClientLoop loop = ClientLoop.start();
    private final List<LobbyClient> lobbies = new ArrayList<>();
    private final Map<Long, Map<String, Long>> winnings = new ConcurrentHashMap<>();
    private final AtomicInteger failures = new AtomicInteger();
    private final AtomicInteger playing = new AtomicInteger();
    private final Random random = new Random();
    private volatile boolean isStopping;

    Gamblers(List<Integer> ports, String pin) throws IOException {
        this.ports = ports;
        this.pin = pin;
    }

    void add(String token) throws IOException {
        Gambler gambler = new Gambler();
        SyncClient.Builder client = SyncClient.builder("127.0.0.1", ports.get(0))
                .pinnedKeys(pin)
                .loop(loop)
                .on(GameState.class, (match, state) -> gambler.bot.accept(match, state));
        ports.stream().skip(1).forEach(port -> client.orAt("127.0.0.1", port));
        LobbyClient lobby = client.lobby()
                .onStatus(gambler::onStatus)
                .onMatch((self, match) -> gambler.play(match))
                .onNotice(gambler::onNotice)
                .connect(token);
        lobby.whenClosed().whenComplete((never, failure) -> fail(failure));
        lobbies.add(lobby);
    }

    void stop() {
        isStopping = true;
        lobbies.forEach(LobbyClient::cancel);
    }

    boolean areIdle() {
        return playing.get() == 0
                && lobbies.stream()
                        .allMatch(lobby -> lobby.getStatus().orElseThrow().state() == LobbyStatus.State.IDLE);
    }

    long winningsOf(long userId) {
        return winnings.getOrDefault(userId, Map.of()).values().stream()
                .mapToLong(Long::longValue)
                .sum();
    }

    int failures() {
        return failures.get();
    }

    private void fail(Throwable failure) {
        failures.incrementAndGet();
        System.err.println("A client failed: " + failure);
    }

    private final class Gambler {
        Bot bot = new Bot(1, 1);
        int queue;
        long stake;
        boolean isAsking;

        void onStatus(LobbyClient lobby, LobbyStatus status) {
            if (status.state() == LobbyStatus.State.IDLE && !isAsking && !isStopping) {
                isAsking = true;
                // After the notice that may follow this status.
                lobby.cancel()
                        .whenComplete(
                                (match, failure) -> ask(lobby, status.queues().get(queue)));
            }
        }

        void onNotice(LobbyClient lobby, LobbyException notice) {
            queue = 1;
        }

        void play(SyncClient match) {
            long staked = stake;
            bot = new Bot(1 + random.nextInt(5), 1 + random.nextInt(3));
            playing.incrementAndGet();
            match.whenOver().whenComplete((over, failure) -> {
                if (over == null) {
                    fail(failure);
                } else {
                    winnings.computeIfAbsent(match.getUserId(), user -> new ConcurrentHashMap<>())
                            .put(match.getMatchId(), staked * signOf(over, match.getUserId()));
                }
                playing.decrementAndGet();
            });
        }

        private void ask(LobbyClient lobby, LobbyStatus.Queue wanted) {
            if (isStopping || lobby.getStatus().orElseThrow().state() != LobbyStatus.State.IDLE) {
                isAsking = false;
                return;
            }
            stake = wanted.stake();
            lobby.queue(wanted.name()).whenComplete((asked, failure) -> {
                isAsking = false;
                onStatus(lobby, lobby.getStatus().orElseThrow());
            });
        }

        private static int signOf(MatchOver over, long userId) {
            return IntStream.range(0, over.rosterLength())
                    .mapToObj(over::roster)
                    .filter(entry -> entry.outcome() == PlayerOutcomeCode.WON)
                    .mapToInt(winner -> winner.userId() == userId ? 1 : -1)
                    .sum();
        }
    }
}
