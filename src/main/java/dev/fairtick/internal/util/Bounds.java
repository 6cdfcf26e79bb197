package dev.fairtick.internal.util;

import java.util.Arrays;

/** A value for each {@link Limit}. Immutable. */
public final class Bounds {
    public static final Bounds DEFAULTS = new Bounds(
            Arrays.stream(Limit.values()).mapToInt(limit -> limit.standard).toArray());

    private final int[] values;

    private Bounds(int[] values) {
        this.values = values;
    }

    public int get(Limit limit) {
        return values[limit.ordinal()];
    }

    public long nanos(Limit limit) {
        return get(limit) * 1_000_000L;
    }

    public Bounds with(Limit limit, int value) {
        int[] changed = values.clone();
        changed[limit.ordinal()] = value;
        return new Bounds(changed);
    }
}
