package dev.fairtick.examples.bench;

import com.sun.management.OperatingSystemMXBean;
import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.Tls;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.LobbyClient;
import dev.fairtick.client.LobbyStatus;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.Commands;
import dev.fairtick.examples.scorerace.ScoreRace;
import dev.fairtick.lobby.Lobby;
import dev.fairtick.lobby.LobbyPlayer;
import dev.fairtick.lobby.MatchQueue;
import dev.fairtick.protocol.MatchSuccess;
import dev.fairtick.testing.TestQueue;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;

/** Measures the lobby: pairing alone, and then over TLS, with the servers and the bots in this process. */
@SuppressWarnings("FutureReturnValueIgnored") // A ticket that fails is counted as one with no match.
final class LobbyRun {
    private static final int TICKETS_PER_SECOND = 100;
    private static final int BOTS = 400;
    /** The rate at which the pairing alone is fed, in virtual time. */
    private static final int FLOOD_PER_SECOND = 20_000;

    private final BlockingQueue<LobbyClient> idle = new LinkedBlockingQueue<>();
    private final Map<LobbyClient, Long> askedNs = new ConcurrentHashMap<>();
    /** Those that are in that queue, or have yet to get their match. */
    private final Set<LobbyClient> free = new HashSet<>();
    /** By match: when each of its players had asked, and when they were told. For the bots' loop. */
    private final Map<String, long[]> firstTold = new HashMap<>();

    private final Histogram delays = new ConcurrentHistogram(3);

    static Map<String, Map<String, String>> measure(Options options) throws IOException, InterruptedException {
        Map<String, String> figures = new LinkedHashMap<>();
        ticketsPerCpuSecond(10_000);
        for (int waiting : List.of(1_000, 100_000)) {
            figures.put("tickets per CPU s, " + waiting + " waiting", Long.toString(ticketsPerCpuSecond(waiting)));
        }
        figures.putAll(new LobbyRun().overSockets(options));
        return Map.of("Fairtick", figures);
    }

    /** None of those who wait fits another. Half of the tickets fit one of them, and the others take their places. */
    private static long ticketsPerCpuSecond(int waiting) {
        TestQueue queue = TestQueue.of(
                MatchQueue.named("duel").maxRatingGap(1), ScoreRace.rules().build());
        Random random = new Random(1);
        long users = 0;
        while (users < waiting) {
            queue.add(LobbyPlayer.of(++users, "").rating(2.0 * users));
        }
        queue.step(Duration.ofSeconds(1));
        long startNs = cpuNs();
        long paired = 0;
        // A server rests between rounds, for up to 200 ms if they are long.
        int perRound = Math.min(waiting / 10, FLOOD_PER_SECOND / 5);
        while (paired < 20 * FLOOD_PER_SECOND) {
            for (int pair = 0; pair < perRound / 2; pair++) {
                double rating = 2.0 * (1 + random.nextInt(waiting));
                queue.add(LobbyPlayer.of(++users, "").rating(rating));
                queue.add(LobbyPlayer.of(++users, "").rating(rating));
            }
            paired += 2L
                    * queue.step(Duration.ofSeconds(perRound)
                                    .dividedBy(FLOOD_PER_SECOND)
                                    .minusNanos(1))
                            .size();
        }
        return paired * 1_000_000_000 / (cpuNs() - startNs);
    }

    /** With the collector's and the compiler's. */
    private static long cpuNs() {
        return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime();
    }

    private Map<String, String> overSockets(Options options) throws IOException, InterruptedException {
        Tls tls = Tls.selfSigned();
        List<SyncServer> servers = new ArrayList<>();
        try (ClientLoop loop = ClientLoop.start()) {
            while (servers.size() < (options.database == null ? 1 : 3)) {
                servers.add(start(options, tls));
            }
            for (int bot = 0; bot < BOTS; bot++) {
                SyncClient.builder(
                                "127.0.0.1", servers.get(bot % servers.size()).getPort())
                        .pinnedKeys(tls.getPublicKeyString())
                        .loop(loop)
                        .on(MatchSuccess.class, (match, start) -> match.forfeit())
                        .lobby()
                        .onStatus(this::onStatus)
                        .onMatch(this::onMatch)
                        .connect(LobbyClient.guestToken("Bot"));
            }
            feed(options.warmUpSeconds);
            delays.reset();
            double skipped = total(servers, "ticks_skipped_total");
            feed(options.seconds);
            Map<String, String> figures = new LinkedHashMap<>();
            figures.put("players told per s", Bench.number((double) delays.getTotalCount() / options.seconds));
            figures.put("told after, ms: p50 / p99 / max", PlayRun.percentiles(delays));
            figures.put("ticks skipped", Long.toString((long) (total(servers, "ticks_skipped_total") - skipped)));
            return figures;
        } finally {
            servers.forEach(SyncServer::close);
        }
    }

    private static double total(List<SyncServer> servers, String metric) {
        return servers.stream()
                .mapToDouble(server -> server.getMetrics().get("fairtick_" + metric))
                .sum();
    }

    private static SyncServer start(Options options, Tls tls) throws IOException {
        int port = Commands.freePort();
        SyncConfig.Builder config = SyncConfig.builder(ScoreRace.rules().build())
                .host("127.0.0.1")
                .port(port)
                .tls(tls)
                .onMatchOver(result -> {})
                .lobby(Lobby.forGuests().queue(MatchQueue.named("duel")).build());
        if (options.database != null) {
            config.journalTo(Commands.database(options.schemaUrl()), "127.0.0.1:" + port);
        }
        return SyncServer.start(config.build());
    }

    private void feed(int seconds) throws InterruptedException {
        long startNs = System.nanoTime();
        for (long ticket = 0; ticket < (long) seconds * TICKETS_PER_SECOND; ticket++) {
            TimeUnit.NANOSECONDS.sleep(startNs + ticket * 1_000_000_000 / TICKETS_PER_SECOND - System.nanoTime());
            LobbyClient lobby = Objects.requireNonNull(idle.poll(30, TimeUnit.SECONDS), "No bot has become free");
            askedNs.put(lobby, System.nanoTime());
            lobby.queue("duel");
        }
    }

    private void onStatus(LobbyClient lobby, LobbyStatus status) {
        if (status.state() == LobbyStatus.State.IDLE && free.add(lobby)) {
            idle.add(lobby);
        }
    }

    /** A pair fits once the later of the two has asked. */
    private void onMatch(LobbyClient lobby, SyncClient match) {
        free.remove(lobby);
        long[] own = {Objects.requireNonNull(askedNs.get(lobby)), System.nanoTime()};
        long[] other = firstTold.putIfAbsent(match.getMatchId(), own);
        if (other != null) {
            delays.recordValue(own[1] - Math.max(own[0], other[0]));
            delays.recordValue(other[1] - Math.max(own[0], other[0]));
        }
    }
}
