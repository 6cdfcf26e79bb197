package dev.fairtick.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

class BytesTest {
    @Test
    void theChecksumIsTheServers() {
        byte[] bytes = new byte[2000];
        new Random(1).nextBytes(bytes);
        for (int length = 0; length <= bytes.length; length++) {
            CRC32C expected = new CRC32C();
            expected.update(bytes, 0, length);
            assertThat(Bytes.crc32c(bytes, length)).isEqualTo((int) expected.getValue());
        }
    }

    @Test
    void numbersAreLittleEndian() {
        byte[] bytes = new byte[13];
        Bytes.putLong(bytes, 1, 0x0807060504030201L);
        Bytes.putInt(bytes, 9, 0x0C0B0A09);

        assertThat(bytes).containsExactly(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12);
        assertThat(Bytes.getShort(bytes, 1)).isEqualTo((short) 0x0201);
        assertThat(Bytes.getInt(bytes, 1)).isEqualTo(0x04030201);
        assertThat(Bytes.getLong(bytes, 5)).isEqualTo(0x0C0B0A0908070605L);
    }
}
