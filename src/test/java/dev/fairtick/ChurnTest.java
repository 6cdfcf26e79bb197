package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.fixture.State;
import dev.fairtick.game.GameType;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.support.Await;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.RawClient.Style;
import dev.fairtick.support.Usage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** A soak test, run on request: {@code mvn test -Dtest=ChurnTest -Dchurn.minutes=10 -DargLine=-Xmx256m}. */
@EnabledIfSystemProperty(named = "churn.minutes", matches = "\\d+")
class ChurnTest {
    private static final int PLAYERS_AT_ONCE = 6;
    private static final List<Style> STYLES =
            List.of(Style.CLASSIC_TLS12, Style.CLASSIC, Style.STREAM, Style.WEBSOCKET);

    private final AtomicLong matches = new AtomicLong();

    @Test
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void churnLeavesThreadsDescriptorsAndHeapFlat(@TempDir Path folder) throws Exception {
        GameType<Duel> type = Duel.rules()
                .tick(Duration.ofMillis(10))
                .allowance(Duration.ofSeconds(2))
                .fillTimeout(Duration.ofSeconds(2))
                .build();
        List<Usage> samples = new ArrayList<>();
        ExecutorService players = Executors.newFixedThreadPool(PLAYERS_AT_ONCE);
        // The memory of finished matches is bounded, and is made small enough here to fill in the first minute.
        try (TestServer server = new TestServer(
                type,
                config -> config.recordTo(folder)
                        .limits(Limits.builder().maxRememberedMatches(500).build())
                        .onMatchOver(result -> {}))) {
            for (int minute = 1; minute <= Integer.getInteger("churn.minutes"); minute++) {
                long endNs = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
                for (var done :
                        players.invokeAll(Collections.nCopies(PLAYERS_AT_ONCE, () -> churn(server.port(), endNs)))) {
                    done.get();
                }
                // A match whose players drop together waits for them for this long, on top of their allowance.
                TimeUnit.SECONDS.sleep(30);
                Await.until(
                        "a quiet server",
                        () -> server.metric("connections")
                                        + server.metric("matches_running")
                                        + server.metric("matches_waiting")
                                == 0);
                server.awaitMetric("results_delivered_total", matches.get());
                CapturedLog.clear();
                samples.add(Usage.now());
                System.out.println("Minute " + minute + ": " + matches + " matches, "
                        + (long) server.metric("connections_accepted_total") + " sockets, " + samples.get(minute - 1));
            }
            assertThat(server.metric("recording_failures_total")).isZero();
        } finally {
            players.shutdown();
        }
        Usage first = samples.get(0);
        Usage last = samples.get(samples.size() - 1);
        assertThat(last.threads()).isLessThanOrEqualTo(first.threads() + PLAYERS_AT_ONCE);
        assertThat(last.descriptors()).isLessThanOrEqualTo(first.descriptors() + PLAYERS_AT_ONCE);
        assertThat(last.heapKib()).isLessThan(first.heapKib() + 2_000);
    }

    private Void churn(int port, long endNs) throws IOException {
        while (System.nanoTime() - endNs < 0) {
            long number = matches.incrementAndGet();
            Random random = new Random(number * 7919);
            try (RawClient one = join(port, number, 1, random);
                    RawClient two = join(port, number, 2, random)) {
                one.next(State.class);
                switch (random.nextInt(6)) {
                    case 0 -> one.reset();
                    case 1 -> one.send(new byte[32]).rejection();
                    case 2 -> two.send(Messages.withOpcode(ForfeitMatch.OPCODE)).next(MatchOver.class);
                    case 3 -> {
                        try (RawClient again = join(port, number, 1, random)) {
                            again.send(Messages.add(100)).next(MatchOver.class);
                        }
                    }
                    default ->
                        one.send(Messages.note(1, "x".repeat(random.nextInt(9_000))))
                                .send(Messages.add(100))
                                .next(MatchOver.class);
                }
            }
        }
        return null;
    }

    private static RawClient join(int port, long match, long userId, Random random) throws IOException {
        return new RawClient(port, STYLES.get(random.nextInt(STYLES.size())))
                .send(Messages.connect("churn-" + match, userId, ""));
    }
}
