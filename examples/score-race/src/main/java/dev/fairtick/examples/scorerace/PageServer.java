package dev.fairtick.examples.scorerace;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;

/** Serves an example's page on loopback, from the folder "page" of the class path. Any static host would do. */
public final class PageServer {
    private static final Map<String, String> FILES =
            Map.of("/index.html", "text/html", "/style.css", "text/css", "/main.js", "text/javascript");

    private final HttpServer http = HttpServer.create();

    public PageServer(int port) throws IOException {
        try {
            http.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
        } catch (BindException e) {
            throw new IOException("Port " + port + " is taken: choose another with --http-port", e);
        }
    }

    public String[] origins() {
        int port = http.getAddress().getPort();
        return new String[] {"http://127.0.0.1:" + port, "http://localhost:" + port};
    }

    /** The page gets the game's port in place of the word GAME_PORT. */
    public void serve(int gamePort) {
        http.createContext("/", exchange -> send(exchange, gamePort));
        http.start();
        System.out.println("Play at " + origins()[0] + "/");
    }

    private static void send(HttpExchange exchange, int gamePort) throws IOException {
        String path = exchange.getRequestURI().getPath().replaceFirst("^/$", "/index.html");
        try (exchange;
                InputStream file =
                        FILES.containsKey(path) ? PageServer.class.getResourceAsStream("/page" + path) : null) {
            if (file == null) {
                exchange.sendResponseHeaders(404, -1);
                return;
            }
            exchange.getResponseHeaders().set("Content-Type", FILES.get(path) + "; charset=utf-8");
            exchange.getResponseHeaders().set("Cache-Control", "no-store");
            exchange.sendResponseHeaders(200, 0);
            String text = new String(file.readAllBytes(), UTF_8).replace("GAME_PORT", Integer.toString(gamePort));
            exchange.getResponseBody().write(text.getBytes(UTF_8));
        }
    }
}
