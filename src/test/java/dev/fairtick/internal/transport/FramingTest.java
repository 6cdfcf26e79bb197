package dev.fairtick.internal.transport;

import static dev.fairtick.support.Frames.UPGRADE;
import static dev.fairtick.support.Frames.ascii;
import static dev.fairtick.support.Frames.join;
import static dev.fairtick.support.Frames.stream;
import static dev.fairtick.support.Frames.webSocket;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.auth.RejectReason;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class FramingTest {
    private static final String LONG = "y".repeat(200);

    @Test
    void streamMessagesAreFoundWhereverTheBytesAreCut() throws IOException {
        byte[] input = join(ascii("FTK1"), stream(ascii("one")), stream(ascii("")), stream(ascii(LONG)));
        for (int piece = 1; piece <= input.length; piece++) {
            assertThat(new Decoding(input, piece).messages).containsExactly("one", "", LONG);
        }
    }

    @Test
    void webSocketFragmentsAreJoinedAroundAPingWhereverTheBytesAreCut() throws IOException {
        byte[] input = join(
                ascii(UPGRADE),
                webSocket(0x02, ascii("fr")),
                webSocket(0x89, ascii("hi")),
                webSocket(0x00),
                webSocket(0x80, ascii("ag")),
                webSocket(0x8A),
                webSocket(0x82, ascii(LONG)));
        for (int piece = 1; piece <= input.length; piece++) {
            Decoding decoding = new Decoding(input, piece);
            assertThat(decoding.messages).containsExactly("frag", LONG);
            // The key and its answer are the example of RFC 6455, section 1.3.
            assertThat(decoding.answer)
                    .startsWith("HTTP/1.1 101 ")
                    .contains("Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n")
                    .endsWith("\u008A\u0002hi");
        }
    }

    @Test
    void headersAreMatchedInAnyCaseAndAsTokenLists() throws IOException {
        String request = UPGRADE.replace("Upgrade: websocket", "UPGRADE:WebSocket")
                .replace("Connection: Upgrade", "connection: keep-alive,  upgrade");
        assertThat(statusOf(request)).isEqualTo("101");
        assertThat(statusOf(UPGRADE.replace("Connection: Upgrade", "Connection: keep-alive\r\nConnection: Upgrade")))
                .isEqualTo("101");
    }

    @Test
    void aBadRequestGetsAnHttpError() throws IOException {
        assertThat(statusOf("GET / HTTP/1.1\r\nHost: x\r\n\r\n")).isEqualTo("426");
        assertThat(statusOf(UPGRADE.replace("Version: 13", "Version: 8"))).isEqualTo("426");
        assertThat(statusOf(UPGRADE.replace("Connection: Upgrade", "Connection: Upgraded")))
                .isEqualTo("426");
        assertThat(statusOf(UPGRADE.replace("ZQ==", ""))).isEqualTo("400");
        assertThat(statusOf(UPGRADE.replace("HTTP/1.1", "HTTP/1.0"))).isEqualTo("400");
        assertThat(statusOf("GET /" + "a".repeat(20_000))).isEqualTo("431");
        assertThat(statusOf(UPGRADE.replace("Host:", "Origin: https://b.example\r\nHost:"), "https://a.example"))
                .isEqualTo("403");
        assertThat(statusOf(UPGRADE, "https://a.example"))
                .as("a client that is no browser")
                .isEqualTo("101");
    }

    @Test
    void eachBreachOfTheProtocolGetsItsCloseCode() throws IOException {
        assertThat(closeCodeAfter(new byte[] {(byte) 0x82, 0})).as("unmasked").isEqualTo(1002);
        assertThat(closeCodeAfter(webSocket(0xC2))).as("reserved bit").isEqualTo(1002);
        assertThat(closeCodeAfter(webSocket(0x83))).as("reserved opcode").isEqualTo(1002);
        assertThat(closeCodeAfter(webSocket(0x80)))
                .as("continuation of nothing")
                .isEqualTo(1002);
        assertThat(closeCodeAfter(join(webSocket(0x02), webSocket(0x82))))
                .as("unfinished message")
                .isEqualTo(1002);
        assertThat(closeCodeAfter(webSocket(0x09))).as("fragmented ping").isEqualTo(1002);
        assertThat(closeCodeAfter(webSocket(0x89, new byte[126])))
                .as("long ping")
                .isEqualTo(1002);
        assertThat(closeCodeAfter(webSocket(0x81, ascii("text")))).isEqualTo(1003);
        assertThat(closeCodeAfter(join(webSocket(0x02, ascii(LONG)), webSocket(0x80, ascii(LONG)))))
                .isEqualTo(1009);
        assertThat(closeCodeAfter(webSocket(0x88, (byte) 3, (byte) 0xED)))
                .as("code 1005")
                .isEqualTo(1002);
        assertThat(closeCodeAfter(webSocket(0x88, (byte) 3, (byte) 0xE8, (byte) 0xFF)))
                .as("reason not UTF-8")
                .isEqualTo(1007);
    }

    @Test
    void aCloseIsEchoedAndNothingAfterItCounts() throws IOException {
        assertThat(closeCodeAfter(webSocket(0x88))).isEqualTo(1000);
        byte[] frames = join(webSocket(0x88, (byte) 3, (byte) 0xE9), webSocket(0x82, ascii("late")));
        assertThat(closeCodeAfter(frames)).isEqualTo(1001);
        assertThat(new Decoding(join(ascii(UPGRADE), frames), 999).messages).isEmpty();
    }

    @Test
    void aHugeLengthIsRefusedBeforeAnyOfItIsBuffered() throws IOException {
        assertThat(new Decoding(join(ascii("FTK1"), new byte[] {-1, -1, -1, -1}), 99).rejected)
                .isEqualTo(RejectReason.MESSAGE_TOO_LARGE);
        assertThat(closeCodeAfter(new byte[] {(byte) 0x82, -1, 0x7F, -1, -1, -1, -1, -1, -1, -1, 0, 0, 0, 0}))
                .isEqualTo(1009);
    }

    private static String statusOf(String request, String... origins) throws IOException {
        return new Decoding(ascii(request), 999, origins).answer.substring(9, 12);
    }

    private static int closeCodeAfter(byte[] frames) throws IOException {
        String answer = new Decoding(join(ascii(UPGRADE), frames), 999).answer;
        assertThat(answer.substring(answer.length() - 4)).startsWith("\u0088\u0002");
        return answer.charAt(answer.length() - 2) << 8 | answer.charAt(answer.length() - 1);
    }
}
