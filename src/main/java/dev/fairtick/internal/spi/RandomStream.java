package dev.fairtick.internal.spi;

import dev.fairtick.internal.util.Sha256;
import java.nio.ByteBuffer;
import java.security.DigestException;
import java.security.MessageDigest;

/** The generator of docs/reference/fairness.md: SHA-256 over seed, label and block number. Its output may never change. */
public final class RandomStream {
    public static final int SEED_BYTES = 32;
    public static final char GAME = 'G';
    public static final char PLAYERS = 'P';
    public static final char COSMETIC = 'R';
    public static final char INPUT_ORDER = 'I';
    public static final char BOTS = 'B';
    public static final char UPDATE_ORDER = 'U';
    public static final char PINGS = 'N';

    private static final int BLOCK_BYTES = 32;

    private final MessageDigest digest;
    private final byte[] seed;
    private final byte label;
    private final ByteBuffer block = ByteBuffer.allocate(BLOCK_BYTES).position(BLOCK_BYTES);
    private long nextBlock;

    /** The streams of one thread may share a digest. */
    public RandomStream(MessageDigest digest, byte[] seed, char label) {
        this.digest = digest;
        this.seed = seed;
        this.label = (byte) label;
    }

    public static byte[] hashOf(byte[] seed) {
        return Sha256.newDigest().digest(seed);
    }

    /** Goes on from the start of this block. */
    public void seek(long blockNumber) {
        nextBlock = blockNumber;
        block.position(BLOCK_BYTES);
    }

    public void transfer(StateTransfer state) {
        nextBlock = state.pass(nextBlock);
        int position = state.pass(block.position());
        if (state.isRestoring()) {
            nextBlock--;
            refill();
            block.position(position);
        }
    }

    public int nextWord() {
        if (!block.hasRemaining()) {
            refill();
        }
        return block.getInt();
    }

    /** Uniform in {@code [0, bound)} for a bound up to 2^32: words past the last whole multiple are passed over. */
    public long below(long bound) {
        long limit = (1L << 32) - (1L << 32) % bound;
        long word;
        do {
            word = Integer.toUnsignedLong(nextWord());
        } while (word >= limit);
        return word % bound;
    }

    public void shuffle(int[] values, int count) {
        for (int i = count - 1; i > 0; i--) {
            int other = (int) below(i + 1L);
            int value = values[i];
            values[i] = values[other];
            values[other] = value;
        }
    }

    private void refill() {
        digest.update(seed);
        digest.update(label);
        digest.update(block.putLong(0, nextBlock++).array(), 0, Long.BYTES);
        try {
            digest.digest(block.array(), 0, BLOCK_BYTES);
        } catch (DigestException e) {
            throw new IllegalStateException(e);
        }
        block.clear();
    }
}
