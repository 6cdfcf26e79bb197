package dev.fairtick.internal.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.auth.RejectedException;
import java.util.List;
import java.util.stream.Stream;

/** A PROXY header is read, awaited or refused, and never claims more bytes than have come. */
public final class ProxyFuzz {
    private ProxyFuzz() {}

    public static List<byte[]> samples() {
        return Stream.of(
                        "PROXY TCP4 192.0.2.1 192.0.2.2 1 2\r\n",
                        "PROXY TCP6 2001:db8::1 2001:db8::2 1 2\r\n",
                        "\r\n\r\n\0\r\nQUIT\n\041\021\0\014aaaabbbbccdd")
                .map(text -> text.getBytes(ISO_8859_1))
                .toList();
    }

    public static void fuzzerTestOneInput(byte[] input) {
        passes(input);
    }

    public static boolean passes(byte[] input) {
        try {
            ProxyHeader header = ProxyHeader.parse(input);
            assertThat(header == null ? input.length < ProxyHeader.LONGEST : header.length() <= input.length)
                    .isTrue();
            return header != null;
        } catch (RejectedException refused) {
            return false;
        }
    }
}
