package dev.fairtick.internal.spi;

import java.util.zip.CRC32C;

/** A running CRC-32C of all that a game has sent and scored. */
final class OutputChecksum {
    private static final int POLYNOMIAL = 0x82F63B78;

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

    /** The JDK's checksum cannot be set, so this runs it backwards to the four bytes that lead to the wanted value. */
    void transfer(StateTransfer state) {
        int register = ~state.pass(value());
        for (int bit = 0; bit < Integer.SIZE; bit++) {
            register = register < 0 ? (register ^ POLYNOMIAL) << 1 | 1 : register << 1;
        }
        crc.reset();
        addInt(~register);
    }
}
