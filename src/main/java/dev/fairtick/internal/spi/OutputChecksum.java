package dev.fairtick.internal.spi;

import dev.fairtick.internal.wire.Bytes;
import java.util.zip.CRC32C;

/** A running CRC-32C of all that a game has sent and scored. */
final class OutputChecksum {
    private final CRC32C crc = new CRC32C();

    void addMessage(int recipient, byte[] bytes, int from, int length) {
        crc.update(recipient);
        crc.update(bytes, from, length);
    }

    void addInt(int value) {
        for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
            crc.update(value >>> shift);
        }
    }

    int value() {
        return (int) crc.getValue();
    }

    void transfer(StateTransfer state) {
        Bytes.setCrc32c(crc, state.pass(value()));
    }
}
