package dev.fairtick.examples.fog;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.fairtick.SyncConfig;
import dev.fairtick.SyncServer;
import dev.fairtick.auth.Authenticator;
import dev.fairtick.examples.scorerace.Commands;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Serves the game and its page on loopback, to anyone. Each visitor gets a match with three bots. */
@Command(name = "examples/run fog", mixinStandardHelpOptions = true, showDefaultValues = true)
public final class FogServer implements Callable<Integer> {
    @Option(names = "--http-port", description = "The page's port; 0 takes a free one.")
    int httpPort = 8080;

    public static void main(String[] arguments) {
        Commands.run(new FogServer(), arguments);
    }

    @Override
    public Integer call() throws IOException {
        HttpServer http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), httpPort), 0);
        String page = "http://127.0.0.1:" + http.getAddress().getPort();
        Path folder = Files.createTempDirectory("fairtick-fog");
        SyncServer server = SyncServer.start(SyncConfig.builder(Fog.TYPE)
                .host("127.0.0.1")
                .port(0)
                .withoutTls()
                .allowedOrigins(page)
                .authenticator(Authenticator.insecureAcceptAll())
                .recordTo(folder)
                .replaysTo(folder, Duration.ofHours(1))
                .replayAccess((ticket, players, side) -> players.contains(ticket.getUserId()))
                .build());
        http.createContext("/", exchange -> send(exchange, "index.html", "text/html"));
        http.createContext("/main.js", exchange -> send(exchange, "main.js", "text/javascript"));
        http.start();
        System.out.println("Play at " + page + "/?port=" + server.getPort());
        server.whenStopped().join();
        return 0;
    }

    private static void send(HttpExchange exchange, String name, String type) throws IOException {
        try (exchange;
                InputStream file = Objects.requireNonNull(FogServer.class.getResourceAsStream("/page/" + name))) {
            exchange.getResponseHeaders().set("Content-Type", type + "; charset=utf-8");
            exchange.sendResponseHeaders(200, 0);
            file.transferTo(exchange.getResponseBody());
        }
    }
}
