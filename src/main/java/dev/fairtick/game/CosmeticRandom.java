package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.StateTransfer;
import java.util.Random;

/** A match's stream for draws that decide nothing, as a {@link Random}. */
final class CosmeticRandom extends Random {
    private static final long serialVersionUID = 1;

    private final transient MatchPort match;
    private final transient RandomStream stream;
    private double spareGaussian = Double.NaN;

    CosmeticRandom(MatchPort match, RandomStream stream) {
        super(0);
        this.match = match;
        this.stream = stream;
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

    /** As in {@link Random}, it drops the spare. The stream has no seed to set. */
    @Override
    @SuppressWarnings("UnsynchronizedOverridesSynchronized") // As above.
    public void setSeed(long seed) {
        spareGaussian = Double.NaN;
    }

    @Override
    protected int next(int bits) {
        match.requireHook("A random draw");
        return stream.nextWord() >>> (Integer.SIZE - bits);
    }

    void transfer(StateTransfer state) {
        stream.transfer(state);
        spareGaussian = Double.longBitsToDouble(state.pass(Double.doubleToLongBits(spareGaussian)));
    }
}
