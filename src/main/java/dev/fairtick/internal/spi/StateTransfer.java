package dev.fairtick.internal.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.wire.ByteQueue;
import dev.fairtick.internal.wire.Cursor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Saves state into a snapshot, or restores it from one. Each owner of state has one method for both, of the form
 * {@code field = state.pass(field)}, so the two directions cannot disagree.
 */
public final class StateTransfer {
    private final ByteQueue out = new ByteQueue();
    private final @Nullable Cursor in;

    private StateTransfer(@Nullable Cursor in) {
        this.in = in;
    }

    public static StateTransfer saving() {
        return new StateTransfer(null);
    }

    /** Its calls throw {@link IllegalArgumentException} past the end. */
    public static StateTransfer restoring(byte[] snapshot) {
        return new StateTransfer(new Cursor().over(snapshot, 0, snapshot.length));
    }

    public boolean isRestoring() {
        return in != null;
    }

    public long pass(long value) {
        if (in != null) {
            return in.getLong();
        }
        out.putLong(value);
        return value;
    }

    public int pass(int value) {
        if (in != null) {
            return in.getInt();
        }
        out.putInt(value);
        return value;
    }

    public boolean pass(boolean value) {
        return pass(value ? 1 : 0) != 0;
    }

    public byte[] pass(byte[] value) {
        int length = pass(value.length);
        if (in != null) {
            return in.getBytes(length);
        }
        out.put(value, 0, length);
        return value;
    }

    public String pass(String value) {
        return new String(pass(value.getBytes(UTF_8)), UTF_8);
    }

    /** Passes each item, which is the blank one when restoring. */
    public <T> List<T> passEach(Collection<T> items, T blank, UnaryOperator<T> each) {
        int count = pass(items.size());
        List<T> passed = new ArrayList<>();
        (isRestoring() ? Collections.nCopies(count, blank) : items).forEach(item -> passed.add(each.apply(item)));
        return passed;
    }

    public void passAll(int[] values) {
        Arrays.setAll(values, i -> pass(values[i]));
    }

    public void passAll(long[] values) {
        Arrays.setAll(values, i -> pass(values[i]));
    }

    public byte[] saved() {
        return out.toArray();
    }
}
