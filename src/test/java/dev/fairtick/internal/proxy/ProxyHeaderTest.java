package dev.fairtick.internal.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.fairtick.auth.RejectedException;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What proxies say of their clients. */
class ProxyHeaderTest {
    private static final String V6 = "20010db8000000000000000000000001";
    private static final Map<String, String> CLIENTS = Map.of(
            "PROXY TCP4 192.0.2.1 192.0.2.2 1 2\r\n",
            "192.0.2.1",
            "PROXY TCP6 2001:db8::1 ::1 1 2\r\n",
            "2001:db8::1",
            "PROXY TCP6 ::ffff:192.0.2.1 ::1 1 2\r\n",
            "192.0.2.1",
            "PROXY UNKNOWN\r\n",
            "",
            "PROXY UNKNOWN anything at all\r\n",
            "",
            binary("2111000c" + "c0000201c000020200010002"),
            "192.0.2.1",
            binary("21210029" + V6 + V6 + "00010002" + "0400020000"),
            "2001:db8::1",
            binary("2011000c" + "c0000201c000020200010002"),
            "",
            binary("213100d8" + "00".repeat(216)),
            "",
            binary("20000ff0" + "00".repeat(4080)),
            "");

    @Test
    void aHeaderIsStrippedHoweverItIsCut() throws IOException {
        for (String header : CLIENTS.keySet()) {
            for (int piece : new int[] {1, 2, 7, header.length() - 1, header.length(), header.length() + 2, 9_000}) {
                List<InetAddress> named = new ArrayList<>();
                assertThat(read(header + "PROXY payload", piece, named)).isEqualTo("PROXY payload");
                String client = CLIENTS.get(header);
                assertThat(named).isEqualTo(client.isEmpty() ? List.of() : List.of(InetAddress.getByName(client)));
            }
        }
    }

    @Test
    void aBadHeaderIsRefusedWithItsFault() {
        Map.of(
                        "FTK1",
                        "missing",
                        "PROXY " + "x".repeat(101),
                        "no CR LF",
                        "PROXY UNKNOWN\n",
                        "no CR LF",
                        "PROXY TCP4 localhost 192.0.2.2 1 2\r\n",
                        "not like",
                        "PROXY UDP4 192.0.2.1 192.0.2.2 1 2\r\n",
                        "not like",
                        "PROXY \r\n",
                        "not like",
                        binary("31110000"),
                        "unknown version",
                        binary("21410000"),
                        "address family",
                        binary("21110ff1"),
                        "longer than",
                        binary("21110004c0000201"),
                        "too short")
                .forEach((header, fault) -> assertThatExceptionOfType(RejectedException.class)
                        .isThrownBy(() -> read(header, 3, new ArrayList<>()))
                        .withMessageContaining(fault));
    }

    @Test
    void aDamagedHeaderIsReadOrRefusedAndNothingElse() {
        Random random = new Random(1);
        List<String> headers = CLIENTS.keySet().stream().sorted().toList();
        for (int i = 0; i < 20_000; i++) {
            byte[] bytes = headers.get(i % headers.size()).getBytes(ISO_8859_1);
            bytes[random.nextInt(Math.min(bytes.length, 40))] = (byte) random.nextInt();
            try {
                ProxyHeader header = ProxyHeader.parse(bytes);
                assertThat(header == null ? 0 : header.length()).isLessThanOrEqualTo(bytes.length);
            } catch (RejectedException refused) {
                assertThat(refused).hasMessageStartingWith("The PROXY header");
            }
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "192.0.2.1|192.0.2.1",
                "forged, 192.0.2.9, 192.0.2.1,10.0.15.255 , fd00::1|192.0.2.1",
                "192.0.2.1, 10.0.16.0|10.0.16.0",
                "10.0.0.2, 10.0.0.1|10.0.0.2",
                "192.0.2.1:4711|192.0.2.1",
                "[2001:db8::1]:4711|2001:db8::1",
                "2001:db8::1|2001:db8::1",
                "192.0.2.1, localhost|",
                "192.0.2.1, unknown, 10.0.0.1|",
                "192.0.2.1,|",
                "''|"
            })
    void forwardedForIsReadFromTheRight(String header, String client) throws IOException {
        Proxies proxies =
                new Proxies(List.of(), List.of(AddressRange.parse("10.0.0.0/20"), AddressRange.parse("fd00::/8")));
        assertThat(proxies.clientOf(header)).isEqualTo(client == null ? null : InetAddress.getByName(client));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "localhost",
                "10.0.0",
                "10.0.0.256",
                "010.0.0.1",
                "10.0.0.1:80",
                "10.0.0.0/33",
                "::/129",
                "::1/",
                "1:2"
            })
    void aRangeMustBeOne(String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> AddressRange.parse(text))
                .withMessageContaining("10.0.0.0/24");
    }

    private static String binary(String hex) {
        return "\r\n\r\n\0\r\nQUIT\n" + new String(HexFormat.of().parseHex(hex), ISO_8859_1);
    }

    private static String read(String sent, int piece, List<InetAddress> named) throws IOException {
        ByteBuffer rest = ByteBuffer.wrap(sent.getBytes(ISO_8859_1));
        ProxyHeaderFilter filter = new ProxyHeaderFilter(named::add);
        ByteBuffer into = ByteBuffer.allocate(10_000);
        int count = 0;
        while (rest.hasRemaining()) {
            byte[] next = new byte[Math.min(piece, rest.remaining())];
            rest.get(next);
            count += filter.strip(into.put(next), next.length);
        }
        assertThat(into.position()).isEqualTo(count);
        return new String(into.array(), 0, count, ISO_8859_1);
    }
}
