package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.fixture.State;
import dev.fairtick.game.Game;
import dev.fairtick.game.GameType;
import dev.fairtick.game.MatchResult;
import dev.fairtick.game.Player;
import dev.fairtick.support.Await;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.RawClient.Style;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;

/** A real server on loopback whose clock a test can put forward. */
public final class TestServer implements AutoCloseable {
    public static final Tls TLS = selfSigned();

    public final SyncServer server;
    public final BlockingQueue<MatchResult> results = new LinkedBlockingQueue<>();

    private final AtomicLong aheadNs = new AtomicLong();
    private final List<RawClient> clients = new CopyOnWriteArrayList<>();

    public TestServer() throws IOException {
        this(config -> config);
    }

    public TestServer(Limits.Builder limits) throws IOException {
        this(config -> config.limits(limits.build()));
    }

    public TestServer(UnaryOperator<SyncConfig.Builder> changes) throws IOException {
        this(quick(Duel.rules()), changes);
    }

    public TestServer(GameType<?> type, UnaryOperator<SyncConfig.Builder> changes) throws IOException {
        this(type, TLS, changes);
    }

    /** With no TLS, the server has none. */
    public TestServer(GameType<?> type, Tls tls, UnaryOperator<SyncConfig.Builder> changes) throws IOException {
        this(type, tls, changes, System::nanoTime);
    }

    private TestServer(GameType<?> type, Tls tls, UnaryOperator<SyncConfig.Builder> changes, LongSupplier clock)
            throws IOException {
        SyncConfig.Builder config = SyncConfig.builder(type)
                .host("127.0.0.1")
                .port(0)
                .authenticator(Authenticator.insecureAcceptAll())
                .onMatchOver(results::add);
        server = SyncServer.start(
                changes.apply(tls == null ? config.withoutTls() : config.tls(tls))
                        .build()
                        .settings,
                () -> clock.getAsLong() + aheadNs.get());
    }

    /** Its clock moves only by {@link #skip}, and it has no TLS. The first match runs its tick 0 at once. */
    public static TestServer frozen(GameType<?> type) throws IOException {
        return new TestServer(type, null, config -> config, () -> 0);
    }

    /** Quick ticks, and patience with clients that send no keep-alives. */
    public static <G extends Game<P>, P extends Player<G>> GameType<G> quick(GameType.Builder<G, P> rules) {
        return rules.tick(Duration.ofMillis(5))
                .warning(Duration.ofHours(1))
                .allowance(Duration.ofHours(2))
                .fillTimeout(Duration.ofHours(1))
                .build();
    }

    public static Tls selfSigned() {
        try {
            return Tls.selfSigned();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public int port() {
        return server.getPort();
    }

    /** Puts the clock forward and wakes the loop. */
    public void skip(Duration time) {
        aheadNs.addAndGet(time.toNanos());
        server.listMatches();
    }

    public RawClient open(Style style) throws IOException {
        RawClient client = new RawClient(port(), style);
        clients.add(client);
        return client;
    }

    public RawClient join(String matchId, long userId) throws IOException {
        return join(matchId, userId, "token", Style.CLASSIC);
    }

    public RawClient join(String matchId, long userId, String token, Style style) throws IOException {
        return open(style).send(Messages.connect(matchId, userId, token));
    }

    /** Users 1 and 2, in a match that has started. */
    public List<RawClient> pair(String matchId) throws IOException {
        return pair(matchId, Style.CLASSIC, Style.CLASSIC);
    }

    public List<RawClient> pair(String matchId, Style first, Style second) throws IOException {
        List<RawClient> pair = List.of(join(matchId, 1, "token", first), join(matchId, 2, "token", second));
        for (RawClient client : pair) {
            client.next(State.class);
        }
        return pair;
    }

    /** Plays a new match to its end, which shows that the server is in order. */
    public void assertServes(String matchId) throws Exception {
        pair(matchId).get(0).send(Messages.add(100));
        assertThat(result(matchId).getPlayer(1).getScore()).isEqualTo(100);
    }

    public MatchResult result(String matchId) throws InterruptedException {
        while (true) {
            MatchResult result = results.poll(Await.LIMIT_SECONDS, TimeUnit.SECONDS);
            assertThat(result).as("the result of %s", matchId).isNotNull();
            if (result.getMatchId().equals(matchId)) {
                return result;
            }
        }
    }

    public double metric(String name) {
        return server.getMetrics().get("fairtick_" + name);
    }

    public void awaitMetric(String name, double value) {
        Await.until(name + " at " + value, () -> metric(name) == value);
    }

    @Override
    public void close() {
        clients.forEach(RawClient::close);
        server.close();
    }
}
