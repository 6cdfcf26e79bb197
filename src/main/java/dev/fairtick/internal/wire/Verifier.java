package dev.fairtick.internal.wire;

import dev.fairtick.internal.wire.TableShape.Kind;
import dev.fairtick.internal.wire.TableShape.Slot;
import dev.fairtick.internal.wire.TableShape.Value;
import java.util.BitSet;

/**
 * Proves that generated accessors can read all of a FlatBuffer without leaving it or throwing.
 *
 * <p>Alignment is not checked: the JVM reads any address. One instance serves one thread and allocates nothing.
 */
public final class Verifier {
    static final int MAX_DEPTH = 32;

    /** Offsets may share a target, so a small message can unfold into a vast one. This bounds the unfolding. */
    private static final int WORK_PER_BYTE = 8;

    /** A string or a vector of scalars is checked once however often it is shared, but a handler may read it each time. */
    private static final int SHARED_BYTES_PER_BYTE = 256;

    /** With the offset that leads to it. Its fields may all be absent, and are looked at all the same. */
    static final int SMALLEST_TABLE_BYTES = 8;

    private static final byte[] NOTHING = new byte[0];
    private static final int BAD = -1;

    // Here because it too holds state for one thread.
    final Walk walk = new Walk();

    private byte[] bytes = NOTHING;
    private int start;
    private int end;
    private long workLeft;
    private long sharedBytesLeft;
    private int origin;

    /** By position in the message. */
    private final BitSet checkedStrings = new BitSet();

    private String badField = "";

    public boolean accepts(TableShape root, byte[] message, int from, int length) {
        bytes = message;
        badField = "";
        workLeft = 1024 + (long) (WORK_PER_BYTE + root.widest / SMALLEST_TABLE_BYTES) * length;
        sharedBytesLeft = (long) SHARED_BYTES_PER_BYTE * length;
        origin = from;
        checkedStrings.clear();
        boolean valid = buffer(root, from, from + length, 0);
        bytes = NOTHING;
        return valid;
    }

    /** The innermost field on which the last message failed, or nothing if its table did. */
    public String badField() {
        return badField;
    }

    private boolean buffer(TableShape root, int from, int to, int depth) {
        int outerStart = start;
        int outerEnd = end;
        start = from;
        end = to;
        boolean valid = table(root, follow(from), depth);
        start = outerStart;
        end = outerEnd;
        return valid;
    }

    private boolean table(TableShape shape, int table, int depth) {
        if (depth > MAX_DEPTH || !fits(table, 4) || !spend(4 + shape.slots.length)) {
            return false;
        }
        long vtableAt = (long) table - Bytes.getInt(bytes, table);
        if (!fits(vtableAt, 4)) {
            return false;
        }
        int vtable = (int) vtableAt;
        // Signed, because that is how the generated code reads it.
        int vtableSize = Bytes.getShort(bytes, vtable);
        if (vtableSize < 4 || vtableSize % 2 != 0 || !fits(vtable, vtableSize)) {
            return false;
        }
        if (shape == TableShape.UNKNOWN) {
            return offsetsStayInside(table, vtable, vtableSize);
        }
        for (Slot slot : shape.slots) {
            if (!field(slot, table, vtable, depth)) {
                badField = badField.isEmpty() ? slot.name() : badField;
                return false;
            }
        }
        return true;
    }

    private boolean offsetsStayInside(int table, int vtable, int vtableSize) {
        for (int slot = 4; slot < vtableSize; slot += 2) {
            int offset = Bytes.getShort(bytes, vtable + slot);
            if (offset < 0 || !fits((long) table + offset, 1)) {
                return false;
            }
        }
        return spend(vtableSize);
    }

    private boolean field(Slot slot, int table, int vtable, int depth) {
        int offset = offsetOf(vtable, slot.vtableOffset());
        if (offset < 0 || (offset == 0 && slot.required())) {
            return false;
        }
        Value value = slot.value();
        if (value.kind() == Kind.UNION) {
            // A union's type tag is the field before it.
            int tagOffset = offsetOf(vtable, slot.vtableOffset() - 2);
            if (tagOffset <= 0) {
                return tagOffset == 0 && offset == 0;
            }
            return slot.vector()
                    ? offset > 0 && unions(value, follow(table + tagOffset), follow(table + offset), depth)
                    : union(value, table + tagOffset, offset == 0 ? BAD : table + offset, depth);
        }
        if (offset == 0) {
            return true;
        }
        return slot.vector() ? vector(value, follow(table + offset), depth) : inPlace(value, table + offset, depth);
    }

    private int offsetOf(int vtable, int slot) {
        return slot < Bytes.getShort(bytes, vtable) ? Bytes.getShort(bytes, vtable + slot) : 0;
    }

    private boolean inPlace(Value value, int at, int depth) {
        return target(value, value.kind() == Kind.INLINE ? at : follow(at), depth);
    }

    private boolean target(Value value, int at, int depth) {
        return switch (value.kind()) {
            case INLINE -> fits(at, value.size());
            case STRING -> string(at);
            case TABLE -> table(value.table(), at, depth + 1);
            case NESTED -> count(at, 1) != BAD && buffer(value.table(), at + 4, at + 4 + count(at, 1), depth + 1);
            case UNION -> false;
        };
    }

    private boolean vector(Value element, int at, int depth) {
        int count = count(at, element.size());
        if (count == BAD) {
            return false;
        } else if (element.kind() == Kind.INLINE) {
            return unfold(count * element.size());
        }
        for (int i = 0; i < count; i++) {
            if (!spend(1) || !inPlace(element, at + 4 + 4 * i, depth)) {
                return false;
            }
        }
        return true;
    }

    private boolean union(Value union, int tagAt, int at, int depth) {
        if (!fits(tagAt, 1)) {
            return false;
        }
        Value member = union.members().get((int) bytes[tagAt]);
        if (member != null) {
            return target(member, follow(at), depth);
        }
        if (bytes[tagAt] != 0) {
            // A member from a newer schema may be a struct or a string too, so only its start can be checked.
            return at == BAD || follow(at) != BAD;
        }
        // An accessor opens whatever stands beside NONE as a table.
        return at == BAD
                || (fits(at, 4) && Bytes.getInt(bytes, at) == 0)
                || table(TableShape.UNKNOWN, follow(at), depth + 1);
    }

    private boolean unions(Value union, int tags, int values, int depth) {
        int count = count(tags, 1);
        if (count == BAD || count != count(values, 4) || !spend(count)) {
            return false;
        }
        for (int i = 0; i < count; i++) {
            if (!union(union, tags + 4 + i, values + 4 + 4 * i, depth)) {
                return false;
            }
        }
        return true;
    }

    private boolean string(int at) {
        int length = count(at, 1);
        if (length == BAD || !fits(at + 4L + length, 1) || bytes[at + 4 + length] != 0 || !unfold(length)) {
            return false;
        } else if (checkedStrings.get(at - origin)) {
            return true;
        }
        checkedStrings.set(at - origin);
        return spend(1 + length / 4) && Utf8Check.isWellFormed(bytes, at + 4, length);
    }

    private boolean unfold(int size) {
        sharedBytesLeft -= size;
        return sharedBytesLeft >= 0;
    }

    /** The length of the vector at this place, if all of it is inside. */
    private int count(int at, int elementSize) {
        if (!fits(at, 4)) {
            return BAD;
        }
        int count = Bytes.getInt(bytes, at);
        return count >= 0 && fits(at + 4L, (long) count * elementSize) ? count : BAD;
    }

    /** Offsets point forward only, which rules out cycles. */
    private int follow(int at) {
        if (!fits(at, 4)) {
            return BAD;
        }
        int offset = Bytes.getInt(bytes, at);
        return offset > 0 && offset < end - at ? at + offset : BAD;
    }

    private boolean fits(long at, long size) {
        return at >= start && at + size <= end;
    }

    private boolean spend(int work) {
        workLeft -= work;
        return workLeft >= 0;
    }
}
