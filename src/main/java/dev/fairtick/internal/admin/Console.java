package dev.fairtick.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.lobby.LobbyServer;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.platform.Clock;
import dev.fairtick.internal.platform.Workers;
import dev.fairtick.internal.spi.Rules;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The console's routes: who may ask, its files, and the queue through which each question goes. */
public final class Console {
    private static final String ROOT = "/console";
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript");
    private static final List<String> FILES = List.of(
            "index.html",
            "style.css",
            "main.js",
            "page.js",
            "plots.js",
            "overview.js",
            "match.js",
            "dispute.js",
            "user.js",
            "lobby.js");
    private static final Map<String, String> HEADERS = Map.of(
            "Content-Security-Policy",
            "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'; form-action 'none'; base-uri 'none'",
            "X-Content-Type-Options",
            "nosniff",
            "Referrer-Policy",
            "no-referrer",
            "Cache-Control",
            "no-store");

    /** Further questions are refused. */
    private static final int MOST_WAITING = 16;

    private final ConsoleConfig config;
    private final Map<String, HttpResponse> files = new HashMap<>();
    private final Trends trends;
    private final LiveMatches live;
    private final Disputes disputes;
    private final RecordingSearch search;
    private final Executor liveThread;
    private final Executor fileThread;
    private final Executor searchThread;

    /** The recordings' folder is null where matches are not recorded. */
    public Console(
            ConsoleConfig config,
            Stats stats,
            LiveMatches.OnLoop loop,
            LobbyServer lobby,
            List<Rules> gameTypes,
            @Nullable Path recordings,
            Workers workers,
            Clock clock)
            throws IOException {
        this.config = config;
        for (String name : FILES) {
            files.put(ROOT + "/" + name, load(name));
        }
        // Relative, as every address of the page is, since a proxy may serve it under a path of its own.
        files.put(ROOT, HttpResponse.text(308, "See console/\n").with(Map.of("Location", "console/")));
        files.put(ROOT + "/", load("index.html"));
        trends = new Trends(stats);
        live = new LiveMatches(loop, lobby);
        disputes = new Disputes(recordings, gameTypes, clock);
        liveThread = workers.pool("console", 1, MOST_WAITING);
        fileThread = workers.pool("console-files", 1, MOST_WAITING);
        search = new RecordingSearch(recordings);
        searchThread = workers.pool("console-search", 1, MOST_WAITING);
    }

    /** Call it every second. */
    public void sample(long nowNs) {
        trends.sample(nowNs);
    }

    static boolean serves(HttpRequest request) {
        return request.path().equals(ROOT) || request.path().startsWith(ROOT + "/");
    }

    /** It does not block. */
    CompletableFuture<HttpResponse> answer(HttpRequest request) {
        return route(request).thenApply(response -> response.with(HEADERS));
    }

    void close() {
        disputes.close();
        try {
            searchThread.execute(search::close);
        } catch (RejectedExecutionException busy) {
            // Its few open folders go with the process.
        }
    }

    private CompletableFuture<HttpResponse> route(HttpRequest request) {
        HttpResponse file = files.get(request.path());
        if (file != null) {
            return file.now();
        } else if (!List.of("", "same-origin", "none").contains(request.header("sec-fetch-site"))) {
            return Json.problem(403, "Only the console's own page may ask").now();
        } else if (!config.accepts(request.header("authorization"))) {
            return Json.problem(401, "That is not the console's token")
                    .with(Map.of("WWW-Authenticate", "Bearer"))
                    .now();
        }
        return switch (request.path().substring(ROOT.length())) {
            case "/api/trends" -> Json.response(200, trends.toJson()).now();
            case "/api/matches" -> on(liveThread, () -> live.list(request.parameter("filter"), request.count("from")));
            case "/api/match" -> on(liveThread, () -> live.detail(request.parameter("id")));
            case "/api/playing" -> on(liveThread, () -> live.matchesOf(Person.of(request.parameter("user"))));
            case "/api/played" -> on(searchThread, () -> search.ask(Person.of(request.parameter("user"))));
            case "/api/lobby" -> on(liveThread, live::lobby);
            case "/api/dispute" -> ifFinished(request, false);
            case "/api/events" -> ifFinished(request, true);
            default -> Json.problem(404, "There is no such page").now();
        };
    }

    /** The recording of a running match has its seed, and what its players hide from each other. */
    private CompletableFuture<HttpResponse> ifFinished(HttpRequest request, boolean forEvents) {
        return on(liveThread, () -> live.detail(request.parameter("id"))).thenCompose(found -> switch (found.status()) {
            case 404 -> on(fileThread, () -> disputes.ask(request, forEvents));
            case 200 -> Json.problem(403, "The match is not over").now();
            default -> found.now();
        });
    }

    private static CompletableFuture<HttpResponse> on(Executor thread, Supplier<HttpResponse> work) {
        try {
            return CompletableFuture.supplyAsync(work, thread);
        } catch (RejectedExecutionException full) {
            return Json.problem(503, "The console is busy").now();
        }
    }

    private static HttpResponse load(String name) throws IOException {
        try (InputStream in = Console.class.getResourceAsStream("console/" + name)) {
            if (in == null) {
                throw new IOException("The console's " + name + " is missing from the jar");
            }
            String type = TYPES.get(name.substring(name.indexOf('.') + 1)) + "; charset=utf-8";
            return new HttpResponse(200, Map.of("Content-Type", type), new String(in.readAllBytes(), UTF_8));
        }
    }
}
