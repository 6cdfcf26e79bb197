package dev.fairtick.internal.wire;

import dev.fairtick.internal.wire.TableShape.EnumAt;
import dev.fairtick.internal.wire.TableShape.Kind;
import dev.fairtick.internal.wire.TableShape.Slot;
import dev.fairtick.internal.wire.TableShape.Value;
import java.util.BitSet;
import java.util.List;

/**
 * Visits all that a schema knows of a verified message, either to check its enums or to strip it. It fails on a union
 * member that the schema lacks, and checks no bounds.
 */
final class Walk {
    /** The verifier bounds the number of tables and elements, but not the work on a long vtable or a large struct. */
    private static final int WORK_PER_BYTE = 64;

    private static final byte[] NOTHING = new byte[0];

    // Both by position in the message, and only for stripping.
    private final BitSet known = new BitSet();
    private final BitSet unknown = new BitSet();
    private int start;
    private boolean strips;
    private byte[] bytes = NOTHING;
    private long workLeft;

    /** False on the first enum value that the schema does not list. */
    boolean checkEnums(TableShape root, byte[] message, int from, int length) {
        strips = false;
        return walk(root, message, from, length);
    }

    /**
     * Zeroes the vtable entries of the fields that a schema does not know. Such an entry may also be a known field's entry
     * in another table, or lie inside data. Zeroing it would then forward something other than what the game judged, so
     * this returns false, with the message as it was, unless all are free.
     */
    boolean strip(TableShape root, byte[] message, int from, int length) {
        strips = true;
        start = from;
        known.clear();
        unknown.clear();
        if (!walk(root, message, from, length) || known.intersects(unknown)) {
            return false;
        }
        for (int i = unknown.nextSetBit(0); i >= 0; i = unknown.nextSetBit(i + 1)) {
            message[from + i] = 0;
        }
        return true;
    }

    /** Each stretch of bytes on which the known content depends. */
    private void reads(int at, int length) {
        if (strips) {
            known.set(at - start, at - start + length);
        }
    }

    private boolean noteUnknown(TableShape shape, int vtable) {
        int size = Bytes.getShort(bytes, vtable);
        for (int slot = 4; slot < size; slot += 2) {
            if (!shape.knows(slot) && Bytes.getShort(bytes, vtable + slot) != 0) {
                unknown.set(vtable + slot - start, vtable + slot - start + 2);
            }
        }
        return spend(size / 2);
    }

    /** In a run of scalars or structs. */
    private boolean hasListedValues(Value value, int at, int count) {
        List<EnumAt> enums = value.enums();
        if (!spend((long) count * enums.size())) {
            return false;
        }
        for (int e = 0; e < enums.size(); e++) {
            EnumAt field = enums.get(e);
            for (int i = 0; i < count; i++) {
                if (!field.values().allows(bytes, at + i * value.size() + field.offset())) {
                    return false;
                }
            }
        }
        return true;
    }

    private boolean walk(TableShape root, byte[] message, int from, int length) {
        bytes = message;
        workLeft = 4096 + (long) (WORK_PER_BYTE + root.widest / Verifier.SMALLEST_TABLE_BYTES) * length;
        boolean passed = table(root, follow(from));
        bytes = NOTHING;
        return passed;
    }

    private boolean spend(long work) {
        workLeft -= work;
        return workLeft >= 0;
    }

    private boolean table(TableShape shape, int table) {
        int vtable = table - readInt(table);
        reads(vtable, 4);
        if (strips && !noteUnknown(shape, vtable)) {
            return false;
        }
        for (Slot slot : shape.slots) {
            if (!field(slot, table, vtable)) {
                return false;
            }
        }
        return true;
    }

    private boolean field(Slot slot, int table, int vtable) {
        int offset = offsetOf(vtable, slot.vtableOffset());
        Value value = slot.value();
        if (value.kind() == Kind.UNION) {
            int tagOffset = offsetOf(vtable, slot.vtableOffset() - 2);
            if (tagOffset == 0) {
                return true;
            }
            if (slot.vector()) {
                return unions(value, follow(table + tagOffset), follow(table + offset));
            }
            return offset == 0 ? readByte(table + tagOffset) == 0 : union(value, table + tagOffset, table + offset);
        }
        if (offset == 0) {
            return true;
        }
        if (slot.vector()) {
            int vector = follow(table + offset);
            return run(value, vector + 4, readInt(vector));
        }
        return run(value, table + offset, 1);
    }

    private boolean run(Value value, int at, int count) {
        if (value.kind() == Kind.INLINE) {
            return inline(value, at, count);
        }
        for (int i = 0; i < count; i++) {
            if (!target(value, follow(at + 4 * i))) {
                return false;
            }
        }
        return true;
    }

    private boolean target(Value value, int at) {
        return switch (value.kind()) {
            case INLINE -> inline(value, at, 1);
            case STRING -> opaque(at, 4 + readInt(at) + 1);
            case TABLE -> table(value.table(), at);
            case NESTED -> nested(value.table(), at + 4, readInt(at));
            case UNION -> false;
        };
    }

    private boolean nested(TableShape root, int at, int length) {
        return root == TableShape.UNKNOWN ? opaque(at, length) : table(root, follow(at));
    }

    private boolean inline(Value value, int at, int count) {
        return opaque(at, count * value.size())
                && (strips || value.enums().isEmpty() || hasListedValues(value, at, count));
    }

    private boolean opaque(int at, int length) {
        reads(at, length);
        return spend(length / 64);
    }

    private boolean union(Value union, int tagAt, int at) {
        int tag = readByte(tagAt);
        if (tag == 0) {
            // An accessor opens whatever stands beside NONE as a table, of which no field is known.
            return readInt(at) == 0 || table(TableShape.UNKNOWN, follow(at));
        }
        Value member = union.members().get(tag);
        return member != null && target(member, follow(at));
    }

    private boolean unions(Value union, int tags, int values) {
        reads(values, 4);
        int count = readInt(tags);
        for (int i = 0; i < count; i++) {
            if (!union(union, tags + 4 + i, values + 4 + 4 * i)) {
                return false;
            }
        }
        return true;
    }

    private int offsetOf(int vtable, int slot) {
        if (slot >= Bytes.getShort(bytes, vtable)) {
            return 0;
        }
        reads(vtable + slot, 2);
        return Bytes.getShort(bytes, vtable + slot);
    }

    private int follow(int at) {
        return at + readInt(at);
    }

    private int readInt(int at) {
        reads(at, 4);
        return Bytes.getInt(bytes, at);
    }

    private int readByte(int at) {
        reads(at, 1);
        return bytes[at];
    }
}
