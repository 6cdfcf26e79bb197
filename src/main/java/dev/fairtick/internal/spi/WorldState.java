package dev.fairtick.internal.spi;

import dev.fairtick.internal.wire.Bytes;

/** The hosting server at one moment. */
public record WorldState(int matches, int players, boolean draining) {
    public static final WorldState EMPTY = new WorldState(0, 0, false);
    public static final int BYTES = 3 * Integer.BYTES;

    public byte[] encode() {
        byte[] data = new byte[BYTES];
        Bytes.putInt(data, 0, matches);
        Bytes.putInt(data, 4, players);
        Bytes.putInt(data, 8, draining ? 1 : 0);
        return data;
    }

    public static WorldState decode(byte[] data, int from) {
        return new WorldState(
                Bytes.getInt(data, from), Bytes.getInt(data, from + 4), Bytes.getInt(data, from + 8) != 0);
    }
}
