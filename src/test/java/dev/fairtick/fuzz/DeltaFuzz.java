package dev.fairtick.fuzz;

import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Delta;
import dev.fairtick.internal.wire.DeltaEncoder;
import dev.fairtick.support.Battlefield;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The decoder only ever refuses, and whatever the encoder makes of the two halves of an input comes back exactly. */
public final class DeltaFuzz {
    private static final byte[] BASE = new Battlefield(1).asTables().sizedByteArray();

    private DeltaFuzz() {}

    static List<byte[]> samples() {
        return Stream.of(3, 100, 300)
                .map(speed ->
                        encode(BASE, new Battlefield(1).step(speed).asTables().sizedByteArray()))
                .toList();
    }

    public static void fuzzerTestOneInput(byte[] input) {
        passes(input);
    }

    static boolean passes(byte[] input) {
        int half = input.length / 8 * 4;
        byte[] base = Arrays.copyOf(input, half);
        byte[] target = Arrays.copyOfRange(input, half, input.length / 4 * 4);
        byte[] delta = encode(base, target);
        if (delta != null && !Arrays.equals(Delta.apply(base, delta, 0, delta.length), target)) {
            throw new AssertionError("A delta gives another message");
        }
        try {
            return Delta.isDelta(input, 0, input.length) && Delta.apply(BASE, input, 0, input.length).length > 0;
        } catch (IllegalArgumentException damaged) {
            return false;
        }
    }

    private static byte[] encode(byte[] base, byte[] target) {
        ByteQueue from = new ByteQueue();
        ByteQueue to = new ByteQueue();
        ByteQueue delta = new ByteQueue();
        from.put(base, 0, base.length);
        to.put(target, 0, target.length);
        return new DeltaEncoder().encode(from, to, delta) ? delta.toArray() : null;
    }
}
