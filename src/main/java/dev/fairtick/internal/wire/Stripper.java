package dev.fairtick.internal.wire;

import java.util.BitSet;

/**
 * Zeroes the vtable entries of the fields that a schema does not know.
 *
 * <p>Such an entry may also be a known field's entry in another table, or lie inside data. Zeroing it would then
 * forward something other than what the game judged, so nothing is changed until all are known to be free.
 */
final class Stripper extends Walk {
    // Both by position in the message.
    private final BitSet known = new BitSet();
    private final BitSet unknown = new BitSet();

    private int start;

    /** Returns false, with the message as it was, where that cannot be done. */
    boolean strip(Verifier verifier, TableShape root, byte[] message, int from, int length) {
        start = from;
        known.clear();
        unknown.clear();
        if (!verifier.walk(this, root, message, from, length) || known.intersects(unknown)) {
            return false;
        }
        for (int i = unknown.nextSetBit(0); i >= 0; i = unknown.nextSetBit(i + 1)) {
            message[from + i] = 0;
        }
        return true;
    }

    @Override
    void reads(int at, int length) {
        known.set(at - start, at - start + length);
    }

    @Override
    boolean visitTable(TableShape shape, byte[] bytes, int vtable) {
        reads(vtable, 4);
        int size = Bytes.getShort(bytes, vtable);
        for (int slot = 4; slot < size; slot += 2) {
            if (shape.knows(slot)) {
                reads(vtable + slot, 2);
            } else if (Bytes.getShort(bytes, vtable + slot) != 0) {
                unknown.set(vtable + slot - start, vtable + slot - start + 2);
            }
        }
        return spend(size / 2);
    }
}
