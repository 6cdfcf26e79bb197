package dev.fairtick.internal.wire;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The values that a schema lists for one enum, or for the tag of one union. */
final class EnumValues {
    private final int size;
    private final boolean flags;
    private final long[] listed;
    private final long allBits;

    EnumValues(com.google.flatbuffers.reflection.Enum definition, int size) {
        this.size = size;
        flags = definition.attributesByKey("bit_flags") != null;
        // Cut to the field's width, so that signed and unsigned enums compare alike.
        long mask = -1L >>> (64 - 8 * size);
        listed = IntStream.range(0, definition.valuesLength())
                .mapToLong(i -> definition.values(i).value() & mask)
                .sorted()
                .toArray();
        allBits = Arrays.stream(listed).reduce(0, (a, b) -> a | b);
    }

    boolean allows(byte[] bytes, int at) {
        long value = 0;
        for (int i = 0; i < size; i++) {
            value |= (bytes[at + i] & 0xFFL) << (8 * i);
        }
        return flags ? (value & ~allBits) == 0 : Arrays.binarySearch(listed, value) >= 0;
    }
}
