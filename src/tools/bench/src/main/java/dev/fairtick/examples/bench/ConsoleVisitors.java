package dev.fairtick.examples.bench;

import dev.fairtick.testing.TestMatch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/** With --console, asks as much of a server's console as it will answer. */
final class ConsoleVisitors implements AutoCloseable {
    /** The server is on loopback, and has only bots. */
    static final String TOKEN = "the-benchmarks-token";

    private static final int REPLAYED_TICKS = 100_000;

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicInteger lists = new AtomicInteger();
    private final AtomicInteger replays = new AtomicInteger();
    private final Options options;
    private volatile boolean closed;

    private interface Visit {
        void make() throws IOException;
    }

    ConsoleVisitors(Options options, Path folder) {
        this.options = options;
        if (options.console) {
            repeat(() -> lists.addAndGet(ask("matches")));
        }
        if (options.console && options.record) {
            Path file = recordLongMatch(folder);
            repeat(() -> {
                if (ask("dispute?id=test-match") > 0) {
                    // A file that has changed is replayed again.
                    Files.setLastModifiedTime(file, FileTime.fromMillis(1_000L * replays.incrementAndGet()));
                }
            });
        }
    }

    Map<String, String> figures() {
        return options.console ? Map.of("console: lists / replays", lists + " / " + replays) : Map.of();
    }

    @Override
    public void close() {
        closed = true;
        threads.shutdown();
    }

    private Path recordLongMatch(Path folder) {
        Path file = folder.resolve("test-match-000000000000.ftr");
        TestMatch<?> match = TestMatch.builder(options.workload().rules(Duration.ofMillis(options.tickMs)))
                .recordTo(file)
                .start();
        match.step(REPLAYED_TICKS);
        if (!match.isOver()) {
            match.abort("enough");
            match.step();
        }
        return file;
    }

    private void repeat(Visit visit) {
        threads.execute(() -> {
            try {
                while (!closed) {
                    visit.make();
                }
            } catch (IOException e) {
                if (!closed) {
                    throw new UncheckedIOException(e);
                }
            }
        });
    }

    /** Returns 1 for an answer, and otherwise 0. */
    private int ask(String route) throws IOException {
        return ask(options.adminPort, route);
    }

    static int ask(int adminPort, String route) throws IOException {
        URL url = URI.create("http://127.0.0.1:" + adminPort + "/console/api/" + route)
                .toURL();
        HttpURLConnection visit = (HttpURLConnection) url.openConnection();
        visit.setRequestProperty("Authorization", "Bearer " + TOKEN);
        try {
            return visit.getResponseCode() == HttpURLConnection.HTTP_OK ? 1 : 0;
        } finally {
            visit.disconnect();
        }
    }
}
