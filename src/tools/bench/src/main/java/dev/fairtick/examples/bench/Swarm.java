package dev.fairtick.examples.bench;

import dev.fairtick.auth.Ticket;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.client.SyncClient;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.HdrHistogram.Recorder;

/** Bots that share their threads and one set of measurements. */
final class Swarm implements AutoCloseable {
    static final int LOGINS_AT_ONCE = 16;

    private static final int SECONDS_PER_LOGIN = 60;

    final Recorder gaps = new Recorder(3);
    final Recorder delays = new Recorder(3);
    final AtomicInteger playing = new AtomicInteger();
    /** Connections that dropped, and clients that ended. */
    final AtomicInteger lost = new AtomicInteger();

    final AtomicInteger resynced = new AtomicInteger();

    private final AtomicInteger ended = new AtomicInteger();
    private final List<Probe> probes = new ArrayList<>();
    private final List<ServerProcess> others = new ArrayList<>();
    private final ClientLoop loop = ClientLoop.start();
    private final ScheduledExecutorService pacer = Executors.newSingleThreadScheduledExecutor();
    private final Random phases = new Random(1);
    private final ServerProcess server;
    private final Workload workload;
    private final String name;
    private UnaryOperator<SyncClient.Builder> settings = UnaryOperator.identity();
    private int bots;

    Swarm(ServerProcess server, Workload workload, String name) throws IOException {
        this.server = server;
        this.workload = workload;
        this.name = name;
    }

    /** Connects bots until there are this many, with a bound on logins at once, and returns when all are playing. */
    @SuppressWarnings("FutureReturnValueIgnored") // Counting cannot fail.
    void growTo(int size, int atOnce) throws IOException, InterruptedException {
        Semaphore logins = new Semaphore(atOnce);
        int seats = workload.playersPerMatch();
        for (; bots < size; bots++) {
            if (!logins.tryAcquire(SECONDS_PER_LOGIN, TimeUnit.SECONDS)) {
                throw new IOException("The server stopped admitting players at " + playing);
            }
            SyncClient.Builder client = settings.apply(server.newClient())
                    .loop(loop)
                    .giveUpAfter(Duration.ofMinutes(10))
                    .onConnection((self, event) -> {
                        resynced.addAndGet(event == ConnectionEvent.RESYNCED ? 1 : 0);
                        logins.release(event == ConnectionEvent.CONNECTED ? 1 : 0);
                        lost.addAndGet(event == ConnectionEvent.LOST ? 1 : 0);
                    });
            for (int other = 0; other < others.size(); other++) {
                client.orAt(
                        "127.0.0.1",
                        others.get((other + bots / seats) % others.size()).port());
            }
            probes.add(new Probe(this));
            workload.addBot(client, probes.get(bots));
            long first = 1 + (long) bots / seats * seats;
            Ticket ticket = Ticket.builder(name + first, bots + 1L)
                    .roster(LongStream.range(first, first + seats).toArray())
                    .expiresAt(Instant.now().plus(Duration.ofHours(1)))
                    .build();
            client.connect(ticket.getMatchId(), ticket.getUserId(), server.sign(ticket))
                    .whenOver()
                    .whenComplete((over, failure) -> {
                        lost.incrementAndGet();
                        ended.incrementAndGet();
                    });
            if (size > 100 && (bots + 1) % (size / 4) == 0 && atOnce < size) {
                System.err.println("  " + (bots + 1) + " of " + size + " bots connected");
            }
        }
        for (int waited = 0; playing.get() < size; waited++) {
            if (lost.get() > 0 || waited > SECONDS_PER_LOGIN * 100) {
                throw new IOException(
                        "Only " + playing + " of " + size + " bots got to play; " + lost + " were refused or dropped");
            }
            Thread.sleep(10);
        }
    }

    @SuppressWarnings(
            "FutureReturnValueIgnored") // It ends with the swarm, and a bot that fails shows in the input rate.
    void repeat(Duration period, Runnable action) {
        long periodNs = period.toNanos();
        pacer.scheduleAtFixedRate(action, phases.nextLong(periodNs), periodNs, TimeUnit.NANOSECONDS);
    }

    /** For bots that connect from now on. */
    void fallBackOn(List<ServerProcess> servers) {
        others.addAll(servers);
    }

    /** For bots that connect from now on. */
    void configure(UnaryOperator<SyncClient.Builder> settings) {
        this.settings = settings;
    }

    /** On average. */
    long statesEach() {
        return probes.stream().mapToLong(Probe::states).sum() / probes.size();
    }

    void awaitStatesEach(long count) throws IOException, InterruptedException {
        await(() -> statesEach() >= count, 200);
    }

    void awaitStatesAfter(long atNs, double shareOfBots) throws IOException, InterruptedException {
        await(
                () -> probes.stream().filter(probe -> probe.sawStateAfter(atNs)).count() >= shareOfBots * probes.size(),
                10);
    }

    /** It ends at the latest when a bot gives up. */
    private void await(BooleanSupplier condition, int pollMs) throws IOException, InterruptedException {
        while (!condition.getAsBoolean()) {
            if (ended.get() > 0) {
                throw new IOException(ended + " bots have lost their match");
            }
            Thread.sleep(pollMs);
        }
    }

    @Override
    public void close() {
        loop.close();
        pacer.shutdownNow();
    }
}
