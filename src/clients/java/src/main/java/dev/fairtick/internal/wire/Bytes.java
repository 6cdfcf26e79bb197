package dev.fairtick.internal.wire;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.IntStream;

/** The library's class of this name, for Android 8, which has neither {@code VarHandle} nor {@code CRC32C}. */
public final class Bytes {
    private static final int CRC32C_POLYNOMIAL = 0x82F63B78;
    private static final int[] CRC32C_OF_BYTE =
            IntStream.range(0, 256).map(Bytes::remainder).toArray();

    private Bytes() {}

    public static long getLong(byte[] bytes, int at) {
        return view(bytes).getLong(at);
    }

    public static void putLong(byte[] bytes, int at, long value) {
        view(bytes).putLong(at, value);
    }

    public static short getShort(byte[] bytes, int at) {
        return view(bytes).getShort(at);
    }

    public static int getInt(byte[] bytes, int at) {
        return view(bytes).getInt(at);
    }

    public static void putInt(byte[] bytes, int at, int value) {
        view(bytes).putInt(at, value);
    }

    public static int crc32c(byte[] bytes, int length) {
        int register = -1;
        for (int i = 0; i < length; i++) {
            register = CRC32C_OF_BYTE[(register ^ bytes[i]) & 0xFF] ^ (register >>> Byte.SIZE);
        }
        return ~register;
    }

    private static int remainder(int value) {
        int register = value;
        for (int bit = 0; bit < Byte.SIZE; bit++) {
            register = (register >>> 1) ^ (-(register & 1) & CRC32C_POLYNOMIAL);
        }
        return register;
    }

    private static ByteBuffer view(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
