package dev.fairtick.internal.wire;

import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * Writes a {@link Delta}. A vector that grows or shrinks changes every offset across it by one amount, which becomes the
 * step. For one thread, and it allocates only to grow.
 */
public final class DeltaEncoder {
    private static final int WORD = Integer.BYTES;

    /** How far ahead to look for the same difference again. */
    private static final int STEP_WORDS = 48;

    /** After so many looks in a row have found nothing, only a difference that has come up lately gets one. */
    private static final int EAGER_LOOKS = 8;

    private static final int RECENT_BITS = 4;

    private final Alignment alignment = new Alignment();
    private final CRC32C crc = new CRC32C();
    private final int[] recentDifferences = new int[1 << RECENT_BITS];
    private ByteQueue out = new ByteQueue();

    /** Words of the target before this one are written, or are in a repeat that is yet to be. */
    private int written;

    private int step;
    private int stride;
    private int repeats;
    private int vainLooks;

    /** Fills the queue, and returns false if the delta would be no smaller than the message. */
    public boolean encode(ByteQueue base, ByteQueue target, ByteQueue delta) {
        if (target.size() % WORD != 0 || base.size() % WORD != 0) {
            return false;
        }
        out = delta;
        out.clear();
        crc.reset();
        crc.update(target.array(), target.head(), target.size());
        out.putInt(Delta.MARK | (Opcodes.read(target.array(), target.head(), target.size()) & 0xFFFF));
        out.putInt((int) crc.getValue());
        out.putVarint(target.size() / WORD);
        alignment.begin(base, target);
        written = step = stride = repeats = vainLooks = 0;
        Arrays.fill(recentDifferences, 0);
        int shift = 0;
        for (int at = alignment.nextChange(0, 0);
                at < alignment.targetWords;
                at = alignment.nextChange(written, shift)) {
            int better = alignment.shiftAt(at, shift);
            if (better != shift) {
                copyUpTo(at);
                other(Delta.SEEK, zigzag(better - shift));
                shift = better;
            } else if (alignment.hasBase(at + shift)) {
                for (int word = at, end = alignment.endOfSettled(at, shift); word < end; word++) {
                    int difference = alignment.difference(word, shift);
                    if (difference != 0) {
                        change(word, shift, difference);
                    }
                }
            } else {
                shift -= literal(at);
            }
            if (out.size() >= target.size()) {
                return false;
            }
        }
        endRepeat();
        return out.size() < target.size();
    }

    private void change(int at, int shift, int difference) {
        if (difference != step && isNewStep(difference, at, shift)) {
            step = difference;
            other(Delta.SET_STEP, zigzag(step));
        }
        if (difference == step && at - written == stride) {
            repeats++;
        } else if (difference == step) {
            operation(Delta.ADD_STEP, at - written);
            stride = at - written;
        } else {
            int bytes = (Integer.SIZE - Integer.numberOfLeadingZeros(difference ^ (difference >> 31))) / Byte.SIZE + 1;
            if (repeats == 0 && at - written < Delta.LONG_COUNT) {
                // Nearly every change of a busy state comes here, so it is one write.
                out.putLowBytes(
                        (long) difference << Byte.SIZE | (bytes - 1) << Delta.COUNT_BITS | (at - written), 1 + bytes);
            } else {
                operation(bytes - 1, at - written);
                out.putLowBytes(difference, bytes);
            }
        }
        written = at + 1;
    }

    private boolean isNewStep(int difference, int at, int shift) {
        int slot = (difference * 0x9E3779B1) >>> (Integer.SIZE - RECENT_BITS);
        boolean isWorthALook = vainLooks < EAGER_LOOKS || recentDifferences[slot] == difference;
        recentDifferences[slot] = difference;
        boolean isStep = isWorthALook && alignment.occurrences(difference, at, STEP_WORDS, shift) >= 3;
        vainLooks = isStep ? 0 : vainLooks + 1;
        return isStep;
    }

    /** Past the base's end. Returns the number of words. */
    private int literal(int at) {
        int words = Math.min(Alignment.WINDOW / 4, alignment.targetWords - at);
        copyUpTo(at);
        operation(Delta.LITERAL, words - 1);
        for (int i = 0; i < words; i++) {
            out.putInt(alignment.targetWord(at + i));
        }
        written = at + words;
        alignment.reconsider();
        return words;
    }

    private void copyUpTo(int at) {
        if (at > written) {
            other(Delta.COPY, at - written);
            written = at;
        }
    }

    private void other(int which, long value) {
        operation(Delta.OTHER, which);
        out.putVarint(value);
    }

    private void operation(int kind, int count) {
        endRepeat();
        put(kind, count);
    }

    private void endRepeat() {
        if (repeats > 0) {
            put(Delta.REPEAT_STEP, repeats - 1);
            repeats = 0;
        }
    }

    private void put(int kind, int count) {
        out.putByte(kind << Delta.COUNT_BITS | Math.min(count, Delta.LONG_COUNT));
        if (count >= Delta.LONG_COUNT) {
            out.putVarint(count - Delta.LONG_COUNT);
        }
    }

    private static long zigzag(int value) {
        return Integer.toUnsignedLong(value << 1 ^ value >> 31);
    }
}
