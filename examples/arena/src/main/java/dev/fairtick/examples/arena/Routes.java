package dev.fairtick.examples.arena;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.fairtick.game.GameType;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import org.slf4j.LoggerFactory;

/** The page's files, and the three ways to get a pass. */
final class Routes implements HttpHandler {
    private static final Map<String, String> FILES =
            Map.of("/index.html", "text/html", "/style.css", "text/css", "/main.js", "text/javascript");

    private final ObjectMapper json = new ObjectMapper();
    private final Lobby lobby;

    Routes(Lobby lobby) {
        this.lobby = lobby;
    }

    @Override
    public void handle(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getPath();
        String query = String.valueOf(exchange.getRequestURI().getQuery());
        GameType<Arena> type = query.endsWith("&unequalized") ? Arena.UNEQUALIZED : Arena.TYPE;
        switch (exchange.getRequestMethod() + " " + path) {
            case "POST /play/bots" -> sendPass(exchange, CompletableFuture.completedFuture(lobby.toNewMatch(type)));
            case "POST /play/someone" -> sendPass(exchange, lobby.toDropIn(type));
            case "POST /play/watch" -> sendPass(exchange, lobby.toWatch());
            default -> sendFile(exchange, path.equals("/") ? "/index.html" : path);
        }
    }

    /** 204 means that there is no match to watch. */
    @SuppressWarnings("FutureReturnValueIgnored") // It can fail only because the page has gone.
    private void sendPass(HttpExchange exchange, CompletableFuture<Lobby.Pass> future) {
        future.whenComplete((pass, failure) -> {
            boolean isFault = failure != null && !(failure.getCause() instanceof NoSuchElementException);
            if (isFault) {
                LoggerFactory.getLogger(Routes.class).error("No pass could be made", failure);
            }
            try {
                send(
                        exchange,
                        isFault ? 500 : pass == null ? 204 : 200,
                        "application/json",
                        pass == null ? new byte[0] : json.writeValueAsBytes(pass));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    private static void sendFile(HttpExchange exchange, String path) throws IOException {
        try (InputStream file = FILES.containsKey(path) ? Routes.class.getResourceAsStream("/page" + path) : null) {
            if (file == null) {
                send(exchange, 404, "text/plain", "Not found\n".getBytes(UTF_8));
            } else {
                send(exchange, 200, FILES.get(path) + "; charset=utf-8", file.readAllBytes());
            }
        }
    }

    private static void send(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        try (exchange) {
            exchange.getResponseHeaders().set("Content-Type", type);
            exchange.getResponseHeaders().set("Cache-Control", "no-store");
            exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
            exchange.getResponseBody().write(body);
        }
    }
}
