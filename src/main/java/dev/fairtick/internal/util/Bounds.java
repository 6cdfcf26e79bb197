package dev.fairtick.internal.util;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;

/** A value for each {@link Limit}. Immutable. */
public final class Bounds {
    public static final Bounds DEFAULTS = new Bounds(
            Arrays.stream(Limit.values()).mapToInt(limit -> limit.standard).toArray(), Set.of());

    private final int[] values;

    private final Set<Limit> chosen;

    private Bounds(int[] values, Set<Limit> chosen) {
        this.values = values;
        this.chosen = chosen;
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
        Set<Limit> nowChosen = EnumSet.of(limit);
        nowChosen.addAll(chosen);
        return new Bounds(changed, nowChosen);
    }

    /** With the defaults raised as far as a message of this size needs. What the host has chosen stays. */
    public Bounds withRoomFor(int messageBytes) {
        Bounds forOutput = atLeast(Limit.QUEUED_OUTPUT_BYTES, 4 * messageBytes);
        return messageBytes <= get(Limit.MESSAGE_BYTES) || chosen.contains(Limit.MESSAGE_BYTES)
                ? forOutput
                : forOutput
                        .atLeast(Limit.MESSAGE_BYTES, messageBytes)
                        .atLeast(Limit.BYTE_BURST, 2 * messageBytes)
                        .atLeast(Limit.QUEUED_INPUT_BYTES, 2 * messageBytes);
    }

    private Bounds atLeast(Limit limit, int value) {
        return chosen.contains(limit) ? this : with(limit, Math.max(get(limit), value));
    }
}
