package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.fixture.State;
import dev.fairtick.internal.tls.Pair;
import dev.fairtick.support.Await;
import dev.fairtick.support.Duel;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import dev.fairtick.support.RawClient.Style;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The configurations of docs/guides/proxies.md, in the real programs. Linux lets each client have a loopback address. */
@EnabledOnOs(OS.LINUX)
class ProxyProgramsTest {
    private static final Path STREAM_MODULE = Path.of("/usr/lib/nginx/modules/ngx_stream_module.so");

    private final Map<Long, String> addresses = new ConcurrentHashMap<>();

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"nginx,false", "nginx,true", "haproxy,false", "haproxy,true"})
    void aMatchIsPlayedThroughItUnderThePlayersOwnAddresses(String program, boolean endsTls) throws Exception {
        require(Path.of("/usr/sbin", program));
        try (TestServer server = start(endsTls)) {
            int port = freePort();
            Process proxy = launch(program, configuration(program, endsTls, port, server.port()));
            try {
                Await.until(program, () -> !proxy.isAlive() || isListening(port));
                assertThat(proxy.isAlive())
                        .as(Files.readString(folder.resolve("log")))
                        .isTrue();
                try (RawClient first = new RawClient(port, endsTls ? Style.WEBSOCKET : Style.CLASSIC, "127.0.0.2");
                        RawClient second = new RawClient(port, Style.WEBSOCKET, "127.0.0.3")) {
                    first.send(Messages.connect("m", 1, "token"));
                    second.send(Messages.connect("m", 2, "token")).next(State.class);
                    first.next(State.class);
                    first.send(Messages.add(100));
                    assertThat(server.result("m").getPlayer(1).getScore()).isEqualTo(100);
                }
                assertThat(addresses).isEqualTo(Map.of(1L, "127.0.0.2", 2L, "127.0.0.3"));
            } finally {
                proxy.destroyForcibly().waitFor();
            }
        }
    }

    private TestServer start(boolean endsTls) throws IOException {
        return new TestServer(
                TestServer.quick(Duel.rules()),
                endsTls ? null : TestServer.TLS,
                config -> (endsTls ? config.forwardedForFrom("127.0.0.1") : config.proxyProtocolFrom("127.0.0.1"))
                        .limits(Limits.builder().maxConnectionsPerAddress(1).build())
                        .authenticator(login -> {
                            addresses.put(login.getUserId(), login.getAddress().getHostAddress());
                            return Authenticator.insecureAcceptAll().authenticate(login);
                        }));
    }

    /** The page's text, with this test's ports and files. */
    private String configuration(String program, boolean endsTls, int port, int serverPort) throws IOException {
        List<String> blocks = Pattern.compile("```" + program + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Path.of("docs/guides/proxies.md")))
                .results()
                .map(block -> block.group(1))
                .toList();
        assertThat(blocks).hasSize(2).allMatch(block -> block.contains("10.0.1.5:10140"));
        Path pem = Files.writeString(folder.resolve("game.pem"), Pair.RSA.certificatePem() + Pair.RSA.pkcs8Pem());
        return blocks.get(endsTls ? 1 : 0)
                .replaceFirst(" :?443\\b", " 127.0.0.1:" + port)
                .replace("10.0.1.5:10140", "127.0.0.1:" + serverPort)
                .replace("/etc/ssl/game.pem", pem.toString());
    }

    private Process launch(String program, String configuration) throws IOException {
        Path file = folder.resolve("proxy.conf");
        List<String> command = List.of("/usr/sbin/haproxy", "-db", "-f", file.toString());
        String whole = "global\n    maxconn 100\n" + configuration;
        if (program.equals("nginx")) {
            require(STREAM_MODULE);
            command = List.of("/usr/sbin/nginx", "-e", "stderr", "-p", folder.toString(), "-c", file.toString());
            // Its usual folders are for root alone.
            String folders =
                    "client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;";
            whole = "load_module " + STREAM_MODULE + "; daemon off; master_process off; pid pid; events {}\n"
                    + configuration.replace("http {", "http {" + folders);
        }
        Files.writeString(file, whole);
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
    }

    private static void require(Path file) {
        if (!Files.exists(file) && !Boolean.getBoolean("proxies.required")) {
            String advice =
                    "SKIPPED, since it needs " + file + ": on Debian, apt install nginx libnginx-mod-stream haproxy";
            System.out.println("ProxyProgramsTest is " + advice);
            Assumptions.abort(advice);
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }

    private static boolean isListening(int port) {
        try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return probe.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }
}
