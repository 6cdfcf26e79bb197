package dev.fairtick.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.creation.Seal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** Nothing opens as a stamp but what the server has sealed, and that opens as it was. */
public final class StampFuzz {
    private static final Seal SEAL = new Seal(new byte[32], "stamp", salt -> Arrays.fill(salt, (byte) 7));
    private static final byte[] GIVEN_OUT = SEAL.close("a place in a queue".getBytes(UTF_8));

    private StampFuzz() {}

    static List<byte[]> samples() {
        return List.of(GIVEN_OUT);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        passes(input);
    }

    static boolean passes(byte[] input) {
        boolean opens = SEAL.open(input) != null;
        assertThat(opens).isEqualTo(Arrays.equals(input, GIVEN_OUT));
        assertThat(SEAL.open(SEAL.close(input))).isEqualTo(ByteBuffer.wrap(input));
        return opens;
    }
}
