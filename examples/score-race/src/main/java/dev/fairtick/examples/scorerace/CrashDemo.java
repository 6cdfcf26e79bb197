package dev.fairtick.examples.scorerace;

import dev.fairtick.auth.Ticket;
import dev.fairtick.client.ClientLoop;
import dev.fairtick.client.ConnectionEvent;
import dev.fairtick.client.SyncClient;
import dev.fairtick.examples.scorerace.messages.GameState;
import dev.fairtick.protocol.MatchOver;
import dev.fairtick.protocol.OutcomeCode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Kills a real server's process under bots, several times, and shows their matches going on. */
public final class CrashDemo {
    private static final int MATCHES = 3;
    private static final int[] KILL_AT_SCORES = {20, 45, 70};
    private static final long PATIENCE_NS = TimeUnit.SECONDS.toNanos(60);

    private final String secret = UUID.randomUUID().toString();
    private final int port = Commands.freePort();
    private final List<Seat> seats = new ArrayList<>();
    private final Path folder;
    private final KeyFiles keys;
    private volatile @Nullable Process server;

    /** What one bot has seen. */
    private static final class Seat {
        final AtomicInteger resumes = new AtomicInteger();
        volatile int tick = -1;
        volatile int score;
        volatile int opponentScore;
        volatile boolean wentBack;
        volatile @Nullable MatchOver over;

        void see(GameState state) {
            wentBack = wentBack || state.tickCount() <= tick || state.playerScore() < score;
            tick = state.tickCount();
            score = state.playerScore();
            opponentScore = state.opponentScore();
        }
    }

    private CrashDemo(Path folder) throws Exception {
        this.folder = folder;
        keys = new KeyFiles(folder).make("RSA", 2048);
    }

    public static void main(String[] arguments) throws Exception {
        CrashDemo demo = new CrashDemo(Files.createTempDirectory("fairtick-crash-demo"));
        Runtime.getRuntime().addShutdownHook(new Thread(demo::cleanUp));
        System.exit(demo.run() ? 0 : 1);
    }

    private boolean run() throws Exception {
        startServer();
        await(() -> linesOf(folder.resolve("log")).stream().anyMatch(line -> line.contains("Listening")));
        try (ClientLoop loop = ClientLoop.start()) {
            for (int seat = 0; seat < 2 * MATCHES; seat++) {
                connect(loop, "match-" + (1 + seat / 2), 1 + seat % 2);
            }
            await(() -> seats.stream().allMatch(seat -> seat.tick >= 0));
            for (int score : KILL_AT_SCORES) {
                await(() -> seats.get(0).score >= score);
                crashAndRestart();
            }
            await(() -> seats.stream().allMatch(seat -> seat.over != null));
        }
        show("over");
        Path results = folder.resolve("results.jsonl");
        await(() -> linesOf(results).size() >= MATCHES);
        System.out.println("\nThe results that the host got:");
        linesOf(results).forEach(System.out::println);
        boolean seamless = seats.stream()
                .allMatch(seat -> !seat.wentBack
                        && seat.resumes.get() == KILL_AT_SCORES.length
                        && Objects.requireNonNull(seat.over).outcome() == OutcomeCode.COMPLETED);
        System.out.println(
                seamless
                        ? "\nEvery bot resumed after each crash, and none saw a tick or a score go back."
                        : "\nSomething was lost.");
        return seamless;
    }

    private void crashAndRestart() throws Exception {
        System.out.println("kill -9 " + Objects.requireNonNull(server).pid());
        kill();
        Thread.sleep(300);
        show("last seen");
        List<Integer> ticks = seats.stream().map(seat -> seat.tick).toList();
        long startNs = System.nanoTime();
        startServer();
        await(() -> IntStream.range(0, seats.size()).allMatch(seat -> seats.get(seat).tick > ticks.get(seat)));
        show(String.format(Locale.ROOT, "%.1f s later", (System.nanoTime() - startNs) / 1e9));
    }

    private void startServer() throws IOException {
        server = new ProcessBuilder(
                        Commands.javaTool("java"),
                        "-cp",
                        System.getProperty("java.class.path"),
                        ScoreRaceServer.class.getName(),
                        "--port=" + port,
                        "--tick-ms=50",
                        "--secret=" + secret,
                        "--cert=" + keys.certificate(),
                        "--key=" + keys.key(),
                        "--journal=" + folder.resolve("journal"),
                        "--results=" + folder.resolve("results.jsonl"))
                .redirectError(
                        ProcessBuilder.Redirect.appendTo(folder.resolve("log").toFile()))
                .start();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A bot that fails is one that is never over.
    private void connect(ClientLoop loop, String matchId, long userId) throws IOException {
        Seat seat = new Seat();
        seats.add(seat);
        SyncClient.builder("127.0.0.1", port)
                .pinnedKeys(keys.tls().getPublicKeyString())
                .loop(loop)
                .on(GameState.class, (client, state) -> seat.see(state))
                .on(GameState.class, new Bot(2, 2 + (int) userId))
                .onConnection((client, event) -> seat.resumes.addAndGet(event == ConnectionEvent.RESUMED ? 1 : 0))
                .connect(
                        matchId,
                        userId,
                        Commands.tickets(secret)
                                .sign(Ticket.builder(matchId, userId)
                                        .roster(1, 2)
                                        .build()))
                .whenOver()
                .thenAccept(over -> seat.over = over);
    }

    private void show(String when) {
        System.out.printf("  %-12s", when);
        for (int match = 0; match < MATCHES; match++) {
            Seat seat = seats.get(2 * match);
            System.out.printf(" | match-%d tick %3d %3d:%-3d", match + 1, seat.tick, seat.score, seat.opponentScore);
        }
        System.out.println();
    }

    private void await(BooleanSupplier condition) throws InterruptedException, IOException {
        for (long startNs = System.nanoTime(); !condition.getAsBoolean(); Thread.sleep(10)) {
            if (System.nanoTime() - startNs > PATIENCE_NS
                    || !Objects.requireNonNull(server).isAlive()) {
                throw new IOException(
                        "The matches do not go on. The server's log:\n" + Files.readString(folder.resolve("log")));
            }
        }
    }

    private static List<String> linesOf(Path file) {
        try {
            return Files.readAllLines(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void kill() {
        Process running = server;
        if (running != null) {
            running.destroyForcibly().onExit().join();
        }
    }

    private void cleanUp() {
        kill();
        try {
            Commands.deleteTree(folder);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
