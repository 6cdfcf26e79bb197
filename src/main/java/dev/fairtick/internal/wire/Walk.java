package dev.fairtick.internal.wire;

import dev.fairtick.internal.wire.TableShape.Value;

/**
 * Is shown all that a schema knows of a verified message, as the {@link Verifier} goes through it again. That fails on a
 * union member that the schema lacks.
 */
abstract class Walk {
    /** The verifier bounds the number of tables and elements, but not the work on a long vtable or a large struct. */
    private static final int WORK_PER_BYTE = 64;

    private long workLeft;

    /** Each stretch of bytes outside a vtable on which the known content depends. */
    void reads(int at, int length) {}

    boolean visitTable(TableShape shape, byte[] bytes, int vtable) {
        return true;
    }

    /** A run of scalars or structs. */
    boolean visitInline(Value value, byte[] bytes, int at, int count) {
        return true;
    }

    final void begin(int length) {
        workLeft = 4096 + (long) WORK_PER_BYTE * length;
    }

    final boolean opaque(int at, int length) {
        reads(at, length);
        return spend(length / 64);
    }

    final boolean spend(long work) {
        workLeft -= work;
        return workLeft >= 0;
    }
}
