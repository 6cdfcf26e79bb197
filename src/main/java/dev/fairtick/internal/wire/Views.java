package dev.fairtick.internal.wire;

import com.google.flatbuffers.Table;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Copies of the views that generated classes are. */
public final class Views {
    private Views() {}

    /** A view of the same table, over a copy of the whole message. */
    public static <M extends Table> M copy(M view) {
        ByteBuffer source = view.getByteBuffer();
        ByteBuffer bytes = ByteBuffer.allocate(source.limit())
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(0, source, 0, source.limit());
        try {
            java.lang.reflect.Field position = Table.class.getDeclaredField("bb_pos");
            position.setAccessible(true);
            @SuppressWarnings("unchecked") // It is of the view's own class.
            M copy = (M) view.getClass().getConstructor().newInstance();
            copy.getClass().getMethod("__init", int.class, ByteBuffer.class).invoke(copy, position.getInt(view), bytes);
            return copy;
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(
                    "Cannot copy a " + view.getClass().getName(), e);
        }
    }
}
