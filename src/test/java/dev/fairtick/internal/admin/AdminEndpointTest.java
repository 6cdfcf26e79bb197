package dev.fairtick.internal.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.support.Await;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.channels.ServerSocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class AdminEndpointTest {
    private static final InetSocketAddress ANY = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    private static final String PROBE = "GET /healthz HTTP/1.1\r\nHost: probe\r\n\r\n";

    private final ExecutorService thread = Executors.newSingleThreadExecutor();
    private final List<AutoCloseable> open = new ArrayList<>();
    private final AtomicLong nowNs = new AtomicLong();
    private final AtomicInteger clockReads = new AtomicInteger();
    private InetSocketAddress address = ANY;

    @AfterEach
    void theThreadEnds() throws Exception {
        for (AutoCloseable resource : open) {
            resource.close();
        }
        thread.shutdown();
        assertThat(thread.awaitTermination(Await.LIMIT_SECONDS, TimeUnit.SECONDS))
                .isTrue();
    }

    @Test
    void routesMethodsAndJunkGetTheirStatuses() throws IOException {
        startEndpoint(() -> "é 1\n");
        assertThat(ask("GET /metrics?a=b HTTP/1.0\n\n"))
                .startsWith("HTTP/1.1 200 ")
                .contains("version=0.0.4", "Content-Length: 5\r\n");
        assertThat(ask("HEAD /healthz HTTP/1.1\r\n\r\n"))
                .startsWith("HTTP/1.1 200 ")
                .endsWith("\r\n\r\n");
        assertThat(ask("GET /readyz HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 503 ");
        assertThat(ask("GET /other HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 404 ");
        assertThat(ask("POST /healthz HTTP/1.1\r\nContent-Length: 50000\r\n\r\n" + "x".repeat(50_000)))
                .startsWith("HTTP/1.1 405 ")
                .contains("Allow: GET, HEAD\r\n");
        assertThat(ask("GET /" + "x".repeat(HttpVisit.LARGEST_HEAD))).startsWith("HTTP/1.1 431 ");
        for (String junk : List.of("\0\1\2", "GET /%zz HTTP/1.1", "GET a:b HTTP/1.1", "GET /healthz")) {
            assertThat(ask(junk + "\r\n\r\n")).startsWith("HTTP/1.1 400 ");
        }
    }

    @Test
    void aRouteThatThrowsFailsAlone() throws IOException {
        startEndpoint(() -> {
            throw new IllegalStateException("broken");
        });
        assertThat(ask("GET /metrics HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 500 ");
        assertThat(ask(PROBE)).endsWith("ok\n");
    }

    @Test
    void visitorsThatStallOrDoNotReadCannotHoldUpAProbe() throws IOException {
        String large = "x".repeat(8 << 20);
        startEndpoint(() -> large);
        List<Socket> notReading = new ArrayList<>();
        for (int i = 0; i < 5; i++) {
            notReading.add(send("GET /metrics HTTP/1.1\r\n\r\n"));
        }
        assertThat(ask(PROBE)).endsWith("ok\n");
        assertThat(rest(notReading.get(0)).length()).isGreaterThan(large.length());
        for (int i = 0; i < 3 * HttpLoop.MOST_VISITS; i++) {
            send("GET /metrics HTTP/1.1\r\nHo");
        }
        assertThat(ask(PROBE)).endsWith("ok\n");
    }

    @Test
    void theOldestVisitorMakesRoom() throws IOException {
        startLoop(ServerSocketChannel::accept);
        Socket oldest = send("");
        Socket second = send("");
        for (int i = 1; i < HttpLoop.MOST_VISITS; i++) {
            send("");
        }
        assertThat(rest(oldest)).isEmpty();
        second.getOutputStream().write(PROBE.getBytes(ISO_8859_1));
        assertThat(rest(second)).endsWith("ok\n");
    }

    @Test
    void aSlowRequestIsAnsweredWithinTheTimeLimitAndClosedAtIt() throws IOException {
        startLoop(ServerSocketChannel::accept);
        Socket slow = send("GET /healthz HTTP/1.1\r\n\r");
        Socket stalled = send("GET /");
        ask(PROBE);
        nowNs.set(HttpLoop.LONGEST_VISIT_NS - 1);
        ask(PROBE);
        slow.getOutputStream().write('\n');
        assertThat(rest(slow)).endsWith("ok\n");
        nowNs.incrementAndGet();
        assertThat(rest(stalled)).isEmpty();
    }

    @Test
    void withNoDescriptorsLeftItFreesWhatItCanAndThenWaits() throws IOException {
        AtomicBoolean exhausted = new AtomicBoolean();
        AtomicInteger failures = new AtomicInteger();
        startLoop(listener -> {
            if (exhausted.get()) {
                failures.incrementAndGet();
                throw new IOException("Too many open files");
            }
            return listener.accept();
        });
        Socket stalled = send("");
        ask(PROBE);
        exhausted.set(true);
        Socket probe = send(PROBE);
        assertThat(rest(stalled)).isEmpty();
        int turns = clockReads.get();
        Await.until("more turns", () -> clockReads.get() > turns + 6);
        // At most one for the accept in progress, one for each earlier visitor, and one that begins the pause.
        assertThat(failures.get()).isBetween(2, 4);
        exhausted.set(false);
        nowNs.addAndGet(HttpLoop.ACCEPT_PAUSE_NS);
        assertThat(rest(probe)).endsWith("ok\n");
    }

    @Test
    void closeFreesThePortBeforeItReturns() throws IOException {
        for (int i = 0; i < 100; i++) {
            AdminEndpoint endpoint = startEndpoint(() -> "");
            if (i % 2 == 0) {
                ask(PROBE);
            }
            endpoint.close();
            new ServerSocket(address.getPort(), 1, address.getAddress()).close();
        }
    }

    private AdminEndpoint startEndpoint(Supplier<String> metrics) throws IOException {
        AdminEndpoint endpoint = new AdminEndpoint(ANY, thread, metrics, () -> true, () -> false, null);
        open.add(endpoint::close);
        address = endpoint.address();
        return endpoint;
    }

    private void startLoop(HttpLoop.Acceptor acceptor) throws IOException {
        HttpLoop loop = new HttpLoop(
                ANY,
                request -> HttpResponse.text(200, "ok\n").now(),
                () -> {
                    clockReads.incrementAndGet();
                    return nowNs.get();
                },
                acceptor);
        open.add(loop::close);
        address = loop.address();
        loop.start(thread);
    }

    private Socket send(String text) throws IOException {
        Socket socket = new Socket(address.getAddress(), address.getPort());
        open.add(socket);
        // Below the time limit of a visit, so that no test passes by waiting that out.
        socket.setSoTimeout(8_000);
        socket.getOutputStream().write(text.getBytes(ISO_8859_1));
        return socket;
    }

    private String ask(String request) throws IOException {
        return rest(send(request));
    }

    private static String rest(Socket socket) throws IOException {
        try (socket) {
            return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
        }
    }
}
