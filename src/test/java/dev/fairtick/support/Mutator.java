package dev.fairtick.support;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Damages samples in the ways that tend to break parsers. */
public final class Mutator {
    private static final int[] NASTY = {
        0, 1, -1, 2, 4, 8, 0x7F, 0x80, 0xFF, 0x7FFF, 0x8000, 0xFFFF, Integer.MAX_VALUE, Integer.MIN_VALUE, -4
    };

    private final SplittableRandom random;

    public Mutator(long seed) {
        random = new SplittableRandom(seed);
    }

    public byte[] mutate(byte[] sample) {
        byte[] bytes = sample.clone();
        for (int changes = 1 + random.nextInt(3); changes > 0 && bytes.length > 0; changes--) {
            int at = random.nextInt(bytes.length);
            switch (random.nextInt(8)) {
                case 0 -> bytes = Arrays.copyOf(bytes, at);
                case 1 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
                case 2 -> bytes[at] += (byte) random.nextInt(-8, 9);
                case 3 -> bytes[at] = (byte) random.nextInt();
                case 4 -> {
                    int from = random.nextInt(bytes.length);
                    System.arraycopy(
                            bytes, from, bytes, at, Math.min(random.nextInt(16), bytes.length - Math.max(at, from)));
                }
                default -> overwrite(bytes, at & ~1);
            }
        }
        return bytes;
    }

    private void overwrite(byte[] bytes, int at) {
        int value = NASTY[random.nextInt(NASTY.length)];
        int width = random.nextBoolean() ? 2 : 4;
        for (int i = 0; i < width && at + i < bytes.length; i++) {
            bytes[at + i] = (byte) (value >> (8 * i));
        }
    }
}
