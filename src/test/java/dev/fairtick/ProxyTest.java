package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.auth.RejectReason;
import dev.fairtick.support.Await;
import dev.fairtick.support.CapturedLog;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Frames;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient.Style;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Whose address a server believes. The test plays the proxy, at 127.0.0.1. */
class ProxyTest {
    private final BlockingQueue<String> logins = new LinkedBlockingQueue<>();
    private int matches;

    private TestServer server;

    @BeforeEach
    void clearLog() {
        CapturedLog.clear();
    }

    @Test
    void theLimitIsForEachClientAndNotForTheirProxy() throws Exception {
        start(null, config -> config.proxyProtocolFrom("127.0.0.0/8"));
        for (int i = 0; i < 8; i++) {
            assertThat(logIn(header("192.0.2." + i) + "FTK1")).isEqualTo("192.0.2." + i);
            assertThat(logIn("PROXY UNKNOWN\r\nFTK1")).isEqualTo("127.0.0.1");
        }
        send(header("192.0.2.3") + "FTK1");
        assertThat(CapturedLog.await("TOO_MANY_CONNECTIONS")).contains("address=192.0.2.3");
    }

    @Test
    void aClientFarOverItsLimitCostsNoHandshake() throws Exception {
        start(TestServer.TLS, config -> config.proxyProtocolFrom("127.0.0.1"));
        for (int i = 0; i < 6; i++) {
            server.open(Style.BARE).write(Frames.ascii(header("192.0.2.1")));
        }
        assertThat(CapturedLog.await("TOO_MANY_CONNECTIONS")).contains("address=192.0.2.1");
    }

    @Test
    void aProxyMustSendItsHeaderAndInTime() throws Exception {
        start(null, config -> config.proxyProtocolFrom("127.0.0.1"));
        assertThat(server.open(Style.PLAIN_STREAM).rejection()).isEqualTo(RejectReason.PROTOCOL_ERROR);
        CapturedLog.await("The PROXY header is missing");
        server.open(Style.BARE).write(Frames.ascii("PROXY TC"));
        server.awaitMetric("connections_accepted_total", 2);
        assertThat(logIn(header("192.0.2.1") + "FTK1")).isEqualTo("192.0.2.1");
        server.skip(Duration.ofSeconds(11));
        CapturedLog.await("TIMED_OUT");
    }

    @Test
    void nobodyElseIsBelieved() throws Exception {
        for (Tls tls : new Tls[] {TestServer.TLS, null}) {
            CapturedLog.clear();
            close();
            start(tls, config -> config.proxyProtocolFrom("192.0.2.0/24").forwardedForFrom("192.0.2.0/24"));
            server.open(Style.BARE).write(Frames.ascii(header("192.0.2.1")));
            assertThat(CapturedLog.await("proxyProtocolFrom does not name")).contains("address=127.0.0.1");
        }
        close();
        start(null, config -> config.forwardedForFrom("192.0.2.0/24"));
        assertThat(logIn(upgrade("192.0.2.1"))).isEqualTo("127.0.0.1");
    }

    @Test
    void forwardedForNamesTheClientAlsoBehindABalancer() throws Exception {
        start(null, config -> config.proxyProtocolFrom("127.0.0.1").forwardedForFrom("198.51.100.0/24"));
        for (int i = 0; i < 8; i++) {
            assertThat(logIn(header("198.51.100.1") + upgrade("203.0.113.1", "192.0.2." + i + ", 198.51.100.2")))
                    .isEqualTo("192.0.2." + i);
        }
        assertThat(logIn(header("192.0.2.99") + upgrade("203.0.113.1"))).isEqualTo("192.0.2.99");
        send(header("198.51.100.1") + upgrade("192.0.2.3"));
        assertThat(CapturedLog.await("TOO_MANY_CONNECTIONS")).contains("address=192.0.2.3");
    }

    @Test
    void forwardedForCannotBeTakenFromEveryone() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> SyncConfig.builder(Duel.rules().build()).forwardedForFrom("0.0.0.0/0"))
                .withMessageContaining("every client");
    }

    private void start(Tls tls, UnaryOperator<SyncConfig.Builder> proxies) throws IOException {
        server = new TestServer(
                TestServer.quick(Duel.rules()),
                tls,
                config -> proxies.apply(config)
                        .limits(Limits.builder().maxConnectionsPerAddress(1).build())
                        .authenticator(login -> {
                            logins.add(login.getAddress().getHostAddress());
                            return Authenticator.insecureAcceptAll().authenticate(login);
                        }));
    }

    @AfterEach
    void close() {
        if (server != null) {
            server.close();
        }
    }

    /** Returns the address that the authenticator saw. */
    private String logIn(String opening) throws Exception {
        send(opening);
        return logins.poll(Await.LIMIT_SECONDS, TimeUnit.SECONDS);
    }

    private void send(String opening) throws IOException {
        byte[] connect = Messages.connect("m" + ++matches, 1, "token").sizedByteArray();
        server.open(Style.BARE)
                .send(Frames.ascii(opening))
                .send(opening.endsWith("FTK1") ? Frames.stream(connect) : Frames.webSocket(0x82, connect));
    }

    private static String header(String client) {
        return "PROXY TCP4 " + client + " 127.0.0.1 4711 443\r\n";
    }

    private static String upgrade(String... forwardedFor) {
        String lines = "\r\nX-Forwarded-For: " + String.join("\r\nx-forwarded-for: ", List.of(forwardedFor));
        return Frames.UPGRADE.replace("\r\n\r\n", lines + "\r\n\r\n");
    }
}
