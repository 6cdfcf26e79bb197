package dev.fairtick.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.tls.Credentials;
import dev.fairtick.internal.tls.SelfSigned;
import dev.fairtick.support.RawClient;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import javax.net.ssl.SSLEngine;
import org.junit.jupiter.api.Test;

class TlsRecordsTest {
    @Test
    void aHelloWithNoUsableKeyShareIsSeenToGetARetryRequest() throws IOException {
        SSLEngine client = RawClient.trustingAnyone().createSSLEngine();
        client.setUseClientMode(true);
        ByteBuffer hello = ByteBuffer.allocate(20_000);
        client.wrap(ByteBuffer.allocate(0), hello);
        String hex = HexFormat.of().formatHex(hello.array(), 0, hello.position());
        assertThat(TlsRecords.isRetryRequest(answerTo(hex))).isFalse();
        // The shares for x25519 and secp256r1, with their lengths, become shares of groups that nobody knows.
        assertThat(TlsRecords.isRetryRequest(
                        answerTo(hex.replace("001d0020", "0a0a0020").replace("00170041", "1a1a0041"))))
                .isTrue();
    }

    private static ByteBuffer answerTo(String helloHex) throws IOException {
        SSLEngine server = Credentials.of(SelfSigned.create()).newEngine();
        assertThat(server.getEnabledCipherSuites())
                .contains("TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384")
                .noneMatch(suite -> suite.matches("TLS_(RSA|DHE)_.*"));
        server.unwrap(ByteBuffer.wrap(HexFormat.of().parseHex(helloHex)), ByteBuffer.allocate(20_000));
        server.getDelegatedTask().run();
        ByteBuffer answer = ByteBuffer.allocate(20_000);
        server.wrap(ByteBuffer.allocate(0), answer);
        return answer;
    }
}
