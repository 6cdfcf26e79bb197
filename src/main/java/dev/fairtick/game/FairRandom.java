package dev.fairtick.game;

import dev.fairtick.internal.spi.MatchPort;
import dev.fairtick.internal.spi.RandomStream;
import dev.fairtick.internal.spi.StateTransfer;
import dev.fairtick.internal.util.Sha256;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Random numbers that nobody can predict during a match and anybody can check after it. Every method is specified in
 * {@code docs/reference/fairness.md} and gives the same draws in every release. A match's streams work only inside its
 * hooks.
 */
public final class FairRandom {
    private final RandomStream stream;
    private final @Nullable MatchPort match;

    FairRandom(MatchPort match, char label) {
        this.stream = match.newStream(label);
        this.match = match;
    }

    private FairRandom(byte[] seed, char label) {
        if (seed.length != RandomStream.SEED_BYTES) {
            throw new IllegalArgumentException("A seed has " + RandomStream.SEED_BYTES + " bytes, not " + seed.length);
        }
        this.stream = new RandomStream(Sha256.newDigest(), seed.clone(), label);
        this.match = null;
    }

    /** The draws of {@link Game#getFairRandom} in the match that had this seed, from the first. */
    public static FairRandom ofGame(byte[] seed) {
        return new FairRandom(seed, RandomStream.GAME);
    }

    /** The draws of each {@link Player#getFairRandom} in the match that had this seed, from the first. */
    public static FairRandom ofPlayer(byte[] seed) {
        return new FairRandom(seed, RandomStream.PLAYERS);
    }

    /** A number from 0 up to but not including {@code bound}. */
    public int nextInt(int bound) {
        return nextInt(0, bound);
    }

    /** A number from {@code origin} up to but not including {@code bound}. */
    public int nextInt(int origin, int bound) {
        if (origin >= bound) {
            throw new IllegalArgumentException("The bound must be above " + origin + ", not " + bound);
        }
        return (int) (origin + stream().below((long) bound - origin));
    }

    /** Any 64 bits. */
    public long nextLong() {
        long high = stream().nextWord();
        return high << 32 | Integer.toUnsignedLong(stream.nextWord());
    }

    /** A number from 0 up to but not including 1. */
    public double nextDouble() {
        return (nextLong() >>> 11) * 0x1.0p-53;
    }

    /** True half the time. */
    public boolean nextBoolean() {
        return nextInt(2) == 1;
    }

    /** Puts the list in a random order, each as likely as any other. */
    public void shuffle(List<?> list) {
        for (int i = list.size() - 1; i > 0; i--) {
            Collections.swap(list, i, nextInt(i + 1));
        }
    }

    void transfer(StateTransfer state) {
        stream.transfer(state);
    }

    private RandomStream stream() {
        if (match != null) {
            match.requireHook("A random draw");
        }
        return stream;
    }
}
