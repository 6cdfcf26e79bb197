package dev.fairtick.internal.tls;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.TestServer;
import dev.fairtick.support.Messages;
import dev.fairtick.support.RawClient;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HandshakeTest {
    /** The key share of a HelloRetryRequest, up to its group. */
    private static final String ASKS_FOR = "00330002";

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    void aReturningClientsHelloIsSeenToOfferResumptionAndNoCutOfItThrows(String protocol) throws IOException {
        SSLContext context = RawClient.trustingAnyone();
        try (TestServer server = new TestServer();
                SSLSocket first = (SSLSocket) context.getSocketFactory().createSocket("127.0.0.1", server.port())) {
            assertThat(ClientHello.parse(hello(context, protocol, server.port()))
                            .offersResumption())
                    .isFalse();
            first.setEnabledProtocols(new String[] {protocol});
            first.getOutputStream().write(Messages.add(1).sizedByteArray());
            assertThat(first.getInputStream().read()).isNotNegative();

            byte[] again = hello(context, protocol, server.port());
            assertThat(ClientHello.parse(again).offersResumption()).isTrue();
            for (int length = 0; length < again.length; length++) {
                assertThat(ClientHello.parse(again).groups())
                        .containsAll(
                                ClientHello.parse(Arrays.copyOf(again, length)).groups());
            }
        }
    }

    @Test
    void onlySuitesWithForwardSecrecyAreOffered() throws IOException {
        assertThat(Credentials.of(SelfSigned.create(null)).newEngine(null).getEnabledCipherSuites())
                .contains("TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384")
                .noneMatch(suite -> suite.matches("TLS_(RSA|DHE)_.*"));
    }

    @Test
    void aServerInAHurryAsksForACheapKeyOnlyWhereTheClientCanGiveOne() throws IOException {
        Credentials server = Credentials.of(SelfSigned.create(null));
        byte[] usual = hello(RawClient.trustingAnyone(), "TLSv1.3", 1);
        String hex = HexFormat.of().formatHex(usual);
        // With X25519 and P-256 last in the list, and their keys under codes that nobody knows.
        String keyless = hex.replace("001d0020", "0a0a0020").replace("00170041", "1a1a0041");
        String dearFirst = keyless.replace("001d00170018", "00180017001d");
        String dearOnly = keyless.replace("001d00170018", "00180a0a1a1a");

        assertThat(answer(server, dearFirst, false)).contains(ASKS_FOR + "0018");
        assertThat(answer(server, dearFirst, true)).contains(ASKS_FOR + "001d");
        assertThat(answer(server, dearOnly, true)).contains(ASKS_FOR + "0018");
        assertThat(answer(server, hex, true)).doesNotContain(ASKS_FOR + "00");
    }

    @Test
    void theWarmUpGetsThroughItsHandshakes() throws Exception {
        TlsWarmUp warmUp = new TlsWarmUp(Credentials.of(SelfSigned.create(null)));
        warmUp.answerHello();

        assertThat(warmUp.exchangeRecords(3)).isEqualTo(3 * 64);
    }

    private static String answer(Credentials credentials, String helloHex, boolean inHurry) throws IOException {
        byte[] hello = HexFormat.of().parseHex(helloHex);
        SSLEngine server = credentials.newEngine(inHurry ? ClientHello.parse(hello) : null);
        server.unwrap(ByteBuffer.wrap(hello), ByteBuffer.allocate(20_000));
        server.getDelegatedTask().run();
        ByteBuffer answer = ByteBuffer.allocate(20_000);
        server.wrap(ByteBuffer.allocate(0), answer);
        return HexFormat.of().formatHex(answer.array(), 0, answer.position());
    }

    private static byte[] hello(SSLContext context, String protocol, int port) throws IOException {
        SSLEngine client = context.createSSLEngine("127.0.0.1", port);
        client.setUseClientMode(true);
        client.setEnabledProtocols(new String[] {protocol});
        ByteBuffer hello = ByteBuffer.allocate(20_000);
        client.wrap(ByteBuffer.allocate(0), hello);
        return Arrays.copyOf(hello.array(), hello.position());
    }
}
