package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.StateTransfer;
import java.util.Random;

/** A match's stream for draws that decide nothing, as a {@link Random}. */
final class CosmeticRandom extends Random {
    private static final long serialVersionUID = 1;

    // As Random specifies them.
    private static final long MULTIPLIER = 0x5DEECE66DL;
    private static final long MASK = (1L << 48) - 1;
    private static final long UNSEEDED = -1;

    private final transient MatchPort match;
    private final transient RandomStream stream;
    private double spareGaussian = Double.NaN;

    /** Random hides its own from a snapshot. */
    private long seeded = UNSEEDED;

    CosmeticRandom(MatchPort match) {
        super(0);
        this.match = match;
        stream = match.newStream(RandomStream.COSMETIC);
    }

    /** The polar method, with the values that {@link Random} specifies. That class hides its spare from a snapshot. */
    @Override
    @SuppressWarnings("UnsynchronizedOverridesSynchronized") // Only a hook can draw.
    public double nextGaussian() {
        double spare = spareGaussian;
        spareGaussian = Double.NaN;
        while (Double.isNaN(spare)) {
            double x = 2 * nextDouble() - 1;
            double y = 2 * nextDouble() - 1;
            double squared = x * x + y * y;
            if (squared > 0 && squared < 1) {
                double scale = StrictMath.sqrt(-2 * StrictMath.log(squared) / squared);
                spareGaussian = y * scale;
                return x * scale;
            }
        }
        return spare;
    }

    /** The parent's constructor calls it too, before there is a match. */
    @Override
    @SuppressWarnings("UnsynchronizedOverridesSynchronized") // As above.
    public void setSeed(long seed) {
        spareGaussian = Double.NaN;
        if (match != null && !match.settings.isLenient()) {
            match.requireHook("setSeed");
            seeded = (seed ^ MULTIPLIER) & MASK;
        }
    }

    @Override
    protected int next(int bits) {
        match.requireHook("A random draw");
        if (seeded == UNSEEDED) {
            return stream.nextWord() >>> (Integer.SIZE - bits);
        }
        seeded = (seeded * MULTIPLIER + 0xB) & MASK;
        return (int) (seeded >>> (48 - bits));
    }

    void transfer(StateTransfer state) {
        stream.transfer(state);
        seeded = state.pass(seeded);
        spareGaussian = Double.longBitsToDouble(state.pass(Double.doubleToLongBits(spareGaussian)));
    }
}
