package dev.fairtick.internal.transport;

/** Which datagrams have come, so that none counts twice, and what share has not. */
final class ReplayWindow {
    /** The share of losses is an average over about this many datagrams. */
    private static final float MEMORY = 128;

    private static final float NO_LOSS = 1f / 4096;

    private long highest;

    /** Bit n stands for the number that is n below the highest. */
    private long seen = 1;

    private float loss;

    boolean isNew(long number) {
        return number > highest || (highest - number < Long.SIZE && (seen & 1L << (highest - number)) == 0);
    }

    /** Returns whether it is the newest so far. */
    boolean add(long number) {
        if (number <= highest) {
            seen |= 1L << (highest - number);
            loss = Math.max(0, loss - 1 / MEMORY);
            return false;
        }
        long step = Math.min(number - highest, Long.SIZE);
        loss = Math.min(1, loss + (step - 1 - step * loss) / MEMORY);
        seen = (step == Long.SIZE ? 0 : seen << step) | 1;
        highest = number;
        return true;
    }

    /** In 256ths, rounded up. */
    int loss() {
        return loss < NO_LOSS ? 0 : Math.min(255, (int) Math.ceil(loss * 256));
    }
}
